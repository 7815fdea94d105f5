/** Checks the solver's options, and makes the choices that were left to it. */
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { usableMemory } from "../common/memory.ts";
import { parseBytes } from "../common/quantity.ts";
import { formatBytes } from "../common/wording.ts";
import { closedness } from "../geometry/closedness.ts";
import type { Model } from "../geometry/model.ts";
import { unknownCount } from "../geometry/unknowns.ts";
import type { Backend } from "../integrals/integrator.ts";
import type { Formulation } from "./equation.ts";
import { type FastSettings, type Preconditioner, PRECONDITIONERS } from "./fast/solve.ts";
import { peakMemory, type Workload } from "./memory.ts";
import { cfieObstacle, type Method, methodFor } from "./method.ts";

/** How the platform is solved. */
export interface SolverOptions {
  /** Where the integrals run. */
  backend?: Backend;
  /** "auto" takes the dense solver for small platforms that fit in memory. */
  solver?: "auto" | "dense" | "fast";
  /** "auto" takes EFIE, except on a large closed platform or if nothing else converges. */
  formulation?: "auto" | Formulation;
  /** Of the fast solver, which it selects. By default "local" for a large closed platform, and else "skeleton". */
  preconditioner?: Preconditioner;
  /** The relative error of the fast solver's product; it selects that solver. By default 1e-3. */
  compressionTolerance?: number;
  /** The most memory to use, in bytes or as text such as "8 GB". By default what the machine has free. */
  memory?: number | string;
}

/** The choices made. */
export interface SolverPlan extends FastSettings {
  solver: "dense" | "fast" | "none";
  formulation: Formulation;
  /** What to try in turn if the fast solver fails: only what was left to choose, and what fits in memory. */
  fallbacks: Fallback[];
  peakMemoryBytes: number;
  memoryLimitBytes: number;
}

/** Other choices, and how a warning names them. */
export interface Fallback {
  change: Partial<Pick<SolverPlan, "solver" | "formulation" | "preconditioner" | "compressionTolerance">>;
  name: string;
}

const TIGHTER_TOLERANCE = 3e-5;

/** Above this many unknowns the fast solver is the quicker. */
const LARGEST_DENSE = 7000;

function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError(`There is no ${name} "${value}".`, { remedy: `Choose from ${choices.join(", ")}.` });
}

function checkOptions({ platform, file }: Model, options: SolverOptions): void {
  const { solver, formulation, preconditioner, compressionTolerance: tolerance } = options;
  checkChoice("solver", solver, ["auto", "dense", "fast"]);
  checkChoice("formulation", formulation, ["auto", "efie", "cfie"]);
  checkChoice("preconditioner", preconditioner, PRECONDITIONERS);
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file, remedy });
  };
  if (tolerance !== undefined && !(tolerance >= 1e-6 && tolerance <= 0.1)) {
    refuse(`A compression tolerance of ${tolerance} is out of range.`, "Give a number from 1e-6 to 0.1.");
  }
  const tunesFast = preconditioner !== undefined || tolerance !== undefined;
  if (!platform && (tunesFast || [solver, formulation].some((choice) => choice && choice !== "auto"))) {
    refuse("The case has no platform, so there is nothing to solve.", "Leave out the solver's options.");
  }
  if (solver === "dense" && tunesFast) {
    refuse("The dense solver has no preconditioner or compression.", "Leave those out, or choose the fast solver.");
  }
  const obstacle = formulation === "cfie" && cfieObstacle(platform);
  if (obstacle) refuse(obstacle, "Choose the formulation efie or auto.");
}

function fallbacksFor(
  { platform }: Model,
  options: SolverOptions,
  first: Method,
): Fallback[] {
  const { solver = "auto", formulation = "auto", preconditioner, compressionTolerance } = options;
  const fallbacks: Fallback[] = [];
  if (!preconditioner && first.preconditioner === "local") {
    fallbacks.push({ change: { preconditioner: "skeleton" }, name: "the skeleton preconditioner" });
  }
  if (!compressionTolerance) {
    const name = `a compression tolerance of ${TIGHTER_TOLERANCE.toExponential()}`;
    fallbacks.push({ change: { compressionTolerance: TIGHTER_TOLERANCE }, name });
  }
  if (solver === "auto" && !preconditioner && !compressionTolerance) {
    fallbacks.push({ change: { solver: "dense" }, name: "the dense solver" });
  }
  if (formulation === "auto" && first.formulation === "efie" && !cfieObstacle(platform)) {
    fallbacks.push({ change: { formulation: "cfie" }, name: "CFIE, which is less accurate on a coarse mesh" });
  }
  return fallbacks;
}

/** Chooses the solver and the formulation, and predicts the peak memory. */
export function planSolver(model: Model, workload: Workload, options: SolverOptions): SolverPlan {
  checkOptions(model, options);
  const { platform } = model, { solver = "auto", preconditioner, compressionTolerance } = options;
  const settings = {
    ...methodFor(model, options),
    compressionTolerance: compressionTolerance ?? 1e-3,
    memoryLimitBytes: options.memory === undefined ? usableMemory() : parseBytes(options.memory),
  };
  const fits = ({ change }: Fallback): boolean =>
    peakMemory(model, workload, { ...settings, solver: "fast", ...change }) <= settings.memoryLimitBytes;
  const planFor = (solver: SolverPlan["solver"]): SolverPlan => {
    const fallbacks = solver === "fast" ? fallbacksFor(model, options, settings).filter(fits) : [];
    const peakMemoryBytes = Math.round(peakMemory(model, workload, { ...settings, solver }));
    const isTrial = !!fallbacks[0]?.change.preconditioner &&
      closedness(platform!, wavelength(model.frequency)) !== "large";
    return { ...settings, solver, fallbacks, isTrial, peakMemoryBytes };
  };
  if (!platform) return planFor("none");
  if (solver !== "auto") return planFor(solver);
  if (preconditioner || compressionTolerance || unknownCount(model) > LARGEST_DENSE) return planFor("fast");
  const dense = planFor("dense");
  if (dense.peakMemoryBytes <= dense.memoryLimitBytes) return dense;
  const fast = planFor("fast");
  return fast.peakMemoryBytes < dense.peakMemoryBytes ? fast : dense;
}

/** Says why a plan cannot run, if it needs more memory than there is. */
export function memoryShortfall(model: Model, plan: SolverPlan): InputError | undefined {
  if (plan.peakMemoryBytes <= plan.memoryLimitBytes) return undefined;
  const job = model.platform ? `The ${plan.solver} solver, for ${unknownCount(model)} unknowns,` : "The job";
  return new InputError(
    `${job} needs about ${formatBytes(plan.peakMemoryBytes)} of memory, and the limit is ${
      formatBytes(plan.memoryLimitBytes)
    }.`,
    {
      file: model.file,
      remedy: `${
        plan.solver === "dense" ? "Choose the fast solver, use" : "Use"
      } a coarser mesh, or allow more memory.`,
    },
  );
}
