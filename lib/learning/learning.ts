/** One port's posterior, while its terms are chosen and their variances learnt. */
import { turnedAlike, turnedOnto } from "../inference/phases.ts";
import { type Conditioned, Posterior } from "../inference/posterior.ts";
import { type Noise, type Prior, total } from "../inference/prior.ts";
import { balanceOf, retune, support } from "../inference/retune.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { meanSquare } from "../measurement/coverage.ts";
import type { Field } from "../pattern/field.ts";
import type { Modes } from "../waves/modes.ts";
import type { PatchGain } from "./lattice.ts";
import { type BadReading, leavingOut } from "./noise.ts";
import { type Radiation, radiationOf } from "./radiation.ts";
import { beginningOf } from "./retrieve.ts";
import type { Scene } from "./scene.ts";
import { slopesOf } from "./slopes.ts";
import { type Component, componentOf, type FaultTerm, type FittedField, isSource, type Term } from "./term.ts";
import { View } from "./view.ts";

/** How long a trial may learn its variances, and the scene that it is in if that is another. */
export interface Trial {
  rounds?: number;
  scene?: Scene;
}

export class Learning implements FittedField {
  /** Indices into the readings of `samples`. */
  badReadings: BadReading[] = [];
  /** Where the readings have no phase: the same in the phases of other solutions, one a column. */
  others?: Matrix;
  /** Radiating is dear, so what needs it is kept until `renew` is called. */
  #radiated: { waves?: Promise<Modes>; slopes?: { slopes: Matrix; of: Matrix } } = {};
  #radiation?: { of: Conditioned<Component>; made: Promise<Radiation> };
  #search?: { of: Posterior<Component>; patches: PatchGain[] };
  #beforeStrays = new Map<number, PatchGain>();

  /** `samples` are the readings at the scene's `view`, with their times. */
  constructor(public scene: Scene, readonly samples: Field, public posterior: Posterior<Component>) {}

  /**
   * Begins with the antenna and white noise, whose two variances are found outright. `floor` is the noise's least
   * relative RMS.
   */
  static async start(scene: Scene, samples: Field, floor = 0): Promise<Learning> {
    const { view, antenna, isolated } = scene;
    const { variance, noise: found, readings, others } = await beginningOf(scene, samples);
    const least = floor ** 2 * meanSquare(samples);
    const noise = { ...found, least, variance: Math.max(found.variance, least) };

    const blocks = [{ ...componentOf(antenna, await view.columnsOf(antenna), variance), dispersion: 0 }];
    if (isolated) {
      const columns = await view.columnsOf(isolated);
      blocks.push(componentOf(isolated, columns, columns.columnNorms().map((size) => (readings.norm() / size) ** 2)));
    }
    const posterior = await Posterior.of<Component>({ blocks, noise }, readings, view.options.signal);
    const learning = new Learning(scene, samples, posterior);
    learning.others = others;
    if (isolated || others || found.variance < least) await learning.retune();
    return learning;
  }

  get prior(): Prior<Component> {
    return this.posterior.prior;
  }

  /** How many readings there are. */
  get count(): number {
    return this.samples.positionOf.length;
  }

  /** The mean square of the readings that take part. */
  get signal(): number {
    const values = this.samples.values.slice();
    for (const { reading } of this.badReadings) values.fill(0, 2 * reading, 2 * reading + 2);
    return meanSquare({ values });
  }

  component(name: string): Component | undefined {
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
    using earlier = this.posterior;
    this.posterior = await Posterior.of(prior, readings, this.scene.view.options.signal, earlier);
  }

  /** Goes on with another prior if, with its variances learnt, its support is greater by `margin`. Says if it was. */
  async attempt(prior: Prior<Component>, margin: number, { rounds, scene = this.scene }: Trial = {}): Promise<boolean> {
    const { signal } = scene.view.options;
    const blocks = [];
    for (const block of prior.blocks) {
      const moved = scene !== this.scene && isSource(block);
      blocks.push(moved ? { ...block, columns: await scene.view.columnsOf(block.term) } : block);
    }

    const rival = support(this.posterior) + margin;
    const first = await Posterior.of({ ...prior, blocks }, this.posterior.readings, signal, this.posterior);
    const trial = await retune(first, { rounds, rival, signal });
    const better = support(trial) > rival;
    (better ? this.posterior : trial)[Symbol.dispose]();
    if (!better) return false;

    this.posterior = trial;
    this.scene = scene;
    return true;
  }

  /** The same for a prior that needs more than its variances learnt, which `settle` does to a fit of its own. */
  async attemptSettled(
    prior: Prior<Component>,
    margin: number,
    settle: (fit: Learning) => Promise<void>,
  ): Promise<boolean> {
    const { scene, samples, posterior } = this;
    const trial = new Learning(
      scene,
      samples,
      await Posterior.of(prior, posterior.readings, scene.view.options.signal, posterior),
    );
    trial.badReadings = this.badReadings;
    await settle(trial);

    const better = support(trial.posterior) > support(posterior) + margin;
    (better ? posterior : trial.posterior)[Symbol.dispose]();
    if (!better) return false;
    this.posterior = trial.posterior;
    this.#radiated = trial.#radiated;
    return true;
  }

  async retune(rounds?: number): Promise<void> {
    this.posterior = await retune(this.posterior, { rounds, signal: this.scene.view.options.signal });
  }

