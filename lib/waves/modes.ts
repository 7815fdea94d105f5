import { ETA, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { norm, vectorAt } from "../common/vector.ts";
import type { Field, Points } from "../pattern/field.ts";
import { modeOperator, type Truncation } from "./operator.ts";

/**
 * Outgoing spherical waves about the origin, for exp(+jωt). The far field in volts is
 * F = Σ (te·X + tm·r̂×X), with X = (j·m·P/sin θ·θ̂ − dP/dθ·φ̂)·exp(jmφ)/√(2πn(n + 1)).
 * P is the Legendre function of degree n and order |m|, with ∫P² d(cos θ) = 1 and no Condon-Shortley sign.
 * The modes are orthonormal, so ∫|F|² dΩ is the sum of the coefficients' squares.
 */
export interface Modes extends Truncation {
  /** Re te, Im te, Re tm, Im tm of each mode, starting at `modeIndex(m, n)`. */
  coefficients: Float64Array;
  /** In Hz, where known. */
  frequency?: number;
  /** In metres, where known: the expansion does not hold inside this sphere. */
  minimumRadius?: number;
  /** The file that the modes came from, for messages and reports. */
  file?: string;
}

export { modeIndex, type Truncation } from "./operator.ts";

/** The degree of the mode that holds this entry of the coefficients. */
export function degreeAt(index: number): number {
  return Math.floor(Math.sqrt((index >> 2) + 1));
}

/** Modes whose coefficients are all zero. */
export function emptyModes(degree: number, order: number = degree): Modes {
  return { degree, order, coefficients: new Float64Array(4 * degree * (degree + 2)) };
}

/** The power in watts that each degree carries, indexed by degree. */
export function powerByDegree({ degree, coefficients }: Modes): Float64Array {
  const powers = new Float64Array(degree + 1);
  coefficients.forEach((value, at) => powers[degreeAt(at)] += value * value / (2 * ETA));
  return powers;
}

/** The field of the modes: E at near points, and the far field at any others. */
export function modesField<P extends Points>(modes: Modes, points: P): P & Field {
  const { frequency, file, minimumRadius = 0 } = modes;
  if (points.zone === "near") {
    if (frequency === undefined) {
      throw new InputError("The near field of spherical waves needs their frequency, which is not stated.", {
        file,
        remedy: "Give it with --frequency.",
      });
    }
    for (let i = 0; i < points.positions.length / 3; i++) {
      const radius = norm(vectorAt(points.positions, i));
      if (radius > 0 && radius >= minimumRadius * (1 - 1e-9)) continue;
      throw new InputError(
        `A point at a radius of ${+radius.toPrecision(
          4,
        )} m is inside the minimum sphere, where spherical waves do not hold.`,
        { file: points.file, remedy: `Use points more than ${+minimumRadius.toPrecision(4)} m from the origin.` },
      );
    }
  }
  const values = modeOperator(modes, wavenumber(frequency ?? 0), points).apply(modes.coefficients);
  return { ...points, values, frequency };
}
