/** The shape of a scan's noise. */
import { type Noise, rowPowers } from "../inference/prior.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { cellShares, repeatedPlaces } from "../measurement/coverage.ts";
import type { Points } from "../pattern/field.ts";
import type { BadReading } from "./result.ts";

/**
 * A receiver's noise is the same everywhere. But where the noise has to stand for what the model gets wrong too, readings
 * that crowd together share it, and each is given a variance of one over its share of the area: that is `byArea`.
 * Repeats at one place count as one between them, unless the whole scan is repeated.
 */
export function noiseAt(points: Points, { byArea }: { byArea: boolean }): Noise {
  const parts = new Float64Array(points.positionOf.length).fill(1);
  for (const place of repeatedPlaces(points)) for (const reading of place) parts[reading] = 2 / place.length;
  const most = parts.reduce((a, b) => Math.max(a, b));
  const shares = byArea ? cellShares(points) : parts.map((part) => part / most);
  const counts = parts.map((part, i) => Math.min(Math.max(part, shares[i]), 1));
  return { shapes: [shares.map((share) => 1 / share)], variances: [1], counts };
}

export function leavingOut(noise: Noise, bad: BadReading[]): Noise {
  const first = noise.shapes[0].slice();
  for (const { reading } of bad) first[reading] = Infinity;
  return { ...noise, shapes: noise.shapes.with(0, first) };
}

/** With a second part that grows with the fitted reading, as a positioner's error and a probe's do. */
export function withGrowth(noise: Noise, fitted: Matrix, variance: number): Noise {
  const [first] = noise.shapes;
  const growth = rowPowers(fitted).map((power, i) => first[i] < Infinity ? power * first[i] : 0);
  return { ...noise, shapes: [first, growth], variances: [noise.variances[0], variance] };
}
