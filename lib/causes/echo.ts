/**
 * A wall's echo. The wall stands still beside the probe while the antenna turns, so each reading gains a little of the
 * field that the antenna sends a fixed angle further round the positioner's axis.
 */
import { DEGREE, wavenumber } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { fieldBall } from "../geometry/clearance.ts";
import { type Gain, gainOf, messageOf, newtonStep, screenProducts } from "../inference/candidates.ts";
import { DRAWS } from "../inference/posterior.ts";
import { total } from "../inference/prior.ts";
import { support } from "../inference/retune.ts";
import type { Learning } from "../learning/learning.ts";
import { componentOf, type FaultTerm, type FittedField } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Field, SphericalPoints } from "../pattern/field.ts";
import { commonRadius, detectGrid, sphereGrid, wrapPhi } from "../pattern/grid.ts";
import { gridInterpolator } from "../pattern/interpolate.ts";
import { type Modes, modesField } from "../waves/modes.ts";
import { ADMISSION, type Fault, type Inquiry, NEGLIGIBLE } from "./cause.ts";
import { dismiss, doubtOf, findingOf, priceOfSize, proposalOf, settleFaults } from "./fault.ts";

type Finding = { levelDb: number; turnDeg: number; axis: "theta" | "phi" };

/** How the positioner carries the antenna past the wall, and how far off the wall's image of the probe is. */
export interface EchoPath {
  /** "signed" is θ too, in a scan that took the half with φ ≥ 180° at negative θ. */
  axis: "theta" | "signed" | "phi";
  /** In scan radii. */
  distance: number;
}

export interface Echo extends EchoPath {
  /** In degrees. */
  turn: number;
}

/** The near field at other distances lies close to the span of these two. */
const DISTANCES = [1, 3];
const MOST_ECHOES = 4;
/** In degrees. A lesser turn gives nearly the field itself, so that its echo could not be told from the antenna. */
export const LEAST_TURN = 15;
/** In radians of path: the most by which a model may clear the origin, as an echo is sought through waves about it. */
const FARTHEST = 100;
/** The RMS share of the readings up to which ranges commonly have one. */
const USUAL = 0.03;
/** The `most` aims of a first echo that are tried in full, of those with this `share` of the best one's gain. */
const RIVALS = { most: 6, share: 0.85 };

export const echo: Fault<Finding> = {
  option: "echo",
  title: "Echo",
  remedy: "Put absorber on the wall, or measure a band, which tells an echo by its delay.",
  words: ({ levelDb, turnDeg, axis }) =>
    `an echo of ${levelDb.toFixed(0)} dB, from ${turnDeg.toFixed(0)}° further in ${axis === "phi" ? "φ" : "θ"}`,
  open,
};

function open(learning: Learning): Inquiry<Finding> | undefined {
  const { samples, count, scene: { basis: { model }, radius } } = learning;
  const paths = echoPaths(samples, radius);
  if (paths.length === 0 || wavenumber(model.frequency) * (radius - 2 * fieldBall(model).radius) > FARTHEST) return;

  const known = (): Echo[] => (learning.component("echo")?.term as EchoTerm | undefined)?.echoes ?? [];
  let along: { waves: Modes; harmonics: Matrix[] } | undefined;
  let suspect: Matrix | undefined;
  let rivals: Matrix | undefined;

  return {
    async propose() {
      suspect = undefined;
      if (known().length >= MOST_ECHOES) return undefined;
      const waves = await learning.waves();
      if (along?.waves !== waves) along = { waves, harmonics: await harmonicsAlong(samples, waves, paths) };

      const { harmonics } = along;
      const aims = await likelyEchoes(harmonics, learning.posterior.scores);
      const [{ path, turn }] = aims;
      const columns = await turned(harmonics[path], turn);
      const gain = await gainOf(learning.posterior, columns);
      suspect = columns;

      const present = learning.component("echo");
      const component = componentOf(
        echoTerm([...known(), { ...paths[path], turn }]),
        Matrix.beside([...present ? [present.columns] : [], columns]),
        Float64Array.of(...present?.variances ?? [], gain.variance),
      );
      // It is the best of about as many tries as there are readings.
      const proposal = await proposalOf(learning, component, columns, gain, count);
      if (!proposal || present) return proposal;

      const admit = async (): Promise<boolean> => {
        rivals = await admitFirst(learning, await candidatesOf(learning, harmonics, aims), paths);
        return true;
      };
      return { ...proposal, admit };
    },
    review: () => dismiss(learning, "echo"),
    async doubt() {
      if (learning.component("echo")) return rivals;
      return suspect && await doubtOf(learning, { term: echoTerm([]), columns: suspect }, USUAL, count);
    },
    found: () => findingOf(learning, "echo", (coefficients, share) => strongestEcho(known(), coefficients, share)),
  };
}

export function strongestEcho(echoes: Echo[], coefficients: Matrix, share: number): Finding {
  const sizes = echoes.map((_, i) => coefficients.rowRange(2 * i, 2).norm());
  const { axis, turn } = echoes[sizes.indexOf(Math.max(...sizes))];
  return { levelDb: 20 * Math.log10(share), turnDeg: turn, axis: axis === "phi" ? "phi" : "theta" };
}

