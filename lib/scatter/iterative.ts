/** An iterative solve with any prepared product and preconditioner, and its check on exact rows. */
import { fingerprint } from "../common/fingerprint.ts";
import { advance, type Stages, type Store, type Watch, watchStep } from "../common/stages.ts";
import { rounded } from "../common/wording.ts";
import { sequence } from "../geometry/clusters.ts";
import { blockGcr, type GcrLimits } from "../linalg/gcr.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { BlockSource } from "./equation.ts";
import type { LinearOperator, PreparedSolver } from "./prepared.ts";

/** What an iteration runs on. */
export interface Iteration {
  /** Approximately A. */
  product: LinearOperator;
  /** The relative error of `product`. */
  tolerance: number;
  /** A residual that `product` may leave on exact rows, whatever its tolerance. */
  roughness?: number;
  /** Approximately A⁻¹. */
  preconditioner: LinearOperator;
  limits: GcrLimits;
  /** Falling residuals at which the search starts afresh, and goes through the store so that it can be resumed. */
  pauses: number[];
  /** The work of the search grows as this power of the digits that it has gained. */
  slowing: number;
}

/** The iterative solver stopped short of its residual. */
export class NotConvergedError extends Error {
  override readonly name = "NotConvergedError";

  constructor(readonly residual: number, when: string) {
    super(
      `The platform's solve did not converge: the residual is ${rounded(residual, 2)} ${when}, and ${RESIDUAL} ` +
        "is needed.\nTry the skeleton preconditioner with a smaller compression tolerance, or the dense solver. " +
        "Very thin or very small triangles are the usual cause.",
    );
  }
}

/** The relative residual of a column (the thesis's 4.20), unless it is allowed more. */
const RESIDUAL = 1e-3;

/** The solution is checked on this many exact rows, where its residual may be this many times the two tolerances. */
const CHECK = { rows: 128, margin: 5 };

/** Unknowns whose exact entries are held at a time. */
const CHECK_PANEL = 32768;

/** The most columns solved together. */
export const BLOCK_WIDTH = 128;

/** A solver that owns the iteration's two operators. */
export function iterativeSolver(source: BlockSource, iteration: Iteration, stages: Stages): PreparedSolver {
  return {
    solve: (b, allowed) =>
      stages.run("solve", "Solving", async (watch) => {
        const blocks = Math.ceil(b.cols / BLOCK_WIDTH), width = Math.ceil(b.cols / blocks);
        for (let block = 0, first = 0; block < blocks; block++, first += width) {
          const columns = b.columnRange(first, Math.min(width, b.cols - first));
          await solveBlock(
            source,
            iteration,
            columns,
            allowed?.subarray(first),
            stages.store,
            watchStep(watch, block, blocks),
          );
        }
      }),

    [Symbol.dispose](): void {
      iteration.product[Symbol.dispose]();
      iteration.preconditioner[Symbol.dispose]();
    },
  };
}

async function solveBlock(
  source: BlockSource,
  iteration: Iteration,
  b: Matrix,
  allowed: Float64Array | undefined,
  store: Store,
  watch: Watch,
): Promise<void> {
  // Each column is scaled so that one residual is right for all.
  const sizes = b.columnNorms().map((norm, j) => norm * Math.max(1, (allowed?.[j] ?? 0) / RESIDUAL) || 1);
  b.scaleColumns(sizes.map((size) => 1 / size));
  const count = Math.min(CHECK.rows, b.rows), rows = sequence(count).map((i) => Math.floor((i + 0.5) * b.rows / count));
  const wanted = b.selectRows(rows), name = `search-${fingerprint(wanted.data, iteration.tolerance).slice(0, 12)}`;

  using solution = Matrix.zeros(b.rows, b.cols);
  for (const pause of iteration.pauses) {
    const state = await store.keep(`${name}-${pause}`, `Its search had reached a residual of ${pause}.`, async () => {
      await search(iteration, b, solution, pause, watch);
      return [solution, b];
    });
    if (state[0] === solution) continue;
    [solution, b].forEach((matrix, i) => matrix.assign(state[i]));
    for (const kept of state) kept[Symbol.dispose]();
  }
  await search(iteration, b, solution, RESIDUAL, watch);

  const residual = await exactResidual(source, rows, wanted, solution, watch);
  if (residual > CHECK.margin * (RESIDUAL + iteration.tolerance) + (iteration.roughness ?? 0)) {
    throw new NotConvergedError(residual, "with the uncompressed matrix");
  }
  b.assign(solution).scaleColumns(sizes);
}

/** Adds to the solution until no column of the remainder is above `target`. */
async function search(
  iteration: Iteration,
  remainder: Matrix,
  solution: Matrix,
  target: number,
  watch: Watch,
): Promise<void> {
  const { residual, products } = await blockGcr((x) => iteration.product.apply(x), remainder, {
    ...iteration.limits,
    precondition: (x) => iteration.preconditioner.apply(x),
    tolerance: target,
    into: solution,
    onStep(residual): void {
      const digits = Math.min(1, Math.max(0, Math.log(residual) / Math.log(RESIDUAL)));
      advance(watch, digits ** iteration.slowing);
    },
  });
  if (!(residual <= target)) throw new NotConvergedError(residual, `after ${products} products`);
}

/**
 * The root-mean-square residual of the columns, estimated from some exact rows and B's entries in them, which it destroys.
 * The product's error is relative to ‖A‖·‖X‖, which on an ill-conditioned platform is far above ‖B‖, and the search cannot
 * see it.
 */
async function exactResidual(
  source: BlockSource,
  rows: Uint32Array,
  wanted: Matrix,
  x: Matrix,
  { signal }: Watch,
): Promise<number> {
  for (let first = 0; first < x.rows; first += CHECK_PANEL) {
    using exact = Matrix.zeros(rows.length, Math.min(CHECK_PANEL, x.rows - first));
    await source.fill([{ rows, cols: sequence(exact.cols, first), into: exact }], { signal });
    await multiply(exact, x.rowRange(first, exact.cols), { into: wanted, alpha: -1, beta: 1 });
  }
  return wanted.norm() * Math.sqrt(x.rows / rows.length / x.cols);
}
