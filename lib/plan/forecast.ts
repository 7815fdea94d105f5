/** One frequency's posterior, followed as readings are planned. */
import type { View } from "../learning/view.ts";
import { observe } from "../inference/covariance.ts";
import { rowPowers } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { identityPlusGram } from "../linalg/positive.ts";
import type { Assumptions } from "./assumptions.ts";

/** The far field's relative error if the model is as it is believed to be, and if it is as wrong as it may be. */
export interface Errors {
  expected: number;
  imperfect: number;
}

/** The greatest of each, such as over a band. */
export function worstOf(errors: Errors[]): Errors {
  const worst = (which: keyof Errors): number => Math.max(...errors.map((each) => each[which]));
  return { expected: worst("expected"), imperfect: worst("imperfect") };
}

/** Readings that are taken in at a time. */
const BATCH = 256;

/** The far field's variance in some directions, for all the coefficients or for the first few of them. */
class FarVariance {
  /** The square root of those coefficients' covariance. */
  readonly root: Matrix;
  readonly #whole: number;

  constructor(readonly far: Matrix) {
    this.root = Matrix.identity(far.cols);
    this.#whole = far.norm() ** 2;
  }

  get error(): number {
    return Math.sqrt(this.far.norm() ** 2 / this.#whole);
  }

  /** The error after each of some readings, given what they removed. */
  errorsAfter(removed: Matrix): number[] {
    let left = this.far.norm() ** 2;
    return [...removed.columnNorms()].reverse().map((size) =>
      Math.sqrt(((left += size ** 2) - size ** 2) / this.#whole)
    ).reverse();
  }
}

export class Forecast {
  /** Of each candidate reading, in units of the noise's. */
  readonly variances: Float64Array;

  private constructor(
    readonly assumptions: Assumptions,
    readonly directions: View,
    /** Rows for the candidates, over the expected coefficients, as they were before any reading. */
    private readonly design: Matrix,
    /** The square root of the candidates' covariance, with the possible coefficients too. */
    readonly candidates: Matrix,
    private readonly expected: FarVariance,
    private readonly imperfect: FarVariance,
  ) {
    this.variances = rowPowers(candidates).map((power) => power * candidates.cols);
  }

  /** The state after the `measured` readings, if any. The error is judged in `directions`. */
  static async open(assumptions: Assumptions, candidates: View, directions: View, measured?: View): Promise<Forecast> {
    const [design, all] = await rowsAt(assumptions, candidates, "asRead");
    const [expected, imperfect] = (await rowsAt(assumptions, directions, "asJudged")).map((far) =>
      new FarVariance(far)
    );
    const forecast = new Forecast(assumptions, directions, design, all, expected, imperfect);
    if (!measured) return forecast;
    const [known, rows] = await rowsAt(assumptions, measured, "asRead");
    for (let first = 0; first < rows.rows; first += BATCH) {
      const count = Math.min(BATCH, rows.rows - first);
      await forecast.#take(known.rowRange(first, count), rows.rowRange(first, count), [
        rows.rowRange(first + count, rows.rows - first - count),
      ]);
    }
    return forecast;
  }

  /** How many coefficients are expected. */
  get fields(): number {
    return this.design.cols;
  }

  get errors(): Errors {
    return { expected: this.#asFound(this.expected.error), imperfect: this.#asFound(this.imperfect.error) };
  }

  /** Takes in some of the candidates' readings, and gives the errors after each. */
  async take(readings: number[]): Promise<Errors[]> {
    const errors: Errors[] = [];
    for (let first = 0; first < readings.length; first += BATCH) {
      const batch = readings.slice(first, first + BATCH);
      errors.push(...await this.#take(this.design.selectRows(batch), this.candidates.selectRows(batch), []));
    }
    return errors;
  }

  /** The errors that the readings of another view would leave, with none before them. */
  async errorsFrom(view: View, which: keyof Errors): Promise<number> {
    const index = which === "expected" ? 0 : 1;
    using rows = (await rowsAt(this.assumptions, view, "asRead", which))[index].copy("double");
    const far = (await rowsAt(this.assumptions, this.directions, "asJudged", which))[index].copy("double");
    using factor = await identityPlusGram(rows, "columns");
    return this.#asFound((await factor.solveLower(far.adjoint())).norm() / far.norm());
  }

  #asFound(error: number): number {
    return this.assumptions.asFound?.(error) ?? error;
  }

  async #take(design: Matrix, rows: Matrix, others: Matrix[]): Promise<Errors[]> {
    const { expected, imperfect } = this;
    const [fromExpected] = await observe(await multiply(design, expected.root), [expected.far, expected.root]);
    const [fromImperfect, fromCandidates] = await observe(rows, [imperfect.far, this.candidates, ...others]);
    rowPowers(fromCandidates).forEach((power, i) => this.variances[i] -= power * rows.rows);
    fromCandidates[Symbol.dispose]();
    const second = imperfect.errorsAfter(fromImperfect);
    return expected.errorsAfter(fromExpected).map((error, i) => ({
      expected: this.#asFound(error),
      imperfect: this.#asFound(second[i]),
    }));
  }
}

/** The rows of a view: over the expected coefficients, and a copy of them with the possible ones too. */
async function rowsAt(
  { expected, possible, ...uses }: Assumptions,
  view: View,
  use: "asRead" | "asJudged",
  upTo: keyof Errors = "imperfect",
): Promise<[Matrix, Matrix]> {
  let rows: [Matrix, Matrix] | undefined;
  for (const { part, readings } of view.parts()) {
    const own = await expected(part);
    const all = possible && upTo === "imperfect" ? Matrix.beside([own, await possible(part)]) : own;
    rows ??= [
      Matrix.zeros(view.points.positionOf.length, own.cols),
      Matrix.zeros(view.points.positionOf.length, all.cols),
    ];
    rows[0].assignRows(readings, own);
    rows[1].assignRows(readings, all);
  }
  const [own, all] = rows!;
  return [await uses[use]?.(own, view) ?? own, await uses[use]?.(all, view) ?? all];
}