  /** Leaves just these readings out from now on. */
  async leaveOut(bad: BadReading[]): Promise<void> {
    this.badReadings = bad;
    await this.adopt({ ...this.prior, noise: leavingOut({ ...this.prior.noise, shape: this.scene.noise.shape }, bad) });
  }

  /** What the lattice's patches would add to the fit as it stands, the best first. */
  async patches(): Promise<PatchGain[]> {
    const { posterior } = this;
    if (this.#search?.of !== posterior) {
      this.#search = { of: posterior, patches: await this.scene.lattice.search(posterior, this.#search?.patches) };
      const fresh = this.component("strays") ? [] : this.#search.patches;
      for (const patch of fresh) this.#beforeStrays.set(patch.index, patch);
    }
    return this.#search.patches;
  }

  /** The same for every patch, from before any strays took the gain of those round them. */
  async patchesBeforeStrays(): Promise<PatchGain[]> {
    if (!this.component("strays")) await this.patches();
    return [...this.#beforeStrays.values()].sort((a, b) => b.gain - a.gain);
  }

  /** The field of a posterior's sources. The last one that was asked for is kept. */
  radiation(posterior: Conditioned<Component> = this.posterior): Promise<Radiation> {
    if (this.#radiation?.of !== posterior) {
      this.#radiation = { of: posterior, made: radiationOf(this.scene, posterior) };
    }
    return this.#radiation.made;
  }

  readings(): Promise<Matrix> {
    return this.posterior.fitted(this.prior.blocks.filter(isSource));
  }

  /** The fitted far field, by default in the scene's directions. */
  async farField(directions: View = this.scene.directions): Promise<Matrix> {
    const { posterior } = this;
    const into = Matrix.zeros(directions.points.positionOf.length, 1);
    for (const block of posterior.prior.blocks.filter(isSource)) {
      await multiply(await directions.columnsOf(block.term), posterior.mean(block).copy("single"), { into, beta: 1 });
    }
    return into;
  }

  waves(): Promise<Modes> {
    return this.#radiated.waves ??= this.radiation().then(({ waves }) => waves());
  }

  /** Readings with no phase may have been turned since the slopes were found, and those turn with them. */
  async slopes(): Promise<Matrix> {
    const { basis, radius, view: { options } } = this.scene;
    const quietly = { ...options, outward: undefined, onProgress: undefined };
    const { slopes, of } = this.#radiated.slopes ??= {
      of: await this.readings(),
      slopes: await slopesOf(
        this.samples,
        { frequency: basis.model.frequency, radius },
        async (points) => new View(basis, points, quietly).radiate((await this.radiation()).currents),
      ),
    };
    const { groups } = this.prior.noise;
    return groups ? turnedAlike(slopes, of, turnedOnto(of, await this.readings(), groups)) : slopes;
  }

  /** Lets the waves and the slopes follow the fit, when they are next asked for. */
  renew(): void {
    this.#radiated = {};
  }

  /** A fault with these variances, linear about the fit as it stands. */
  async linearised(term: FaultTerm, variances: number | Float64Array): Promise<Component<FaultTerm>> {
    const shapes = await term.columnsAt(this.samples, this);
    if (term.kind !== "gain") return componentOf(term, shapes, variances);
    return { ...componentOf(term, shapes.copy().multiplyRows((await this.#beforeGain()).data), variances), shapes };
  }

  /** The logarithm of the range's gain at each reading. */
  async logGain(): Promise<Matrix> {
    const sum = Matrix.zeros(this.count, 1);
    for (const block of this.prior.blocks.filter(({ shapes }) => shapes)) {
      await multiply(block.shapes!, this.posterior.mean(block).copy("single"), { into: sum, beta: 1 });
    }
    return sum;
  }

  /**
   * One step of Gauss-Newton for the faults, whose columns depend on the fit. With the fitted readings f and the log
   * gain g, y = exp(g)·f is linear about the present fit as y·exp(−g₀) + g₀·f₀ = f + g·f₀.
   */
  async relinearise(): Promise<void> {
    const blocks = [];
    for (const block of this.prior.blocks) {
      blocks.push(block.term.kind === "source" ? block : await this.linearised(block.term, block.variances));
    }
    const logGain = await this.logGain();
    const read = Matrix.vector(this.samples.values).copy().multiplyRows(exponential(logGain, -1));
    const readings = (await this.posterior.turned(read, this.prior.blocks.filter(({ term }) => term.kind !== "gain")))
      .add((await this.#beforeGain()).multiplyRows(logGain.data));
    for (const block of this.prior.blocks) {
      const { secondOrder } = block.term as FaultTerm;
      if (secondOrder) readings.add(secondOrder(await this.posterior.fitted([block]), await this.readings()), -1);
    }
    await this.adopt({ blocks, noise: this.prior.noise }, readings);
  }

  #beforeGain(): Promise<Matrix> {
    return this.posterior.fitted(this.prior.blocks.filter(({ term }) => term.kind !== "gain"));
  }
}

/** exp(sign·entry) of a column, real and imaginary. */
export function exponential({ data }: Matrix, sign: number): Float64Array {
  return Float64Array.from(data, (_, at) => {
    const size = Math.exp(sign * data[at & ~1]);
    return size * (at % 2 ? Math.sin : Math.cos)(sign * data[at | 1]);
  });
}
