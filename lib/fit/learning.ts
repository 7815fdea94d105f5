/** One port's posterior, while its terms are chosen and their variances learnt. */
import { plainPrior } from "../inference/plain.ts";
import { Posterior } from "../inference/posterior.ts";
import { type Noise, type Prior, total } from "../inference/prior.ts";
import { balanceOf, retune, support } from "../inference/retune.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { meanSquare } from "../measurement/coverage.ts";
import type { Field } from "../pattern/field.ts";
import type { Modes } from "../waves/modes.ts";
import { leavingOut } from "./noise.ts";
import { radiationOf } from "./radiation.ts";
import type { BadReading } from "./result.ts";
import type { Scene } from "./scene.ts";
import { type Component, componentOf, type FaultTerm, type Term } from "./terms/term.ts";

export class Learning {
  /** Indices into the readings of `samples`. */
  readonly badReadings: BadReading[] = [];
  /** For each gain in the model, the logarithm of the gain for a unit of each coefficient. */
  readonly #shapes = new WeakMap<Term, Matrix>();
  #waves?: Modes;

  /** `samples` are the readings at the scene's `view`, with their times. */
  private constructor(readonly scene: Scene, readonly samples: Field, public posterior: Posterior<Component>) {}

  /** Begins with the antenna and white noise, whose two variances are found outright. `floor` is the noise's least relative RMS. */
  static async start(scene: Scene, samples: Field, floor = 0): Promise<Learning> {
    const { view, antenna, isolated } = scene;
    const readings = Matrix.vector(samples.values);
    const { variance, noise: found } = await plainPrior(await scene.spectrum(), scene.noise, readings);
    const least = floor ** 2 * meanSquare(samples);
    const noise = { ...found, least, variance: Math.max(found.variance, least) };

    const blocks = [{ ...componentOf(antenna, await view.columnsOf(antenna), variance), dispersion: 0 }];
    if (isolated) {
      const columns = await view.columnsOf(isolated);
      blocks.push(componentOf(isolated, columns, columns.columnNorms().map((size) => (readings.norm() / size) ** 2)));
    }
    const learning = new Learning(
      scene,
      samples,
      await Posterior.of<Component>({ blocks, noise }, readings, view.options.signal),
    );
    if (isolated || found.variance < least) await learning.retune();
    return learning;
  }

  get prior(): Prior<Component> {
    return this.posterior.prior;
  }

  /** The mean square of the readings that take part. */
  get signal(): number {
    const values = this.samples.values.slice();
    for (const { reading } of this.badReadings) values.fill(0, 2 * reading, 2 * reading + 2);
    return meanSquare({ values });
  }

  component(name: Term["name"]): Component | undefined {
    return this.prior.blocks.find(({ term }) => term.name === name);
  }

  /** How many coefficients of the terms that pass a test the readings determine. */
  determined(counts: (term: Term) => boolean): number {
    const blocks = this.prior.blocks.filter(({ term }) => counts(term));
    return total(blocks.map((block) => total(balanceOf(this.posterior, block).expected)));
  }

  /** The prior with these components in place of any of their names. */
  priorWith(components: Component[], noise: Noise = this.prior.noise): Prior<Component> {
    const others = this.prior.blocks.filter((old) => !components.some(({ term }) => term.name === old.term.name));
    return { blocks: [...others, ...components], noise };
  }

  /** Goes on with another prior. */
  async adopt(prior: Prior<Component>, readings = this.posterior.readings): Promise<void> {
    this.posterior[Symbol.dispose]();
    this.posterior = await Posterior.of(prior, readings, this.scene.view.options.signal);
  }

  /** Goes on with another prior if, with its variances learnt, its support is greater by `margin`. Says if it was. */
  async attempt(prior: Prior<Component>, margin: number, rounds?: number): Promise<boolean> {
    const { signal } = this.scene.view.options;
    const rival = support(this.posterior) + margin;
    const trial = await retune(await Posterior.of(prior, this.posterior.readings, signal), { rounds, rival, signal });
    const better = support(trial) > rival;
    (better ? this.posterior : trial)[Symbol.dispose]();
    if (better) this.posterior = trial;
    return better;
  }

