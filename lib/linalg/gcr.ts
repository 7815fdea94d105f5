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
  /** If it is given, that is asked of the columns of the residual times its adjoint. */
  mix?: Matrix;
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

/** One pass of orthogonalisation is enough if it takes less than this share of each vector. */
const SAFE_OVERLAP = 0.5;

/**
 * Solves A·X = B by generalised conjugate residuals, a form of flexible GMRES, and leaves the residual in B.
 *
 * All columns search one space, which each step extends only along the leading singular vectors of the residual. So a
 * column that has converged, or that depends on the others, costs nothing (Robbé and Sadkane, 2006).
 */
export class Gcr implements Disposable {
  readonly solution: Matrix;
  readonly #space: SearchSpace;
  #products = 0;
  #halved = { size: Infinity, products: 0 };

  constructor(readonly apply: BlockMap, readonly b: Matrix, readonly options: GcrOptions) {
    this.solution = options.into ?? Matrix.zeros(b.rows, b.cols, b.precision);
    this.#space = new SearchSpace(b, options.directions);
  }

  /** Searches until the residual is under `pause`, or the search is given up. A later call goes on from there. */
  async search(pause = this.options.tolerance): Promise<GcrResult> {
    const { b, solution, options } = this, { tolerance, width, patiencePerColumn = 0, steps = Infinity } = options;
    const patience = Math.max(options.patience ?? Infinity, patiencePerColumn * b.cols);
    for (let step = 0;; step++) {
      const overlaps = await gram(b, "columns"), norms = await normsOf(overlaps, options.mix);
      const residual = Math.max(0, ...norms), size = Math.hypot(...norms), products = this.#products;
      if (step > 0) options.onStep?.(residual);
      if (size <= this.#halved.size / 2) this.#halved = { size, products };
      const spent = step >= steps || products - this.#halved.products > patience;
      if (spent || !(residual > pause)) return { solution, residual, products };

      using leading = await multiply(b, await whitener(overlaps, width, tolerance / 2));
      using directions = await options.precondition(leading);
      leading[Symbol.dispose]();
      using images = await this.apply(directions);
      this.#products += images.cols;
      const added = await this.#space.extend(directions, images);
      if (added.images.cols === 0) return { solution, residual, products: this.#products };

      const lengths = await multiply(added.images, b, { left: "C" });
      await multiply(added.images, lengths, { into: b, alpha: -1, beta: 1 });
      await multiply(added.directions, lengths, { into: solution, beta: 1 });
    }
  }

  /** Frees the directions. The solution is the caller's. */
  [Symbol.dispose](): void {
    this.#space[Symbol.dispose]();
  }
}

/** The whole of such a search. */
export async function blockGcr(apply: BlockMap, b: Matrix, options: GcrOptions): Promise<GcrResult> {
  using gcr = new Gcr(apply, b, options);
  return await gcr.search();
}

/** From Aᴴ·A, the norms of A's columns, or of those of A·mixᴴ. */
async function normsOf(overlaps: Matrix, mix?: Matrix): Promise<number[]> {
  const squares = mix ? await multiply(await multiply(mix, overlaps), mix, { right: "C" }) : overlaps;
  return Array.from({ length: squares.cols }, (_, j) => Math.sqrt(Math.abs(squares.get(j, j)[0])));
}

/** From Aᴴ·A, the T for which A·T is A's leading left singular vectors: at most `count`, with values above `least`. */
async function whitener(products: Matrix, count: number, least: number): Promise<Matrix> {
  if (!Number.isFinite(products.norm())) return Matrix.zeros(products.cols, 0, products.precision);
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
    // A pass that takes much away multiplies the last step's loss of orthogonality, until the residual stands still.
    for (let pass = 0, before = images.columnNorms(); pass < 2; pass++) {
      const part = await multiply(known, images, { left: "C" });
      await multiply(known, part, { into: images, alpha: -1, beta: 1 });
      overlap.add(part);
      if (part.columnNorms().every((taken, j) => taken < SAFE_OVERLAP * before[j])) break;
    }
    await multiply(this.#directions.columnRange(0, this.#filled), overlap, { into: directions, alpha: -1, beta: 1 });

    const mix = await whitener(await gram(images, "columns"), images.cols, 0);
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
