import { cholesky, solveTriangular } from "./decompose.ts";
import { Matrix } from "./matrix.ts";
import { gram, multiply } from "./multiply.ts";

/** The X that minimises ‖A·X − B‖² + damping·‖X‖². */
export interface DampedFit {
  solution: Matrix;
  /** B − A·X. */
  residual: Matrix;
  /** The lower triangular L of L·Lᴴ = Aᴴ·A + damping·I. */
  factor: Matrix;
}

/** Solves by the normal equations, which suits small problems in double precision. */
export async function dampedLeastSquares(a: Matrix, b: Matrix, damping: number): Promise<DampedFit> {
  const factor = await cholesky((await gram(a, "columns")).add(Matrix.identity(a.cols, a.precision), damping));
  const solution = await multiply(a, b, { left: "C" });
  await solveTriangular(factor, solution, { triangle: "lower" });
  await solveTriangular(factor, solution, { triangle: "lower", operation: "C" });
  return { solution, residual: await multiply(a, solution, { into: b.copy(), alpha: -1, beta: 1 }), factor };
}
