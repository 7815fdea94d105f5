/**
 * One Gaussian posterior for a port's readings at a few frequencies.
 *
 * Each fit's whitened readings are y = A·w + n. They are cut down to the singular vectors of A that hold a signal, which
 * makes the fit's own covariance diagonal. The unit coefficients w, and the noise, lie in parts. Each fit has a map L
 * from a part's latent vector u to its own coefficients, and u is correlated over the fits by a kernel k:
 *
 *     Cov(y_a, y_b) = Σ k(a, b)·A_a·L_a·(A_b·L_b)ᴴ.
 */
import { seededRandom } from "../../common/random.ts";
import { type Complex, times } from "../../common/vector.ts";
import { DRAWS } from "../../inference/posterior.ts";
import { rowPowers, total } from "../../inference/prior.ts";
import type { Balance } from "../../inference/retune.ts";
import { cholesky, solveTriangular } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";

/** A part's coefficients in one fit. */
export interface Piece {
  /** Its columns of A. */
  columns: Matrix;
  /** L times, or Lᴴ times, some columns. L has singular values of 1 and 0 alone. */
  map(columns: Matrix, operation: "N" | "C"): Promise<Matrix>;
}

/** One fit's readings, and their variances in its own prior. */
export interface Reduced {
  readings: Matrix;
  variances: Float64Array;
}

/** The covariance's Cholesky factor, and the complex factor that each fit's readings are multiplied by. */
export interface Factored extends Disposable {
  factor: Matrix;
  scales: Complex[];
  evidence: number;
}

/** For each part, fits × fits. A part that has none is independent from fit to fit. */
export type Kernels = (Matrix | undefined)[];

/** Keeps a kernel positive definite in spite of rounding. */
const NUGGET = 1e-9;

/** The factors are few, so many sweeps over them cost nothing. */
const SWEEPS = 300;

export class Joint {
  readonly #starts: number[];
  readonly #order: number;
  /** For each part, Cov(y_a, y_b)/k(a, b) for a > b. */
  #products: Matrix[] = [];

  private constructor(private readonly fits: Reduced[], private readonly parts: Piece[][]) {
    const sizes = fits.map(({ readings }) => readings.rows);
    this.#starts = sizes.map((_, a) => total(sizes.slice(0, a)));
    this.#order = total(sizes);
  }

