import type { RunOptions } from "../common/run.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import type { Truncation } from "./operator.ts";
import { modeCount } from "./truncation.ts";

/** What each way of finding spherical waves is given. */
export interface WaveProblem {
  samples: Field;
  /** What each position stands for, in steradians. */
  solidAngles: Float64Array;
  truncation: Truncation;
  /** The wavenumber, in rad/m. */
  k: number;
  /** In metres, the least radius of the samples; absent for a far field. */
  innermost?: number;
  probe?: readonly Dipole[];
  /** How many draws of the error are wanted. */
  draws: number;
  run: RunOptions;
}

/** What it finds. */
export interface WaveSolution {
  coefficients: Float64Array;
  /** Draws of their error, from noise and from gaps in the scan. Absent where that is simply white noise. */
  errors?: Float64Array[];
}

/**
 * From the sum of the squared residuals, the noise variance of the coefficient of a mode of unit size: σ²·Ω, for
 * readings of variance σ² that each stand for a solid angle Ω. A part of the sphere fits only its share of the modes.
 */
export function modeNoise({ samples, solidAngles, truncation }: WaveProblem, misfit: number): number {
  const readings = samples.positionOf.length, covered = solidAngles.reduce((a, b) => a + b);
  const spare = Math.max(readings - covered / (4 * Math.PI) * modeCount(truncation), readings / 10);
  return misfit / spare * solidAngles.reduce((sum, angle) => sum + angle * angle, 0) / covered;
}

/** Σ|fitted − reading|². */
export function misfitOf({ samples: { values } }: WaveProblem, fitted: Float64Array): number {
  return fitted.reduce((sum, value, at) => sum + (value - values[at]) ** 2, 0);
}
