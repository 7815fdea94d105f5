import type { Stages } from "../../common/stages.ts";
import { blockGmres, type BlockMap } from "../../linalg/gmres.ts";
import type { BlockSource } from "../equation.ts";
import { iterativeSolver } from "../iterative.ts";
import type { LinearOperator, PreparedSolver } from "../prepared.ts";
import { SkeletonInverse } from "./inverse.ts";
import { NestedMatrix } from "./nested.ts";

/** "skeleton" is a factored approximate inverse. "inner-gmres" is the thesis's: a few steps on the near part. */
export const PRECONDITIONERS = ["skeleton", "inner-gmres"] as const;

/** The name of one of the fast solver's preconditioners. */
export type Preconditioner = "skeleton" | "inner-gmres";

export interface FastSettings {
  preconditioner: Preconditioner;
  compressionTolerance: number;
}

/** The most Krylov vectors and steps between restarts, and the most steps in all. "inner" is the solve on the near part. */
export const LIMITS = {
  "skeleton": { vectors: 1024, restart: 30, maxIterations: 100 },
  "inner-gmres": { vectors: 2000, restart: 200, maxIterations: 1000 },
  "inner": { restart: 10, maxIterations: 10, tolerance: 0.1 },
};

function innerGmres(nested: NestedMatrix): LinearOperator {
  const diagonal = nested.diagonal();
  const scales = Array.from({ length: diagonal.rows }, (_, i) => 1 / Math.hypot(...diagonal.get(i, 0)));
  const precondition: BlockMap = (x) => Promise.resolve(x.copy().scaleRows(scales));
  const near: BlockMap = (x) => nested.apply(x, "near");
  return {
    apply: async (b) => (await blockGmres(near, b, { precondition, ...LIMITS.inner })).solution,
    [Symbol.dispose]: () => diagonal[Symbol.dispose](),
  };
}

/** The slowest step of a solve, so its result goes through the store. */
async function factor(source: BlockSource, tolerance: number, stages: Stages): Promise<SkeletonInverse> {
  const make = (): Promise<SkeletonInverse["steps"]> =>
    stages.run("factor", "Factoring", async (watch) => (await SkeletonInverse.factor(source, tolerance, watch)).steps);
  const name = `factors-${source.symmetric ? "symmetric" : "general"}-${tolerance}`;
  return new SkeletonInverse(await stages.store.keep(name, make));
}

/** Compresses a matrix and prepares its preconditioner. */
export async function prepareFast(
  source: BlockSource,
  settings: FastSettings,
  stages: Stages,
): Promise<PreparedSolver> {
  const { preconditioner: name, compressionTolerance: tolerance } = settings;
  const inverse = name === "skeleton" ? await factor(source, tolerance, stages) : undefined;
  const product = await stages.run(
    "fill",
    "Compressing the matrix",
    (watch) => NestedMatrix.compress(source, tolerance, watch),
  );
  const preconditioner = inverse ?? innerGmres(product);
  return iterativeSolver(source, { product, tolerance, preconditioner, limits: LIMITS[name] }, stages);
}
