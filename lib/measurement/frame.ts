/** Between the range's frame and the model's. The model stays put, and the points move the other way. */
import { wavenumber } from "../common/constants.ts";
import { dot, scale, unit, vectorAt } from "../common/vector.ts";
import { invertMotion, type Motion, movePoints, rotateVectors } from "../geometry/motion.ts";
import type { Field, Points } from "../pattern/field.ts";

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

/** The same measurement, as the model sees it. */
export function fieldInModelFrame(field: Field, motion: Motion | undefined, frequency: number): Field {
  const values = shiftPhase(field.values, field, motion, -wavenumber(frequency));
  return { ...pointsInModelFrame(field, motion), values, frequency };
}

/** Readings at `points` of the range, from those found in the model's frame. */
export function valuesInRangeFrame(
  values: Float64Array,
  points: Points,
  motion: Motion | undefined,
  frequency: number,
): Float64Array {
  return shiftPhase(values, points, motion, wavenumber(frequency));
}

/** A far field's phase refers to the origin, so moving its source by d multiplies it by exp(jk·r̂·d). */
function shiftPhase(values: Float64Array, points: Points, motion: Motion | undefined, k: number): Float64Array {
  if (!motion || points.zone === "near") return values;
  const shifted = new Float64Array(values.length);
  points.positionOf.forEach((position, i) => {
    const phase = k * dot(vectorAt(points.positions, position), motion.offset);
    const cosine = Math.cos(phase), sine = Math.sin(phase);
    shifted[2 * i] = values[2 * i] * cosine - values[2 * i + 1] * sine;
    shifted[2 * i + 1] = values[2 * i] * sine + values[2 * i + 1] * cosine;
  });
  return shifted;
}
