/** The fast product: the near part exact, and the far part by nested equivalent sources (NESA) on an octree. */
import { seededRandom } from "../../common/random.ts";
import { advance, type Watch, watchStep } from "../../common/stages.ts";
import { join } from "../../geometry/clusters.ts";
import type { Cell } from "../../geometry/octree.ts";
import { batches, type Block } from "../../integrals/integrator.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import type { LinearOperator } from "../prepared.ts";
import { type Group, makeGroup, sampledEntries, type Skeleton, skeletonise } from "./skeleton.ts";
import { Scratch, Vectors } from "./vectors.ts";

const OVERSAMPLING = 3;

/** Entries filled in one call while compressing. */
export const BATCH_ENTRIES = 8e6;

/** A[rows, cols]. Its first `own` rows are `cols` again; in a symmetric matrix the rest stand for their transpose too. */
interface Coupling extends Block {
  own: number;
}

/** One level of the far part. Its couplings join the skeletons of cells that are apart, but whose parents touch. */
interface Level {
  skeletons: Skeleton[];
  couplings: Coupling[];
}

/** A matrix in nested form. */
export class NestedMatrix implements LinearOperator {
  readonly #few = new Scratch();
  readonly #many = new Scratch();

  private constructor(readonly symmetric: boolean, readonly near: Coupling[], readonly levels: Level[]) {}

  /**
   * Compresses the entries between touching cells of the last level of a tree, which is listed from the finest level up.
   * Products then have a relative error of at most about `tolerance`.
   */
  static async compress(
    source: BlockSource,
    tree: Cell[][],
    tolerance: number,
    watch: Watch = {},
  ): Promise<NestedMatrix> {
    const groups = new Map<Cell, Group>();
    const fidelity = { tolerance, oversampling: OVERSAMPLING, random: seededRandom(1) };
    const depth = tree.slice(0, -1).findLastIndex((cells) => cells.some(({ partners }) => partners.length > 0)) + 1;
    const near = await couple(
      source,
      tree[0],
      "neighbours",
      (cell) => cell.members,
      watchStep(watch, 0, 2 * depth + 1),
    );
    const activeOf = (cell: Cell): Uint32Array => groups.get(cell)!.active, levels: Level[] = [];
    for (const [height, cells] of tree.slice(0, depth).entries()) {
      for (const cell of cells) {
        groups.set(cell, makeGroup(height === 0 ? cell.members : join(cell.children.map(activeOf)), source.centres));
      }
      const cellOf = new Map(cells.map((cell) => [groups.get(cell)!, cell])), skeletons: Skeleton[] = [];
      const reach = reachOf(tree.at(-1)!, tree.length - 1 - height);
      const apart = (group: Group): Group[] => {
        const cell = cellOf.get(group)!, touching = new Set(cell.neighbours);
        return reach.get(cell)!.filter((other) => !touching.has(other)).map((other) => groups.get(other)!);
      };
      for (
        const batch of batches([...cellOf.keys()], BATCH_ENTRIES, (g) => sampledEntries(g.active.length, fidelity))
      ) {
        skeletons.push(...await skeletonise(source, batch, apart, fidelity, watch.signal));
        advance(watchStep(watch, 2 * height + 1, 2 * depth + 1), skeletons.length / cells.length);
      }
      const couplings = await couple(
        source,
        cells,
        "partners",
        activeOf,
        watchStep(watch, 2 * height + 2, 2 * depth + 1),
      );
      levels.push({ skeletons, couplings });
    }
    return new NestedMatrix(source.symmetric, near, levels);
  }

  /** A·X; or the near part's product alone. */
  async apply(x: Matrix, part: "whole" | "near" = "whole"): Promise<Matrix> {
    using input = new Vectors(x.transpose());
    using output = new Vectors(Matrix.zeros(x.cols, x.rows));
    if (part === "whole") await this.#applyFar(0, input, output);
    await this.#couple(this.near, input, output);
    return output.transposed.transpose();
  }

