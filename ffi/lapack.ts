/** LAPACK's routines under their own names. Pivots count from 1, as they do there. */
import { call, callChecked, demand, type RealArray, reals, type Strided } from "./call.ts";
import { library } from "./library.ts";

/** Columns of workspace that let the blocked routines run at full speed. */
const BLOCK = 64;

/** A factorisation met an exactly zero or, for Cholesky's, a non-positive pivot. */
export class SingularMatrixError extends Error {
  override readonly name = "SingularMatrixError";
}

function checkPivot(routine: string, info: number): void {
  if (info > 0) throw new SingularMatrixError(`${routine}: the matrix is singular at pivot ${info}`);
}

/**
 * Room for `size` complex numbers and one more column. OpenBLAS's complex `gemv` reads one stride past the end of its
 * vector, which is a segmentation fault when LAPACK hands it a row of the last thing in an allocation.
 */
function workspace(a: Strided, size: number): RealArray {
  return reals(a, 2 * (size + Math.max(a.rows, a.cols) + 1));
}

function square(routine: string, a: Strided): number {
  demand(a.rows === a.cols, routine, `${a.rows} × ${a.cols} is not square`);
  return a.rows;
}

/** Swaps each row i in [from, to) with row pivots[i] − 1. */
export async function laswp(a: Strided, pivots: Int32Array, from: number, to: number): Promise<void> {
  const inside = to <= Math.min(a.rows, pivots.length) && pivots.subarray(from, to).every((p) => p > 0 && p <= a.rows);
  demand(inside, "laswp", "a pivot is out of range");
  if (a.cols > 0 && to > from) await call("laswp", a, 50 * a.cols * (to - from), a.cols, a, from + 1, to, pivots, 1);
}

/** LU of a panel, by recursion. */
export async function getrf2(a: Strided, pivots: Int32Array): Promise<void> {
  demand(pivots.length >= Math.min(a.rows, a.cols), "getrf2", "too few pivots");
  checkPivot("getrf2", await callChecked("getrf2", a, 4 * a.rows * a.cols ** 2, a.rows, a.cols, a, pivots));
}

/**
 * OpenBLAS's own threaded LU in single precision, as a yardstick. It blocks: its recursion overflows the 2 MB stack of
 * the threads on which Deno runs other calls.
 */
export function cgetrfBlocking(a: Strided): void {
  const n = square("cgetrf", a);
  demand(a.data instanceof Float32Array && a.stride === n && a.data.length >= 2 * n * n, "cgetrf", "bad storage");
  const order = Int32Array.of(n), info = new Int32Array(1);
  library().symbols.cgetrf_!(order, order, a.data, order, new Int32Array(n), info);
  checkPivot("cgetrf", Math.abs(info[0]));
}

/** Cholesky's factor, in the lower triangle. */
export async function potrf(a: Strided): Promise<void> {
  const n = square("potrf", a);
  checkPivot("potrf", await callChecked("potrf", a, 4 / 3 * n ** 3, "L", n, a));
}

/**
 * Cholesky's factor with pivoting, in the upper triangle, as far as the pivots stay above `least`. Returns the columns in
 * the order taken, and how many were.
 */
export async function pstrf(a: Strided, least: number): Promise<{ order: Int32Array; rank: number }> {
  const n = square("pstrf", a), order = new Int32Array(n), rank = new Int32Array(1);
  await callChecked("pstrf", a, 4 / 3 * n ** 3, "U", n, a, order, rank, reals(a, 1).fill(least), reals(a, 2 * n));
  return { order, rank: rank[0] };
}

/**
 * Takes up to `width` columns of a symmetric matrix's LDLᵀ from its lower triangle, with rook pivoting, and updates the
 * rest. Returns how many it took.
 */
