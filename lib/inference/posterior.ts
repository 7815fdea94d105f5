/**
 * What the readings say of the coefficients, with the variances held.
 *
 * With the noise's precisions P and the variances Γ, the whitened model is A = P^½·D·Γ^½, and the readings have the
 * covariance K = P^−½·(I + A·Aᴴ)·P^−½. Readings drawn from the prior go through the same solve as the real ones. They
 * give the traces that learning needs (Hutchinson, 1989) and, less their known truths, draws of the error.
 */
import { seededRandom } from "../common/random.ts";
import { identityPlusGram, type PositiveFactor } from "../linalg/positive.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { type Block, deviationsOf, precisionsOf, type Prior, total } from "./prior.ts";

/** A single quantity's deviation is then good to a tenth. */
export const DRAWS = 32;

/** Which sources of error to draw: some blocks' coefficients, and the noise. */
export interface Causes<B> {
  block(block: B): boolean;
  noise: boolean;
}

export class Posterior<B extends Block = Block> implements Disposable {
  /** The logarithm of the readings' marginal likelihood, up to a constant that depends on their number alone. */
  evidence = 0;
  /** K⁻¹·y in column 0, and K⁻¹ times readings drawn from the prior in the others. */
  scores!: Matrix;
  /** The mean of the whitened coefficients Γ^−½·z, for the same columns. */
  #coefficients!: Matrix;

  private constructor(
    readonly prior: Prior<B>,
    readonly readings: Matrix,
    /** A, in double precision. */
    readonly whitened: Matrix,
    private readonly roots: Float64Array,
    private readonly factor: PositiveFactor,
  ) {}

  /** Conditions a prior on a column of readings. It factors the smaller of I + A·Aᴴ and I + Aᴴ·A. */
  static async of<B extends Block>(prior: Prior<B>, readings: Matrix, signal?: AbortSignal): Promise<Posterior<B>> {
    signal?.throwIfAborted();
    const precisions = precisionsOf(prior.noise);
    const roots = precisions.map(Math.sqrt);
    const whitened = whiten(prior.blocks, roots);
    const factor = await identityPlusGram(whitened, whitened.rows > whitened.cols ? "columns" : "rows");
    const posterior = new Posterior(prior, readings, whitened, roots, factor);

    const all = Matrix.zeros(readings.rows, 1 + DRAWS, "double");
    all.columnRange(0, 1).assign(readings).scaleRows(roots);
    all.columnRange(1, DRAWS).assign((await posterior.#draw()).readings);
    const { coefficients, residuals } = await posterior.#solve(all);
    const misfit = residuals.columnRange(0, 1).norm() ** 2 + coefficients.columnRange(0, 1).norm() ** 2;
    const { counts } = prior.noise;
    const logPrecision = total(precisions.map((value, i) => value > 0 ? (counts?.[i] ?? 1) * Math.log(value) : 0));
    posterior.evidence = logPrecision - factor.logDeterminant - misfit;
    posterior.scores = residuals.scaleRows(roots);
    posterior.#coefficients = coefficients;
    return posterior;
  }

  /** K⁻¹ times other columns of readings. */
  async weigh(readings: Matrix): Promise<Matrix> {
    return (await this.#solve(readings.copy("double").scaleRows(this.roots))).residuals.scaleRows(this.roots);
  }

  /** A view of Γ^½·Dᴴ·`scores` for one block. */
  whitenedMeans(block: B): Matrix {
    return this.#rowsOf(block, this.#coefficients);
  }

  /** The posterior mean of a block's coefficients. */
  mean(block: B): Matrix {
    return this.whitenedMeans(block).columnRange(0, 1).copy().scaleRows(deviationsOf(block));
  }

  /** The part of the readings that these blocks explain. */
  async fitted(blocks: B[] = this.prior.blocks): Promise<Matrix> {
    const sum = Matrix.zeros(this.readings.rows, 1);
    for (const block of blocks) await multiply(block.columns, this.mean(block).copy("single"), { into: sum, beta: 1 });
    return sum.copy("double");
  }

  /** For each block, draws of its mean less the truth. Errors of different causes are independent, and add up. */
  async errors(causes?: Causes<B>): Promise<Map<B, Matrix>> {
    const { truths, readings } = await this.#draw(causes);
    const errors = (await this.#solve(readings)).coefficients.add(truths, -1);
    return new Map(this.prior.blocks.map((b) => [b, this.#rowsOf(b, errors).copy().scaleRows(deviationsOf(b))]));
  }

  [Symbol.dispose](): void {
    this.whitened[Symbol.dispose]();
    this.factor[Symbol.dispose]();
  }

  /** Minimises ‖y − A·w‖² + ‖w‖² for each column y. */
  async #solve(y: Matrix): Promise<{ coefficients: Matrix; residuals: Matrix }> {
    const a = this.whitened;
    if (a.rows <= a.cols) {
      const residuals = await this.factor.solve(y.copy());
      return { coefficients: await multiply(a, residuals, { left: "C" }), residuals };
    }
    const coefficients = await this.factor.solve(await multiply(a, y, { left: "C" }));
    return { coefficients, residuals: await multiply(a, coefficients, { into: y.copy(), alpha: -1, beta: 1 }) };
  }

  /** Whitened coefficients and readings from the prior. Every call makes the same draws, of which `causes` keeps some. */
  async #draw(causes?: Causes<B>): Promise<{ truths: Matrix; readings: Matrix }> {
    const truths = randomSigns(this.whitened.cols, 1);
    for (const block of this.prior.blocks) if (causes && !causes.block(block)) this.#rowsOf(block, truths).scale(0);
    const readings = randomSigns(this.whitened.rows, 2)
      .scaleRows(this.roots.map((root) => root > 0 && causes?.noise !== false ? 1 : 0));
    return { truths, readings: await multiply(this.whitened, truths, { into: readings, beta: 1 }) };
  }

  #rowsOf(block: B, coefficients: Matrix): Matrix {
    const before = this.prior.blocks.slice(0, this.prior.blocks.indexOf(block));
    return coefficients.rowRange(total(before.map(({ columns }) => columns.cols)), block.columns.cols);
  }
}

/** diag(roots)·D·Γ^½, with the blocks side by side. */
export function whiten(blocks: Omit<Block, "dispersion">[], roots: Float64Array): Matrix {
  const result = Matrix.zeros(roots.length, total(blocks.map(({ columns }) => columns.cols)), "double");
  const to = result.data;
  let at = 0;
  for (const block of blocks) {
    deviationsOf(block).forEach((deviation, j) => {
      const from = block.columns.column(j);
      for (let i = 0; i < roots.length; i++) {
        const factor = roots[i] * deviation;
        to[at++] = factor * from[2 * i];
        to[at++] = factor * from[2 * i + 1];
      }
    });
  }
  return result;
}

/** Entries (±1 ± j)/√2. They have a Gaussian's covariance, and estimate a trace with less scatter. */
function randomSigns(rows: number, seed: number): Matrix {
  const random = seededRandom(seed);
  const signs = Matrix.zeros(rows, DRAWS, "double");
  for (let i = 0; i < signs.data.length; i++) signs.data[i] = random.uniform() < 0.5 ? Math.SQRT1_2 : -Math.SQRT1_2;
  return signs;
}
