import { eigenHermitian } from "./decompose.ts";
import { Matrix } from "./matrix.ts";
import { gram, multiply } from "./multiply.ts";

/** A linear map applied to a block of columns. It returns a new matrix, and leaves its argument alone. */
export type BlockMap = (x: Matrix) => Promise<Matrix>;

/** The size of a search, and when it is given up. */
export interface GcrLimits {
  /** The most directions that one step adds. */
  width: number;
  /** The most directions that are remembered. Each takes two vectors, and the oldest are forgotten first. */
  directions: number;
  /** The solve ends once this many directions in a row have failed to halve the residual. */
  patience?: number;
  /** The patience is at least this much for each column, since the columns take turns at the directions. */
  patiencePerColumn?: number;
  /** The solve ends after this many steps. */
  steps?: number;
}

export interface GcrOptions extends GcrLimits {
  /** An approximate inverse, applied on the right. It may differ from one call to the next. */
  precondition: BlockMap;
  /** The norm that every column's residual must come under. */
  tolerance: number;
  /** What the solution is added to. By default a new matrix of zeros. */
  into?: Matrix;
  /** Called after each step with the largest residual. It may throw to stop the solve. */
  onStep?: (residual: number) => void;
}

export interface GcrResult {
  solution: Matrix;
  /** The largest norm of any column's residual; above the tolerance if the solve did not converge. */
  residual: number;
  /** The columns that A was applied to. */
  products: number;
}

/** In single precision, a Gram matrix resolves singular values down to this fraction of the largest. */
const RESOLVED = 3e-3;

/**
 * Solves A·X = B by generalised conjugate residuals, a form of flexible GMRES, and leaves the residual in B.
 *
 * All columns search one space, which each step extends only along the leading singular vectors of the residual. So a
 * column that has converged, or that depends on the others, costs nothing (Robbé and Sadkane, 2006).
 */
export async function blockGcr(apply: BlockMap, b: Matrix, options: GcrOptions): Promise<GcrResult> {
  const { tolerance, width, patiencePerColumn = 0, steps = Infinity } = options;
  const patience = Math.max(options.patience ?? Infinity, patiencePerColumn * b.cols);
  const solution = options.into ?? Matrix.zeros(b.rows, b.cols, b.precision);
  using space = new SearchSpace(b, options.directions);
  let products = 0, halved = { size: Infinity, products };
  for (let step = 0;; step++) {
    const norms = b.columnNorms(), residual = Math.max(0, ...norms), size = Math.hypot(...norms);
    if (step > 0) options.onStep?.(residual);
    if (size <= halved.size / 2) halved = { size, products };
    const spent = step >= steps || products - halved.products > patience;
    if (spent || !(residual > tolerance)) return { solution, residual, products };

    using leading = await multiply(b, await whitener(b, width, tolerance / 2));
    using directions = await options.precondition(leading);
    using images = await apply(directions);
    products += images.cols;
    const added = await space.extend(directions, images);
    if (added.images.cols === 0) return { solution, residual, products };

    const lengths = await multiply(added.images, b, { left: "C" });
    await multiply(added.images, lengths, { into: b, alpha: -1, beta: 1 });
    await multiply(added.directions, lengths, { into: solution, beta: 1 });
  }
}

/** The T for which A·T is A's leading left singular vectors: at most `count`, with values above `least`. */
async function whitener(a: Matrix, count: number, least: number): Promise<Matrix> {
  const products = await gram(a, "columns");
  if (!Number.isFinite(products.norm())) return Matrix.zeros(a.cols, 0, a.precision);
  const { values: squares, vectors } = await eigenHermitian(products), values = squares.map(Math.sqrt);
  const kept = values.filter((value, i) => i < count && value > Math.max(least, RESOLVED * values[0]));
  return vectors.columnRange(0, kept.length).scaleColumns(kept.map((value) => 1 / value));
}

/** Directions whose images under A are orthonormal. */
class SearchSpace implements Disposable {
  readonly #directions: Matrix;
  readonly #images: Matrix;
  #filled = 0;
  #next = 0;

  constructor({ rows, precision }: Matrix, capacity: number) {
    // Pages that are never written cost no memory.
    this.#directions = Matrix.zeros(rows, capacity, precision);
    this.#images = Matrix.zeros(rows, capacity, precision);
  }

  /** Adds what is new in these directions, which it destroys, and gives views of that. */
  async extend(directions: Matrix, images: Matrix): Promise<{ directions: Matrix; images: Matrix }> {
    const known = this.#images.columnRange(0, this.#filled),
      overlap = Matrix.zeros(known.cols, images.cols, known.precision);
    // After one pass, each step would multiply the last one's loss of orthogonality, until the residual stood still.
    for (let pass = 0; pass < 2; pass++) {
      const part = await multiply(known, images, { left: "C" });
      await multiply(known, part, { into: images, alpha: -1, beta: 1 });
      overlap.add(part);
    }
    await multiply(this.#directions.columnRange(0, this.#filled), overlap, { into: directions, alpha: -1, beta: 1 });

    const mix = await whitener(images, images.cols, 0);
    const first = this.#next + mix.cols > this.#images.cols ? 0 : this.#next;
    this.#next = first + mix.cols;
    this.#filled = Math.max(this.#filled, this.#next);
    return {
      directions: await multiply(directions, mix, { into: this.#directions.columnRange(first, mix.cols) }),
      images: await multiply(images, mix, { into: this.#images.columnRange(first, mix.cols) }),
    };
  }

  [Symbol.dispose](): void {
    this.#directions[Symbol.dispose]();
    this.#images[Symbol.dispose]();
  }
}
