import type { RunOptions } from "../common/run.ts";
import { inner } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import { intensities } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import type { Truncation } from "./layout.ts";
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
  /** There is a metal floor in z = 0, which allows only the modes that `floorMask` keeps. */
  floor?: boolean;
  /** How many draws of the error are wanted. */
  draws: number;
  run: RunOptions;
}

/** What it finds. */
export interface WaveSolution {
  coefficients: Float64Array;
  /** Draws of their error, from noise and from gaps in the scan. Absent where that is simply white noise. */
  errors?: Float64Array[];
  /** Where those allow for all that a cone could hide, the same for what it probably holds. */
  likely?: Float64Array[];
}

/** The cells of a whole scan add up to the sphere to about this share. */
const LEAST_UNSEEN = 1e-3;

/**
 * From the sum of the squared residuals, the noise variance of the coefficient of a mode of unit size: σ²·Ω, for
 * readings of variance σ² that each stand for a solid angle Ω. A part of the sphere fits only its share of the modes.
 */
export function modeNoise({ samples, solidAngles, truncation }: WaveProblem, misfit: number): number {
  const readings = samples.positionOf.length, covered = solidAngles.reduce((a, b) => a + b);
  const spare = Math.max(readings - covered / (4 * Math.PI) * modeCount(truncation), readings / 10);
  return misfit / spare * inner(solidAngles, solidAngles) / covered;
}

/** A pattern whose peak is over this many times its mean is a beam, and probably has a back lobe as narrow. */
const BEAM = 5;

/**
 * The variance of a coefficient of each degree for an antenna that the scan may have seen only in part, from those that
 * it did see. What was not measured could be as strong as the strongest reading, up to as much power again as was
 * measured. It is likely to be as the rest is on average, unless that is a beam.
 */
export function variancesWithUnseen(
  problem: WaveProblem,
  seen: Float64Array,
): Record<"possible" | "likely", Float64Array> {
  const { samples, solidAngles, floor } = problem, levels = intensities(samples);
  const polarisations = Math.min(2, samples.positionOf.length / levels.length);
  const covered = solidAngles.reduce((a, b) => a + b), whole = floor ? 2 * Math.PI : 4 * Math.PI;
  const unseen = Math.max(0, 1 - covered / whole * polarisations / 2);
  if (unseen < LEAST_UNSEEN) return { possible: seen, likely: seen };

  const mean = levels.reduce((sum, level, i) => sum + level * solidAngles[i], 0) / whole;
  const peak = levels.reduce((a, b) => Math.max(a, b)) / mean, most = 1 / Math.min(unseen, 1 - unseen);
  // A part of a pattern is matched by fewer degrees than the whole, and a degree that it lacks may lie in the rest.
  const envelope = seen.map((_, n) => Math.max(...seen.subarray(Math.max(0, n - 1))));
  return {
    possible: envelope.map((variance) => Math.min(peak, most) * variance),
    likely: seen.map((variance) => Math.max(1, Math.min(peak / BEAM, most)) * variance),
  };
}

/** Σ|fitted − reading|². */
export function misfitOf({ samples: { values } }: WaveProblem, fitted: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += (fitted[at] - values[at]) ** 2;
  return sum;
}