export async function lasyfRk(a: Strided, width: number, subdiagonal: RealArray, pivots: Int32Array): Promise<number> {
  const n = square("lasyf_rk", a);
  demand(subdiagonal.length >= 2 * n && pivots.length >= n, "lasyf_rk", "too little room for the pivots");
  const work = workspace(a, n * width), flops = 4 * n * n * width;
  if (n <= width) {
    checkPivot("sytrf_rk", await callChecked("sytrf_rk", a, flops, "L", n, a, subdiagonal, pivots, work, n * width));
    return n;
  }
  const taken = new Int32Array(1);
  checkPivot(
    "lasyf_rk",
    await callChecked("lasyf_rk", a, flops, "L", n, width, taken, a, subdiagonal, pivots, work, n),
  );
  return taken[0];
}

/** B ← A⁻¹·B, from the factors of `lasyfRk`. */
export async function sytrs3(a: Strided, subdiagonal: RealArray, pivots: Int32Array, b: Strided): Promise<void> {
  const n = square("sytrs_3", a);
  demand(b.rows === n && pivots.length >= n && subdiagonal.length >= 2 * n, "sytrs_3", "the orders differ");
  await callChecked("sytrs_3", a, 8 * n * n * b.cols, "L", n, b.cols, a, subdiagonal, pivots, b);
}

function qrFlops(a: Strided): number {
  return 8 * a.rows * a.cols * Math.min(a.rows, a.cols);
}

/**
 * Householder QR in place. Returns the triangular factors of the blocks of reflectors. Its panels are recursive, which
 * makes it several times as fast as `geqrf` on a tall, narrow matrix.
 */
export async function geqrt(a: Strided): Promise<Strided> {
  const cols = Math.min(a.rows, a.cols), rows = Math.min(BLOCK, cols);
  const factors = { data: reals(a, 2 * rows * cols), rows, cols, stride: rows };
  await callChecked("geqrt", a, qrFlops(a), a.rows, a.cols, rows, a, factors, workspace(a, rows * a.cols));
  return factors;
}

/** C ← Q·C, with Q from `geqrt`. */
export async function gemqrt(reflectors: Strided, factors: Strided, c: Strided): Promise<void> {
  demand(c.rows === reflectors.rows && factors.cols <= reflectors.cols, "gemqrt", "the orders differ");
  const sizes = [c.rows, c.cols, factors.cols, factors.rows], work = workspace(c, factors.rows * c.cols);
  await callChecked("gemqrt", c, 16 * c.rows * c.cols * factors.cols, "L", "N", ...sizes, reflectors, factors, c, work);
}

/** The thin SVD, which destroys A. Returns the singular values. A and Vᴴ need a spare column, as workspace does. */
export async function gesdd(a: Strided, u: Strided, vh: Strided): Promise<RealArray> {
  const least = Math.min(a.rows, a.cols), most = Math.max(a.rows, a.cols);
  demand(u.rows === a.rows && u.cols === least && vh.rows === least && vh.cols === a.cols, "gesdd", "bad shapes");
  const values = reals(a, least), size = least * (least + 3) + 2 * BLOCK * (least + most);
  const realSize = least * Math.max(5 * least + 7, 2 * most + 2 * least + 1);
  const work = [workspace(a, size), size, reals(a, realSize), new Int32Array(8 * least)];
  const info = await callChecked("gesdd", a, 5 * qrFlops(a), "S", a.rows, a.cols, a, values, u, vh, ...work);
  demand(info === 0, "gesdd", "no convergence");
  return values;
}

/**
 * Replaces a Hermitian matrix, given by its lower triangle and followed by a spare column, with its eigenvectors.
 * Returns the rising eigenvalues.
 */
export async function heevd(a: Strided): Promise<RealArray> {
  const n = square("heevd", a), values = reals(a, n);
  const size = n * (n + 2 + 2 * BLOCK) + BLOCK * (BLOCK + 2), realSize = 2 * n * n + 5 * n + 1, integerSize = 5 * n + 3;
  const work = [workspace(a, size), size, reals(a, realSize), realSize, new Int32Array(integerSize), integerSize];
  demand(await callChecked("heevd", a, 20 * n ** 3, "V", "L", n, a, values, ...work) === 0, "heevd", "no convergence");
  return values;
}
