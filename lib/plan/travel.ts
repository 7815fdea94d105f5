/** An order of positions that keeps the positioner's path short. */
import { distance, vectorAt } from "../common/vector.ts";
import type { Ball } from "../geometry/clearance.ts";
import { distanceToSegment } from "../geometry/proximity.ts";
import type { Points } from "../pattern/field.ts";
import type { Plan } from "./result.ts";

const MOST_PASSES = 12;

/** A leg that cuts through the model's ball counts as this many times as long, so that any other is preferred. */
const THROUGH = 1000;

/** The indices of all positions, by nearest neighbour and then untangled by 2-opt. Straight legs keep out of `avoid`. */
export function shortPath(points: Points, avoid?: Ball): number[] {
  const length = moveCost(points);
  const cost = (from: number, to: number): number =>
    length(from, to) * (avoid && cutsThrough(points, from, to, avoid) ? THROUGH : 1);
  const path = [...Array(points.positions.length / 3).keys()], count = path.length;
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
  return { length, unit: isFlown(points) ? "m" : "deg" };
}

/** The positions, counted from 1, that are reached by a straight leg through the ball. */
export function legsThrough(points: Points, ball: Ball): number[] {
  const ends = Array.from({ length: points.positions.length / 3 - 1 }, (_, i) => i + 1);
  return ends.filter((to) => cutsThrough(points, to - 1, to, ball)).map((to) => to + 1);
}

/** Between places that lie within the ball themselves, a leg may not come much nearer to its middle than they are. */
function cutsThrough(points: Points, from: number, to: number, { centre, radius }: Ball): boolean {
  if (!isFlown(points)) return false;
  const a = vectorAt(points.positions, from), b = vectorAt(points.positions, to);
  return distanceToSegment(centre, a, b) < Math.min(radius, 0.9 * distance(a, centre), 0.9 * distance(b, centre));
}

/** Whether the probe goes straight from place to place, as a drone or a robot does. */
function isFlown({ angles, cartesian }: Points): boolean {
  return !angles || cartesian === true;
}

/** A spherical positioner turns both axes at once, and its cables keep it from passing φ = 360°. */
function moveCost(points: Points): (from: number, to: number) => number {
  const { angles, positions } = points;
  if (!angles || isFlown(points)) return (from, to) => distance(vectorAt(positions, from), vectorAt(positions, to));
  return (from, to) =>
    Math.max(Math.abs(angles[2 * from] - angles[2 * to]), Math.abs(angles[2 * from + 1] - angles[2 * to + 1]));
}
