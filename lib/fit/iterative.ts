/** Tikhonov's problem by LSQR, for systems too large to decompose. */
import { checkpoint, type RunOptions } from "../common/run.ts";
import { lsqr } from "../linalg/lsqr.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Spectrum } from "./spectrum.ts";

/** The matrix A = diag(weights)·design·diag(factors), the damping λ, and the spectrum of a `share` of A's rows. */
export interface LargeSystem {
  design: Matrix;
  weights: Float64Array;
  factors: Float64Array;
  damping: number;
  spectrum: Spectrum;
  share: number;
}

/** What is left of the solution's error then changes the fit by a hundredth of its residual or so. */
const TOLERANCE = 1e-3;
const MAX_ITERATIONS = 300;

/**
 * A solver of [A; √λ]·x = [W·readings; 0] in the least-squares sense. The rows that were decomposed give an estimate
 * of (AᴴA + λ)^−½, and with that on the right LSQR needs tens of steps, not thousands.
 * `history` receives the relative residuals of the first solve.
 */
export function iterativeInverse(
  { design, weights, factors, damping, spectrum: { values, right }, share }: LargeSystem,
  run: RunOptions,
  history: number[],
): (readings: Matrix) => Promise<{ unknowns: Matrix; residuals: Matrix }> {
  const { rows, cols } = design, root = Math.sqrt(damping);
  const shrink = values.map((value) => root / Math.sqrt(value ** 2 / share + damping) - 1);
  const precondition = async (x: Matrix): Promise<Matrix> =>
    multiply(right, (await multiply(right, x, { left: "C" })).scaleRows(shrink), { into: x.copy(), beta: 1 });
  const forward = async (x: Matrix): Promise<Matrix> =>
    (await multiply(design, x.copy("single").scaleRows(factors))).copy("double").scaleRows(weights);
  const operator = {
    async apply(z: Matrix): Promise<Matrix> {
      const x = await precondition(z), image = Matrix.zeros(rows + cols, z.cols, "double");
      image.rowRange(0, rows).assign(await forward(x));
      image.rowRange(rows, cols).add(x, root);
      return image;
    },
    async applyAdjoint(u: Matrix): Promise<Matrix> {
      const back = await multiply(design, u.rowRange(0, rows).copy("single").scaleRows(weights), { left: "C" });
      return precondition(back.copy("double").scaleRows(factors).add(u.rowRange(rows, cols), root));
    },
  };

  return async (readings) => {
    const target = Matrix.zeros(rows + cols, readings.cols, "double"), first = history.length === 0;
    const weighted = target.rowRange(0, rows).assign(readings).scaleRows(weights);
    let steps = 0;
    const { solution, converged } = await lsqr(operator, target, {
      tolerance: TOLERANCE,
      maxIterations: MAX_ITERATIONS,
      onIteration(residual: number): void {
        if (first) history.push(residual);
        checkpoint(run, "Fitting by LSQR", 1 - 0.95 ** ++steps);
      },
    });
    if (first && !converged) {
      run.onWarning?.(
        `LSQR stopped after ${MAX_ITERATIONS} steps, short of its tolerance. A coarser box converges sooner.`,
      );
    }
    const unknowns = await precondition(solution);
    return { unknowns, residuals: weighted.copy().add(await forward(unknowns), -1) };
  };
}
