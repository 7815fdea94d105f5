import type { Basis } from "../basis/basis.ts";
import { radiate, type ResponseOptions } from "../basis/response.ts";
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { norm } from "../common/vector.ts";
import { checkOutside, modelRadius } from "../geometry/clearance.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { exactStep, throughGrid } from "../pattern/band_limit.ts";
import { powerShareBeyond } from "../pattern/directivity.ts";
import type { Field, Points } from "../pattern/field.ts";
import { anglesOf, sphereGrid } from "../pattern/grid.ts";
import { alignSamples } from "./align/align.ts";
import { columnsOf, type Currents, currentsOf, designAt } from "./columns.ts";
import { edgeOfScan, readingsInUse, repeatSpread, weighByDensity } from "../measurement/coverage.ts";
import { estimateError } from "./estimate/estimate.ts";
import { fieldInModelFrame, pointsInModelFrame, valuesInRangeFrame } from "../measurement/frame.ts";
import { isolatedCurrents, type IsolatedOptions } from "./isolated.ts";
import type { Alignment, BadReading, Reconstruction } from "./result.ts";
import { usableSamples } from "../measurement/samples.ts";
import { fitLeavingOutBad } from "./system.ts";
import { simulateErrors } from "./estimate/uncertainty.ts";

export interface ReconstructOptions extends IsolatedOptions, ResponseOptions {
  /** 1, the default, ties each box function to what the platform scatters of it. 2 fits the two apart. */
  method?: 1 | 2;
  /** Finds the motion between the model's frame and the range's from the samples. */
  align?: boolean;
  /** Applies a motion that is already known. */
  motion?: Alignment;
  /** In degrees; readings beyond it are left out. By default the case's. */
  thetaMax?: number;
  /** The estimated error that counts as enough. By default 0.01. */
  target?: number;
}

/** The error that a fit aims at, unless told otherwise. */
export const DEFAULT_TARGET = 0.01;

