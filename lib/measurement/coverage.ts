/** What the layout of a scan says: how much each reading counts, which repeat one another, and what was not seen. */
import { DEGREE } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { scale, vectorAt } from "../common/vector.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field, Points } from "../pattern/field.ts";
import { anglesOf, detectGrid } from "../pattern/grid.ts";
import { readingsByPosition, selectPositions } from "../pattern/select.ts";
import { cellAreas } from "../pattern/weights.ts";

/** Readings with the weight that each has in a fit. A weight of zero leaves a reading out. */
export interface Observations {
  samples: Field;
  weights: Float64Array;
}

/** Weights each reading by the square root of its cell's area, scaled to a mean square of 1. */
export function weighByDensity(samples: Field): Observations {
  const areas = cellAreas(samples), typical = areas.toSorted()[areas.length >> 1];
  // A cell on the rim of a partial scan reaches into the unmeasured part, which its sample does not stand for.
  const shares = Float64Array.from(samples.positionOf, (i) => typical > 0 ? Math.min(areas[i] / typical, 2) : 1);
  const mean = shares.reduce((sum, share) => sum + share, 0) / shares.length;
  return { samples, weights: shares.map((share) => Math.sqrt(share / mean)) };
}

/** About `most` of the positions, drawn evenly over the area that they cover. */
export function evenSubset(samples: Field, most: number): Field {
  if (samples.positions.length <= 3 * most) return samples;
  const areas = cellAreas(samples), total = areas.reduce((a, b) => a + b), random = seededRandom(1);
  return selectPositions(samples, (i) => random.uniform() * total < most * areas[i]);
}

/** The indices of the readings that take part. */
export function readingsInUse({ weights }: Observations): number[] {
  return [...weights.keys()].filter((i) => weights[i] > 0);
}

/** The mean of |reading|² over the readings that take part, unweighted. */
export function meanSquare(observations: Observations): number {
  const used = readingsInUse(observations);
  return Matrix.vector(observations.samples.values).selectRows(used).norm() ** 2 / used.length;
}

/**
 * The part of `values` that no field could give, because readings at one place disagree: its sum of squares, and its
 * number of degrees of freedom.
 */
export function disagreement(
  { samples, weights }: Observations,
  values: ArrayLike<number>,
): { power: number; count: number } {
  let power = 0, count = 0;
  for (const place of repeatedPlaces(samples)) {
    const readings = place.filter((i) => weights[i] > 0), span: number[][] = [];
    for (let axis = 0; axis < 3; axis++) {
      const rest = remainder(readings.map((i) => samples.polarisations[3 * i + axis]), span);
      const length = Math.sqrt(inner(rest, rest));
      if (length > 1e-3) span.push(rest.map((value) => value / length));
    }
    for (let part = 0; part < 2; part++) {
      const rest = remainder(readings.map((i) => values[2 * i + part]), span);
      power += inner(rest, rest);
    }
    count += readings.length - span.length;
  }
  return { power, count };
}

/** The RMS disagreement of repeated readings, such as those at a pole, relative to the RMS reading. */
export function repeatSpread(observations: Observations): number | undefined {
  const { power, count } = disagreement(observations, observations.samples.values);
  return count > 0 ? Math.sqrt(power / count / meanSquare(observations)) : undefined;
}

/** The largest θ of the points in degrees, if the cone beyond it is wider than the gaps between them. */
export function edgeOfScan(points: Points): number | undefined {
  const count = points.positions.length / 3;
  let edge = 0;
  for (let i = 0; i < count; i++) edge = Math.max(edge, anglesOf(points, i)[0]);
  const gap = detectGrid(points)?.thetaStep ?? 2 * Math.sqrt(4 * Math.PI / count) / DEGREE;
  return 180 - edge > 0.99 * gap ? edge : undefined;
}

/** A key that coincident positions share. */
export function placeOf({ positions }: Points, position: number): string {
  return scale(vectorAt(positions, position), 1e6).map(Math.round).join();
}

/** The readings of each place that was visited more than once. */
export function repeatedPlaces(points: Points): number[][] {
  const visits = new Map<string, number[][]>();
  readingsByPosition(points).forEach((readings, i) => {
    const key = placeOf(points, i);
    if (!visits.get(key)?.push(readings)) visits.set(key, [readings]);
  });
  return [...visits.values()].filter((place) => place.length > 1).map((place) => place.flat());
}

function inner(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

function remainder(vector: number[], orthonormal: number[][]): number[] {
  return orthonormal.reduce((rest, along) => {
    const overlap = inner(rest, along);
    return rest.map((value, i) => value - overlap * along[i]);
  }, vector);
}
