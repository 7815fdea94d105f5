/** Fitting rows of a basis that has already been evaluated. */
import type { Basis } from "../basis/basis.ts";
import { respond, type ResponseOptions } from "../basis/response.ts";
import type { Matrix } from "../linalg/matrix.ts";
import type { Field, Points } from "../pattern/field.ts";
import { findBadReadings } from "./bad_readings.ts";
import { checkFits, columnsOf, currentsOf, designMatrix, readingsOf } from "./columns.ts";
import { edgeOfScan, type Observations, weighByDensity } from "../measurement/coverage.ts";
import { isolatedCurrents, type IsolatedOptions } from "./isolated.ts";
import type { BadReading } from "./result.ts";
import { type Tikhonov, tikhonov, type TikhonovOptions } from "./tikhonov.ts";

/** A design matrix fitted to observations, in which the bad readings have no weight. */
export interface Fit {
  design: Matrix;
  observations: Observations;
  solver: Tikhonov;
  badReadings: BadReading[];
}

/** A basis evaluated once at samples and at targets, for many fits. */
export interface System {
  /** Fits `subset`, whose reading i is reading `readings[i]` of the samples. Returns the values at the targets. */
  fit(subset: Field, readings: ArrayLike<number>, method: 1 | 2): Promise<Float64Array>;
}

/** Gross errors hide smaller ones, so the search is repeated. */
const ROUNDS = 4;
/** More bad readings than this share are not accidents, and leaving them out would hide a wrong model. */
const MOST_BAD = 0.05;

/** Fits, leaves out the bad readings, and fits again. */
export async function fitLeavingOutBad(
  design: Matrix,
  observations: Observations,
  options: TikhonovOptions,
): Promise<Fit> {
  const badReadings: BadReading[] = [], relax = edgeOfScan(observations.samples) === undefined;
  for (let round = 0;; round++) {
    const solver = await tikhonov(design, observations, { ...options, relax });
    const found = round < ROUNDS ? await findBadReadings(solver, observations) : [];
    const allowed = found.slice(0, Math.floor(MOST_BAD * design.rows) - badReadings.length);
    if (allowed.length === 0) return { design, observations, solver, badReadings };
    badReadings.push(...allowed);
    observations = { ...observations, weights: observations.weights.slice() };
    for (const { reading } of allowed) observations.weights[reading] = 0;
  }
}

/** Evaluates the basis at the samples, with the probe, and at the targets, without it. */
export async function prepareSystem(
  basis: Basis,
  samples: Points,
  targets: Points,
  options: IsolatedOptions & ResponseOptions = {},
): Promise<System> {
  for (const points of [samples, targets]) checkFits(columnsOf(basis), points);
  const extra = await isolatedCurrents(basis, options);
  const atSamples = await respond(basis, samples, options);
  const atTargets = await respond(basis, targets, { ...options, probe: undefined });
  return {
    async fit(subset: Field, readings: ArrayLike<number>, method: 1 | 2): Promise<Float64Array> {
      const columns = columnsOf(basis, method, extra);
      using direct = atSamples.direct.selectRows(readings), scattered = atSamples.scattered.selectRows(readings);
      using design = await designMatrix(columns, { direct, scattered });
      const { solver } = await fitLeavingOutBad(design, weighByDensity(subset), {
        signal: options.signal,
        preferred: columns.extra.box.cols,
      });
      return Float64Array.from((await readingsOf(await currentsOf(columns, solver.unknowns), atTargets)).data);
    },
  };
}
