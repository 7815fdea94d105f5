import { DEGREE } from "../common/constants.ts";
import { type Direction, type SphericalPoints, sphericalPoints, wrapDegrees } from "./field.ts";
import { phiSpan, type Region } from "./region.ts";

/** The golden angle, in turns. */
const GOLDEN_TURN = (3 - Math.sqrt(5)) / 2;

/** Directions on a Fibonacci spiral. Their cells have equal areas, so a plain mean is a mean over solid angle. */
export function spiralOver(region: Region, count: number): Direction[] {
  const [top, bottom] = region.theta.map((theta) => Math.cos(theta * DEGREE));
  return Array.from({ length: count }, (_, i) => [
    Math.acos(top + (bottom - top) * (i + 0.5) / count) / DEGREE,
    wrapDegrees((region.phi?.[0] ?? 0) + i * GOLDEN_TURN % 1 * phiSpan(region)),
  ]);
}

/** The same as far points, over the sphere or a region of it. */
export function evenDirections(count: number, region: Region = { theta: [0, 180] }): SphericalPoints {
  return sphericalPoints(Float64Array.from(spiralOver(region, count).flat()));
}

/** Steps in degrees that divide 180, from the coarsest. */
export const GRID_STEPS = [90, 60, 45, 36, 30, 22.5, 20, 18, 15, 12, 10, 9, 7.5, 6, 5, 4.5, 4, 3, 2.5, 2, 1.5, 1];

/** The coarsest of those steps that is at most `limit`, or else the finest. */
export function stepWithin(limit: number): number {
  return GRID_STEPS.find((step) => step <= limit) ?? 1;
}
