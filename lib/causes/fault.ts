/** What the faults of a range have in common: the evidence that is asked of one, and what it may have done unseen. */
import { seededRandom } from "../common/random.ts";
import { bestGain, type Gain, gainAt, leaningOf, messageOf, withQuadrature } from "../inference/candidates.ts";
import { DRAWS } from "../inference/posterior.ts";
import { total } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import { FEW_ROUNDS } from "../learning/start.ts";
import { type Component, type FaultTerm, isAntenna, isSource } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Field } from "../pattern/field.ts";
import {
  ADMISSION,
  type Fault,
  HARMLESS,
  type Inquiry,
  isQuiet,
  LARGE,
  NEGLIGIBLE,
  PRIOR_ERROR,
  type Proposal,
  spuriousEvidence,
} from "./cause.ts";
import { commonFactors, removeFactors, removeMeans } from "./common_factor.ts";

/** A fault of a few fixed shapes, which needs no basis. */
export interface ShapedFault<Finding> extends Fault<Finding> {
  /** The RMS share of the readings up to which ranges commonly have it. */
  usual: number;
  /** Its term, if a scan of this kind can have it. `samples` must have their times. */
  termOf(samples: Field): FaultTerm | undefined;
  /** What it is, given its coefficients and the RMS of its effect relative to the readings. */
  find(coefficients: Matrix, share: number): Finding;
}

/** A fault is a small change to the antenna's field: that is at least this share of the readings, and the fault less. */
const MOSTLY = 0.7;

/**
 * The sources can imitate most of any fault on a partial scan, or if the antenna takes over `taken` of the readings. So
 * much `evidence` is then asked for each reading, as it is of a large fault, and of a lesser one by its power.
 */
const IMITATION = { taken: 0.65, evidence: 0.4 };

/** The chance that a range has any one fault, before its readings are seen. */
const PREVALENCE = 0.2;

export function shapedFault<Finding>(spec: Omit<ShapedFault<Finding>, "open">): ShapedFault<Finding> {
  const open = (learning: Learning): Inquiry<Finding> | undefined => {
    const term = spec.termOf(learning.samples);
    if (!term) return undefined;
    const absent = (): boolean => !learning.component(term.name);
    const candidate = async (): Promise<Component<FaultTerm>> =>
      await learning.linearised(term.kind === "gain" ? await centred(learning, term) : term, 1);

    return {
      async propose() {
        if (!absent()) return undefined;
        const component = await candidate();
        const gain = bestGain(await leaningOf(await messageOf(learning.posterior, component.columns)));
        component.variances.fill(gain.variance);
        return await proposalOf(learning, component, component.columns, gain);
      },
      review: () => dismiss(learning, term.name),
      doubt: async () => absent() ? await doubtOf(learning, await candidate(), spec.usual) : undefined,
      found: () => findingOf(learning, term.name, spec.find),
      component: async () => learning.component(term.name) ?? await candidate(),
    };
  };
  return { ...spec, cheap: true, open };
}

/** `columns` are the part of the component that is new, and that has the `gain`. It was the best of so many `tries`. */
export async function proposalOf(
  learning: Learning,
  component: Component<FaultTerm>,
  columns: Matrix,
  { gain, variance }: Gain,
  tries = 1,
): Promise<Proposal | undefined> {
  const share = Math.sqrt(variance) * shareOf(learning, columns);
  const surplus = gain - priceOf(learning, component.term, share) - Math.log(tries);
  // A symmetric pattern is its own echo, and one of a single polarisation its own imbalance. Such a fault would explain
  // the whole field with one coefficient, and take the antenna's place.
  if (!(surplus > 0) || share < HARMLESS || share > MOSTLY) return undefined;
  const antenna = await learning.posterior.fitted(learning.prior.blocks.filter(({ term }) => isAntenna(term)));
  if (shareOf(learning, antenna) < MOSTLY) return undefined;

  return {
    surplus,
    async admit(): Promise<boolean> {
      await learning.adopt(learning.priorWith([component]));
      await settleFaults(learning);
      return true;
    },
  };
}

/** Brings the faults' columns and all the variances into line with the fit. */
export async function settleFaults(learning: Learning): Promise<void> {
  if (learning.prior.blocks.every(isSource)) return;
  for (const last of [false, true]) {
    await learning.retune(2 * FEW_ROUNDS);
    if (last && learning.prior.blocks.some(({ term }) => term.kind === "added")) learning.renew();
    await learning.relinearise();
  }
}

/** Takes a fault out of the model if it no longer has the evidence that is asked of it. Says if it did. */
export async function dismiss(learning: Learning, name: string): Promise<boolean> {
  const { blocks, noise } = learning.prior;
  const fault = learning.component(name) as Component<FaultTerm> | undefined;
  if (!fault) return false;
  const without = { blocks: blocks.filter((block) => block !== fault), noise };
  if (!await learning.attempt(without, -priceOf(learning, fault.term), { rounds: FEW_ROUNDS })) return false;
  await learning.relinearise();
  return true;
}

export async function findingOf<Finding>(
  learning: Learning,
  name: string,
  find: ShapedFault<Finding>["find"],
): Promise<Finding | undefined> {
  const block = learning.component(name);
  return block && find(learning.posterior.mean(block), shareOf(learning, await learning.posterior.fitted([block])));
}

