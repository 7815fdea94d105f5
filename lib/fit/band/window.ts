/** The joint posterior of a port at a few frequencies, with the kernels and the variances that its evidence chooses. */
import { ADMISSION } from "../../causes/cause.ts";
import { wavenumber } from "../../common/constants.ts";
import { type Complex, times } from "../../common/vector.ts";
import { groupSums, total } from "../../inference/prior.ts";
import { bounded, ratiosOf } from "../../inference/retune.ts";
import type { Term } from "../../learning/term.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { samePoints } from "../../pattern/interpolate.ts";
import { addStrays, delayedSites } from "./delayed.ts";
import { type Factored, Joint, type Kernels, type Piece } from "./joint.ts";
import { antennaKernel, dipoleKernel, residualCorrelation, SLIGHTLY_ROUGH, turnedBy } from "./kernels.ts";
import {
  type AntennaMap,
  antennaMap,
  beyondSpan,
  blocksOf,
  dipolePiece,
  type Member,
  memberOf,
  type Outlook,
  partOf,
  plainPiece,
  residualOf,
} from "./pieces.ts";

/** What a free complex factor gains by chance, with room to spare. */
const FACTOR_GAIN = 2;

/** The steps that the variances take in the joint posterior, each this many times MacKay's in their logarithms. */
const STEPS = { count: 4, stride: 1.3 };

/** Rounding in the antenna's map stays well under this share of its variance. */
const LEAST_ROUGH = 1e-5;

/** The search moves a spread by this factor, and the rough share by its cube. */
const STRIDE = 2;

/** The antenna's rough share, its spread, and the spread of each part of free dipoles; and what they give. */
interface Choice {
  sizes: number[];
  kernels: Kernels;
  factored: Factored;
}

export interface Window extends Choice {
  members: Member[];
  /** Of the parts: the antenna, the free dipoles that the fits share, the noise, and all others. */
  names: string[];
  joint: Joint;
}

/** What stays the same while the variances are learnt. */
interface Setting {
  outlook: Outlook;
  antennas: AntennaMap[];
  /** The names of the parts of free dipoles that the fits share. */
  dipoles: string[];
}

/** There is none if the fits are no likelier together than apart. `alike` says that they share their free dipoles. */
export async function windowOf(members: Member[], outlook: Outlook, alike: boolean): Promise<Window | undefined> {
  const dipoles = ["strays", "spread"].filter((name) => alike && blocksOf(members[0], name).length > 0);
  const antennas: AntennaMap[] = [];
  for (const member of members) antennas.push(await antennaMap(member, outlook));
  const setting = { outlook, antennas, dipoles };

  const sizes = [SLIGHTLY_ROUGH, outlook.radius / 2, ...dipoles.map(() => 2 * outlook.radius)];
  let window = await open(members, setting, { sizes, scales: await inStep(antennas), stride: STRIDE });
  if (!(window.factored.evidence > ADMISSION + FACTOR_GAIN * members.length)) return undefined;

  for (let step = 1; step <= STEPS.count && dipoles.length > 0; step++) {
    const scores = await window.joint.scores(window.factored);
    const searching = dipoles[0] === "strays" && step === 1;
    const sites = searching ? await delayedSites(window.members, window.kernels[1]!, scores, outlook) : [];
    await stepVariances(window, dipoles, scores);
    await addStrays(window.members, sites);
    const renewed: Member[] = [];
    for (const { learning } of members) renewed.push(await memberOf(learning));
    using before = window.factored;
    const stride = step === STEPS.count ? Math.sqrt(STRIDE) : undefined;
    window = await open(renewed, setting, { sizes: window.sizes, scales: before.scales, stride });
  }
  return window;
}

