import { type Stages, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import { factorLu, factorSymmetric } from "../linalg/factor.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { BlockSource } from "./equation.ts";
import type { PreparedSolver } from "./prepared.ts";

/** Columns filled together. Of a symmetric matrix, only the rows from a panel's diagonal down are filled. */
const PANEL = 256;

/** Panels handed to the integrator together, which bounds its scratch space. */
const PANELS_PER_CALL = 8;

/** Right-hand sides solved between two reports of progress. */
const COLUMNS_PER_SOLVE = 256;

/** Overwrites `into` with the matrix, or with its lower triangle if it is symmetric. */
export async function fillDense(source: BlockSource, into: Matrix, stages: Stages): Promise<void> {
  const n = source.count, all = sequence(n);
  const panels = Array.from({ length: Math.ceil(n / PANEL) }, (_, panel) => {
    const first = panel * PANEL,
      rows = all.subarray(source.symmetric ? first : 0),
      cols = all.subarray(first, first + PANEL);
    return { rows, cols, into: into.block(n - rows.length, first, rows.length, cols.length) };
  });
  const calls = Math.ceil(panels.length / PANELS_PER_CALL);
  await stages.run("fill", "Filling the matrix", async (watch) => {
    // Each call takes long and short panels alike, so that progress is even.
    for (let call = 0; call < calls; call++) {
      await source.fill(panels.filter((_, panel) => panel % calls === call), watchStep(watch, call, calls));
    }
  });
}

/** Fills the whole matrix, and factors it by LAPACK. */
export async function prepareDense(source: BlockSource, stages: Stages): Promise<PreparedSolver> {
  const matrix = Matrix.zeros(source.count, source.count);
  await fillDense(source, matrix, stages);
  const factor = source.symmetric ? factorSymmetric : factorLu;
  const factors = await stages.run("factor", "Factoring", (watch) => factor(matrix, watch));
  return {
    solve: (b) =>
      stages.run("solve", "Solving", async (watch) => {
        for (let first = 0; first < b.cols; first += COLUMNS_PER_SOLVE) {
          watch.onFraction?.(first / b.cols);
          await factors.solve(b.columnRange(first, Math.min(COLUMNS_PER_SOLVE, b.cols - first)));
        }
      }),
    [Symbol.dispose]: () => matrix[Symbol.dispose](),
  };
}
