import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import type { Observations } from "../../lib/measurement/coverage.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { tikhonov } from "../../lib/fit/tikhonov.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";

const NOISE = 0.01;

/** Unknowns of unit variance, seen through columns that fade over five decades. */
async function problem(rows: number, cols: number): Promise<{ design: Matrix; observations: Observations }> {
  const random = seededRandom(rows), fading = Array.from({ length: cols }, (_, j) => 10 ** (-5 * j / cols));
  const design = Matrix.gaussian(rows, cols, random).scaleColumns(fading);
  const readings = await multiply(design, Matrix.gaussian(cols, 1, random));
  const values = Float64Array.from(readings.add(Matrix.gaussian(rows, 1, random), NOISE).data);
  return {
    design,
    observations: { samples: { ...evenDirections(rows / 2), values }, weights: new Float64Array(rows).fill(1) },
  };
}

Deno.test("marginal likelihood finds the noise and the spread, with more readings than unknowns or fewer", async () => {
  for (const [rows, cols] of [[400, 120], [160, 200]]) {
    const { design, observations } = await problem(rows, cols), solver = await tikhonov(design, observations);
    assert.equal(solver.convergence.solver, "svd");
    assert.ok(Math.abs(Math.sqrt(solver.noiseVariance) / NOISE - 1) < 0.25, `noise of ${rows} readings`);
    assert.ok(Math.abs(solver.spreads[0] - 1) < 0.25, `spread from ${rows} readings`);
  }
});

Deno.test("LSQR on a large system reaches the fit that the decomposition gives", async () => {
  const { design, observations } = await problem(1200, 300), direct = await tikhonov(design, observations);
  const iterative = await tikhonov(design, observations, { largestOrder: 280 });
  assert.equal(iterative.convergence.solver, "lsqr");
  assert.ok(iterative.convergence.residuals.length < 60);
  assert.ok(iterative.residuals.copy().add(direct.residuals, -1).norm() < 0.05 * direct.residuals.norm());
});
