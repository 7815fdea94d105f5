/**
 * Single-precision products of a few microseconds each, for workers that share the cores among themselves. They block,
 * and bypass the queue of `call`.
 */
import { demand, type Strided } from "./call.ts";
import { library } from "./library.ts";

const COLUMN_MAJOR = 102, PLAIN = 111, TRANSPOSED = 112;

/** α and β, as the routine reads them. */
const ALPHA = new Float32Array(2), BETA = new Float32Array(2);

/** Rows in one call, so that they stay in the cache. */
const PANEL = 256;

/** A real column-major matrix with no gaps. */
export interface RealTable {
  readonly data: Float32Array;
  readonly rows: number;
  readonly cols: number;
}

function holds({ data, rows, cols, stride }: Strided): boolean {
  return data instanceof Float32Array && stride >= rows && data.length >= 2 * (stride * (cols - 1) + rows);
}

/** C ← α·A·op(B) + β·C. */
export function timesComplex(
  a: Strided,
  b: Strided,
  operation: "N" | "T",
  c: Strided,
  alpha: readonly [number, number],
  beta: number,
): void {
  const isPlain = operation === "N", inner = isPlain ? b.rows : b.cols, cols = isPlain ? b.cols : b.rows;
  const agree = a.cols === inner && a.rows === c.rows && cols === c.cols;
  demand(agree && holds(a) && holds(b) && holds(c), "cgemm", "bad shapes");
  ALPHA[0] = alpha[0], ALPHA[1] = alpha[1], BETA[0] = beta;

  const gemm = library().symbols.cblas_cgemm!, flag = isPlain ? PLAIN : TRANSPOSED;
  gemm(
    COLUMN_MAJOR,
    PLAIN,
    flag,
    c.rows,
    cols,
    inner,
    ALPHA,
    a.data,
    a.stride,
    b.data,
    b.stride,
    BETA,
    c.data,
    c.stride,
  );
}

/** C ← α·A·op(B) for a real B, at half the cost of a complex product. */
export function timesReal(a: Strided, b: RealTable, operation: "N" | "T", c: Strided, alpha = 1): void {
  const [inner, cols, flag] = operation === "N" ? [b.rows, b.cols, PLAIN] : [b.cols, b.rows, TRANSPOSED];
  const agree = a.cols === inner && a.rows === c.rows && cols === c.cols;
  demand(agree && holds(a) && holds(c) && b.data.length >= b.rows * b.cols, "sgemm", "bad shapes");
  const gemm = library().symbols.cblas_sgemm!;
  for (let first = 0; first < c.rows; first += PANEL) {
    const rows = 2 * Math.min(PANEL, c.rows - first),
      from = a.data.subarray(2 * first),
      to = c.data.subarray(2 * first);
    gemm(COLUMN_MAJOR, PLAIN, flag, rows, cols, inner, alpha, from, 2 * a.stride, b.data, b.rows, 0, to, 2 * c.stride);
  }
}
