import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { buildModel, type Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { unknownCount } from "../geometry/unknowns.ts";
import { memoryShortfall, planSolver, type SolverOptions, type SolverPlan } from "../scatter/options.ts";
import type { BasisRecord } from "./basis.ts";
import { boxUnknowns } from "./columns.ts";
import { heldColumns } from "./incident.ts";

/** How a basis is built. */
export interface BasisSettings extends SolverOptions {
  /** Singular values of the incident fields below this fraction of the largest are cut. By default 1e-3. */
  tolerance?: number;
  /** The number of singular vectors to keep, in place of `tolerance`. */
  rank?: number;
}

/** How a basis is built, and how the call is watched. */
export interface BasisOptions extends BasisSettings, RunOptions {}

/** The settings of a basis, out of options that hold more. */
export function basisSettings(options: BasisSettings): BasisSettings {
  const { backend, solver, formulation, preconditioner, compressionTolerance, memory, tolerance, rank } = options;
  return { backend, solver, formulation, preconditioner, compressionTolerance, memory, tolerance, rank };
}

/** What building a basis would take. */
export interface BasisEstimate {
  /** The platform's RWG functions. */
  unknowns: number;
  /** The RWG functions on all the boxes. Each gives two columns. */
  boxUnknowns: number;
  /** The one that would be tried first. */
  solver: BasisRecord["solver"];
  /** The equation that it would solve. */
  formulation: BasisRecord["formulation"];
  /** The predicted peak of resident memory. */
  peakMemoryBytes: number;
}

/** A case's model, or the model itself. */
export async function modelOf(input: Case | Model, run: RunOptions): Promise<Model> {
  return "frequencies" in input ? await buildModel(input, run) : input;
}

/** Checks a model and the options for its basis, and plans the solve. */
export function planBasis(model: Model, options: BasisOptions): SolverPlan {
  const { tolerance, rank } = options, columns = 2 * boxUnknowns(model);
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file: model.file, remedy });
  };
  if (columns === 0) refuse("The case has no box.", "Add a [box] round the antenna.");
  if (tolerance !== undefined && rank !== undefined) refuse("A tolerance and a rank are both given.", "Give one.");
  if (!model.platform && (tolerance ?? rank) !== undefined) {
    refuse("The case has no platform, so there are no incident fields to cut.", "Leave out the tolerance or rank.");
  }
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    refuse(`A tolerance of ${tolerance} is out of range.`, "Give a number between 0 and 1, such as 1e-3.");
  }
  const most = Math.min(columns, unknownCount(model));
  if (rank !== undefined && !(Number.isInteger(rank) && rank >= 1 && rank <= most)) {
    refuse(`A rank of ${rank} is out of range.`, `Give a whole number from 1 to ${most}.`);
  }
  // The rank is not known until the fields are; from an eighth to a half of the columns is usual.
  return planSolver(
    model,
    { incident: rank ? columns : heldColumns(model), solved: rank ?? Math.ceil(most / 4) },
    options,
  );
}

/**
 * The sizes, the solver and the peak memory of a basis, without building it. Warns if it would not fit.
 *
 * @param input A case of one frequency, or a model.
 * @param options Those that `buildBasis` would be given.
 * @returns The counts of unknowns, the choice of solver, and the memory in bytes.
 * @example
 * ```ts
 * import { estimateBasis, readCase } from "nearfar";
 *
 * const { unknowns, peakMemoryBytes } = await estimateBasis(await readCase("case.toml"), { solver: "fast" });
 * console.log(unknowns, peakMemoryBytes / 1e9);
 * ```
 */
export async function estimateBasis(input: Case | Model, options: BasisOptions = {}): Promise<BasisEstimate> {
  const model = await modelOf(input, options), plan = planBasis(model, options);
  const shortfall = memoryShortfall(model, plan), { solver, formulation, peakMemoryBytes } = plan;
  if (shortfall) options.onWarning?.(`${shortfall.problem} ${shortfall.remedy}`);
  const unknowns = unknownCount(model);
  return { unknowns, boxUnknowns: boxUnknowns(model), solver, formulation, peakMemoryBytes };
}
