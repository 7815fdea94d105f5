import type { Stages, Watch } from "../../common/stages.ts";
import { blockGcr, type BlockMap, type GcrLimits } from "../../linalg/gcr.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { iterativeSolver } from "../iterative.ts";
import type { LinearOperator, PreparedSolver } from "../prepared.ts";
import { operatorOf } from "./blocks.ts";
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
  /** Whether the search is given up as soon as it is slow, because another preconditioner is at hand. */
  isTrial?: boolean;
}

/** The solve on the near part, for columns of unit norm. */
export const INNER = { width: 64, directions: 640, steps: 10, tolerance: 0.1 };

/**
 * The bounds on the directions that a step adds, and on those that are remembered; and the bytes that those may take.
 * CFIE gains little from a long memory.
 */
const SEARCH = {
  skeleton: { widths: [16, 48], directions: [64, 2000], bytes: 2e9 },
  local: { widths: [8, 32], directions: [24, 160], bytes: 1.2e8 },
};

/** A search for fewer columns than this has room for one more direction in place of each. */
const USUAL_COLUMNS = 64;

/** The directions that a search takes for each right-hand side. */
export const USUAL_DIRECTIONS: Record<Preconditioner, number> = { "skeleton": 4, "local": 8, "inner-gmres": 50 };

/** Near an interior resonance the residual stands still until the search has found each of the resonant currents. */
const PATIENCE = 400;

/** Small patches halve the residual in a step or two for each column, unless the body has a cavity. */
const IMPATIENT = { patience: 60, patiencePerColumn: 4 };

/** Above this many unknowns, halving the blocks' memory is worth the tenth that it adds to a product's time. */
const SHORT_FROM = 100_000;

/** Whether blocks are kept in 16 bits. That leaves a residual of up to 1e-3, but one so rough that it hardly radiates. */
export function isShort({ preconditioner, compressionTolerance }: FastSettings, unknowns: number): boolean {
  return preconditioner === "local" && compressionTolerance >= 1e-3 && unknowns > SHORT_FROM;
}

/** The search that goes with a preconditioner. */
export function searchLimits(preconditioner: Preconditioner, unknowns: number, columns: number): GcrLimits {
  const patiencePerColumn = 2 * USUAL_DIRECTIONS[preconditioner];
  if (preconditioner === "inner-gmres") {
    const patience = Math.min(unknowns, 10 * PATIENCE);
    return { width: INNER.width, directions: SEARCH.skeleton.directions[1], patience, patiencePerColumn };
  }
  const { widths: [narrowest, widest], directions: [fewest, most], bytes } = SEARCH[preconditioner];
  const directions = Math.max(fewest, Math.min(most, Math.floor(bytes / (16 * unknowns))));
  return {
    width: Math.min(widest, narrowest * Math.floor(directions / fewest)),
    directions: directions + Math.max(0, USUAL_COLUMNS - columns),
    patience: PATIENCE,
    patiencePerColumn,
  };
}

function innerGmres(nested: NestedMatrix, unknowns: number): LinearOperator {
  const scales = nested.diagonalSizes(unknowns).map((size) => 1 / size);
  const precondition: BlockMap = (x) => Promise.resolve(x.copy().scaleRows(scales));
  const near = operatorOf((from, to) => nested.near.add("N", from, to), []);
  return {
    ...near,
    async apply(b): Promise<Matrix> {
      using residual = b.copy();
      return (await blockGcr(near.apply, residual, { precondition, ...INNER })).solution;
    },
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
  const short = isShort(settings, source.count);
  using stack = new DisposableStack();
  let inverse: LinearOperator | undefined;
  if (name === "skeleton") inverse = stack.use(await skeletonInverse(source, tolerance, stages));
  if (name === "local") {
    inverse = stack.use(await stages.run("factor", "Factoring", (watch) => localInverse(source, short, watch)));
  }
  const compress = (watch: Watch): ReturnType<typeof fastProduct> => fastProduct(source, { tolerance, short }, watch);
  const product = await stages.run("fill", "Compressing the matrix", compress);
  stack.move();

  const preconditioner = inverse ?? innerGmres(product.nested, source.count);
  const limits = (columns: number): GcrLimits => (
    { ...searchLimits(name, source.count, columns), ...settings.isTrial && IMPATIENT }
  );
  return iterativeSolver(source, {
    product,
    tolerance,
    roughness: product.roughness,
    preconditioner,
    limits,
    isThrifty: short,
  }, stages);
}
