/** An iterative solve with any prepared product and preconditioner, and its check on exact rows. */
import { advance, type Stages, type Watch, watchStep } from "../common/stages.ts";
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
  /** Approximately A⁻¹. */
  preconditioner: LinearOperator;
  limits: GcrLimits;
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
          await solveBlock(source, iteration, columns, allowed?.subarray(first), watchStep(watch, block, blocks));
        }
      }),

    [Symbol.dispose](): void {
      iteration.product[Symbol.dispose]();
      iteration.preconditioner[Symbol.dispose]();
    },
  };
}

/**
 * The product's error is relative to ‖A‖·‖X‖, which on an ill-conditioned platform is far above ‖B‖, and the iteration
 * cannot see it. So the residual is also estimated from a few exact rows of `source`.
 */
async function solveBlock(
  source: BlockSource,
  { product, preconditioner, limits, tolerance }: Iteration,
  b: Matrix,
  allowed: Float64Array | undefined,
  watch: Watch,
): Promise<void> {
  // Each column is scaled so that one residual is right for all.
  const sizes = b.columnNorms().map((norm, j) => norm * Math.max(1, (allowed?.[j] ?? 0) / RESIDUAL) || 1);
  b.scaleColumns(sizes.map((size) => 1 / size));
  const count = Math.min(CHECK.rows, b.rows), rows = sequence(count).map((i) => Math.floor((i + 0.5) * b.rows / count));
  const misfit = b.selectRows(rows).scale(-1);

  const result = await blockGcr((x) => product.apply(x), b, {
    ...limits,
    precondition: (x) => preconditioner.apply(x),
    tolerance: RESIDUAL,
    onStep: (residual) => advance(watch, Math.min(1, Math.max(0, Math.log(residual) / Math.log(RESIDUAL)))),
  });
  using solution = result.solution;
  if (!(result.residual <= RESIDUAL)) throw new NotConvergedError(result.residual, `after ${result.products} products`);

  for (let first = 0; first < b.rows; first += CHECK_PANEL) {
    using exact = Matrix.zeros(count, Math.min(CHECK_PANEL, b.rows - first));
    await source.fill([{ rows, cols: sequence(exact.cols, first), into: exact }], { signal: watch.signal });
    await multiply(exact, solution.rowRange(first, exact.cols), { into: misfit, beta: 1 });
  }
  const residual = misfit.norm() * Math.sqrt(b.rows / count / b.cols);
  if (residual > CHECK.margin * (RESIDUAL + tolerance)) {
    throw new NotConvergedError(residual, "with the uncompressed matrix");
  }
  b.assign(solution).scaleColumns(sizes);
}
