/** Flexible block GMRES on any prepared product and preconditioner. */
import { advance, type Stages, type Watch, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import { blockGmres } from "../linalg/gmres.ts";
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
  /** The most Krylov vectors and steps between restarts, and the most steps in all. */
  limits: { vectors: number; restart: number; maxIterations: number };
}

/** The iterative solver stopped short of its residual. */
export class NotConvergedError extends Error {
  override readonly name = "NotConvergedError";

  constructor(readonly residual: number, when: string) {
    super(
      `The platform's solve did not converge: the residual is ${residual.toPrecision(2)} ${when}, and ${RESIDUAL} ` +
        "is needed.\nTry the skeleton preconditioner with a smaller compression tolerance, or the dense solver. " +
        "Very thin or very small triangles are the usual cause.",
    );
  }
}

/** The relative residual of every column (the thesis's 4.20). */
const RESIDUAL = 1e-3;

/** The solution is checked on this many exact rows, where its residual may be this many times the two tolerances. */
const CHECK = { rows: 128, margin: 5 };

/** The most columns solved together. */
export const BLOCK_WIDTH = 128;

/**
 * A solver that owns the iteration's two operators. The product's error is relative to ‖A‖·‖X‖, which on an
 * ill-conditioned platform is far above ‖B‖, and the iteration cannot see it. So the residual is also estimated from a
 * few exact rows of `source`.
 */
export function iterativeSolver(source: BlockSource, iteration: Iteration, stages: Stages): PreparedSolver {
  const n = source.count, count = Math.min(CHECK.rows, n);
  const rows = sequence(count).map((i) => Math.floor((i + 0.5) * n / count));
  return {
    async solve(b: Matrix): Promise<void> {
      const size = b.norm(), wanted = b.selectRows(rows);
      await stages.run("solve", "Solving", (watch) => iterate(iteration, b, watch));

      using exact = Matrix.zeros(count, n);
      await source.fill([{ rows, cols: sequence(n), into: exact }], { signal: stages.options.signal });
      const residual = (await multiply(exact, b, { into: wanted, beta: -1 })).norm() * Math.sqrt(n / count) / size;
      if (residual > CHECK.margin * (RESIDUAL + iteration.tolerance)) {
        throw new NotConvergedError(residual, "with the uncompressed matrix");
      }
    },

    [Symbol.dispose](): void {
      iteration.product[Symbol.dispose]();
      iteration.preconditioner[Symbol.dispose]();
    },
  };
}

async function iterate({ product, preconditioner, limits }: Iteration, b: Matrix, watch: Watch): Promise<void> {
  const blocks = Math.ceil(b.cols / BLOCK_WIDTH), width = Math.ceil(b.cols / blocks);
  for (let block = 0; block < blocks; block++) {
    const columns = b.columnRange(block * width, Math.min(width, b.cols - block * width));
    const { solution, residual, iterations } = await blockGmres((x) => product.apply(x), columns, {
      precondition: (x) => preconditioner.apply(x),
      tolerance: RESIDUAL,
      restart: Math.min(limits.restart, Math.floor(limits.vectors / width)),
      maxIterations: limits.maxIterations,
      onIteration: (residual) => {
        advance(watchStep(watch, block, blocks), Math.min(1, Math.max(0, Math.log(residual) / Math.log(RESIDUAL))));
      },
    });
    using solved = solution;
    if (!(residual <= RESIDUAL)) throw new NotConvergedError(residual, `after ${iterations} iterations`);
    columns.assign(solved);
  }
}
