/**
 * Steps towards the coefficients x whose readings A·x have the measured levels. Each column is an attempt of its own.
 * Its cost is ‖A·x − T‖² + Σ (1/g − 1)·|x|², where T is the measured readings in the phases of A·x. A coefficient of
 * variance γ under noise of variance σ² has the gain g = γ/(γ + σ²).
 */
import { setImmediate } from "node:timers/promises";
import { seededRandom } from "../../common/random.ts";
import { inner } from "../../common/vector.ts";
import { type PhaseGroups, turnedOnto } from "../../inference/phases.ts";
import { rowPowers, total } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { WaveModel } from "./model.ts";

/** With 1 an attempt would never rest in a minimum that leaves a residual. */
const RELAXATION = 0.9;

/** A step along a line is at most this many times the last. */
const LONGEST = 4;

/** The gains count waves that miss the scan too, so they can add up to more than it measured. */
const LEAST_SPARE = 0.25;

export class Descent {
  /** A column for each attempt, and its readings. */
  coefficients!: Matrix;
  fitted!: Matrix;
  /** For each attempt, the gain of each coefficient. */
  gains: Float64Array[] = [];

  /** `norm` is ‖A‖², by which the misfit is divided. `readings` has one column for all, or one for each attempt. */
  private constructor(
    readonly model: WaveModel,
    readonly norm: number,
    public readings: Matrix,
    readonly groups: PhaseGroups,
  ) {}

  /** Attempts that begin in the phases of `starts`. */
  static async from(model: WaveModel, readings: Matrix, groups: PhaseGroups, starts: Matrix): Promise<Descent> {
    let probe = await model.applyAdjoint(Matrix.gaussian(readings.rows, 1, seededRandom(1)));
    for (let round = 0; round < 6; round++) {
      probe = await model.applyAdjoint(await model.apply(probe.scale(1 / probe.norm())));
    }

    const descent = new Descent(model, 1.05 * probe.norm(), readings, groups);
    await descent.#moveTo(await descent.#back(descent.turned(starts)));
    return descent;
  }

  /** These attempts alone, in this order. */
  select(chosen: number[]): Descent {
    const [coefficients, fitted] = [this.coefficients, this.fitted].map((all) => all.selectColumns(chosen));
    const own = new Descent(this.model, this.norm, this.readings, this.groups);
    return Object.assign(own, { coefficients, fitted, gains: chosen.map((j) => this.gains[j]) });
  }

  /** These attempts and then some others. */
  beside(others: Descent): Descent {
    return Object.assign(this.select([]), {
      coefficients: Matrix.beside([this.coefficients, others.coefficients]),
      fitted: Matrix.beside([this.fitted, others.fitted]),
      gains: [...this.gains, ...others.gains],
    });
  }

  /** The readings of the first attempt. */
  get best(): Matrix {
    return this.fitted.columnRange(0, 1);
  }

  /** The real numbers that were measured, and the share of them that the first attempt's coefficients leave spare. */
  get freedom(): { measured: number; spare: number } {
    const measured = 2 * this.readings.rows - this.groups.count;
    return { measured, spare: Math.max(LEAST_SPARE, 1 - 2 * total(this.gains[0]) / measured) };
  }

  /** The readings in the phases of each column. */
  turned(targets: Matrix = this.fitted): Matrix {
    const { readings, groups } = this;
    if (readings.cols === 1) return turnedOnto(readings, targets, groups);
    return Matrix.beside(
      this.gains.map((_, j) => turnedOnto(readings.columnRange(j, 1), targets.columnRange(j, 1), groups)),
    );
  }

  /** ‖A·x − T‖² of each attempt. */
  misfits(): Float64Array {
    return this.turned().add(this.fitted, -1).columnNorms().map((size) => size * size);
  }

  /** For each attempt, the variances of its coefficients, with those that would take up what it leaves. */
  async variances(): Promise<Float64Array[]> {
    const free = await this.#towards(this.turned());
    return Array.from({ length: free.cols }, (_, j) => this.model.pooled(rowPowers(free.columnRange(j, 1))));
  }

  /** Moves each attempt to the coefficients that give these readings, as far as a few steps do. */
  async follow(targets: Matrix): Promise<void> {
    for (let step = 0; step < 3; step++) await this.#moveTo(scaled(await this.#towards(targets.copy()), this.gains));
  }

  /** Relaxed averaged alternating reflections (Luke, 2005), which leave minima where the phase winds round a false null. */
  async wander(steps: number): Promise<void> {
    for (let step = 0, state = this.turned(); step < steps; step++) {
      const turned = this.turned(state), reflected = turned.copy().scale(2).add(state, -1);
      await this.#moveTo(scaled(await this.#towards(reflected.copy()), this.gains));
      state = turned.add(reflected.add(this.fitted, -1), -RELAXATION);
      await setImmediate();
    }
  }

  /** Conjugate gradients, by Polak and Ribière's rule, with a secant along each line. */
  async settle(steps: number): Promise<void> {
    const penalties = this.gains.map((own) => own.map((gain) => 1 / Math.max(gain, 1e-9) - 1));
    let lengths = new Float64Array(this.gains.length).fill(1);
    let last: { direction: Matrix; downhill: Matrix; sizes: Float64Array } | undefined;
    for (let step = 0; step < steps; step++) {
      const pull = scaled(this.coefficients.copy(), penalties);
      const downhill = (await this.#back(this.turned().add(this.fitted, -1))).add(pull, -1);
      const direction = scaled(downhill.copy(), this.gains), sizes = dots(downhill, direction);
      if (last) {
        const overlaps = dots(last.downhill, direction);
        direction.add(
          last.direction.scaleColumns(sizes.map((size, j) => Math.max(0, (size - overlaps[j]) / last!.sizes[j] || 0))),
        );
      }
      last = { direction, downhill, sizes };

      const change = await this.model.apply(direction), tried = change.copy().scaleColumns(lengths).add(this.fitted);
      const here = dots(downhill, direction), there = dots(this.turned(tried).add(tried, -1), change);
      const pulled = dots(pull, direction), stiffness = dots(scaled(direction.copy(), penalties), direction);
      lengths = lengths.map((length, j) => {
        const bend = (here[j] - there[j] / this.norm + pulled[j]) / length + stiffness[j],
          most = LONGEST * Math.abs(length);
        return (bend > 0 ? Math.max(-most, Math.min(here[j] / bend, most)) : Math.sign(here[j]) * most / 2) || 1;
      });
      this.coefficients.add(direction.copy().scaleColumns(lengths));
      this.fitted.add(change.scaleColumns(lengths));
      await setImmediate();
    }
  }

  async #moveTo(coefficients: Matrix): Promise<void> {
    this.coefficients = coefficients;
    this.fitted = await this.model.apply(coefficients);
  }

  async #back(readings: Matrix): Promise<Matrix> {
    return (await this.model.applyAdjoint(readings)).scale(1 / this.norm);
  }

  /** One step of Landweber's iteration towards some readings, which it overwrites. */
  async #towards(targets: Matrix): Promise<Matrix> {
    return (await this.#back(targets.add(this.fitted, -1))).add(this.coefficients);
  }
}

/** Multiplies each entry by its own factor, in place. */
function scaled(all: Matrix, factors: Float64Array[]): Matrix {
  factors.forEach((own, j) => all.columnRange(j, 1).scaleRows(own));
  return all;
}

/** Re aᴴ·b, column by column. */
function dots(a: Matrix, b: Matrix): Float64Array {
  return new Float64Array(a.cols).map((_, j) => inner(a.column(j), b.column(j)));
}
