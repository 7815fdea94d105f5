import { setImmediate } from "node:timers/promises";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { norm, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import { cellAreas } from "../pattern/weights.ts";
import { degreeAt, type Truncation } from "./modes.ts";
import { modeOperator } from "./operator.ts";
import { radialFunctions } from "./special.ts";

const MAX_ITERATIONS = 400;
const TOLERANCE = 1e-8;

/** Once this many iterations lower the residual's square by under `STALL`, more would only fit the noise. */
const PATIENCE = 8;
const STALL = 0.01;

/**
 * The mode coefficients that best fit readings at any points, by conjugate gradients on the normal equations.
 * Readings are weighted by area and modes are scaled to one size, so points that cover the sphere need few iterations.
 */
export async function fitIrregular(
  samples: Field,
  truncation: Truncation,
  k: number,
  probe: readonly Dipole[] | undefined,
  run: RunOptions,
): Promise<Float64Array> {
  const operator = modeOperator(truncation, k, samples, probe), areas = cellAreas(samples);
  const weights = samples.values.map((_, at) => Math.sqrt(areas[samples.positionOf[at >> 1]]));
  const scales = modeScales(samples, truncation.degree, k);
  const times = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value * b[i]);
  const square = (a: Float64Array): number => a.reduce((sum, value) => sum + value * value, 0);

  const solution = new Float64Array(scales.length), direction = new Float64Array(scales.length);
  const residual = times(samples.values, weights), history = [square(residual)];
  let firstSlope = 0, lastSlope = Infinity;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const gradient = times(operator.applyAdjoint(times(residual, weights)), scales), slope = square(gradient);
    firstSlope ||= slope;
    if (slope <= TOLERANCE ** 2 * firstSlope) break;
    const converged = Math.log(slope / firstSlope) / Math.log(TOLERANCE ** 2);
    checkpoint(run, "Spherical waves", Math.max(iteration / MAX_ITERATIONS, converged));
    await setImmediate();

    gradient.forEach((value, i) => direction[i] = value + slope / lastSlope * direction[i]);
    lastSlope = slope;
    const change = times(operator.apply(times(direction, scales)), weights), step = slope / square(change);
    direction.forEach((value, i) => solution[i] += step * value);
    change.forEach((value, i) => residual[i] -= step * value);
    history.push(square(residual));
    if (history.at(-1)! > (1 - STALL) * (history.at(-1 - PATIENCE) ?? Infinity)) break;
  }
  return times(solution, scales);
}

/** For each coefficient, the reciprocal of its mode's size at the innermost point. */
function modeScales({ zone, positions }: Field, degree: number, k: number): Float64Array {
  let radius = Infinity;
  for (let i = 0; i < positions.length / 3; i++) radius = Math.min(radius, norm(vectorAt(positions, i)));
  const { te, tm } = radialFunctions(degree, k, zone === "near" ? radius : undefined);
  return Float64Array.from({ length: 4 * degree * (degree + 2) }, (_, at) => {
    const radial = at & 2 ? tm : te, n = degreeAt(at);
    return 1 / Math.hypot(radial[2 * n], radial[2 * n + 1]);
  });
}
