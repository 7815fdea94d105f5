/**
 * What the readings say of the coefficients, with the variances held.
 *
 * With the noise's precisions P and the variances Γ, the whitened model is A = P^½·D·Γ^½, and the readings have the
 * covariance K = P^−½·(I + A·Aᴴ)·P^−½. Readings drawn from the prior go through the same solve as the real ones. They
 * give the traces that learning needs (Hutchinson, 1989) and, less their known truths, draws of the error.
 */
import { seededRandom } from "../common/random.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { LocalColumns, realPart } from "./local.ts";
import { Normal } from "./normal.ts";
import { phaseColumns, turnedOnto } from "./phases.ts";
import { type Block, deviationsOf, precisionsOf, type Prior, total } from "./prior.ts";
import { type System, systemOf } from "./system.ts";

/** A single quantity's deviation is then good to a tenth. */
export const DRAWS = 32;

/** The longest run of random signs that each seed has been asked for. */
const signs: Float64Array[] = [];

/** Which sources of error to draw: some blocks' coefficients, and the noise. */
export interface Drawn<B> {
  block(block: B): boolean;
  noise: boolean;
}

/** What a result needs of a posterior. */
export type Conditioned<B extends Block> = Pick<Posterior<B>, "prior" | "mean" | "errors" | typeof Symbol.dispose>;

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
    /** A, in double precision. It has no columns of a local block. */
    readonly whitened: Matrix,
    private readonly roots: Float64Array,
    private readonly system: System,
    private readonly normal?: Normal,
    private readonly local?: LocalColumns,
    private readonly phases?: LocalColumns,
  ) {}

  /** Conditions a prior on a column of readings. It is quicker with an `earlier` posterior that had some of its blocks. */
  static async of<B extends Block>(
    prior: Prior<B>,
    readings: Matrix,
    signal?: AbortSignal,
    earlier?: Posterior<B>,
  ): Promise<Posterior<B>> {
    signal?.throwIfAborted();
    const precisions = precisionsOf(prior.noise);
    const roots = precisions.map(Math.sqrt);
    const whitened = whiten(prior.blocks, roots);
    const block = prior.blocks.find(({ owners }) => owners);
    const local = block && localColumnsOf({
      ...block,
      columns: block.columns.copy("double").scaleRows(roots).scaleColumns(block.variances.map(Math.sqrt)),
    });
    const { groups, counts } = prior.noise;
    const phases = groups && phaseColumns(readings.copy("double").scaleRows(roots), groups);
    const real = (local || phases) && new LocalColumns([local, phases].flatMap((part) => part?.list ?? []));
    const normal = whitened.rows > whitened.cols ? await Normal.of(prior, whitened, earlier?.normal) : undefined;
    const system = await systemOf(whitened, normal?.gram, real);
    const posterior = new Posterior(prior, readings, whitened, roots, system, normal, local, phases);

    const all = Matrix.zeros(readings.rows, 1 + DRAWS, "double");
    all.columnRange(0, 1).assign(readings).scaleRows(roots);
    all.columnRange(1, DRAWS).assign((await posterior.#draw()).readings);
    const { coefficients, residuals } = await posterior.#solve(all);
    const turns = phases && realPart(phases.products(residuals.columnRange(0, 1)));
    const misfit = total([residuals, coefficients, turns].map((part) => (part?.columnRange(0, 1).norm() ?? 0) ** 2));
    const logPrecision = total(precisions.map((value, i) => value > 0 ? (counts?.[i] ?? 1) * Math.log(value) : 0));
    posterior.evidence = logPrecision - system.logDeterminant - misfit;
    posterior.scores = residuals.scaleRows(roots);
    posterior.#coefficients = coefficients;
    return posterior;
  }

  /** Whether K acts alike on real and imaginary parts, as it does with no local block and no unknown phase. */
  get circular(): boolean {
    return !this.local && !this.phases;
  }

  /**
   * Readings with any unknown phases as they suit the mean. A local block takes no part: its effect would be written
   * into the phases, from where a common turn of the field could then explain it.
   */
  async turned(readings: Matrix, blocks: B[] = this.prior.blocks): Promise<Matrix> {
    const { noise } = this.prior;
    if (!noise.groups) return readings;
    const fitted = await this.fitted(blocks.filter(({ owners }) => !owners));
    return turnedOnto(readings, fitted, noise.groups, precisionsOf(noise));
  }

  /** K⁻¹ times other columns of readings. */
  async weigh(readings: Matrix): Promise<Matrix> {
    return (await this.leaves(readings.copy("double").scaleRows(this.roots))).scaleRows(this.roots);
  }

  /** The same with the readings and the result in units of the noise. */
  async leaves(whitened: Matrix): Promise<Matrix> {
    return (await this.system.solve(whitened)).residuals;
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
    for (const block of blocks) {
      if (block.owners) localColumnsOf(block).addTo(sum, this.mean(block));
      else await multiply(block.columns, this.mean(block).copy("single"), { into: sum, beta: 1 });
    }
    return sum.copy("double");
  }

  /** For each block, draws of its mean less the truth. Errors of different causes are independent, and add up. */
  async errors(drawn?: Drawn<B>): Promise<Map<B, Matrix>> {
    const { truths, readings } = await this.#draw(drawn);
    return this.#byBlock((await this.#solve(readings)).coefficients.add(truths, -1));
  }

  /** For each block, the change in its mean that each column of changes in the readings would make. */
  async responseTo(changes: Matrix): Promise<Map<B, Matrix>> {
    return this.#byBlock((await this.#solve(changes.copy("double").scaleRows(this.roots))).coefficients);
  }

  [Symbol.dispose](): void {
    this.whitened[Symbol.dispose]();
    this.system[Symbol.dispose]();
    this.normal?.[Symbol.dispose]();
  }

  /** The coefficients of A come first, and then any local ones. */
  async #solve(y: Matrix): Promise<{ coefficients: Matrix; residuals: Matrix }> {
    const { residuals, coefficients: known } = await this.system.solve(y);
    const coefficients = known ?? await multiply(this.whitened, residuals, { left: "C" });
    if (!this.local) return { coefficients, residuals };
    return { coefficients: Matrix.stacked([coefficients, realPart(this.local.products(residuals))]), residuals };
  }

  /** Whitened coefficients and readings from the prior. Every call makes the same draws, of which `drawn` keeps some. */
  async #draw(drawn?: Drawn<B>): Promise<{ truths: Matrix; readings: Matrix }> {
    const { whitened, local, phases, prior: { blocks } } = this;
    const truths = randomSigns(total(blocks.flatMap(({ sizes }) => sizes)), 1);
    for (const block of blocks) if (drawn && !drawn.block(block)) this.#rowsOf(block, truths).scale(0);

    const readings = randomSigns(whitened.rows, 2)
      .scaleRows(this.roots.map((root) => root > 0 && drawn?.noise !== false ? 1 : 0));
    if (drawn?.noise !== false) phases?.addTo(readings, randomSigns(phases.list.length, 3));
    local?.addTo(readings, realPart(truths.rowRange(whitened.cols, truths.rows - whitened.cols)));
    await multiply(whitened, truths.rowRange(0, whitened.cols), { into: readings, beta: 1 });
    return { truths, readings };
  }

  #byBlock(whitened: Matrix): Map<B, Matrix> {
    return new Map(this.prior.blocks.map((b) => [b, this.#rowsOf(b, whitened).copy().scaleRows(deviationsOf(b))]));
  }

  #rowsOf(block: B, coefficients: Matrix): Matrix {
    const { blocks } = this.prior;
    const before = (block.owners ? blocks : blocks.slice(0, blocks.indexOf(block))).filter(({ owners }) => !owners);
    return coefficients.rowRange(total(before.map(({ columns }) => columns.cols)), total(block.sizes));
  }
}

/** A local block's columns. */
export function localColumnsOf({ columns, owners, sizes }: Block): LocalColumns {
  return LocalColumns.of(columns, owners!, sizes[0]);
}

/** diag(roots)·D·Γ^½, with the blocks side by side, but for a local one. */
export function whiten(all: Omit<Block, "dispersion">[], roots: Float64Array): Matrix {
  const blocks = all.filter(({ owners }) => !owners);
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
  const length = 2 * rows * DRAWS;
  if ((signs[seed]?.length ?? -1) < length) {
    const random = seededRandom(seed);
    signs[seed] = new Float64Array(length).map(() => random.uniform() < 0.5 ? Math.SQRT1_2 : -Math.SQRT1_2);
  }
  return new Matrix(rows, DRAWS, signs[seed].slice(0, length));
}
