import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { edgeOfScan } from "../measurement/coverage.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Field, Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { expand } from "../waves/expansion.ts";
import { modesField } from "../waves/modes.ts";
import { modeOperator } from "../waves/operator.ts";
import { DRAWS, judge, judgedDirections, meanIntensity } from "./estimate.ts";
import type { Transformation, TransformOptions } from "./result.ts";

/** A range's noise and echoes seldom leave a residual above this, which is −26 dB. */
const MORE_THAN_NOISE = 0.05;

/** Transforms one port's scan by spherical waves. */
export async function sphericalTransform(
  field: Field,
  { probe, thetaMax }: Measurement,
  options: TransformOptions,
): Promise<Transformation> {
  const { modes, samples, residual, errors, causes, limitedByScan } = await expand(field, {
    ...options,
    probe,
    thetaMax,
  }, DRAWS);
  const { frequency, port } = field, k = wavenumber(frequency ?? 0);
  const errorsAt = (points: Points): Promise<Float64Array[]> => {
    const { apply } = modeOperator(errors[0], k, points);
    return Promise.resolve(errors.map(({ coefficients }) => apply(coefficients)));
  };
  const radiator: Radiator = {
    frequency,
    port,
    radius: frequency === undefined ? undefined : modes.degree / k,
    errorsAt,
    async fieldAt<P extends Points>(points: P, run: RunOptions = {}): Promise<P & Field> {
      run.signal?.throwIfAborted();
      return await { ...modesField(modes, points), port };
    },
  };

  const edge = edgeOfScan(samples),
    beyond = edge === undefined ? "gaps in the scan" : `the cone beyond θ = ${+edge.toFixed(1)}°`;
  const tailAdvice = limitedByScan
    ? "The field has not died away at the highest degree that the steps hold. Unless that is the range's echoes, the " +
      "scan is too sparse for this antenna: take smaller steps, or fit a model of the platform."
    : `Most of it lies beyond degree ${modes.degree}. Raise the degree or the minimum radius, or give neither.`;
  const noiseAdvice = limitedByScan && residual > MORE_THAN_NOISE
    ? "Much of the field fits no wave that the steps hold. Unless the readings are that noisy, the scan is too " +
      "sparse for this antenna: take smaller steps, or fit a model of the platform."
    : "Most of it is noise, or what no antenna could radiate: echoes, drift or unequal probes.";
  // The modes are orthonormal, so over the whole sphere no direction need be evaluated.
  const errorIntensity = options.region
    ? meanIntensity(await errorsAt(judgedDirections(radiator, options)))
    : (causes.noise + causes.gaps + causes.tail) / (4 * Math.PI);
  const estimate = await judge(radiator, errorIntensity, [
    [noiseAdvice, causes.noise],
    [`Most of it comes from ${beyond}. Measure there, or judge a region that the scan covers.`, causes.gaps],
    [tailAdvice, causes.tail],
  ], options);
  return { ...radiator, method: "spherical", samples, estimate, residual, modes, thetaMax: edge };
}
