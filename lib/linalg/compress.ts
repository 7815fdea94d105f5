/** Low-rank approximations. */
import { herk } from "../../ffi/blas.ts";
import { pstrf } from "../../ffi/lapack.ts";
import { seededRandom } from "../common/random.ts";
import { evenRuns } from "../common/runs.ts";
import { eigenHermitian, orthonormalise, solveTriangular, type Svd, svd } from "./decompose.ts";
import { Matrix } from "./matrix.ts";
import { gram, madeHermitian, multiply } from "./multiply.ts";

/** A[:, order[rank…]] ≈ A[:, order[…rank]]·weights: a few columns, the skeleton, stand for the rest. */
export interface Interpolation {
  order: Uint32Array;
  rank: number;
  weights: Matrix;
}

/** A Gram matrix squares the tolerance. Its rounding errors allow single precision only down to this, for this many columns. */
const SINGLE = { tolerance: 1e-3, columns: 1500 };

/**
 * The interpolative decomposition, to `tolerance` times the largest column's norm. The pivoted Cholesky factor of Aᴴ·A is
 * the R of a pivoted QR, and is several times as quick to find.
 */
export async function interpolateColumns(a: Matrix, tolerance: number): Promise<Interpolation> {
  const n = a.cols, largest = Math.max(0, ...a.columnNorms());
  if (!(largest > 0)) return { order: new Uint32Array(n).map((_, j) => j), rank: 0, weights: Matrix.zeros(0, n) };
  using scaled = a.copy(tolerance < SINGLE.tolerance || n > SINGLE.columns ? "double" : a.precision).scale(1 / largest);
  using r = await gram(scaled, "columns");
  const { order, rank } = await pstrf(r, tolerance ** 2);
  const weights = await solveTriangular(r.block(0, 0, rank, rank), r.block(0, rank, rank, n - rank), {
    triangle: "upper",
  });
  return { order: Uint32Array.from(order, (column) => column - 1), rank, weights: weights.copy(a.precision) };
}

/** Where a singular value decomposition is cut: at a fraction of the largest value, or at a count. */
export type Cut = { tolerance: number } | { rank: number };

const SKETCH = 64;

/** Rounding in single precision hides singular values below this fraction of the largest. */
const ROUNDING = 3e-7;

/**
 * The leading singular triplets, by a randomised range finder (Halko, Martinsson and Tropp, 2011). `values` runs on
 * past the cut, as far as the range that was found.
 */
export async function truncatedSvd(a: Matrix, cut: Cut, signal?: AbortSignal): Promise<Svd> {
  const random = seededRandom(1), most = Math.min(a.rows, a.cols);
  // Pages that are never written cost no memory.
  using range = Matrix.zeros(a.rows, most, a.precision);
  using projected = Matrix.zeros(a.cols, most, a.precision);
  let found = 0, largest = 0;
  while (found < ("rank" in cut ? Math.min(most, Math.ceil(1.5 * cut.rank) + SKETCH) : most)) {
    const width = Math.min(SKETCH, most - found), known = range.columnRange(0, found);
    const sketch = range.columnRange(found, width), image = projected.columnRange(found, width);
    const deflate = async (): Promise<Matrix> =>
      multiply(known, await multiply(known, sketch, { left: "C" }), { into: sketch, alpha: -1, beta: 1 });
    await multiply(a, Matrix.gaussian(a.cols, width, random, a.precision), { into: sketch, signal });
    // A Gaussian probe's mean square is that of all that the range still misses, which bounds its largest value.
    const missed = (await deflate()).norm() / Math.sqrt(width);
    if (missed <= largest * ("tolerance" in cut ? Math.max(cut.tolerance / 2, ROUNDING) : 0)) break;
    await orthonormalise(sketch);
    if (found > 0) await orthonormalise(await deflate());
    await multiply(a, sketch, { left: "C", into: image, signal });
    if (found === 0) largest = (await svd(image)).values[0];
    found += width;
  }
  const { u: v, values, vh: uh } = await svd(projected.columnRange(0, found));
  const rank = "rank" in cut ? Math.min(cut.rank, found) : values.filter((s) => s >= cut.tolerance * values[0]).length;
  const u = await multiply(range.columnRange(0, found), uh.rowRange(0, rank), { right: "C", signal });
  return { u, values, vh: v.columnRange(0, rank).adjoint() };
}

/** Rows that are held in double precision at a time. */
const PANEL = 4096;

/**
 * The leading singular triplets of A·Bᴴ, for a tall A with few columns more than are kept. They come from Aᴴ·A in double
 * precision, which takes one pass over A.
 */
export async function tallSvd(a: Matrix, b: Matrix, tolerance: number, signal?: AbortSignal): Promise<Svd> {
  const products = Matrix.zeros(a.cols, a.cols, "double");
  using room = Matrix.zeros(Math.min(PANEL, a.rows), a.cols, "double");
  for (const [first, count] of evenRuns(a.rows, PANEL)) {
    signal?.throwIfAborted();
    await herk(room.rowRange(0, count).assign(a.rowRange(first, count)), "C", products, 1);
  }

  // With B = Q·R, the singular values are those of A·Rᴴ.
  const q = b.copy("double"), r = await orthonormalise(q);
  const mixed = await multiply(await multiply(r, madeHermitian(products)), r, { right: "C" });
  const { values: squares, vectors } = await eigenHermitian(mixed);
  const values = squares.map((square) => Math.sqrt(Math.max(0, square)));
  const v = vectors.columnRange(0, values.filter((value) => value >= tolerance * values[0]).length);

  const toLeft = (await multiply(r, v, { left: "C" })).scaleColumns(values.map((value) => 1 / value));
  const u = await multiply(a, toLeft.copy(a.precision), { signal });
  return { u, values, vh: (await multiply(q, v)).adjoint().copy(a.precision) };
}
