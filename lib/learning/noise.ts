/** The shape of a scan's noise. */
import type { Noise } from "../inference/prior.ts";
import { cellShares, repeatedPlaces } from "../measurement/coverage.ts";
import type { Field, Points } from "../pattern/field.ts";

/** A reading that disagrees with the rest, and was left out. */
export interface BadReading {
  /** Index into the readings of `Reconstruction.samples`. */
  reading: number;
  /** Its distance from the value that the others predict, in standard deviations. */
  deviation: number;
}

/**
 * A receiver's noise is the same everywhere. But where the noise has to stand for what the model gets wrong too, readings
 * that crowd together share it, and each is given a variance of one over its share of the area: that is `byArea`.
 * Repeats at one place count as one between them, unless the whole scan was taken again.
 */
export function noiseAt(points: Points, { byArea }: { byArea: boolean }): Noise {
  const parts = new Float64Array(points.positionOf.length).fill(1);
  for (const place of repeatedPlaces(points)) for (const reading of place) parts[reading] = 2 / place.length;
  const most = isCopied(points) ? 1 : parts.reduce((a, b) => Math.max(a, b));
  const shares = byArea ? cellShares(points) : parts.map((part) => part / most);
  const counts = parts.map((part, i) => Math.min(Math.max(part, shares[i]), 1));
  return { shape: shares.map((share) => 1 / share), variance: 1, counts };
}

/** Whether a file holds its readings twice over. */
function isCopied({ values }: Partial<Field>): boolean {
  return !!values && new Set(values).size <= values.length / 2;
}

export function leavingOut(noise: Noise, bad: BadReading[]): Noise {
  const shape = noise.shape.slice();
  for (const { reading } of bad) shape[reading] = Infinity;
  return { ...noise, shape };
}