  /** The diagonal entries, as a column. */
  diagonal(): Matrix {
    const result = Matrix.zeros(this.near.reduce((sum, { own }) => sum + own, 0), 1);
    for (const { cols, into } of this.near) cols.forEach((unknown, j) => result.set(unknown, 0, ...into.get(j, j)));
    return result;
  }

  [Symbol.dispose](): void {
    for (const { into } of [...this.near, ...this.levels.flatMap(({ couplings }) => couplings)]) into[Symbol.dispose]();
  }

  /** Adds the couplings of this level and those above it. Leaves the input as it was. */
  async #applyFar(height: number, input: Vectors, output: Vectors): Promise<void> {
    if (height === this.levels.length) return;
    const { skeletons, couplings } = this.levels[height], kept = join(skeletons.map(({ kept }) => kept));
    using before = input.transposed.selectColumns(kept);
    for (const { kept, dropped, weights } of skeletons) await this.#transfer(input, dropped, weights, "T", input, kept);
    await this.#applyFar(height + 1, input, output);
    await this.#couple(couplings, input, output);
    for (const { kept, dropped, weights } of skeletons) {
      await this.#transfer(output, kept, weights, "N", output, dropped);
    }
    input.put(kept, before);
  }

  async #couple(couplings: Coupling[], input: Vectors, output: Vectors): Promise<void> {
    for (const { rows, cols, into: block, own } of couplings) {
      await this.#transfer(input, cols, block, "T", output, rows);
      if (!this.symmetric) continue;
      await this.#transfer(input, rows.subarray(own), block.rowRange(own, rows.length - own), "N", output, cols);
    }
  }

  /** to[targets] += from[sources]·op(block), the vectors being rows. */
  async #transfer(
    from: Vectors,
    sources: Uint32Array,
    block: Matrix,
    right: "N" | "T",
    to: Vectors,
    targets: Uint32Array,
  ): Promise<void> {
    if (sources.length * targets.length === 0) return;
    const into = this.#many.take(to.width, targets.length);
    to.add(targets, await multiply(from.gather(sources, this.#few), block, { right, into }));
  }
}

/** For each cell that is `depth` levels under `top`, the cells of its level whose ancestors there touch its own. */
function reachOf(top: Cell[], depth: number): Map<Cell, Cell[]> {
  const under = (cells: Cell[], depth: number): Cell[] =>
    depth === 0 ? cells : under(cells.flatMap(({ children }) => children), depth - 1);
  return new Map(top.flatMap((ancestor) => {
    const reach = under(ancestor.neighbours, depth);
    return under([ancestor], depth).map((cell) => [cell, reach] as const);
  }));
}

/** For each cell, the cells that it is coupled to: itself first if it is one, and of a symmetric pair only the later. */
export function coupledCells(cells: Cell[], relation: "neighbours" | "partners", symmetric: boolean): Cell[][] {
  const place = new Map(cells.map((cell, i) => [cell, i]));
  return cells.map((cell, i) => [
    ...(relation === "neighbours" ? [cell] : []),
    ...cell[relation].filter((other) => symmetric ? place.get(other)! > i : other !== cell),
  ]);
}

async function couple(
  source: BlockSource,
  cells: Cell[],
  relation: "neighbours" | "partners",
  unknownsOf: (cell: Cell) => Uint32Array,
  watch: Watch,
): Promise<Coupling[]> {
  const couplings = coupledCells(cells, relation, source.symmetric).map((others, i): Coupling => {
    const rows = join(others.map(unknownsOf)), cols = unknownsOf(cells[i]);
    return {
      rows,
      cols,
      into: Matrix.zeros(rows.length, cols.length),
      own: relation === "neighbours" ? cols.length : 0,
    };
  });
  const calls = batches(couplings, 2 * BATCH_ENTRIES, ({ rows, cols }) => rows.length * cols.length);
  for (const [call, blocks] of calls.entries()) await source.fill(blocks, watchStep(watch, call, calls.length));
  return couplings;
}