/**
 * Draws of what a fault with these columns did to the readings, given them. Its size is taken to be as likely in any
 * octave up to the `usual` one, and ever less so beyond. Each size counts by its evidence, so a fault that the readings
 * rule out leaves little, and one that they cannot see leaves what such faults usually do.
 */
export async function doubtOf(
  learning: Learning,
  { term, columns: given, shapes }: Pick<Component<FaultTerm>, "term" | "columns" | "shapes">,
  usual: number,
  tries = 1,
): Promise<Matrix | undefined> {
  // A common factor belongs to the antenna.
  const fitted = (await learning.readings()).copy("single");
  const columns = await removeFactors(given.copy(), await commonFactors(fitted, given), fitted);
  // A gain is as large where the field is weak as where it is strong.
  const relative = shapes ?? given.copy().scale(learning.signal ** -0.5);
  const unit = relative.norm() / Math.sqrt(relative.rows);
  if (!(unit > 0)) return undefined;
  const leaning = await leaningOf(await messageOf(learning.posterior, columns));

  // Evidence that a wrong model could have given counts for less, and makes no fault greater than usual.
  // The antenna's own prior is rough too, which shows in the best of many tries, or where nothing else is left.
  const least = tries > 1 || isQuiet(learning) ? PRIOR_ERROR.reading * learning.count : 0;
  const spurious = term.mimicked ? Math.max(least, spuriousEvidence(learning)) : 0;
  const weight = ADMISSION / (ADMISSION + spurious);
  const sizes = [];
  for (let share = HARMLESS; share < LARGE; share *= Math.SQRT2) {
    const variance = (share / unit) ** 2;
    const gain = gainAt(leaning, variance) - priceOfSize(learning.count, share);
    sizes.push({ variance, odds: 1 / (1 + (share / usual) ** 4), gain: Math.min(gain, weight * gain) });
  }
  const highest = Math.max(0, ...sizes.map(({ gain }) => gain));
  const none = total(sizes.map(({ odds }) => odds)) * (tries / PREVALENCE - 1) * Math.exp(-highest);
  const weights = sizes.map(({ odds, gain }) => odds * Math.exp(gain - highest));
  const variances = sizes.map(({ variance }) => variance);
  const rms = (square: (variance: number) => number): number =>
    Math.sqrt(total(variances.map((variance, i) => weights[i] * square(variance))) / (none + total(weights)));

  // The seed differs from fault to fault, so that their draws are independent.
  const random = seededRandom(1e6 * usual + columns.cols);
  const signs = Array.from({ length: DRAWS }, () => Math.sign(random.normal()));
  const draws = Matrix.zeros(leaning.pulls.length, DRAWS, "double");
  leaning.precisions.forEach((s, j) => {
    const mean = leaning.pulls[j] * rms((variance) => (variance / (1 + variance * s)) ** 2);
    const deviation = rms((variance) => variance / (1 + variance * s) / 2);
    signs.forEach((sign, draw) => draws.set(j, draw, sign * mean + deviation * random.normal(), 0));
  });
  const coefficients = await multiply(leaning.vectors, draws);
  const size = (await multiply(withQuadrature(relative), coefficients)).norm() / Math.sqrt(relative.rows * DRAWS);
  return await multiply(withQuadrature(columns), coefficients, {
    alpha: spurious > 0 && size > usual ? usual / size : 1,
  });
}

/** The RMS of a sum of the columns with unit variances, relative to the readings'. */
function shareOf({ signal }: Learning, columns: Matrix): number {
  return columns.norm() / Math.sqrt(columns.rows * signal);
}

/** The evidence that is asked of a fault that is this `share` of the readings. */
export function priceOf(learning: Learning, { mimicked, owners }: FaultTerm, share = 0): number {
  const { count, scene } = learning;
  // No source imitates an error that is new at every position, but that can follow any residual that is uneven.
  if (owners) return ADMISSION + PRIOR_ERROR.reading * count;
  const imitable = scene.partial || learning.determined(isAntenna) > IMITATION.taken * count;
  const imitation = priceOfSize(count, imitable ? LARGE : Math.min(share, LARGE));
  // A platform may differ from its mesh by too little to be found, and still pass for such a fault.
  const spurious = Math.max(spuriousEvidence(learning), scene.basis.model.platform ? PRIOR_ERROR.reading * count : 0);
  return ADMISSION + NEGLIGIBLE * count + imitation + (mimicked ? spurious : 0);
}

/** The evidence that is asked of a fault among so many readings, just for being this `share` of them. */
export function priceOfSize(readings: number, share: number): number {
  return IMITATION.evidence * readings * (share / LARGE) ** 2;
}

/**
 * The same gain, less its mean over the fitted power. A common factor belongs to the antenna, and a column that held
 * one would explain the whole field with a single coefficient.
 */
async function centred(learning: Learning, term: FaultTerm): Promise<FaultTerm> {
  const fitted = (await learning.readings()).copy("single");
  const columns = (await term.columnsAt(learning.samples, learning)).multiplyRows(fitted.data);
  const means = await commonFactors(fitted, columns);
  return {
    ...term,
    async columnsAt(...given): Promise<Matrix> {
      return await removeMeans(await term.columnsAt(...given), means);
    },
  };
}
