/** Between the range's frame and the model's. The model stays put, and the points move the other way. */
import { wavenumber } from "../common/constants.ts";
import { dot, scale, unit, vectorAt } from "../common/vector.ts";
import { invertMotion, type Motion, movePoints, rotateVectors } from "../geometry/motion.ts";
import type { Points } from "../pattern/field.ts";

/** Where points of the range lie for a model that has been given `motion`. */
export function pointsInModelFrame(points: Points, motion: Motion | undefined): Points {
  if (!motion) return points;
  const back = invertMotion(motion), { zone, positions, positionOf, polarisations, file } = points;
  const boresights = points.boresights ??
    Float64Array.from([...positionOf].flatMap((i) => scale(unit(vectorAt(positions, i)), -1)));
  return {
    zone,
    positions: (zone === "near" ? movePoints : rotateVectors)(back, positions),
    positionOf,
    polarisations: rotateVectors(back, polarisations),
    boresights: rotateVectors(back, boresights),
    file,
  };
}

/**
 * A far field's phase refers to the origin, so moving its source by d multiplies it by exp(jk·r̂·d). Gives that factor
 * for each reading, real and imaginary, where there is one.
 */
export function rangePhases(points: Points, motion: Motion | undefined, frequency: number): Float64Array | undefined {
  if (!motion || points.zone === "near") return undefined;
  const factors = new Float64Array(2 * points.positionOf.length);
  points.positionOf.forEach((position, i) => {
    const phase = wavenumber(frequency) * dot(vectorAt(points.positions, position), motion.offset);
    factors.set([Math.cos(phase), Math.sin(phase)], 2 * i);
  });
  return factors;
}