/** The kernels are sought from the `sizes` if there is a `stride`, and are otherwise held. */
async function open(
  members: Member[],
  { outlook, antennas, dipoles }: Setting,
  { sizes, scales, stride }: { sizes: number[]; scales: Complex[]; stride?: number },
): Promise<Window> {
  const all = members.flatMap(({ learning }) => learning.prior.blocks.map(partOf));
  const names = [...new Set(["antenna", ...dipoles, "noise", ...all])];
  const pieceOf = async (name: string, a: number): Promise<Piece> => {
    if (dipoles.includes(name)) return await dipolePiece(members[a], name, outlook);
    return { ...await plainPiece(members[a], name), ...name === "antenna" && { map: antennas[a].map } };
  };
  const parts: Piece[][] = [];
  for (const name of names) parts.push(await Promise.all(members.map((_, a) => pieceOf(name, a))));

  const [{ learning: first }] = members;
  const together = members.every(({ learning }) => samePoints(learning.samples, first.samples));
  const spare = first.count - first.determined(() => true);
  const noise = together ? await residualCorrelation(Matrix.beside(members.map(residualOf)), spare) : undefined;
  const joint = await Joint.of(members, parts, [true, ...dipoles.map(() => true), together]);

  const wavenumbers = members.map(({ learning }) => wavenumber(learning.scene.basis.model.frequency));
  const choose = async (sizes: number[], near: Complex[]): Promise<Choice> => {
    first.scene.view.options.signal?.throwIfAborted();
    const [rough, spread, ...others] = sizes;
    const kernels = [
      antennaKernel(wavenumbers, spread, Math.min(Math.max(rough, LEAST_ROUGH), 1)),
      ...others.map((own) => dipoleKernel(wavenumbers, own)),
      noise && turnedBy(noise, near),
    ];
    return { sizes, kernels, factored: await joint.factor(kernels, near) };
  };
  const start = await choose(sizes, scales);
  return { members, names, joint, ...stride ? await climb(start, stride, choose) : start };
}

/** Moves each size in turn, for as long as the evidence rises. */
async function climb(
  start: Choice,
  stride: number,
  choose: (sizes: number[], near: Complex[]) => Promise<Choice>,
): Promise<Choice> {
  let best = start;
  const improves = async (index: number, factor: number): Promise<boolean> => {
    const trial = await choose(best.sizes.with(index, factor * best.sizes[index]), best.factored.scales);
    const gain = trial.factored.evidence - best.factored.evidence;
    (gain > 0 ? best : trial).factored[Symbol.dispose]();
    if (gain > 0) best = trial;
    return gain > 1;
  };

  for (const index of start.sizes.keys()) {
    const factor = index === 0 ? stride ** 3 : stride;
    let rose = false;
    while (await improves(index, factor)) rose = true;
    while (!rose && await improves(index, 1 / factor));
  }
  return best;
}

/** One step for the free dipoles and the noise. A site that answers at the wrong delay then fades. */
async function stepVariances({ members, joint, kernels }: Window, dipoles: string[], scores: Matrix[]): Promise<void> {
  const balances = await Promise.all([...dipoles, "noise"].map((_, i) => joint.balance(1 + i, kernels[1 + i], scores)));
  const ratios = new Map<Term, Float64Array>();
  for (const [i, name] of dipoles.entries()) {
    let first = 0;
    for (const block of blocksOf(members[0], name)) {
      const sums = (all: Float64Array): Float64Array => groupSums(block.sizes, all.subarray(first));
      ratios.set(
        block.term,
        ratiosOf(block, { observed: sums(balances[i].observed), expected: sums(balances[i].expected) }),
      );
      first += block.columns.cols;
    }
  }

  const beyond = members.map(beyondSpan);
  const ofNoise = (side: "observed" | "expected"): number =>
    total([...balances.at(-1)![side], ...beyond.map((own) => own[side])]);
  const noiseRatio = bounded(ofNoise("observed") / Math.max(ofNoise("expected"), 0));

  for (const { learning } of members) {
    const { blocks, noise } = learning.prior;
    const stepped = blocks.map((block) => {
      const own = ratios.get(block.term);
      return own
        ? { ...block, variances: block.variances.map((old, group) => old * bounded(own[group]) ** STEPS.stride) }
        : block;
    });
    const variance = noise.known ? noise.variance : Math.max(noiseRatio * noise.variance, noise.least ?? 0);
    await learning.adopt({ blocks: stepped, noise: { ...noise, variance } });
  }
}

/** The factors that bring each pattern into phase with the one before. */
async function inStep(antennas: AntennaMap[]): Promise<Complex[]> {
  const phases: Complex[] = [[1, 0]];
  for (const [i, { pattern }] of antennas.slice(1).entries()) {
    const [re, im] = (await multiply(pattern, antennas[i].pattern, { left: "C" })).get(0, 0);
    const angle = Math.atan2(im, re);
    phases.push(times(phases[i], [Math.cos(angle), Math.sin(angle)]));
  }
  return phases;
}
