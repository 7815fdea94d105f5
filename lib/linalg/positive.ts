/** Systems of the form I + A·Aᴴ, which are positive definite whatever A is. */
import { herk, trsm } from "../../ffi/blas.ts";
import { potrf } from "../../ffi/lapack.ts";
import { Matrix } from "./matrix.ts";

/** Rounding in single precision then stays under about 0.01 in any direction. */
const SINGLE_POWER = 2e5;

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
  if (of === "rows" && a.precision === "double") return await identityPlus(await rowsGram(a));
  const order = of === "columns" ? a.cols : a.rows;
  const square = Matrix.zeros(order, order, a.precision);
  await herk(a, of === "columns" ? "C" : "N", square);
  return await identityPlus(square);
}

/** The lower triangle of A·Aᴴ for an A in double precision, as exact as it need be beside I. */
export async function rowsGram(a: Matrix): Promise<Matrix> {
  const square = Matrix.zeros(a.rows, a.rows, "double");
  const [weak, strong] = byStrength(a);
  using weakSum = Matrix.zeros(a.rows, a.rows);
  using weakColumns = a.selectColumns(weak, "single");
  using strongColumns = a.selectColumns(strong);
  await herk(weakColumns, "N", weakSum);
  await herk(strongColumns, "N", square.assign(weakSum), 1);
  return square;
}

/** The columns that are so weak that single precision, at twice the speed, loses nothing beside I; and the others. */
function byStrength(a: Matrix): [weak: number[], strong: number[]] {
  const sizes = a.columnNorms();
  const rising = [...sizes.keys()].sort((i, j) => sizes[i] - sizes[j]);
  let power = 0;
  const count = rising.filter((j) => (power += sizes[j] ** 2) < SINGLE_POWER).length;
  return [rising.slice(0, count), rising.slice(count)];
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
