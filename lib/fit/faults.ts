/** Finding the faults of the range that the readings give evidence of. */
import { DEGREE, wavenumber } from "../common/constants.ts";
import { fieldBall } from "../geometry/clearance.ts";
import { type Gain, gainOf, screen } from "../inference/candidates.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Learning } from "./learning.ts";
import type { Scene } from "./scene.ts";
import { channelsTerm } from "./terms/channels.ts";
import { driftTerm } from "./terms/drift.ts";
import { type Echo, echoColumns, echoPaths, echoTerm } from "./terms/echo.ts";
import { type Component, componentOf, type FaultTerm, isAntenna, isDiscrepancy } from "./terms/term.ts";

/** A component that could join the model, and its gain of evidence beyond what it is asked for. */
interface Candidate {
  component: Component<FaultTerm>;
  surplus: number;
}

/** The evidence that a term must bring. Noise alone gives as much about once in 10⁵ scans. */
export const ADMISSION = 8;
/** An effect under this share of the readings' RMS is of the size of the mesh's own error, and is not looked into. */
export const HARMLESS = 1e-3;
/** A fault is found as a small change to the antenna's field, so that must be at least this share of the readings' RMS. */
const LEAST_EXPLAINED = 0.7;
/** The error of a discrepancy's prior, in units of evidence for each coefficient that the readings determine. */
const PRIOR_ERROR = 1 / 3;
/** In evidence for each reading, which is about the share of the residual that a fault explains. */
export const STANDING_OUT = 0.1;
/**
 * In evidence for each reading. On a partial scan, or one with few readings to spare, the sources can imitate most of
 * any gain, so a large false one costs little. A fault must then explain about this share of the residual.
 */
const IMITATION_DOUBT = 0.4;
/** So must a fault that is this share of the readings' RMS, such as a model out of place passes for; a lesser one, by its power. */
const LARGE = 0.2;
/** A scan has few readings to spare if the antenna takes more than this share of them. */
const MOST_TAKEN = 0.65;
const MOST_ECHOES = 4;
/** In degrees. A lesser turn gives nearly the field itself, so that its echo could not be told from the antenna. */
const LEAST_TURN = 15;
/** In radians of path: the most by which a model may clear the origin for an echo to be sought. */
const FARTHEST_FOR_ECHOES = 100;

/** Admits faults one at a time, the best first, for as long as one has `more` evidence than its price. Says if any that is left has its price. */
export async function admitFaults(learning: Learning, more = 0): Promise<boolean> {
  const { samples, scene: { correct } } = learning;
  const antenna = await learning.posterior.fitted(learning.prior.blocks.filter(({ term }) => isAntenna(term)));
  if (antenna.norm() < LEAST_EXPLAINED * Math.sqrt(learning.signal * antenna.rows)) return false;
  const gains = [correct.includes("drift") && driftTerm(samples), correct.includes("channels") && channelsTerm(samples)]
    .filter((term) => !!term);
  while (true) {
    const candidates: Candidate[] = [];
    for (const term of gains.filter(({ name }) => !learning.component(name))) {
      candidates.push(await gainCandidate(learning, await centred(learning, term)));
    }
    // An echo is the dearest to look for, and is sought when the gains are settled.
    if (!candidates.some(({ surplus }) => surplus > more) && correct.includes("echo")) {
      candidates.push(...await echoCandidates(learning));
    }
    const best = candidates.filter(({ surplus }) => surplus > more).sort((a, b) => b.surplus - a.surplus).at(0);
    if (!best) return candidates.some(({ surplus }) => surplus > 0);
    await learning.adopt(learning.priorWith([best.component]));
    await settleFaults(learning);
  }
}

/** Brings the faults' columns and all the variances into line with the fit. */
export async function settleFaults(learning: Learning): Promise<void> {
  if (learning.prior.blocks.every(({ term }) => term.kind === "source")) return;
  for (const echoes of [false, true]) {
    await learning.retune(6);
    await learning.relinearise({ echoes });
  }
}

/** Takes out each fault that has lost its evidence to terms that came after it. */
export async function dismissFaults(learning: Learning): Promise<void> {
  for (const { term } of learning.prior.blocks.filter(({ term }) => term.kind !== "source")) {
    const { blocks, noise } = learning.prior;
    const without = { blocks: blocks.filter((block) => block.term !== term), noise };
    if (!await learning.attempt(without, -priceOf(learning, term as FaultTerm), 3)) continue;
    await learning.relinearise({ echoes: false });
  }
}

/**
 * The same gain, less its mean over the fitted power. A common factor belongs to the antenna, and a column that held
 * one would explain the whole field with a single coefficient.
 */