/** The index of a path, and a turn along it. */
type Aim = { path: number; turn: number };

/** An aim's columns, and what they would add to the readings. */
type Candidate = Gain & { aim: Aim; columns: Matrix; effect: Matrix };

/** The aims, by their exact gain less the price of their size, the best first. */
async function candidatesOf(
  { posterior, count, signal }: Learning,
  harmonics: Matrix[],
  aims: Aim[],
): Promise<Candidate[]> {
  const candidates = [];
  for (const aim of aims) {
    const columns = await turned(harmonics[aim.path], aim.turn);
    const { gain, variance } = await gainOf(posterior, columns);
    const scaled = columns.copy().scale(Math.sqrt(variance));
    const { step } = await newtonStep(await messageOf(posterior, scaled));
    const effect = Matrix.zeros(count, 1);
    for (const j of [0, 1]) effect.add(scaled.columnRange(j, 1), [step[j], step[2 + j]]);
    const price = priceOfSize(count, scaled.norm() / Math.sqrt(count * signal));
    candidates.push({ aim, columns, effect, variance, gain: gain - price });
  }
  return candidates.sort((a, b) => b.gain - a.gain);
}

/**
 * The antenna takes up most of a first echo, and a simple or a symmetric pattern leaves the rest alike for quite
 * different walls. So each of the best few is settled, and the likeliest stays. Gives draws of the difference between
 * it and the others, as far as those fit as well.
 */
async function admitFirst(learning: Learning, candidates: Candidate[], paths: EchoPath[]): Promise<Matrix> {
  const { prior } = learning;
  const rivals = candidates.filter(({ gain }, i) => i === 0 || gain > RIVALS.share * candidates[0].gain)
    .slice(0, RIVALS.most);
  const supports: number[] = [];
  const settle = async (trial: Learning): Promise<void> => {
    await settleFaults(trial);
    supports.push(support(trial.posterior));
  };
  for (const { aim: { path, turn }, columns, variance } of rivals) {
    const blocks = [...prior.blocks, componentOf(echoTerm([{ ...paths[path], turn }]), columns, variance)];
    await learning.attemptSettled({ ...prior, blocks }, supports.length === 0 ? -Infinity : 0, settle);
  }

  // Aims are a step apart, and settled only so far, so their supports are good to about what is asked of a fault.
  const best = Math.max(...supports);
  const odds = supports.map((own) => Math.exp((own - best) / (ADMISSION + NEGLIGIBLE * learning.count)));
  const changes = Matrix.beside(
    rivals.map(({ effect }) => effect.copy().add(rivals[supports.indexOf(best)].effect, -1)),
  )
    .scaleColumns(odds.map((own) => Math.sqrt(own / total(odds))));
  return await multiply(changes, Matrix.gaussian(rivals.length, DRAWS, seededRandom(1)));
}

/** In each sector of turns, the aim towards which a posterior's `scores` lean most. The best come first. */
async function likelyEchoes(harmonics: Matrix[], scores: Matrix): Promise<Aim[]> {
  // The pattern's finest ripple turns by a radian in eight steps.
  const degree = (harmonics[0].cols - 1) / 2;
  const step = Math.min(1 / degree / DEGREE, 3) / 8;
  const turns = Array.from({ length: Math.ceil(360 / step) }, (_, i) => i * step - 180)
    .filter((turn) => Math.abs(turn) >= LEAST_TURN);
  const shifts = Matrix.beside(turns.map((turn) => Matrix.vector(Float32Array.from(phasors(degree, turn)))));
  const channels = [0, 1].map((channel) => scores.copy("single").scaleRows(inChannel(scores.rows, channel)));

  const best = new Map<number, Aim & { gain: number }>();
  for (const [path, own] of harmonics.entries()) {
    const products = Matrix.zeros(2 * turns.length, scores.cols);
    for (const [channel, part] of channels.entries()) {
      const along = await multiply(shifts, await multiply(own, part, { left: "C" }), { left: "C" });
      products.assignRows(turns.map((_, i) => 2 * i + channel), along);
    }
    // Near a turn that gives a symmetric pattern back, a large echo can pass for a small one of any other turn.
    const unit = own.norm() / harmonics[0].norm();
    screenProducts(products, turns.map(() => 2))[0].forEach(({ gain: whole, variance }, i) => {
      const gain = whole - priceOfSize(scores.rows, unit * Math.sqrt(variance));
      const sector = Math.floor(turns[i] / LEAST_TURN);
      if (gain > (best.get(sector)?.gain ?? -Infinity)) best.set(sector, { gain, path, turn: turns[i] });
    });
  }
  return [...best.values()].sort((a, b) => b.gain - a.gain);
}

/** The paths that suit a scan: none unless it is of E_θ and E_φ on one sphere, clear of the sources. */
export function echoPaths(samples: Field, sourceRadius: number): EchoPath[] {
  const radius = samples.angles && commonRadius(samples, 1e-3);
  if (!radius || (samples.zone === "near" && radius <= sourceRadius)) return [];
  const distances = samples.zone === "near" ? DISTANCES : [1];
  return (["theta", "signed", "phi"] as const).flatMap((axis) => distances.map((distance) => ({ axis, distance })));
}

