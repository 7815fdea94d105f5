import { gemm, herk, type Operation, shape } from "../../ffi/blas.ts";
import { evenRuns } from "../common/runs.ts";
import type { Complex } from "../common/vector.ts";
import { Matrix } from "./matrix.ts";

/** The parts of C ← α·op(A)·op(B) + β·C that are not A and B. */
export interface MultiplyOptions {
  /** The operation on A: "N" none, "T" transpose, "C" conjugate transpose. */
  left?: Operation;
  /** The operation on B. */
  right?: Operation;
  /** C. By default a new matrix. */
  into?: Matrix;
  /** By default 1. */
  alpha?: number | Complex;
  /** By default 0, so that C is overwritten. */
  beta?: number;
  signal?: AbortSignal;
}

/** A product is cut into calls of about a second, so that it can be stopped. */
const FLOPS_PER_CALL = 1e11;

/** C ← α·op(A)·op(B) + β·C. All three are in one precision. */
export async function multiply(a: Matrix, b: Matrix, options: MultiplyOptions = {}): Promise<Matrix> {
  const { left = "N", right = "N", alpha = 1, beta = 0, signal } = options;
  const [rows, inner] = shape(a, left), cols = shape(b, right)[1];
  const c = options.into ?? Matrix.zeros(rows, cols, a.precision);
  if (c.cols !== cols) throw new RangeError(`A product of ${cols} columns does not fit in ${c.cols}`);
  const factor: Complex = typeof alpha === "number" ? [alpha, 0] : alpha;
  const width = Math.max(128, Math.floor(FLOPS_PER_CALL / (8 * rows * inner + 1)));
  for (let first = 0; first < cols; first += width) {
    signal?.throwIfAborted();
    const count = Math.min(width, cols - first);
    const slice = right === "N" ? b.columnRange(first, count) : b.rowRange(first, count);
    await gemm(factor, a, left, slice, right, [beta, 0], c.columnRange(first, count));
  }
  return c;
}

/** Rows that a product in place holds at a time. */
const PANEL = 16384;

/** Multiplies as many of A's first columns as B has rows by B. The product overwrites A's first columns, and is a view. */
export async function multiplyInPlace(a: Matrix, b: Matrix): Promise<Matrix> {
  using room = Matrix.zeros(Math.min(PANEL, a.rows), b.cols, a.precision);
  for (const [first, count] of evenRuns(a.rows, PANEL)) {
    const product = await multiply(a.block(first, 0, count, b.rows), b, { into: room.rowRange(0, count) });
    a.block(first, 0, count, b.cols).assign(product);
  }
  return a.columnRange(0, b.cols);
}

/** Aᴴ·A ("columns") or A·Aᴴ ("rows"), at half the cost of a product. */
export async function gram(a: Matrix, of: "columns" | "rows"): Promise<Matrix> {
  const order = of === "columns" ? a.cols : a.rows, result = Matrix.zeros(order, order, a.precision);
  await herk(a, of === "columns" ? "C" : "N", result);
  return madeHermitian(result);
}

/** Overwrites the upper triangle of a square matrix with the conjugate of the lower. */
export function madeHermitian(a: Matrix): Matrix {
  for (let j = 0; j < a.cols; j++) {
    for (let i = j + 1; i < a.rows; i++) {
      const at = a.index(i, j);
      a.set(j, i, a.data[at], -a.data[at + 1]);
    }
  }
  return a;
}
