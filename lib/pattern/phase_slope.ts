/**
 * Moving sources by c multiplies their far field by exp(j·u·s), where u is the direction and s = k·c is the phase slope.
 * That factor is known, so a grid need only be fine enough for what remains without it.
 */
import { dot, times, type Vector, vectorAt } from "../common/vector.ts";
import { type Field, sphericalFrame } from "./field.ts";
import type { Interpolator } from "./interpolate.ts";

/** The field with its phase referred to the middle of its sources, if it has a `phaseSlope`. */
export function withoutSlope<F extends Field>(field: F): F {
  const { phaseSlope, positions, positionOf } = field;
  if (!phaseSlope) return field;

  const values = new Float64Array(field.values.length);
  positionOf.forEach((position, reading) => {
    const angle = -dot(vectorAt(positions, position), phaseSlope);
    const [re, im] = field.values.subarray(2 * reading, 2 * reading + 2);
    values.set(times([re, im], [Math.cos(angle), Math.sin(angle)]), 2 * reading);
  });
  return { ...field, values, phaseSlope: undefined };
}

/** Refers what is interpolated from such a field to the origin again. */
export function withSlope(at: Interpolator, phaseSlope: Vector | undefined): Interpolator {
  if (!phaseSlope) return at;
  return (theta, phi) => {
    const value = at(theta, phi);
    if (!value) return undefined;

    const angle = dot(sphericalFrame(theta, phi)[0], phaseSlope);
    const turn = [Math.cos(angle), Math.sin(angle)] as const;
    return [...times([value[0], value[1]], turn), ...times([value[2], value[3]], turn)];
  };
}
