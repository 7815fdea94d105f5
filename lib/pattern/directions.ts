import { DEGREE } from "../common/constants.ts";
import { type SphericalPoints, sphericalPoints } from "./field.ts";

const GOLDEN_ANGLE = 180 * (3 - Math.sqrt(5));

/** Far directions on a Fibonacci spiral. Their cells have equal areas, so a plain mean is a mean over the sphere. */
export function evenDirections(count: number): SphericalPoints {
  const angles = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    angles.set([Math.acos(1 - (2 * i + 1) / count) / DEGREE, i * GOLDEN_ANGLE % 360], 2 * i);
  }
  return sphericalPoints(angles);
}

/** Steps in degrees that divide 180, from the coarsest. */
export const GRID_STEPS = [90, 60, 45, 36, 30, 22.5, 20, 18, 15, 12, 10, 9, 7.5, 6, 5, 4.5, 4, 3, 2.5, 2, 1.5, 1];

/** The coarsest of those steps that is at most `limit`, or else the finest. */
export function stepWithin(limit: number): number {
  return GRID_STEPS.find((step) => step <= limit) ?? 1;
}