  /** Takes another `way` from an earlier prior and its readings, and goes on from there if it leads to more support. */
  async tryInstead(
    prior: Prior<Component>,
    readings: Matrix,
    way: (other: Learning) => Promise<boolean>,
  ): Promise<boolean> {
    const other = new Learning(
      this.scene,
      this.samples,
      await Posterior.of(prior, readings, this.scene.view.options.signal),
    );
    other.badReadings.push(...this.badReadings);
    const better = await way(other) && support(other.posterior) > support(this.posterior);
    (better ? this : other).posterior[Symbol.dispose]();
    if (better) this.posterior = other.posterior;
    return better;
  }

  async retune(rounds?: number): Promise<void> {
    this.posterior = await retune(this.posterior, { rounds, signal: this.scene.view.options.signal });
  }

  /** Leaves readings out from now on. */
  async leaveOut(bad: BadReading[]): Promise<void> {
    this.badReadings.push(...bad);
    await this.adopt({ ...this.prior, noise: leavingOut(this.prior.noise, bad) });
  }

  /** The fitted readings, before any gain. */
  fitted(): Promise<Matrix> {
    return this.posterior.fitted(this.prior.blocks.filter(({ term }) => term.kind !== "gain"));
  }

  /** The spherical waves of the sources. Radiating is dear, so unless they must be `fresh` the last ones serve. */
  async waves({ fresh }: { fresh: boolean }): Promise<Modes> {
    if (fresh || !this.#waves) this.#waves = await (await radiationOf(this.scene, this.posterior)).waves();
    return this.#waves;
  }

  /** A fault's columns for the field as it is fitted now. */
  async columnsOf(term: FaultTerm): Promise<Matrix> {
    const waves = (): Promise<Modes> => this.waves({ fresh: true });
    if (term.kind === "echo") return await term.columnsAt(this.samples, waves);
    if (!this.#shapes.has(term)) this.#shapes.set(term, await term.columnsAt(this.samples, waves));
    return this.#shapes.get(term)!.copy().multiplyRows((await this.fitted()).data);
  }

  /** The logarithm of the range's gain at each reading. */
  async logGain(): Promise<Matrix> {
    const sum = Matrix.zeros(this.samples.positionOf.length, 1);
    for (const block of this.prior.blocks.filter(({ term }) => term.kind === "gain")) {
      await multiply(this.#shapes.get(block.term)!, this.posterior.mean(block).copy("single"), { into: sum, beta: 1 });
    }
    return sum;
  }

  /**
   * One step of Gauss-Newton for the faults, whose columns depend on the fit. With the fitted readings f and the log
   * gain g, y = exp(g)·f is linear about the present fit as y·exp(−g₀) + g₀·f₀ = f + g·f₀. Echoes are renewed only if
   * `echoes`, as that means radiating again.
   */
  async relinearise({ echoes }: { echoes: boolean }): Promise<void> {
    const blocks = [];
    for (const block of this.prior.blocks) {
      const { term } = block;
      const stale = term.kind === "gain" || (term.kind === "echo" && echoes);
      blocks.push(stale ? { ...block, columns: await this.columnsOf(term) } : block);
    }
    const logGain = await this.logGain();
    const readings = Matrix.vector(this.samples.values).copy().multiplyRows(exponential(logGain, -1))
      .add((await this.fitted()).multiplyRows(logGain.data));
    await this.adopt({ blocks, noise: this.prior.noise }, readings);
  }
}

/** exp(sign·entry) of a column, real and imaginary. */
export function exponential({ data }: Matrix, sign: number): Float64Array {
  return Float64Array.from(data, (_, at) => {
    const size = Math.exp(sign * data[at & ~1]);
    return size * (at % 2 ? Math.sin : Math.cos)(sign * data[at | 1]);
  });
}
