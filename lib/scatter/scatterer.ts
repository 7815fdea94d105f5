import { type Stages, type Watch } from "../common/stages.ts";
import type { Platform } from "../geometry/model.ts";
import type { Family } from "../integrals/family.ts";
import { type Feed, illuminate } from "../integrals/illumination.ts";
import type { Medium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { prepareDense } from "./dense.ts";
import { Equation, type Formulation } from "./equation.ts";
import { prepareFast } from "./fast/solve.ts";
import { NotConvergedError } from "./iterative.ts";
import type { SolverPlan } from "./options.ts";
import type { PreparedSolver } from "./prepared.ts";

/** A platform, as the currents that incident fields induce on it. It does its own testing, and promises no symmetry. */
export interface Scatterer {
  readonly solver: SolverPlan["solver"];
  readonly formulation: Formulation;
  /** Overwrites `into` with the tested field of each member of a family, one a column. */
  test(incident: Family, into: Matrix, watch?: Watch): Promise<void>;
  /** The same for each column of known currents on surfaces. */
  illuminate(feed: Feed, into: Matrix, watch?: Watch): Promise<Matrix>;
  /**
   * Overwrites tested fields, or any combinations of them, with the RWG coefficients of the currents they induce.
   * The first call prepares the solver, and later ones reuse it. Calls must not overlap.
   */
  induce(tested: Matrix): Promise<void>;
}

function scatterer(equation: Equation, medium: Medium, plan: SolverPlan, stages: Stages): Scatterer & Disposable {
  let prepared: PreparedSolver | undefined;
  const prepare = async (): Promise<PreparedSolver> => {
    const source = await stages.run("fill", "Singular integrals", (watch) => equation.matrix(medium, watch));
    return await (plan.solver === "dense" ? prepareDense(source, stages) : prepareFast(source, plan, stages));
  };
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

    illuminate: (feed, into, watch) => illuminate(medium, equation.tests, feed, into, watch),

    async induce(tested: Matrix): Promise<void> {
      prepared ??= await prepare();
      await prepared.solve(tested);
      if (!Number.isFinite(tested.scaleRows(equation.sizes).scale(-1).norm())) {
        throw new Error("The platform's currents are not finite.\nCheck the mesh for surfaces that overlap or cross.");
      }
    },

    [Symbol.dispose]: () => prepared?.[Symbol.dispose](),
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
      using attempt = scatterer(new Equation(platform, current.formulation), medium, current, stages);
      return await job(attempt);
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