async function centred(learning: Learning, term: FaultTerm): Promise<FaultTerm> {
  const fitted = (await learning.fitted()).copy("single");
  const alpha = fitted.norm() ** -2;
  const means = await multiply(fitted, await learning.columnsOf(term), { left: "C", alpha });
  return {
    ...term,
    async columnsAt(...given): Promise<Matrix> {
      const shapes = await term.columnsAt(...given);
      const ones = Matrix.vector(new Float32Array(2 * shapes.rows).map((_, at) => 1 - at % 2));
      return await multiply(ones, means, { into: shapes, alpha: -1, beta: 1 });
    },
  };
}

async function gainCandidate(learning: Learning, term: FaultTerm): Promise<Candidate> {
  const columns = await learning.columnsOf(term);
  const gain = await gainOf(learning.posterior, columns);
  return {
    component: componentOf(term, columns, gain.variance),
    surplus: surplusOf(learning, term, columns, gain),
  };
}

/** An echo is sought through waves about the origin, whose cost is out of all proportion for a small, distant model. */
function tooFarOut({ basis: { model }, radius }: Scene): boolean {
  return wavenumber(model.frequency) * (radius - 2 * fieldBall(model).radius) > FARTHEST_FOR_ECHOES;
}

/** The echoes so far and the best further one, if the scan is of a kind that can have any. */
async function echoCandidates(learning: Learning): Promise<Candidate[]> {
  const { scene, samples, posterior } = learning;
  const present = learning.component("echo") as Component<ReturnType<typeof echoTerm>> | undefined;
  const paths = echoPaths(samples, scene.radius);
  if (paths.length === 0 || (present?.sizes.length ?? 0) >= MOST_ECHOES) return [];
  if (tooFarOut(scene)) return [];
  const waves = await learning.waves({ fresh: false });
  // The pattern's finest ripple turns by a radian in a step.
  const step = Math.min(1 / waves.degree / DEGREE, 3);
  const turns = Array.from({ length: Math.ceil(360 / step) }, (_, i) => i * step - 180).filter((turn) =>
    Math.abs(turn) >= LEAST_TURN
  );

  let rough = { gain: -1, path: paths[0], turn: 0, columnsAt: (_: number[]) => Promise.resolve(Matrix.zeros(0, 0)) };
  for (const path of paths) {
    const columnsAt = await echoColumns(samples, waves, path);
    using columns = await columnsAt(turns);
    const [gains] = await screen(posterior, columns, turns.map(() => 2));
    gains.forEach(({ gain }, i) => {
      if (gain > rough.gain) rough = { gain, path, turn: turns[i], columnsAt };
    });
  }
  let best: (Gain & { echo: Echo; columns: Matrix }) | undefined;
  for (let eighths = -8; eighths <= 8; eighths++) {
    const turn = rough.turn + eighths * step / 8;
    if (Math.abs(turn) < LEAST_TURN) continue;
    const columns = await rough.columnsAt([turn]);
    const gain = await gainOf(posterior, columns);
    if (!best || gain.gain > best.gain) best = { ...gain, echo: { ...rough.path, turn }, columns };
  }

  const { echo, columns, variance } = best!;
  const component = componentOf(
    echoTerm([...present?.term.echoes ?? [], echo]),
    Matrix.beside([...present ? [present.columns] : [], columns]),
    Float64Array.of(...present?.variances ?? [], variance),
  );
  return [{ component, surplus: surplusOf(learning, component.term, columns, best!) }];
}

function surplusOf(learning: Learning, term: FaultTerm, columns: Matrix, { gain, variance }: Gain): number {
  const share = Math.sqrt(variance * columns.norm() ** 2 / columns.rows / learning.signal);
  // A symmetric pattern is its own echo, and one of a single polarisation its own imbalance. Such a fault would explain
  // the whole field with one coefficient, and take the antenna's place.
  return share < HARMLESS || share > LEAST_EXPLAINED ? 0 : gain - priceOf(learning, term, share);
}

/** The evidence that a fault of this `share` must have. An echo is the best of about as many tries as there are readings. */
function priceOf(learning: Learning, { name }: FaultTerm, share = 0): number {
  const readings = learning.samples.positionOf.length;
  const tries = name === "echo" ? readings : 1;
  const imitable = learning.scene.partial || learning.determined(isAntenna) > MOST_TAKEN * readings;
  const doubt = IMITATION_DOUBT * readings * (imitable ? 1 : Math.min(1, (share / LARGE) ** 2));
  return ADMISSION + Math.log(tries) + doubt + (name === "channels" ? 0 : spuriousEvidence(learning));
}

/**
 * A part of the platform that is out of place gives a smooth phase or a turned pattern, as a drift or an echo does, and
 * the prior of such a discrepancy is only roughly right. This is the evidence that those two can gain from that alone.
 */
export function spuriousEvidence(learning: Learning): number {
  const determined = learning.determined(isDiscrepancy);
  return determined > 0 ? Math.max(PRIOR_ERROR * determined, STANDING_OUT * learning.samples.positionOf.length) : 0;
}
