import type { Stages } from "../../common/stages.ts";
import { blockGcr, type BlockMap, type GcrLimits } from "../../linalg/gcr.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { iterativeSolver } from "../iterative.ts";
import type { LinearOperator, PreparedSolver } from "../prepared.ts";
import { SkeletonInverse } from "./inverse.ts";
import { localInverse } from "./local.ts";
import type { NestedMatrix } from "./nested.ts";
import { fastProduct } from "./product.ts";

/**
 * "skeleton" is a factored approximate inverse. "local" solves small patches alone, which is enough under CFIE.
 * "inner-gmres" is the thesis's: a few steps on the near part.
 */
export const PRECONDITIONERS = ["skeleton", "local", "inner-gmres"] as const;

/** The name of one of the fast solver's preconditioners. */
export type Preconditioner = "skeleton" | "local" | "inner-gmres";

export interface FastSettings {
  preconditioner: Preconditioner;
  compressionTolerance: number;
}

/** The solve on the near part, for columns of unit norm. */
export const INNER = { width: 64, directions: 640, steps: 10, tolerance: 0.1 };

/** The most directions that a step adds, and the bytes that all may take. CFIE gains little from a long memory. */
const SEARCH = { skeleton: { width: 48, bytes: 2e9 }, local: { width: 32, bytes: 8e8 } };

/** The directions that a search remembers. */
const DIRECTIONS = { fewest: 64, most: 2000 };

/** The directions that a search takes for each right-hand side. */
export const USUAL_DIRECTIONS: Record<Preconditioner, number> = { "skeleton": 4, "local": 8, "inner-gmres": 50 };

/** Near an interior resonance the residual stands still until the search has found each of the resonant currents. */
const PATIENCE = 400;

/**
 * With no factors to keep, the search is most of the solve, and is kept at two residuals. It slows as it goes: on a
 * million unknowns the first digit takes a ninth of the time, and the first two take four ninths.
 */
const LOCAL_COURSE = { pauses: [0.1, 0.01], slowing: 2 };

/** The search that goes with a preconditioner. */
export function searchLimits(preconditioner: Preconditioner, unknowns: number): GcrLimits {
  const patiencePerColumn = 2 * USUAL_DIRECTIONS[preconditioner];
  if (preconditioner === "inner-gmres") {
    const patience = Math.min(unknowns, 10 * PATIENCE);
    return { width: INNER.width, directions: DIRECTIONS.most, patience, patiencePerColumn };
  }
  const { width, bytes } = SEARCH[preconditioner];
  const directions = Math.max(DIRECTIONS.fewest, Math.min(DIRECTIONS.most, Math.floor(bytes / (16 * unknowns))));
  return {
    width: Math.min(width, 16 * Math.floor(directions / DIRECTIONS.fewest)),
    directions,
    patience: PATIENCE,
    patiencePerColumn,
  };
}

function innerGmres(nested: NestedMatrix): LinearOperator {
  const diagonal = nested.diagonal();
  const scales = Array.from({ length: diagonal.rows }, (_, i) => 1 / Math.hypot(...diagonal.get(i, 0)));
  const precondition: BlockMap = (x) => Promise.resolve(x.copy().scaleRows(scales));
  const near: BlockMap = (x) => nested.apply(x, "near");
  return {
    async apply(b): Promise<Matrix> {
      using residual = b.copy();
      return (await blockGcr(near, residual, { precondition, ...INNER })).solution;
    },
    [Symbol.dispose]: () => diagonal[Symbol.dispose](),
  };
}

/** The slowest step of a solve, so its result goes through the store. */
async function skeletonInverse(source: BlockSource, tolerance: number, stages: Stages): Promise<SkeletonInverse> {
  const make = (): Promise<SkeletonInverse["steps"]> =>
    stages.run("factor", "Factoring", async (watch) => (await SkeletonInverse.factor(source, tolerance, watch)).steps);
  const name = `factors-${source.symmetric ? "symmetric" : "general"}-${tolerance}`;
  return new SkeletonInverse(await stages.store.keep(name, "Its factorisation was finished.", make));
}

/** Compresses a matrix and prepares its preconditioner. */
export async function prepareFast(
  source: BlockSource,
  settings: FastSettings,
  stages: Stages,
): Promise<PreparedSolver> {
  const { preconditioner: name, compressionTolerance: tolerance } = settings;
  let inverse: LinearOperator | undefined;
  if (name === "skeleton") inverse = await skeletonInverse(source, tolerance, stages);
  if (name === "local") inverse = await stages.run("factor", "Factoring", (watch) => localInverse(source, watch));
  const product = await stages.run("fill", "Compressing the matrix", (watch) => fastProduct(source, tolerance, watch));
  const preconditioner = inverse ?? innerGmres(product.nested), limits = searchLimits(name, source.count);
  const course = name === "local" ? LOCAL_COURSE : { pauses: [], slowing: 1 };
  return iterativeSolver(
    source,
    { product, tolerance, roughness: product.roughness, preconditioner, limits, ...course },
    stages,
  );
}
