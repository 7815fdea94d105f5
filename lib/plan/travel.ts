/** An order of positions that keeps the positioner's path short. */
import { distance, vectorAt } from "../common/vector.ts";
import type { Points } from "../pattern/field.ts";
import type { Plan } from "./result.ts";

const MOST_PASSES = 12;

/** The indices of all positions, by nearest neighbour and then untangled by 2-opt. */
export function shortPath(points: Points): number[] {
  const cost = moveCost(points), path = [...Array(points.positions.length / 3).keys()], count = path.length;
  for (let i = 1; i < count; i++) {
    let nearest = i;
    for (let j = i + 1; j < count; j++) if (cost(path[i - 1], path[j]) < cost(path[i - 1], path[nearest])) nearest = j;
    [path[i], path[nearest]] = [path[nearest], path[i]];
  }
  // The path is open, so a link to beyond either end is free.
  const link = (i: number, j: number): number => i < 0 || j >= count ? 0 : cost(path[i], path[j]);
  for (let pass = 0, improved = true; improved && pass < MOST_PASSES; pass++) {
    improved = false;
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) {
        if (link(i - 1, j) + link(i, j + 1) >= link(i - 1, i) + link(j, j + 1) - 1e-9) continue;
        path.splice(i, j - i + 1, ...path.slice(i, j + 1).reverse());
        improved = true;
      }
    }
  }
  return path;
}

/** The length of the path through the points in their order. */
export function travelThrough(points: Points): Plan["travel"] {
  const cost = moveCost(points);
  let length = 0;
  for (let i = 1; i < points.positions.length / 3; i++) length += cost(i - 1, i);
  return { length, unit: points.angles ? "deg" : "m" };
}

/** A spherical positioner turns both axes at once, and its cables keep it from passing φ = 360°. */
function moveCost({ angles, positions }: Points): (from: number, to: number) => number {
  if (!angles) return (from, to) => distance(vectorAt(positions, from), vectorAt(positions, to));
  return (from, to) =>
    Math.max(Math.abs(angles[2 * from] - angles[2 * to]), Math.abs(angles[2 * from + 1] - angles[2 * to + 1]));
}
