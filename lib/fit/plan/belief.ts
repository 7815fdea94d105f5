/** How much a set of readings would leave unknown of an antenna. It depends on where they are, not on their values. */
import { cholesky, solveTriangular, triangularise } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { decompose } from "../spectrum.ts";

/** Box currents of unit variance. Readings reduce their covariance to I − B·Bᴴ, and each adds a column to B. */
export class Belief {
  #learnt: Matrix;
  #count = 0;
  #unknown: number;
  readonly #whole: number;

  /** `far` gives the far field in even directions, in double precision. `noise` is a reading's variance. */
  constructor(readonly far: Matrix, readonly noise: number) {
    this.#learnt = Matrix.zeros(far.cols, 64, "double");
    this.#unknown = this.#whole = far.norm() ** 2;
  }

  /** The expected relative error of the far field. */
  get error(): number {
    return Math.sqrt(Math.max(this.#unknown / this.#whole, 1e-12));
  }

  /** Takes in the first readings, however many, given as rows of the design matrix. Returns the new columns of B. */
  async start(rows: Matrix): Promise<Matrix> {
    using copy = rows.copy("double");
    const { values, right } = await decompose(copy);
    return await this.#append(right.scaleColumns(values.map((value) => value / Math.sqrt(value ** 2 + this.noise))));
  }

  /** Takes in a few more readings. Returns the new columns of B. */
  async update(rows: Matrix): Promise<Matrix> {
    const a = rows.copy("double"), known = this.#learnt.columnRange(0, this.#count);
    const overlap = await multiply(known, a, { left: "C", right: "C" });
    const gain = await multiply(known, overlap, { into: a.adjoint(), alpha: -1, beta: 1 });
    const covariance = await multiply(a, gain, { into: Matrix.identity(a.rows, "double"), beta: this.noise });
    const whitened = await solveTriangular(await cholesky(covariance), gain.adjoint(), { triangle: "lower" });
    return await this.#append(whitened.adjoint());
  }

  async #append(columns: Matrix): Promise<Matrix> {
    this.#unknown -= (await multiply(this.far, columns)).norm() ** 2;
    if (this.#count + columns.cols > this.#learnt.cols) {
      let known = this.#learnt.columnRange(0, this.#count);
      // Only B·Bᴴ matters, so B need never be wider than it is tall.
      if (known.cols > known.rows) known = (await triangularise(known.adjoint())).adjoint();
      this.#count = known.cols;
      this.#learnt = Matrix.zeros(known.rows, 2 * (known.cols + columns.cols), "double");
      this.#learnt.columnRange(0, known.cols).assign(known);
    }
    this.#learnt.columnRange(this.#count, columns.cols).assign(columns);
    this.#count += columns.cols;
    return columns;
  }
}
