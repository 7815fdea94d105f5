import { orthonormalise, solveTriangular, triangularise } from "./decompose.ts";
import { Matrix } from "./matrix.ts";
import { multiply } from "./multiply.ts";

/** A linear map applied to a block of columns. It returns a new matrix, and leaves its argument alone. */
export type BlockMap = (x: Matrix) => Promise<Matrix>;

export interface GmresOptions {
  /** An approximate inverse, applied on the right. It may differ from one call to the next. */
  precondition: BlockMap;
  /** The relative residual that every column must reach. */
  tolerance: number;
  /** Steps between restarts. Each keeps two blocks of the size of B. */
  restart: number;
  maxIterations: number;
  /** Called after each step with the largest relative residual. It may throw to stop the solve. */
  onIteration?: (residual: number) => void;
}

export interface GmresResult {
  solution: Matrix;
  /** The largest relative residual of any column; above the tolerance if the solve did not converge. */
  residual: number;
  iterations: number;
}

/** A cycle that leaves more than this share of its residual ends the solve. */
const STAGNANT = 0.9;

/** Flexible block GMRES for A·X = B: all columns search one Krylov space, and every product is a `gemm`. */
export async function blockGmres(apply: BlockMap, b: Matrix, options: GmresOptions): Promise<GmresResult> {
  const { rows: n, cols: width, precision } = b;
  const norms = b.columnNorms(), solution = Matrix.zeros(n, width, precision);
  const worst = (residuals: Matrix): number =>
    residuals.columnNorms().reduce((most, norm, j) => Math.max(most, norm / (norms[j] || 1)), 0);
  const restart = Math.max(1, Math.min(options.restart, Math.floor(n / width) - 1));
  using krylov = Matrix.zeros(n, (restart + 1) * width, precision);
  using searched = Matrix.zeros(n, restart * width, precision);
  using remainder = b.copy();
  let residual = worst(remainder), iterations = 0;
  const unfinished = (): boolean => residual > options.tolerance && iterations < options.maxIterations;

  while (unfinished()) {
    const before = residual, start = await orthonormalise(krylov.columnRange(0, width).assign(remainder));
    const hessenberg = Matrix.zeros((restart + 1) * width, restart * width, precision);
    let size = 0, step = Matrix.zeros(0, width, precision);
    while (size < restart * width && unfinished()) {
      using direction = await options.precondition(krylov.columnRange(size, width));
      using image = await apply(searched.columnRange(size, width).assign(direction));
      const next = krylov.columnRange(size + width, width).assign(image);
      await extend(krylov.columnRange(0, size + width), next, hessenberg.block(0, size, size + 2 * width, width));
      size += width;
      const best = await leastSquares(hessenberg.block(0, 0, size + width, size), start);
      step = best.step;
      residual = worst(best.misfit);
      iterations++;
      options.onIteration?.(residual);
    }
    await multiply(searched.columnRange(0, size), step, { into: solution, beta: 1 });
    // The small problem's residual can be met by rounding alone if A is nearly singular, so the true one decides.
    using product = await apply(solution);
    residual = worst(remainder.assign(b).add(product, -1));
    if (!(residual < STAGNANT * before)) break;
  }
  return { solution, residual, iterations };
}

/**
 * Makes `next` orthonormal and orthogonal to `known`, so that the old `next` is [known, next]·coefficients.
 * As columns converge the block loses rank, and normalising it magnifies what rounding left of `known`; hence two passes.
 */
async function extend(known: Matrix, next: Matrix, coefficients: Matrix): Promise<void> {
  let triangle = Matrix.identity(next.cols, next.precision);
  for (let pass = 0; pass < 2; pass++) {
    const overlap = await multiply(known, next, { left: "C" });
    await multiply(known, overlap, { into: next, alpha: -1, beta: 1 });
    await multiply(overlap, triangle, { into: coefficients.rowRange(0, known.cols), beta: 1 });
    triangle = await multiply(await orthonormalise(next), triangle);
  }
  coefficients.rowRange(known.cols, next.cols).assign(triangle);
}

/** The step that minimises the misfit [start; 0] − H·step. */
async function leastSquares(h: Matrix, start: Matrix): Promise<{ step: Matrix; misfit: Matrix }> {
  const size = h.cols, width = start.cols;
  const target = Matrix.zeros(h.rows, width, h.precision);
  target.rowRange(0, width).assign(start);
  using joined = Matrix.zeros(h.rows, size + width, h.precision);
  joined.columnRange(0, size).assign(h);
  joined.columnRange(size, width).assign(target);
  using r = await triangularise(joined);
  const step = r.block(0, size, size, width).copy();
  await solveTriangular(r.block(0, 0, size, size), step, { triangle: "upper" });
  return { step, misfit: await multiply(h, step, { into: target, alpha: -1, beta: 1 }) };
}
