/** Orthogonal and Hermitian decompositions. None changes its argument, unless it says so. */
import { type Triangle, trsm } from "../../ffi/blas.ts";
import { gemqrt, geqrt, gesdd, heevd, potrf } from "../../ffi/lapack.ts";
import { Matrix } from "./matrix.ts";

/** A = U·diag(values)·Vᴴ, with the values falling. */
export interface Svd {
  u: Matrix;
  values: Float64Array;
  vh: Matrix;
}

/** Zeros with the columns and precision of `like`, and the room after them that `gesdd` and `heevd` ask for. */
function withSpareColumn(rows: number, like: Matrix): Matrix {
  const { data } = Matrix.zeros(rows, like.cols + 1, like.precision).columnRange(0, like.cols);
  return new Matrix(rows, like.cols, data, rows, true);
}

/** The thin singular value decomposition. */
export async function svd(a: Matrix): Promise<Svd> {
  const least = Math.min(a.rows, a.cols);
  const u = Matrix.zeros(a.rows, least, a.precision), vh = withSpareColumn(least, a);
  using scratch = withSpareColumn(a.rows, a).assign(a);
  return { u, values: Float64Array.from(least === 0 ? [] : await gesdd(scratch, u, vh)), vh };
}

/** A = vectors·diag(values)·vectorsᴴ, with the values falling. Reads the lower triangle. */
export async function eigenHermitian(a: Matrix): Promise<{ values: Float64Array; vectors: Matrix }> {
  using rising = withSpareColumn(a.rows, a).assign(a);
  const values = Float64Array.from(a.rows === 0 ? [] : await heevd(rising)).reverse();
  return { values, vectors: rising.selectColumns(values.map((_, j) => a.rows - 1 - j)) };
}

/** The lower triangular L of A = L·Lᴴ. Throws SingularMatrixError unless A is positive definite. */
export async function cholesky(a: Matrix): Promise<Matrix> {
  const factor = a.copy();
  if (a.rows > 0) await potrf(factor);
  for (let j = 1; j < a.cols; j++) factor.column(j).fill(0, 0, 2 * j);
  return factor;
}

/** Overwrites B with op(A)⁻¹·B, or with B·op(A)⁻¹ from the right, and returns it. */
export async function solveTriangular(a: Matrix, b: Matrix, how: Triangle): Promise<Matrix> {
  await trsm(a, b, how);
  return b;
}

/** Overwrites A, which has no more columns than rows, with the Q of A = Q·R. Returns R. */
export async function orthonormalise(a: Matrix): Promise<Matrix> {
  if (a.cols > a.rows) throw new RangeError(`${a.cols} columns of ${a.rows} rows cannot be orthonormal`);
  if (a.cols === 0) return Matrix.zeros(0, 0, a.precision);
  using reflectors = a.copy();
  const factors = await geqrt(reflectors);
  for (let j = 0; j < a.cols; j++) a.column(j).fill(0)[2 * j] = 1;
  await gemqrt(reflectors, factors, a);
  return upperTriangle(reflectors);
}

function upperTriangle(a: Matrix): Matrix {
  const r = a.rowRange(0, Math.min(a.rows, a.cols)).copy();
  for (let j = 0; j < r.rows; j++) r.column(j).fill(0, 2 * j + 2);
  return r;
}
