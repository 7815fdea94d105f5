/** Real symmetric systems in double precision. A complex column is a real one of twice the length. */
import { call, callChecked, demand, type Strided } from "./call.ts";

/** A real column-major matrix with no gaps. */
export interface Real extends Strided {
  readonly data: Float64Array;
}

/** A real matrix of zeros. */
export function realZeros(rows: number, cols: number): Real {
  return { data: new Float64Array(rows * cols), rows, cols, stride: rows };
}

/** The lower triangle of C ← C − Aᵀ·A. */
export async function subtractGram(c: Real, a: Real): Promise<void> {
  demand(c.rows === a.cols && c.cols === a.cols, "dsyrk", "the orders differ");
  const [minus, one] = [Float64Array.of(-1), Float64Array.of(1)];
  await call("dsyrk", c, a.rows * a.cols ** 2, "L", "T", a.cols, a.rows, minus, a.data, a.rows, one, c.data, c.rows);
}

/** Overwrites the lower triangle with Cholesky's factor. */
export async function dpotrf(a: Real): Promise<void> {
  const info = await callChecked("dpotrf", a, a.rows ** 3 / 3, "L", a.rows, a.data, a.rows);
  demand(info === 0, "dpotrf", "the matrix is not positive definite");
}

/** Overwrites the complex columns of B, each taken as real, with their solutions by that factor. */
export async function dpotrs(factor: Real, b: Strided): Promise<void> {
  const order = factor.rows;
  demand(order === 2 * b.rows && b.data instanceof Float64Array, "dpotrs", "the orders or the precisions differ");
  await callChecked("dpotrs", b, 2 * order ** 2 * b.cols, "L", order, b.cols, factor.data, order, b.data, 2 * b.stride);
}
