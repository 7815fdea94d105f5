/**
 * What readings would leave unknown, with the variances held. It depends on where they are, not on their values.
 *
 * Each followed matrix Q has a row for each linear quantity, and Q·Qᴴ is their covariance. Readings S·w + n, with unit
 * noise and I + S·Sᴴ = L·Lᴴ, turn it into Q − Q·Sᴴ·L⁻ᴴ·(L + I)⁻¹·S (Andrews, 1968). Working on square roots keeps
 * single precision accurate while the variances fall by many decades.
 */
import { cholesky, solveTriangular } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";

/**
 * Conditions the followed matrices, in place, on readings whose rows `observed` are in the same coordinates. For each
 * matrix, gives Q·Sᴴ·L⁻ᴴ: the squares of its column j are the variances that reading j takes away, after those before it.
 */
export async function observe(observed: Matrix, followed: Matrix[]): Promise<Matrix[]> {
  const rows = observed.copy("double");
  const identity = Matrix.identity(rows.rows, "double");
  const factor = await cholesky((await gram(rows, "rows")).add(identity));
  const gains = (await solveTriangular(factor, rows.copy(), { triangle: "lower" })).copy("single");
  const steps = (await solveTriangular(factor.add(identity), rows, { triangle: "lower" })).copy("single");
  const removed = [];
  for (const matrix of followed) {
    removed.push(await multiply(matrix, gains, { right: "C" }));
    await multiply(removed.at(-1)!, steps, { into: matrix, alpha: -1, beta: 1 });
  }
  return removed;
}