/** Fits a basis to samples by regularised least squares, and judges the result from the samples alone. */
export async function reconstruct(
  basis: Basis,
  scan: Field,
  options: ReconstructOptions = {},
): Promise<Reconstruction> {
  checkOptions(options);
  const { model } = basis, { method = 1, target = DEFAULT_TARGET, probe, backend } = options;
  const samples = usableSamples(basis, scan, options);
  const columns = columnsOf(basis, method, await isolatedCurrents(basis, options));
  const motion = options.align ? await alignSamples([{ basis, samples, probe }], options) : options.motion;
  const inModel = (points: Points): Points => {
    const moved = pointsInModelFrame(points, motion);
    if (moved.zone === "near") checkOutside(model, moved.positions, points.file);
    return moved;
  };

  const design = await designAt(columns, inModel(samples), options);
  const moved = fieldInModelFrame(samples, motion, model.frequency);
  const fit = await fitLeavingOutBad(design, { ...weighByDensity(samples), samples: moved }, {
    ...options,
    preferred: columns.extra.box.cols,
  });
  const { solver, observations, badReadings } = fit, currents = await currentsOf(columns, solver.unknowns);
  const fitted = (await multiply(design, solver.unknowns.copy("single"))).copy("double");
  const used = readingsInUse(observations), readings = Matrix.vector(moved.values).selectRows(used);
  const residual = fitted.selectRows(used).add(readings, -1).norm() / readings.norm();
  const platformCurrent = await multiply(basis.platformCurrents, currents.platform);

  const current = { box: Float64Array.from(currents.box.data), platform: Float64Array.from(currents.platform.data) };
  const { frequency } = model, step = exactStep(modelRadius(model) + (motion ? norm(motion.offset) : 0), frequency);
  const read = throughGrid(async (points, run) => {
    const values = await radiate(basis, current, inModel(points), { ...run, backend });
    return valuesInRangeFrame(values, points, motion, frequency);
  }, step);
  const fieldAt = async <P extends Points>(points: P, run: RunOptions = {}): Promise<P & Field> => {
    return { ...points, zone: points.zone === "near" ? "near" : "far", values: await read(points, run), frequency };
  };

  checkpoint(options, "Estimating the error", 0);
  const quietly = { signal: options.signal, backend }, uncertainty = await simulateErrors(columns, fit);
  checkpoint(options, "Estimating the error", 0.3);
  const pattern = await fieldAt(sphereGrid(Math.max(step, 1)), quietly);
  const limit = options.thetaMax ?? model.scan.thetaMax;
  const thetaMax = edgeOfScan(samples) ?? (limit !== undefined && limit < 180 ? limit : undefined);
  const { estimate, warnings } = await estimateError({
    ...{ fit, pattern, target, residual, thetaMax, levels: uncertainty.levels, aligned: motion !== undefined },
    hasPlatform: model.platform !== undefined,
    variancesAt: (directions) => uncertainty.variancesAt(inModel(directions), quietly),
  });
  checkpoint(options, "Estimating the error", 1);
  for (const warning of [...describeBadReadings(samples, badReadings), ...warnings]) options.onWarning?.(warning);
  design[Symbol.dispose]();

  const { singularValues, strength, convergence } = solver;
  return {
    ...{ basis, samples, method, residual, singularValues, strength, convergence, estimate, badReadings, thetaMax },
    fitted: valuesInRangeFrame(fitted.data as Float64Array, samples, motion, model.frequency),
    alignment: motion,
    unmeasuredPowerShare: thetaMax === undefined ? undefined : powerShareBeyond(pattern, thetaMax),
    poleSpread: repeatSpread({ samples, weights: observations.weights }),
    fieldAt,
    farField: ({ step = 1, ...run } = {}) => fieldAt(sphereGrid(step), run),
    async uncertaintyAt(directions: Points, run: RunOptions = {}): Promise<Float64Array> {
      const { sampling, noise, model } = await uncertainty.variancesAt(inModel(directions), { ...run, backend });
      return sampling.map((variance, i) => Math.sqrt(variance + noise[i] + model[i]));
    },
    currents: () => ({
      platform: model.platform && Float64Array.from(platformCurrent.data),
      boxes: boxCurrents(basis, currents),
    }),
  };
}

function checkOptions({ method, target, align, motion }: ReconstructOptions): void {
  if (method !== undefined && method !== 1 && method !== 2) {
    throw new InputError(`There is no method ${method}.`, { remedy: "Use 1 or 2." });
  }
  if (target !== undefined && !(target > 0)) {
    throw new InputError(`A target error of ${target} cannot be met.`, { remedy: "Give one such as 0.01." });
  }
  if (align && motion) {
    throw new InputError("A motion is given, and also asked for.", { remedy: "Use `align` or `motion`, not both." });
  }
}

function boxCurrents({ model }: Basis, { box }: Currents): { electric: Float64Array; magnetic: Float64Array }[] {
  let at = 0;
  return model.boxes.map(({ rwg }) => {
    const next = (factor: number): Float64Array =>
      Float64Array.from(box.data.subarray(at, at += 2 * rwg.count), (value) => value * factor);
    return { electric: next(1), magnetic: next(ETA) };
  });
}

function describeBadReadings(samples: Field, bad: BadReading[]): string[] {
  if (bad.length === 0) return [];
  const places = bad.slice(0, 5).map(({ reading }) => {
    const [theta, phi] = anglesOf(samples, samples.positionOf[reading]).map((angle) => +angle.toFixed(2));
    return `${samples.angles ? ["Eθ", "Eφ"][reading % 2] : `reading ${reading + 1}`} at θ = ${theta}°, φ = ${phi}°`;
  });
  const count = bad.length === 1
    ? "1 bad reading disagrees with the rest, and was"
    : `${bad.length} bad readings disagree with the rest, and were`;
  return [
    `${samples.file ? `${samples.file}: ` : ""}${count} left out: ${places.join("; ")}${bad.length > 5 ? "; …" : "."}`,
  ];
}
