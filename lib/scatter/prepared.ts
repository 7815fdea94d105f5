/** The solver's second seam, beside `BlockSource`: what is prepared once, and then serves any number of solves. */
import type { Matrix } from "../linalg/matrix.ts";

/** A square matrix that is known only through its products. */
export interface LinearOperator extends Disposable {
  /** The product with these columns, as a new matrix. They are left as they were. */
  apply(x: Matrix): Promise<Matrix>;
}

/** A matrix A that has been factored, or compressed and preconditioned. Disposing of it frees that memory. */
export interface PreparedSolver extends Disposable {
  /** Overwrites B with A⁻¹·B. An iteration may stop at each column's `allowed` relative residual, if above its own. */
  solve(b: Matrix, allowed?: Float64Array): Promise<void>;
}
