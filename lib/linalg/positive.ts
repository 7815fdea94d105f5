/** Systems of the form I + A·Aᴴ, which are positive definite whatever A is. */
import { herk, trsm } from "../../ffi/blas.ts";
import { potrf } from "../../ffi/lapack.ts";
import { Matrix } from "./matrix.ts";

/** Cholesky's L·Lᴴ. */
export interface PositiveFactor extends Disposable {
  logDeterminant: number;
  /** Overwrites B with (L·Lᴴ)⁻¹·B, and returns it. */
  solve(b: Matrix): Promise<Matrix>;
  /** Overwrites B with L⁻¹·B, and returns it. */
  solveLower(b: Matrix): Promise<Matrix>;
}

/** Factors I + Aᴴ·A ("columns") or I + A·Aᴴ ("rows"). */
export async function identityPlusGram(a: Matrix, of: "columns" | "rows"): Promise<PositiveFactor> {
  const order = of === "columns" ? a.cols : a.rows;
  const square = Matrix.zeros(order, order, a.precision);
  await herk(a, of === "columns" ? "C" : "N", square);
  return await identityPlus(square);
}

/** Factors I + S, given the lower triangle of a positive semidefinite S, which the factor overwrites. */
export async function identityPlus(square: Matrix): Promise<PositiveFactor> {
  for (let i = 0; i < square.rows; i++) square.data[square.index(i, i)] += 1;
  if (square.rows > 0) await potrf(square);
  let logDeterminant = 0;
  for (let i = 0; i < square.rows; i++) logDeterminant += 2 * Math.log(square.data[square.index(i, i)]);
  const solveLower = async (b: Matrix): Promise<Matrix> => {
    await trsm(square, b, { triangle: "lower" });
    return b;
  };
  return {
    logDeterminant,
    solveLower,
    async solve(b: Matrix): Promise<Matrix> {
      await trsm(square, await solveLower(b), { triangle: "lower", operation: "C" });
      return b;
    },
    [Symbol.dispose]: () => square[Symbol.dispose](),
  };
}
