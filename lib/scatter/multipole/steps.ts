/** The steps of a multipole product. Each is a number of tasks, which workers may do side by side on shared storage. */
import { timesReal } from "../../../ffi/direct.ts";
import { ONE, scaled } from "../../common/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { Scratch } from "../fast/vectors.ts";
import { exchange, type Images } from "./exchange.ts";
import { tabulate } from "./factors.ts";
import { directionCount, Harmonics } from "./harmonics.ts";
import type { Level } from "./levels.ts";

/** All that the workers share. A matrix in it has a row for each right-hand side of each cell. */
export interface Workspace {
  wavenumber: number;
  floor: boolean;
  levels: Level[];
  /** Each level's factors × directions. */
  tables: Float32Array[];
  /** Each level's harmonics: of the cells' own fields on the way up, and of the fields on them on the way down. */
  coefficients: Float32Array[];
  /** The amplitudes of the modes on the rings of the level at hand: for its cells, and for their parents. */
  amplitudes: Float32Array[];
}

/** A step on the rings of one level. */
export interface Step {
  /** "spread" takes coefficients to amplitudes, and "collect" takes them back. "up" and "down" work on amplitudes. */
  name: "tabulate" | "spread" | "collect" | "up" | "down";
  height: number;
  /** Whether "spread" or "collect" is for the cells (0) or for their parents (1). */
  above: number;
  /** The number of right-hand sides. */
  width: number;
}

/** The complex entries of a workspace's arrays, for this many right-hand sides. */
export function workspaceSizes(
  levels: Level[],
  width: number,
): Record<"tables" | "coefficients" | "amplitudes", number[]> {
  const amplitudes = (above: number): number[] =>
    levels.slice(above).map(({ cells, degree }, height) =>
      width * cells * 2 * (2 * degree + 1) * levels[height].rings.length
    );
  return {
    tables: levels.map(({ rings, factors }) => directionCount(rings) * factors.length),
    coefficients: levels.map(({ cells, degree }) => width * cells * new Harmonics(degree).count),
    amplitudes: [0, 1].map((above) => Math.max(0, ...amplitudes(above))),
  };
}

/** One worker's view of a workspace. */
export class Steps {
  readonly #harmonics: Harmonics[];
  readonly #scratch = Array.from({ length: 3 }, () => [new Scratch(), new Scratch()]);

  constructor(readonly workspace: Workspace) {
    this.#harmonics = workspace.levels.map(({ degree }) => new Harmonics(degree));
  }

  /** The tasks of a step, the longest first. */
  tasks(step: Step): (() => void)[] {
    const { levels, wavenumber, floor } = this.workspace, { rings, factors, order } = levels[step.height];
    if (step.name === "spread" || step.name === "collect") {
      return Array.from(
        { length: this.#harmonics[step.height + step.above].modes },
        (_, mode) => () => this.#legendre(step, mode),
      );
    }
    const all = [...rings.keys()].sort((a, b) => rings[b].points - rings[a].points);
    if (step.name === "tabulate") {
      return all.map((i) => () => tabulate(factors, rings[i], order, wavenumber, this.#factors(step, i)));
    }
    if (step.name === "up") return all.map((i) => () => this.#up(step, i));
    if (!floor) return all.map((i) => () => this.#down(step, [i]));
    const mirror = (i: number): number => rings.length - 1 - i;
    return all.filter((i) => i <= mirror(i)).map((i) => () => this.#down(step, [...new Set([i, mirror(i)])]));
  }

  #legendre({ name, height, above, width }: Step, mode: number): void {
    const { levels, coefficients, amplitudes } = this.workspace, harmonics = this.#harmonics[height + above];
    const rows = width * levels[height + above].cells, table = harmonics.legendre(mode, levels[height].rings);
    const own = new Matrix(rows, harmonics.count, coefficients[height + above]).columnRange(
      harmonics.firstOf(mode),
      table.rows,
    );
    const onRings = new Matrix(rows, table.cols, amplitudes[above].subarray(2 * mode * rows), harmonics.modes * rows);
    if (name === "spread") timesReal(own, table, "N", onRings);
    else timesReal(onRings, table, "T", own);
  }

  /** One component's amplitudes on a ring. */
  #amplitudes({ height, width }: Step, above: number, ring: number, component: number): Matrix {
    const rows = width * this.workspace.levels[height + above].cells, { modes } = this.#harmonics[height + above];
    return new Matrix(
      rows,
      modes,
      this.workspace.amplitudes[above].subarray(2 * (2 * ring + component) * modes * rows),
    );
  }

  /** The factors for the directions of a ring. */
  #factors({ height }: Step, ring: number): Matrix {
    const { factors, rings } = this.workspace.levels[height], { first, points } = rings[ring];
    return new Matrix(factors.length, directionCount(rings), this.workspace.tables[height]).columnRange(first, points);
  }

  /**
   * The samples on a ring, for both components, with the spare column of `exchange`: the cells', and if they are wanted
   * then their parents'.
   */
  #sample(step: Step, ring: number, withParents: boolean, scratch: Scratch[]): Matrix[] {
    const own = this.workspace.levels[step.height].rings[ring];
    return scratch.map((room, component) => {
      const parts = (withParents ? [0, 1] : [0]).map((above) => this.#amplitudes(step, above, ring, component));
      const samples = room.take(parts.reduce((sum, { rows }) => sum + rows, 0), own.points + 1);
      parts.forEach((amplitudes, above) => {
        const table = this.#harmonics[step.height + above].fourier(own, component);
        timesReal(amplitudes, table, "N", samples.block(above * parts[0].rows, 0, amplitudes.rows, own.points));
      });
      return samples;
    });
  }

  /** Overwrites the amplitudes of the cells (0) or their parents (1) with what they take of these samples. */
  #receive(step: Step, above: number, ring: number, samples: Matrix[], images?: Images): void {
    const { levels } = this.workspace, { height, width } = step, { rings, up, down } = levels[height];
    const received = this.#scratch[2].map((room) =>
      room.take(width * levels[height + above].cells, rings[ring].points)
    );
    exchange(above ? up : down, this.#factors(step, ring), width, samples, received, images);
    received.forEach((own, component) => {
      const table = this.#harmonics[height + above].fourier(rings[ring], component);
      timesReal(own, table, "T", this.#amplitudes(step, above, ring, component), rings[ring].weight);
    });
  }

  /** Gives the parents the sum of their cells' fields. */
  #up(step: Step, ring: number): void {
    this.#receive(step, 1, ring, this.#sample(step, ring, false, this.#scratch[0]));
  }

  /**
   * Replaces the cells' own fields with those that reach them, on a ring and over a floor on its mirror image too.
   * An image's far field is that on the mirrored ring, with the φ component reversed.
   */
  #down(step: Step, together: number[]): void {
    const { levels } = this.workspace, { mirror } = levels[step.height];
    const samples = together.map((ring, i) =>
      this.#sample(step, ring, step.height + 1 < levels.length, this.#scratch[i])
    );
    together.forEach((ring, i) => {
      const [theta, phi] = mirror?.[ring] ?? [ONE, ONE];
      this.#receive(step, 0, ring, samples[i], { samples: samples.at(-1 - i)!, strengths: [theta, scaled(phi, -1)] });
    });
  }
}
