import { type Stages, type Watch } from "../common/stages.ts";
import type { Platform } from "../geometry/model.ts";
import type { Family } from "../integrals/family.ts";
import { type Medium, Reaction } from "../integrals/reaction.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { solveDense } from "./dense.ts";
import { Equation, type Formulation } from "./equation.ts";
import { NotConvergedError, solveFast } from "./fast/solve.ts";
import type { SolverPlan } from "./options.ts";

/** A platform, as the currents that incident fields induce on it. It does its own testing, and promises no symmetry. */
export interface Scatterer {
  readonly solver: SolverPlan["solver"];
  readonly formulation: Formulation;
  /** Overwrites `into` with the tested field of each member of a family, one a column. */
  test(incident: Family, into: Matrix, watch?: Watch): Promise<void>;
  /** Overwrites tested fields, or any combinations of them, with the RWG coefficients of the currents they induce. */
  induce(tested: Matrix): Promise<void>;
}

function scatterer(equation: Equation, medium: Medium, plan: SolverPlan, stages: Stages): Scatterer {
  return {
    solver: plan.solver,
    formulation: equation.formulation,

    async test(incident: Family, into: Matrix, watch: Watch = {}): Promise<void> {
      const quiet = { signal: watch.signal };
      if (incident.terms.every(({ surface }) => surface)) {
        await (await Reaction.between(medium, equation.tests, incident, quiet)).matrix(watch, into);
        return;
      }
      // Points can only be tests, and reciprocity lets them.
      using received = await (await Reaction.between(medium, incident, equation.tests, quiet)).matrix(watch);
      using transposed = received.transpose();
      into.assign(transposed);
    },

    async induce(tested: Matrix): Promise<void> {
      const source = await stages.run("fill", "Singular integrals", (watch) => equation.matrix(medium, watch));
      await (plan.solver === "dense" ? solveDense(source, tested, stages) : solveFast(source, tested, plan, stages));
      if (!Number.isFinite(tested.scaleRows(equation.sizes).scale(-1).norm())) {
        throw new Error("The platform's currents are not finite.\nCheck the mesh for surfaces that overlap or cross.");
      }
    },
  };
}

/** Does a job with the platform's scatterer, and again with each of the plan's fallbacks until the solve converges. */
export async function withScatterer<T>(
  platform: Platform,
  medium: Medium,
  plan: SolverPlan,
  stages: Stages,
  job: (scatterer: Scatterer) => Promise<T>,
): Promise<T> {
  for (let tried = 0, current = plan;; tried++) {
    try {
      return await job(scatterer(new Equation(platform, current.formulation), medium, current, stages));
    } catch (error) {
      const next = plan.fallbacks[tried];
      if (!(error instanceof NotConvergedError && next)) throw error;
      stages.options.onWarning?.(
        `The fast solver left a residual of ${error.residual.toPrecision(2)}, so the platform is solved again with ` +
          `${next.name}. Very thin or very small triangles are the usual cause.`,
      );
      current = { ...plan, ...next.change };
    }
  }
}
