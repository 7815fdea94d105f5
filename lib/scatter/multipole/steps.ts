/** The steps of a multipole product. Each is a number of tasks, which workers may do side by side on shared storage. */
import { timesReal } from "../../../ffi/direct.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { Scratch } from "../fast/vectors.ts";
import { directionCount, Harmonics } from "./harmonics.ts";
import type { Level } from "./levels.ts";
import { shift, translate } from "./ring.ts";
import { tabulate } from "./translator.ts";

/** All that the workers share. A matrix in it has a row for each right-hand side of each cell. */
export interface Workspace {
  wavenumber: number;
  floor: boolean;
  levels: Level[];
  /** Each level's translators. */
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
    tables: levels.map(({ rings, offsets }) => directionCount(rings) * offsets.length),
    coefficients: levels.map(({ cells, degree }) => width * cells * new Harmonics(degree).count),
    amplitudes: [0, 1].map((above) => Math.max(0, ...amplitudes(above))),
  };
}

/** One worker's view of a workspace. */
export class Steps {
  readonly #harmonics: Harmonics[];
  readonly #scratch = Array.from({ length: 8 }, () => new Scratch());

  constructor(readonly workspace: Workspace) {
    this.#harmonics = workspace.levels.map(({ degree }) => new Harmonics(degree));
  }

  /** The tasks of a step, the longest first. */
  tasks(step: Step): (() => void)[] {
    const { levels, tables, wavenumber, floor } = this.workspace, { rings, offsets, order } = levels[step.height];
    if (step.name === "spread" || step.name === "collect") {
      return Array.from(
        { length: this.#harmonics[step.height + step.above].modes },
        (_, mode) => () => this.#legendre(step, mode),
      );
    }
    const all = [...rings.keys()].sort((a, b) => rings[b].points - rings[a].points);
    if (step.name === "tabulate") {
      return all.map((i) => () => tabulate(rings[i], offsets, order, wavenumber, tables[step.height]));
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

  /** Overwrites `samples` with `sign` times those of the amplitudes, and returns it. */
  #sample(step: Step, above: number, ring: number, component: number, samples: Matrix, sign = 1): Matrix {
    const table = this.#harmonics[step.height + above].fourier(
      this.workspace.levels[step.height].rings[ring],
      component,
    );
    timesReal(this.#amplitudes(step, above, ring, component), table, "N", samples, sign);
    return samples;
  }

  /** Overwrites the amplitudes with those of `samples`, times the quadrature's weight. */
  #project(step: Step, above: number, ring: number, component: number, samples: Matrix): void {
    const own = this.workspace.levels[step.height].rings[ring];
    const table = this.#harmonics[step.height + above].fourier(own, component);
    timesReal(samples, table, "T", this.#amplitudes(step, above, ring, component), own.weight);
  }

  /** Gives the parents the sum of their cells' fields. */
  #up(step: Step, ring: number): void {
    const { levels, wavenumber } = this.workspace, { height, width } = step, level = levels[height];
    const own = this.#scratch[0].take(width * level.cells, level.rings[ring].points);
    const parents = this.#scratch[1].take(width * levels[height + 1].cells, own.cols);
    for (const component of [0, 1]) {
      parents.data.fill(0, 0, 2 * parents.rows * parents.cols);
      shift("up", level, level.rings[ring], wavenumber, this.#sample(step, 0, ring, component, own), parents);
      this.#project(step, 1, ring, component, parents);
    }
  }

  /** Replaces the cells' own fields with those that reach them, on a ring and over a floor on its mirror image too. */
  #down(step: Step, together: number[]): void {
    const { levels, tables, wavenumber, floor } = this.workspace, { height, width } = step, level = levels[height];
    const rows = width * level.cells, { points } = level.rings[together[0]];
    const outgoing = together.map((ring, i) =>
      [0, 1].map((component) => {
        const samples = this.#scratch[4 + 2 * i + component].take(floor ? 2 * rows : rows, points + 1);
        this.#sample(step, 0, ring, component, samples.block(0, 0, rows, points));
        // An image's far field is that on the mirrored ring, with the φ component reversed.
        if (floor) {
          this.#sample(
            step,
            0,
            together.at(-1 - i)!,
            component,
            samples.block(rows, 0, rows, points),
            1 - 2 * component,
          );
        }
        return samples;
      })
    );
    together.forEach((ring, i) => {
      const incoming = [0, 1].map((component) => this.#scratch[2 * component].take(rows, points));
      translate(level, level.rings[ring], tables[height], outgoing[i], incoming);
      incoming.forEach((samples, component) => {
        if (height + 1 < levels.length) {
          const parents = this.#scratch[1].take(width * levels[height + 1].cells, points);
          shift("down", level, level.rings[ring], wavenumber, samples, this.#sample(step, 1, ring, component, parents));
        }
        this.#project(step, 0, ring, component, samples);
      });
    });
  }
}