type EchoTerm = FaultTerm & { echoes: Echo[] };

export function echoTerm(echoes: Echo[]): EchoTerm {
  return {
    kind: "added",
    name: "echo",
    mimicked: true,
    echoes,
    sizes: echoes.map(() => 2),
    dispersion: Infinity,
    async columnsAt(samples: Field, field: FittedField): Promise<Matrix> {
      const harmonics = await harmonicsAlong(samples, await field.waves(), echoes);
      return Matrix.beside(await Promise.all(echoes.map(({ turn }, i) => turned(harmonics[i], turn))));
    },
  };
}

/** The field so many degrees further along a path. A wall reflects the polarisations differently: a column for each. */
export async function turned(harmonics: Matrix, turn: number): Promise<Matrix> {
  const shift = Matrix.vector(Float32Array.from(phasors((harmonics.cols - 1) / 2, turn)));
  const field = await multiply(harmonics, shift);
  return Matrix.beside([0, 1].map((channel) => field.copy().scaleRows(inChannel(field.rows, channel))));
}

function inChannel(readings: number, channel: number): Float64Array {
  return new Float64Array(readings).map((_, i) => Number(i % 2 === channel));
}

/** For each path H, such that reading i at a turn Δ further on is Σ H[i, m]·exp(jmΔ), for m from −degree to degree. */
export async function harmonicsAlong(samples: Field, waves: Modes, paths: EchoPath[]): Promise<Matrix[]> {
  const fields = new Map([...new Set(paths.map(({ distance }) => distance))].map((distance) => {
    const radius = samples.zone === "near" ? distance * commonRadius(samples, 1e-3)! : undefined;
    const grid = sphereGrid(180 / (waves.degree + 1), radius);
    return [distance, gridInterpolator(modesField(waves, grid), detectGrid(grid)!)];
  }));
  const all = [];
  for (const { axis, distance } of paths) {
    all.push(await harmonicsOf(samples as SphericalPoints, fields.get(distance)!, waves.degree, axis));
  }
  return all;
}

async function harmonicsOf(
  samples: SphericalPoints,
  fieldAt: ReturnType<typeof gridInterpolator>,
  degree: number,
  axis: EchoPath["axis"],
): Promise<Matrix> {
  const nodes = 2 * (degree + 1);

  // Each position lies on the circle of one fixed angle, at some angle along it. Past a pole, θ̂ and φ̂ change sign.
  const places = Array.from({ length: samples.angles.length / 2 }, (_, i) => {
    const [theta, phi] = [samples.angles[2 * i], wrapPhi(samples.angles[2 * i + 1])];
    if (axis === "phi") return { fixed: theta, along: phi, sign: 1 };
    return axis === "signed" && phi >= 180
      ? { fixed: phi - 180, along: -theta, sign: -1 }
      : { fixed: phi, along: theta, sign: 1 };
  });
  const circles = new Map([...new Set(places.map(({ fixed }) => fixed))].map((fixed, c) => [fixed, c]));
  const values = Matrix.zeros(nodes, 2 * circles.size);
  const put = (node: number, circle: number, value: ArrayLike<number>, sign: number): void => {
    values.set(node, 2 * circle, sign * value[0], sign * value[1]);
    values.set(node, 2 * circle + 1, sign * value[2], sign * value[3]);
  };
  // The interpolator is fastest with θ in the outer loop.
  if (axis === "phi") {
    for (const [theta, c] of circles) for (let n = 0; n < nodes; n++) put(n, c, fieldAt(theta, 360 * n / nodes)!, 1);
  } else {
    for (let n = 0; n < nodes; n++) {
      const [theta, beyond] = 2 * n > nodes ? [360 - 360 * n / nodes, 1] : [360 * n / nodes, 0];
      for (const [phi, c] of circles) put(n, c, fieldAt(theta, phi + 180 * beyond)!, 1 - 2 * beyond);
    }
  }

  const transform = Matrix.zeros(2 * degree + 1, nodes);
  for (let n = 0; n < nodes; n++) transform.column(n).set(phasors(degree, -360 * n / nodes));
  const series = await multiply(transform, values, { alpha: 1 / nodes });
  const harmonics = Matrix.zeros(2 * degree + 1, 2 * places.length);
  places.forEach(({ fixed, along, sign }, i) => {
    harmonics.columnRange(2 * i, 2).add(series.columnRange(2 * circles.get(fixed)!, 2), sign).multiplyRows(
      phasors(degree, along),
    );
  });
  return harmonics.transpose();
}

/** exp(jm·angle) for m from −degree to degree, real and imaginary. */
function phasors(degree: number, angle: number): Float64Array {
  const values = new Float64Array(2 * (2 * degree + 1));
  for (let m = -degree, at = 0; m <= degree; m++) {
    values[at++] = Math.cos(m * angle * DEGREE);
    values[at++] = Math.sin(m * angle * DEGREE);
  }
  return values;
}
