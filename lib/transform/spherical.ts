import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { sizeOfDegree } from "../pattern/band_limit.ts";
import { withErrorOfGain, withErrorOfSize } from "../pattern/error_draws.ts";
import type { Field, Points } from "../pattern/field.ts";
import { aboveGround, zeroUnderGround } from "../pattern/ground.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { withinCone } from "../pattern/select.ts";
import { modesField } from "../waves/modes.ts";
import { modeOperator } from "../waves/operator.ts";
import { expandCorrected } from "./corrected.ts";
import { judge, judgedDirections, meanIntensity, withCorrections } from "./estimate.ts";
import { fieldSeenFrom, raised, seenFrom } from "./floor.ts";
import type { Transformation, TransformOptions } from "./result.ts";
import { doubtsOf } from "./sphere_doubts.ts";

/** Transforms one port's scan by spherical waves. */
export async function sphericalTransform(
  field: Field,
  { probe, thetaMax }: Measurement,
  options: TransformOptions,
): Promise<Transformation> {
  const { frequency, port, file } = field, { ground } = options;
  const k = wavenumber(frequency ?? 0), z = ground?.z ?? 0, floor = ground !== undefined;
  if (z !== 0 && frequency === undefined) {
    throw new InputError("A floor away from the origin needs the frequency, which is not stated.", {
      file,
      remedy: "Give it with the option `frequency`.",
    });
  }

  const above = floor ? aboveGround(withinCone(field, thetaMax), ground, options) : field;
  const solving = { ...options, probe, floor, thetaMax: floor ? undefined : thetaMax };
  const { expansion, corrections, leftover } = await expandCorrected(fieldSeenFrom(z, k, above), solving);
  const { modes, residual } = expansion;
  const { errors, ringError, causes, unseen } = doubtsOf(expansion, solving, leftover);

  const placed = (points: Points, values: Float64Array): Float64Array =>
    zeroUnderGround(raised(z, k, points, values), points, ground);
  const errorsAt: Radiator["errorsAt"] = (points, { cause } = {}) => {
    const draws = errors(cause), { applyEach } = modeOperator(draws[0], k, seenFrom(z, points));
    return Promise.resolve(applyEach(draws.map(({ coefficients }) => coefficients)).map((own) => placed(points, own)));
  };
  const waves: Radiator = {
    frequency,
    port,
    radius: frequency === undefined ? undefined : modes.degree / k + Math.abs(z),
    floor,
    unseen,
    errorsAt,
    async fieldAt<P extends Points>(points: P, run: RunOptions = {}): Promise<P & Field> {
      run.signal?.throwIfAborted();
      return await {
        ...points,
        values: placed(points, modesField(modes, seenFrom(z, points)).values),
        frequency,
        port,
      };
    },
  };
  // What is left of a fault may also lie where the field does, as a drift's does.
  const faulty = leftover ? withErrorOfGain(waves, leftover.size, leftover.name) : waves;
  const radiator = ringError ? withErrorOfSize(faulty, ringError, "aliasing") : faulty;

  // The modes are orthonormal, so over the whole sphere no direction need be evaluated.
  const errorIntensity = options.region
    ? meanIntensity(await radiator.errorsAt!(judgedDirections(radiator, options)))
    : causes.reduce((sum, { size }) => sum + size, 0) / (4 * Math.PI);
  const estimate = await judge(radiator, errorIntensity, causes, options);
  const edge = unseen?.beyond?.theta[1] ?? 180;
  return {
    ...radiator,
    ball: floor || frequency === undefined ? undefined : { centre: [0, 0, 0], radius: sizeOfDegree(modes.degree) / k },
    method: "spherical",
    samples: z === 0 ? expansion.samples : above,
    estimate: withCorrections(estimate, corrections),
    corrections,
    residual,
    degree: modes.degree,
    modes: floor ? undefined : modes,
    thetaMax: edge < (floor ? 90 : 180) ? edge : undefined,
  };
}
