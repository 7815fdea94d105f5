import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { lsqr } from "../../lib/linalg/lsqr.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";

Deno.test("LSQR leaves each residual orthogonal to the columns, and solves a consistent system", async () => {
  const random = seededRandom(3), a = Matrix.gaussian(60, 20, random, "double");
  const b = Matrix.gaussian(60, 3, random, "double"), exact = Matrix.gaussian(20, 1, random, "double");
  await multiply(a, exact, { into: b.columnRange(1, 1) });
  b.columnRange(2, 1).scale(0);
  const residuals: number[] = [];
  const { solution, converged } = await lsqr(
    { apply: (x) => multiply(a, x), applyAdjoint: (y) => multiply(a, y, { left: "C" }) },
    b,
    { tolerance: 1e-10, maxIterations: 100, onIteration: (residual) => residuals.push(residual) },
  );
  const misfit = (await multiply(a, solution)).add(b, -1);
  assert.ok(converged);
  assert.ok((await multiply(a, misfit, { left: "C" })).norm() < 1e-7);
  assert.ok(exact.add(solution.columnRange(1, 1), -1).norm() < 1e-9);
  assert.equal(solution.columnNorms()[2], 0);
  assert.ok(Math.abs(residuals.at(-1)! - misfit.columnNorms()[0] / b.columnNorms()[0]) < 1e-9);
});
