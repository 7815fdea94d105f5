/** Direct solvers, driven a panel at a time so that they report progress and can be stopped. */
import { trsm } from "../../ffi/blas.ts";
import { reals } from "../../ffi/call.ts";
import { getrf2, laswp, lasyfRk, sytrs3 } from "../../ffi/lapack.ts";
import { advance, type Watch } from "../common/stages.ts";
import type { Matrix } from "./matrix.ts";
import { multiply } from "./multiply.ts";

/** A factored square matrix A. */
export interface Factorisation {
  /** Overwrites B with A⁻¹·B, and returns it. */
  solve(b: Matrix): Promise<Matrix>;
}

const LU_PANEL = 256;
const SYMMETRIC_PANEL = 96;

/** LU with partial pivoting. The factors overwrite A. */
export async function factorLu(a: Matrix, watch: Watch = {}): Promise<Factorisation> {
  const n = a.rows, pivots = new Int32Array(n);
  for (let first = 0; first < n; first += LU_PANEL) {
    advance(watch, 1 - (1 - first / n) ** 3);
    const width = Math.min(LU_PANEL, n - first), next = first + width, rest = n - next;
    await getrf2(a.block(first, first, n - first, width), pivots.subarray(first));
    for (let i = first; i < next; i++) pivots[i] += first;
    await laswp(a.columnRange(0, first), pivots, first, next);
    await laswp(a.columnRange(next, rest), pivots, first, next);
    const upper = a.block(first, next, width, rest), trailing = a.block(next, next, rest, rest);
    await trsm(a.block(first, first, width, width), upper, { triangle: "lower", unitDiagonal: true });
    await multiply(a.block(next, first, rest, width), upper, {
      into: trailing,
      alpha: -1,
      beta: 1,
      signal: watch.signal,
    });
  }
  return {
    async solve(b: Matrix): Promise<Matrix> {
      await laswp(b, pivots, 0, n);
      await trsm(a, b, { triangle: "lower", unitDiagonal: true });
      await trsm(a, b, { triangle: "upper" });
      return b;
    },
  };
}

/** LDLᵀ of a complex symmetric matrix, at half the cost of LU. Only the lower triangle is read and overwritten. */
export async function factorSymmetric(a: Matrix, watch: Watch = {}): Promise<Factorisation> {
  const n = a.rows, pivots = new Int32Array(n), swaps = new Int32Array(n), subdiagonal = reals(a, 2 * n);
  for (let first = 0, next = 0; first < n; first = next) {
    advance(watch, 1 - (1 - first / n) ** 3);
    const trailing = a.block(first, first, n - first, n - first);
    next = first + await lasyfRk(trailing, SYMMETRIC_PANEL, subdiagonal.subarray(2 * first), pivots.subarray(first));
    for (let i = first; i < next; i++) {
      // A negative pivot marks a 2 × 2 block of D.
      pivots[i] += Math.sign(pivots[i]) * first;
      swaps[i] = Math.abs(pivots[i]);
    }
    await laswp(a.columnRange(0, first), swaps, first, next);
  }
  return {
    async solve(b: Matrix): Promise<Matrix> {
      if (n * b.cols > 0) await sytrs3(a, subdiagonal, pivots, b);
      return b;
    },
  };
}
