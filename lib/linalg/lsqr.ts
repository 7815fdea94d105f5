import type { BlockMap } from "./gcr.ts";
import { Matrix } from "./matrix.ts";

/** A matrix known by its products, and those of its conjugate transpose. */
export interface LinearOperator {
  apply: BlockMap;
  applyAdjoint: BlockMap;
}

export interface LsqrOptions {
  /** The iteration ends when every column's ‖Aᴴr‖ / (‖A‖·‖r‖) is below this, or its r is lost in rounding. */
  tolerance: number;
  maxIterations: number;
  /** Called after each step with the first column's ‖r‖ / ‖b‖. It may throw to stop the solve. */
  onIteration?: (residual: number) => void;
}

/**
 * The X that minimises ‖A·X − B‖, by LSQR (Paige and Saunders, 1982). The columns run their own recurrences side by
 * side, so that one `gemm` serves them all.
 */
export async function lsqr(
  { apply, applyAdjoint }: LinearOperator,
  b: Matrix,
  options: LsqrOptions,
): Promise<{ solution: Matrix; converged: boolean }> {
  let u = b.copy();
  const start = normalise(u);
  let v = await applyAdjoint(u), alpha = normalise(v);
  const direction = v.copy(), solution = Matrix.zeros(v.rows, v.cols, v.precision);
  const residual = start.slice(), rhoBar = alpha.slice(), size = alpha.slice();
  const active = new Set([...start.keys()].filter((j) => alpha[j] > 0));

  for (let iteration = 0; iteration < options.maxIterations && active.size > 0; iteration++) {
    u = (await apply(v)).add(u.scaleColumns(alpha), -1);
    const beta = normalise(u);
    v = (await applyAdjoint(u)).add(v.scaleColumns(beta), -1);
    alpha = normalise(v);
    for (const j of active) {
      // A plane rotation removes β from the bidiagonal matrix.
      const rho = Math.hypot(rhoBar[j], beta[j]), cosine = rhoBar[j] / rho, sine = beta[j] / rho;
      const step = direction.columnRange(j, 1);
      solution.columnRange(j, 1).add(step, cosine * residual[j] / rho);
      step.scale(-sine * alpha[j] / rho).add(v.columnRange(j, 1));
      rhoBar[j] = -cosine * alpha[j];
      residual[j] *= sine;
      size[j] = Math.max(size[j], alpha[j], beta[j]);
      if (Math.abs(rhoBar[j]) <= options.tolerance * size[j] || residual[j] <= 1e-14 * start[j]) active.delete(j);
    }
    options.onIteration?.(residual[0] / (start[0] || 1));
  }
  return { solution, converged: active.size === 0 };
}

/** Scales each column to unit length, unless it is zero. Returns the old lengths. */
function normalise(block: Matrix): Float64Array {
  const norms = block.columnNorms();
  block.scaleColumns(norms.map((norm) => norm > 0 ? 1 / norm : 0));
  return norms;
}
