import { type Stages, type Watch } from "../common/stages.ts";
import { rounded } from "../common/wording.ts";
import { sequence } from "../geometry/clusters.ts";
import type { Family } from "../integrals/family.ts";
import { type Feed, illuminate } from "../integrals/illumination.ts";
import type { Medium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Body } from "./currents.ts";
import { prepareDense } from "./dense.ts";
import { type BlockSource, Equation, type Formulation } from "./equation.ts";
import { prepareFast } from "./fast/solve.ts";
import { NotConvergedError } from "./iterative.ts";
import type { SolverPlan } from "./options.ts";
import type { PreparedSolver } from "./prepared.ts";

/** A platform, as the currents that incident fields induce on it. It does its own testing, and promises no symmetry. */
export interface Scatterer {
  readonly solver: SolverPlan["solver"];
  readonly formulation: Formulation;
  /** The currents that fields are tested with. */
  readonly tests: Family;
  /** The matrix of tested fields, with a column for each member of a family. */
  tested(incident: Family, watch?: Watch): Promise<Pick<BlockSource, "fill">>;
  /** Overwrites `into` with the whole of that. */
  test(incident: Family, into: Matrix, watch?: Watch): Promise<void>;
  /** The same for each column of known currents on surfaces. */
  illuminate(feed: Feed, into: Matrix, watch?: Watch): Promise<Matrix>;
  /**
   * Overwrites tested fields, or any combinations of them, with the coefficients of the currents they induce.
   * The first call prepares the solver, and later ones reuse it. Calls must not overlap.
   * `allowed` is the relative residual that is good enough for each column; it is never taken below 1e-3.
   */
  induce(tested: Matrix, allowed?: Float64Array): Promise<void>;
}

/** The matrix of the fields of a family's members, as they are tested. */
export async function testedFields(
  medium: Medium,
  tests: Family,
  incident: Family,
  { signal }: Watch = {},
): Promise<Pick<BlockSource, "fill">> {
  if (incident.terms.every(({ surface }) => surface)) {
    return await Reaction.between(medium, tests, incident, { signal });
  }
  // Points can only be tests, and reciprocity lets them.
  const reverse = await Reaction.between(medium, incident, tests, { signal });
  return {
    async fill(blocks, watch): Promise<void> {
      for (const { rows, cols, into } of blocks) {
        using received = Matrix.zeros(cols.length, rows.length);
        await reverse.fill([{ rows: cols, cols: rows, into: received }], watch);
        using transposed = received.transpose();
        into.assign(transposed);
      }
    },
  };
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
    tests: equation.tests,

    tested: (incident, watch) => testedFields(medium, equation.tests, incident, watch),

    async test(incident: Family, into: Matrix, watch: Watch = {}): Promise<void> {
      const fields = await testedFields(medium, equation.tests, incident, watch);
      await fields.fill([{ rows: sequence(into.rows), cols: sequence(into.cols), into }], watch);
    },

    illuminate: (feed, into, watch) => illuminate(medium, equation.tests, feed, into, watch),

    async induce(tested: Matrix, allowed?: Float64Array): Promise<void> {
      prepared ??= await prepare();
      await prepared.solve(tested, allowed);
      if (!Number.isFinite(tested.scaleRows(equation.sizes).scale(-1).norm())) {
        throw new Error("The platform's currents are not finite.\nCheck the mesh for surfaces that overlap or cross.");
      }
    },

    [Symbol.dispose]: () => prepared?.[Symbol.dispose](),
  };
}

/** Does a job with the platform's scatterer, and again with each of the plan's fallbacks until the solve converges. */
export async function withScatterer<T>(
  body: Body,
  medium: Medium,
  plan: SolverPlan,
  stages: Stages,
  job: (scatterer: Scatterer) => Promise<T>,
): Promise<T> {
  for (let tried = 0, current = plan;; tried++) {
    try {
      using attempt = scatterer(new Equation(body, current.formulation), medium, current, stages);
      return await job(attempt);
    } catch (error) {
      const next = plan.fallbacks[tried];
      if (!(error instanceof NotConvergedError && next)) throw error;
      const cause = next.change.preconditioner
        ? "A cavity is the usual cause."
        : "Very thin or very small triangles are the usual cause.";
      stages.options.onWarning?.(
        `The fast solver left a residual of ${rounded(error.residual, 2)}, so the platform is solved again with ` +
          `${next.name}. ${cause}`,
      );
      current = { ...plan, isTrial: false, ...next.change };
    }
  }
}