  /** @param parts For each part, its piece in each fit. Only those that are `correlated` may have kernels. */
  static async of(fits: Reduced[], parts: Piece[][], correlated: boolean[]): Promise<Joint> {
    const joint = new Joint(fits, parts);
    for (const [part, pieces] of parts.entries()) {
      if (!correlated[part]) continue;
      const latent = await Promise.all(pieces.map(({ columns, map }) => map(columns.adjoint(), "C")));
      const products = Matrix.zeros(joint.#order, joint.#order, "double");
      for (const [a, b] of joint.#pairs()) {
        await multiply(latent[a], latent[b], { left: "C", into: joint.#block(products, a, b) });
      }
      joint.#products[part] = products;
    }
    return joint;
  }

  /** The evidence with these kernels, at the likeliest factors near the `scales`. It is zero for fits that are apart. */
  async factor(kernels: Kernels, scales: Complex[]): Promise<Factored> {
    using covariance = Matrix.zeros(this.#order, this.#order, "double");
    for (const [a, b] of this.#pairs()) {
      const block = this.#block(covariance, a, b);
      kernels.forEach((kernel, part) => kernel && block.add(this.#block(this.#products[part], a, b), kernel.get(a, b)));
    }
    const variances = this.fits.flatMap((fit) => [...fit.variances]);
    variances.forEach((variance, i) => covariance.set(i, i, variance * (1 + NUGGET), 0));
    const factor = await cholesky(covariance);

    const apart = Matrix.zeros(this.#order, this.fits.length, "double");
    this.fits.forEach(({ readings }, a) => this.#rows(apart, a).columnRange(a, 1).assign(readings));
    const alone = apart.copy().scaleRows(variances.map((variance) => variance ** -0.5)).norm() ** 2;
    const half = await solveTriangular(factor, apart, { triangle: "lower" });
    const best = likeliestScales(
      await multiply(half, half, { left: "C" }),
      this.fits.map(({ readings }) => readings.rows),
      scales,
    );
    const logDeterminant = total(variances.map((variance, i) => Math.log(factor.get(i, i)[0] ** 2 / variance)));
    return {
      factor,
      scales: best.scales,
      evidence: alone - best.cost - logDeterminant,
      [Symbol.dispose]: () => factor[Symbol.dispose](),
    };
  }

  /** For each part and fit, the mean of its coefficients. */
  async means(kernels: Kernels, { factor, scales }: Factored): Promise<Matrix[][]> {
    const readings = this.fits.map(({ readings }, a) => readings.copy().scale(scales[a]));
    const means = await this.#estimate(kernels, factor, readings);
    return means.map((part) => part.map((mean, a) => mean.scale(inverse(scales[a]))));
  }

  /** For each part and fit, draws of the error that one part, the `cause`, leaves in its coefficients. */
  async errors(kernels: Kernels, { factor, scales }: Factored, cause: number): Promise<Matrix[][]> {
    const truths = await this.#draw(cause, kernels[cause]);
    const readings = await Promise.all(this.parts[cause].map(({ columns }, a) => multiply(columns, truths[a])));
    const errors = await this.#estimate(kernels, factor, readings);
    errors[cause].forEach((error, a) => error.add(truths[a], -1));
    return errors.map((part) => part.map((error, a) => error.scale(inverse(scales[a]))));
  }

  /** For each fit, its rows of Cov(y, y)⁻¹·y in column 0, and the same for readings drawn from the prior in the others. */
  async scores({ factor, scales }: Factored): Promise<Matrix[]> {
    const readings = Matrix.stacked(this.fits.map(({ readings }, a) => readings.copy().scale(scales[a])));
    const drawn = Matrix.gaussian(this.#order, DRAWS, seededRandom(1), "double");
    const scores = Matrix.beside([await solveTriangular(factor, readings, { triangle: "lower" }), drawn]);
    await solveTriangular(factor, scores, { triangle: "lower", operation: "C" });
    return this.fits.map((_, a) => this.#rows(scores, a));
  }

  /** For each coefficient of a part, MacKay's q and s, summed over the fits. They must all have the same ones. */
  async balance(part: number, kernel: Matrix | undefined, scores: Matrix[]): Promise<Balance> {
    const latent = await Promise.all(
      this.parts[part].map(async ({ columns, map }, a) =>
        await map(await multiply(columns, scores[a], { left: "C" }), "C")
      ),
    );
    const independent = kernel ? await productsBy(kernel, latent) : latent;
    const powers = (first: number, count: number): Float64Array =>
      rowPowers(Matrix.beside(independent.map((own) => own.columnRange(first, count)))).map((power) =>
        power * latent.length
      );
    return { observed: powers(0, 1), expected: powers(1, DRAWS) };
  }

  /** Cov(w, y)·Cov(y, y)⁻¹ times some readings of each fit. */
  async #estimate(kernels: Kernels, factor: Matrix, readings: Matrix[]): Promise<Matrix[][]> {
    const scores = await solveTriangular(factor, Matrix.stacked(readings), { triangle: "lower" });
    await solveTriangular(factor, scores, { triangle: "lower", operation: "C" });

    const means: Matrix[][] = [];
    for (const [part, pieces] of this.parts.entries()) {
      const own = await Promise.all(
        pieces.map(({ columns }, a) => multiply(columns, this.#rows(scores, a), { left: "C" })),
      );
      means.push(own);
      const kernel = kernels[part];
      if (!kernel) continue;
      const latent = await Promise.all(pieces.map(({ map }, a) => map(own[a], "C")));
      for (const [a, { map }] of pieces.entries()) {
        own[a].add(await map(mixed(kernel, a, latent).add(latent[a], -1), "N"));
      }
    }
    return means;
  }

  /** Unit coefficients of a part, for each fit. What L does not reach is the fit's own. */
  async #draw(part: number, kernel?: Matrix): Promise<Matrix[]> {
    const random = seededRandom(1 + part), pieces = this.parts[part];
    const own = pieces.map(({ columns }) => Matrix.gaussian(columns.cols, DRAWS, random, "double"));
    if (!kernel) return own;

    const reached = await Promise.all(pieces.map(({ map }, a) => map(own[a], "C")));
    const latent = reached.map(({ rows }) => Matrix.gaussian(rows, DRAWS, random, "double"));
    const root = await rootOf(kernel);
    for (const [a, { map }] of pieces.entries()) own[a].add(await map(mixed(root, a, latent).add(reached[a], -1), "N"));
    return own;
  }

  *#pairs(): Generator<[number, number]> {
    for (let a = 0; a < this.fits.length; a++) for (let b = 0; b < a; b++) yield [a, b];
  }

  #rows(matrix: Matrix, a: number): Matrix {
    return matrix.rowRange(this.#starts[a], this.fits[a].readings.rows);
  }

  #block(matrix: Matrix, a: number, b: number): Matrix {
    return this.#rows(matrix, a).columnRange(this.#starts[b], this.fits[b].readings.rows);
  }
}

/** From the products of each fit's columns with its scores, those of the independent coefficients behind a kernel. */
export async function productsBy(kernel: Matrix, products: Matrix[]): Promise<Matrix[]> {
  const root = (await rootOf(kernel)).adjoint();
  return products.map((_, a) => mixed(root, a, products));
}

function rootOf(kernel: Matrix): Promise<Matrix> {
  return cholesky(Matrix.identity(kernel.rows, "double").scale(NUGGET).add(kernel));
}

/** Σ weights(a, b)·vectors[b]. */
function mixed(weights: Matrix, a: number, vectors: Matrix[]): Matrix {
  const sum = Matrix.zeros(vectors[0].rows, vectors[0].cols, "double");
  vectors.forEach((vector, b) => sum.add(vector, weights.get(a, b)));
  return sum;
}

/** Minimises gᴴ·Q·g − Σ counts·log|g|², one factor g at a time. The logarithms are the Jacobian. */
function likeliestScales(q: Matrix, counts: number[], start: Complex[]): { scales: Complex[]; cost: number } {
  const scales = [...start];
  const pullOn = (a: number): Complex =>
    scales.reduce((sum, scale, b): Complex => {
      const [re, im] = b === a ? [0, 0] : times(q.get(a, b), scale);
      return [sum[0] - re, sum[1] - im];
    }, [0, 0]);

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [a, count] of counts.entries()) {
      const pull = pullOn(a), strength = Math.hypot(...pull), [own] = q.get(a, a);
      const size = (strength + Math.sqrt(strength ** 2 + 4 * own * count)) / (2 * own);
      const towards = strength > 0 ? pull : scales[a];
      scales[a] = times(towards, [size / Math.hypot(...towards), 0]);
    }
  }

  const costs = scales.map(([re, im], a) => {
    const square = re * re + im * im, pull = pullOn(a);
    return q.get(a, a)[0] * square - re * pull[0] - im * pull[1] - counts[a] * Math.log(square);
  });
  return { scales, cost: total(costs) };
}

function inverse([re, im]: Complex): Complex {
  const square = re * re + im * im;
  return [re / square, -im / square];
}
