/** Finds single readings that disagree with all the others: a dropped sweep, a range change, a typing slip. */
import { distance, vectorAt } from "../common/vector.ts";
import { Matrix } from "../linalg/matrix.ts";
import { meanSquare, type Observations, readingsInUse, repeatedPlaces } from "../measurement/coverage.ts";
import type { BadReading } from "./result.ts";
import type { Tikhonov } from "./tikhonov.ts";

/** In standard deviations. Complex Gaussian noise passes it once in 10¹¹ readings. */
const THRESHOLD = 5;
/** A reading this close to its prediction, relative to the RMS reading, is never called bad. */
const HARMLESS = 0.01;
const SUSPECTS = 48;
const NEIGHBOURS = 20;
/** Fewer readings than this cannot outvote one. */
const QUORUM = 40;

/**
 * A reading is bad if the others predict it far worse than they predict both the scan at large and its neighbours.
 * The second test matters: a model that is slightly wrong leaves its largest residuals together, in the main beam.
 */
export async function findBadReadings(solver: Tikhonov, observations: Observations): Promise<BadReading[]> {
  const { samples, weights } = observations, used = readingsInUse(observations);
  if (used.length < QUORUM) return [];
  const size = (residuals: Matrix, i: number): number => Math.hypot(...residuals.get(i, 0));
  const misses = (residuals: Matrix, readings: number[]): Float64Array =>
    Float64Array.from(readings, (i) => size(residuals, i) / weights[i] / Math.sqrt(solver.slack[i]));
  // Repeated readings predict one another far better than the rest do, so they set a standard only for one another.
  const repeats = new Set(repeatedPlaces(samples).flat()), singles = used.filter((i) => !repeats.has(i));
  const peers = singles.length > NEIGHBOURS ? singles : used;
  // The RMS of complex Gaussian noise is its 80th percentile over 1.27.
  const typical = (levels: Float64Array): number => levels.sort()[Math.floor(0.8 * levels.length)] / 1.27;

  let residuals = solver.residuals;
  const first = misses(residuals, used), floor = 0.6 * THRESHOLD * typical(misses(residuals, peers));
  const suspects = [...used.keys()].filter((i) => first[i] > floor).sort((a, b) => first[b] - first[a])
    .slice(0, SUSPECTS).map((i) => used[i]);
  if (suspects.length === 0) return [];

  // Column j is what a unit weighted error in suspect j adds to the residuals.
  const errors = Matrix.zeros(weights.length, suspects.length, "double");
  suspects.forEach((reading, j) => errors.set(reading, j, 1 / weights[reading], 0));
  const { residuals: effects } = await solver.solve(errors);
  const slack = (j: number): number => Math.max(effects.get(suspects[j], j)[0], 1e-12);
  const leaveOut = (from: Matrix, j: number): Matrix => {
    const [re, im] = from.get(suspects[j], 0);
    return from.add(effects.columnRange(j, 1), [-re / slack(j), -im / slack(j)]);
  };
  const position = (i: number): ReturnType<typeof vectorAt> => vectorAt(samples.positions, samples.positionOf[i]);
  const harmless = HARMLESS * Math.sqrt(meanSquare(observations));

  const bad: BadReading[] = [], open = new Set(suspects.keys());
  while (open.size > 0) {
    const score = (j: number): number => size(residuals, suspects[j]) / Math.sqrt(slack(j));
    const worst = [...open].reduce((a, b) => score(b) > score(a) ? b : a), reading = suspects[worst];
    open.delete(worst);
    const miss = score(worst) / weights[reading], without = leaveOut(residuals.copy(), worst);
    const nearby = repeats.has(reading) ? used : peers;
    const ranges = Float64Array.from(
      nearby,
      (i) => i === reading ? Infinity : distance(position(i), position(reading)),
    );
    const reach = ranges.toSorted()[NEIGHBOURS - 1], neighbours = nearby.filter((_, i) => ranges[i] <= reach);
    const deviation = miss /
      Math.max(typical(misses(without, peers)), typical(misses(without, neighbours)), 1e-9 * miss);
    if (deviation < THRESHOLD || miss / Math.sqrt(slack(worst)) < harmless) continue;
    bad.push({ reading, deviation });
    residuals = without;
    for (const j of open) leaveOut(effects.columnRange(j, 1), worst);
  }
  return bad;
}
