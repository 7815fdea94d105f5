/** The steps of a multipole product. Each is a number of tasks, which workers may do side by side on shared storage. */
import { timesReal } from "../../../ffi/direct.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { Scratch } from "../fast/vectors.ts";
import { exchange } from "./exchange.ts";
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

/** The fields of a level's cells (0) or of their parents (1), on one of its rings. */
interface Part {
  above: number;
  ring: number;
  /** An image's far field is that on the mirrored ring, with the φ component reversed. */
  image?: boolean;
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

  /** The samples on a ring of each of the parts in turn, for both components, with the spare column of `exchange`. */
  #sample(step: Step, parts: Part[], scratch: Scratch[]): Matrix[] {
    const { rings, mirror } = this.workspace.levels[step.height], { points } = rings[parts[0].ring];
    return scratch.map((room, component) => {
      const amplitudes = parts.map(({ above, ring }) => this.#amplitudes(step, above, ring, component));
      const samples = room.take(amplitudes.reduce((sum, { rows }) => sum + rows, 0), points + 1);
      let row = 0;
      parts.forEach(({ above, ring, image }, i) => {
        const table = this.#harmonics[step.height + above].fourier(rings[ring], component);
        const into = samples.block(row, 0, amplitudes[i].rows, points);
        timesReal(amplitudes[i], table, "N", into, image && component === 1 ? -1 : 1);
        if (image && mirror) into.scale(mirror[rings.length - 1 - ring][component]);
        row += into.rows;
      });
      return samples;
    });
  }

  /** Overwrites a part's amplitudes with what its cells take of these samples, times the quadrature's weight. */
  #receive(step: Step, { above, ring }: Part, samples: Matrix[]): void {
    const { levels } = this.workspace, { height, width } = step, { rings, up, down } = levels[height];
    const received = this.#scratch[2].map((room) =>
      room.take(width * levels[height + above].cells, rings[ring].points)
    );
    exchange(above ? up : down, this.#factors(step, ring), width, samples, received);
    received.forEach((own, component) => {
      const table = this.#harmonics[height + above].fourier(rings[ring], component);
      timesReal(own, table, "T", this.#amplitudes(step, above, ring, component), rings[ring].weight);
    });
  }

  /** Gives the parents the sum of their cells' fields. */
  #up(step: Step, ring: number): void {
    this.#receive(step, { above: 1, ring }, this.#sample(step, [{ above: 0, ring }], this.#scratch[0]));
  }

  /** Replaces the cells' own fields with those that reach them, on a ring and over a floor on its mirror image too. */
  #down(step: Step, together: number[]): void {
    const { levels, floor } = this.workspace;
    const samples = together.map((ring, i) => {
      const parts: Part[] = [{ above: 0, ring }];
      if (floor) parts.push({ above: 0, ring: together.at(-1 - i)!, image: true });
      if (step.height + 1 < levels.length) parts.push({ above: 1, ring });
      return this.#sample(step, parts, this.#scratch[i]);
    });
    together.forEach((ring, i) => this.#receive(step, { above: 0, ring }, samples[i]));
  }
}
