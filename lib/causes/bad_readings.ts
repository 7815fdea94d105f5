/** Finds single readings that disagree with all the others: a dropped sweep, a range change, a typing slip. */
import { distance, type Vector, vectorAt } from "../common/vector.ts";
import { DRAWS, type Posterior } from "../inference/posterior.ts";
import { type Block, powerOf, rowPowers, total } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import type { BadReading } from "../learning/noise.ts";
import { Matrix } from "../linalg/matrix.ts";
import { repeatedPlaces } from "../measurement/coverage.ts";
import type { Points } from "../pattern/field.ts";
import type { Cause, Inquiry } from "./cause.ts";

/**
 * How the other readings predict each one. With the readings' covariance K, reading i misses that prediction by
 * (K⁻¹·y)ᵢ/K⁻¹ᵢᵢ, which has the variance 1/K⁻¹ᵢᵢ.
 */
export interface Prediction {
  /** K⁻¹·y. */
  scores: Matrix;
  /** The diagonal of K⁻¹, roughly. It is zero for a reading that takes no part. */
  precisions: Float64Array;
  /** The factor by which K overstates each reading's own noise, to give it less weight. */
  inflations: Float64Array;
  /** K⁻¹ times columns of readings. */
  weigh(readings: Matrix): Promise<Matrix>;
}

/** In standard deviations. A wrong model's residual reaches 5 or 6 at the edge of a scan, and less than this is harmless. */
const THRESHOLD = 7;
/** A reading this close to its prediction, relative to the RMS reading, is never called bad. */
const HARMLESS = 0.01;
const SUSPECTS = 48;
const NEIGHBOURS = 20;
/** Fewer readings than this cannot outvote one. */
const QUORUM = 40;

/** More bad readings than this share are not accidents, and leaving them out would hide a wrong model. */
export const MOST_BAD = 0.05;

export const badReadings: Cause = { cheap: true, minute: true, open };

function open(learning: Learning): Inquiry {
  const more = async (): Promise<BadReading[]> => {
    // An error of position has a second order, which the model lacks, so no miss counts that is under their RMS.
    const jitter = total(learning.prior.blocks.filter(({ owners }) => owners).map(powerOf));
    const signal = learning.signal + jitter / HARMLESS ** 2;
    const found = await findBadReadings(learning.samples, predictionOf(learning.posterior), signal);
    return found.slice(0, Math.floor(MOST_BAD * learning.count) - learning.badReadings.length);
  };

  return {
    async propose() {
      const found = await more();
      const admit = async (): Promise<boolean> => {
        await learning.leaveOut([...learning.badReadings, ...found]);
        await learning.retune();
        learning.renew();
        return true;
      };
      return { surplus: total(found.map(({ deviation }) => deviation ** 2)), admit };
    },
    /** They are all put back, and those stay out that the model with its variances held still cannot predict. */
    async review() {
      const before = learning.badReadings.length;
      if (before === 0) return false;
      await learning.leaveOut([]);
      for (let found = await more(); found.length > 0; found = await more()) {
        await learning.leaveOut([...learning.badReadings, ...found]);
      }
      return learning.badReadings.length < before;
    },
  };
}

export function predictionOf<B extends Block>(posterior: Posterior<B>): Prediction {
  return {
    scores: posterior.scores.columnRange(0, 1),
    precisions: rowPowers(posterior.scores.columnRange(1, DRAWS)),
    inflations: posterior.prior.noise.shape,
    async weigh(readings) {
      const weighed = await posterior.weigh(readings);
      if (posterior.circular) return weighed;
      // A bad reading may be off in any phase, so this is the mean over phases.
      return weighed.add(await posterior.weigh(readings.copy().scale([0, 1])), [0, -1]).scale(0.5);
    },
  };
}

/**
 * A reading is bad if the others predict it far worse than they predict both the scan at large and its neighbours.
 * The second test matters: a model that is slightly wrong leaves its largest residuals together, in the main beam.
 * `signal` is the readings' mean square.
 */
export async function findBadReadings(points: Points, prediction: Prediction, signal: number): Promise<BadReading[]> {
  const { precisions, inflations } = prediction;
  const used = [...precisions.keys()].filter((i) => precisions[i] > 0);
  if (used.length < QUORUM) return [];
  const size = (scores: Matrix, i: number): number => Math.hypot(...scores.get(i, 0));
  const misses = (scores: Matrix, readings: number[]): Float64Array =>
    Float64Array.from(readings, (i) => size(scores, i) * Math.sqrt(inflations[i] / precisions[i]));
  // Repeated readings predict one another far better than the rest do, so they set a standard only for one another.
  const repeats = new Set(repeatedPlaces(points).flat());
  const singles = used.filter((i) => !repeats.has(i));
  const peers = singles.length > NEIGHBOURS ? singles : used;

  let { scores } = prediction;
  const first = misses(scores, used);
  const floor = 0.7 * THRESHOLD * typical(misses(scores, peers));
  const suspects = [...used.keys()].filter((i) => first[i] > floor).sort((a, b) => first[b] - first[a])
    .slice(0, SUSPECTS).map((i) => used[i]);
  if (suspects.length === 0) return [];

  // Column j is what a unit error in suspect j adds to the scores.
  const errors = Matrix.zeros(precisions.length, suspects.length, "double");
  suspects.forEach((reading, j) => errors.set(reading, j, 1, 0));
  const effects = await prediction.weigh(errors);
  const precision = (j: number): number => Math.max(effects.get(suspects[j], j)[0], 1e-12 * precisions[suspects[j]]);
  const leaveOut = (from: Matrix, j: number): Matrix => {
    const [re, im] = from.get(suspects[j], 0);
    return from.add(effects.columnRange(j, 1), [-re / precision(j), -im / precision(j)]);
  };

  const bad: BadReading[] = [];
  const open = new Set(suspects.keys());
  while (open.size > 0) {
    const standardised = (j: number): number => size(scores, suspects[j]) / Math.sqrt(precision(j));
    const worst = [...open].reduce((a, b) => standardised(b) > standardised(a) ? b : a);
    const reading = suspects[worst];
    open.delete(worst);
    if (size(scores, reading) / precision(worst) < HARMLESS * Math.sqrt(signal)) continue;

    const miss = standardised(worst) * Math.sqrt(inflations[reading]);
    const without = leaveOut(scores.copy(), worst);
    const atLarge = Math.max(typical(misses(without, peers)), 1e-9 * miss);
    if (miss < THRESHOLD * atLarge) continue;
    const neighbours = nearestTo(points, reading, repeats.has(reading) ? used : peers);
    const deviation = miss / Math.max(atLarge, typical(misses(without, neighbours)));
    if (deviation < THRESHOLD) continue;

    bad.push({ reading, deviation });
    scores = without;
    for (const j of open) leaveOut(effects.columnRange(j, 1), worst);
  }
  return bad;
}

/** The RMS of complex Gaussian noise is its 80th percentile over 1.27. */
function typical(levels: Float64Array): number {
  return levels.sort()[Math.floor(0.8 * levels.length)] / 1.27;
}

function nearestTo({ positions, positionOf }: Points, reading: number, among: number[]): number[] {
  const position = (i: number): Vector => vectorAt(positions, positionOf[i]);
  const ranges = Float64Array.from(among, (i) => i === reading ? Infinity : distance(position(i), position(reading)));
  const reach = ranges.toSorted()[NEIGHBOURS - 1];
  return among.filter((_, i) => ranges[i] <= reach);
}
