/** What the layout of a scan says: how much each reading counts, which repeat one another, and what was not seen. */
import { DEGREE } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { distance, inner, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Field, Points } from "../pattern/field.ts";
import { anglesOf, detectGrid } from "../pattern/grid.ts";
import { nearestSite } from "../pattern/nearest.ts";
import { readingsByPosition } from "../pattern/select.ts";
import { cellAreas } from "../pattern/weights.ts";

/** For each reading, the area of its cell, scaled to a mean of 1. A fit weighs the reading by its square root. */
export function cellShares(points: Points): Float64Array {
  const areas = cellAreas(points);
  const typical = areas.toSorted()[areas.length >> 1];
  // A cell on the rim of a partial scan reaches into the unmeasured part, which its sample does not stand for.
  const shares = Float64Array.from(points.positionOf, (i) => typical > 0 ? Math.min(areas[i] / typical, 2) : 1);
  const mean = shares.reduce((sum, share) => sum + share, 0) / shares.length;
  return shares.map((share) => share / mean);
}

/** The indices of about `most` of the positions, drawn evenly over the area that they cover. */
export function evenPositions(points: Points, most: number): number[] {
  const all = [...Array(points.positions.length / 3).keys()];
  if (all.length <= most) return all;
  const areas = cellAreas(points);
  const limit = 2 * areas.toSorted()[areas.length >> 1];
  const chances = areas.map((area) => limit > 0 ? Math.min(area, limit) : 1);
  const total = chances.reduce((a, b) => a + b);
  const random = seededRandom(1);
  return all.filter((i) => random.uniform() * total < most * chances[i]);
}

/** The mean of |reading|². */
export function meanSquare({ values }: Pick<Field, "values">): number {
  return 2 * values.reduce((sum, value) => sum + value * value, 0) / values.length;
}

/**
 * The RMS disagreement of repeated readings, such as those at a pole, relative to the RMS reading. It is the part of
 * them that no field could give. The readings in `leftOut` take no part.
 */
export function repeatSpread(samples: Field, leftOut: number[] = []): number | undefined {
  let power = 0, count = 0;
  for (const place of repeatedPlaces(samples)) {
    const readings = place.filter((i) => !leftOut.includes(i)), span: number[][] = [];
    for (let axis = 0; axis < 3; axis++) {
      const rest = remainder(readings.map((i) => samples.polarisations[3 * i + axis]), span);
      const length = Math.sqrt(inner(rest, rest));
      if (length > 1e-3) span.push(rest.map((value) => value / length));
    }
    for (let part = 0; part < 2; part++) {
      const rest = remainder(readings.map((i) => samples.values[2 * i + part]), span);
      power += inner(rest, rest);
    }
    count += readings.length - span.length;
  }
  const values = samples.values.slice();
  for (const reading of leftOut) values.fill(0, 2 * reading, 2 * reading + 2);
  return count > 0 ? Math.sqrt(power / count / meanSquare({ values })) : undefined;
}

/** The largest θ of the points in degrees, if what lies between it and `end` is wider than the gaps between them. */
export function edgeOfScan(points: Points, end = 180): number | undefined {
  const count = points.positions.length / 3;
  let edge = 0;
  for (let i = 0; i < count; i++) edge = Math.max(edge, anglesOf(points, i)[0]);
  const gap = detectGrid(points)?.thetaStep ?? 2 * Math.sqrt(4 * Math.PI / count) / DEGREE;
  return end - edge > 0.99 * gap ? edge : undefined;
}

/** The share of some even directions that lie further from every point than the points could from one another. */
export function unseenShare({ positions }: Points, directions: Points): number {
  const units = (of: Float64Array): Vector[] => Array.from({ length: of.length / 3 }, (_, i) => unit(vectorAt(of, i)));
  const seen = units(positions);
  const nearest = nearestSite(Float64Array.from(seen.flat()));
  const spacing = Math.sqrt(4 * Math.PI / seen.length);
  const gaps = units(directions.positions).map((to) => distance(to, seen[nearest(to)]));
  return gaps.filter((gap) => gap > Math.max(1.5 * spacing, 15 * DEGREE)).length / gaps.length;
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

function remainder(vector: number[], orthonormal: number[][]): number[] {
  return orthonormal.reduce((rest, along) => {
    const overlap = inner(rest, along);
    return rest.map((value, i) => value - overlap * along[i]);
  }, vector);
}
