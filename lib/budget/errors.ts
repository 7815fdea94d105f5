/** The errors of a far field that each kind of stated term stands for. The mean square over each set is the term's. */
import type { Analysis } from "../analysis/result.ts";
import { DEGREE, NEPER_DB } from "../common/constants.ts";
import { add, cross, dot, scale, times, type Vector, vectorAt } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { evenDirections } from "../pattern/directions.ts";
import { directionAngles, type Field, type SphericalField, sphericalFrame } from "../pattern/field.ts";

/** The change of a result's far field that a receiver makes which errs by `slope` dB for each dB. */
export type Bending = (result: Analysis, slope: number) => Promise<Float64Array>;

const AXES: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/**
 * Stray signals whose RMS is `size` in any direction and polarisation: dipoles along each axis, in two phases, at
 * places about the antenna. Their distance gives them a ripple about as fine as a beam of `beamwidth`, if a grid of
 * `step` holds that. Both are in degrees.
 */
export function straySignals(field: SphericalField, size: number, beamwidth: number, step: number): Float64Array[] {
  const { positions, positionOf, polarisations, phaseSlope = [0, 0, 0] } = field;
  const reach = Math.min(Math.PI + 180 / beamwidth, 90 / step);
  const places = evenDirections(2 * AXES.length).positions;

  return [...AXES, ...AXES].flatMap((axis, i) => {
    const slope = add(phaseSlope, scale(vectorAt(places, i), reach));
    return [0, Math.PI / 2].map((start) =>
      field.values.map((_, at) => {
        const phase = start + i * Math.PI + dot(slope, vectorAt(positions, positionOf[at >> 1]));
        const amplitude = Math.sqrt(3) * size * dot(axis, vectorAt(polarisations, at >> 1));
        return amplitude * (at % 2 ? Math.sin(phase) : Math.cos(phase));
      })
    );
  });
}

/** A probe that is turned by 90° between its readings reads F_θ + ρ·F_φ and F_φ − ρ·F_θ. Here ρ has four phases. */
export function crossPolarErrors({ values }: SphericalField, size: number): Float64Array[] {
  return [1, 3, 5, 7].map((eighths) => {
    const ratio = [size * Math.cos(eighths * Math.PI / 4), size * Math.sin(eighths * Math.PI / 4)] as const;
    const error = new Float64Array(values.length);
    for (let at = 0; at < values.length; at += 4) {
      error.set(times(ratio, [values[at + 2], values[at + 3]]), at);
      error.set(times(ratio, [-values[at], -values[at + 1]]), at + 2);
    }
    return error;
  });
}

/** The readings of a receiver that gains `slope` dB for each dB by which a reading is over the magnitude `reference`. */
export function compressed<F extends Field>(field: F, slope: number, reference: number): F {
  const { values } = field;
  const gainAt = (at: number): number => (Math.hypot(values[at & ~1], values[at | 1]) / reference || 1) ** slope;
  return { ...field, values: values.map((value, at) => value * gainAt(at)), power: undefined };
}

/** What turning the antenna by an angle in degrees does, about each axis. Where that is not known, nothing. */
export function turningErrors(field: SphericalField, { at }: DensePattern, angle: number): Float64Array[] {
  const { positions, polarisations, values } = field;
  return AXES.map((axis) => {
    const error = new Float64Array(values.length);
    for (let i = 0; i < positions.length / 3; i++) {
      const from = directionAngles(turned(vectorAt(positions, i), axis, -angle)), there = at(...from);
      if (!there) continue;

      const [, theta, phi] = sphericalFrame(...from).map((unit) => turned(unit, axis, angle));
      for (let slot = 4 * i; slot < 4 * i + 4; slot++) {
        const along = vectorAt(polarisations, slot >> 1), part = slot % 2;
        error[slot] = there[part] * dot(theta, along) + there[2 + part] * dot(phi, along) - values[slot];
      }
    }
    return error;
  });
}

/** Rodrigues's formula. */
function turned(vector: Vector, axis: Vector, degrees: number): Vector {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  return add(add(scale(vector, cos), scale(cross(axis, vector), sin)), scale(axis, (1 - cos) * dot(axis, vector)));
}

/** In dB, what an error of this relative amplitude adds to a level. */
export function levelError(relative: number): number {
  return NEPER_DB * Math.log1p(relative);
}

/** The inverse of that. */
export function relativeError(db: number): number {
  return Math.expm1(db / NEPER_DB);
}
