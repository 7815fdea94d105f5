/** The fast product: the near part exact, and the far part by nested equivalent sources (NESA) on an octree. */
import { seededRandom } from "../../common/random.ts";
import { advance, type Watch, watchStep } from "../../common/stages.ts";
import { join } from "../../geometry/clusters.ts";
import type { Cell } from "../../geometry/octree.ts";
import { batches } from "../../integrals/integrator.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { BATCH_ENTRIES, BlockMatrix, denseBlock, makeBlocks } from "./blocks.ts";
import { type Group, makeGroup, sampledEntries, type Skeleton, skeletonise } from "./skeleton.ts";
import type { Vectors } from "./vectors.ts";

const OVERSAMPLING = 3;

/** One level of the far part. */
interface Level {
  /** Takes the unknowns that its skeletons drop to those that they keep. */
  weights: BlockMatrix;
  /** Joins the skeletons of cells that are apart, but whose parents touch. */
  couplings: BlockMatrix;
}

/** How closely a matrix is kept. */
export interface Compression {
  /** The relative error of a product, at most about. */
  tolerance: number;
  /** Whether blocks may have 16 bits for each part of an entry, which halves their memory. */
  short?: boolean;
}

/** Rounding to 16 bits is relative to a block's largest entry. One above this is of a fine mesh, which needs more. */
const LARGEST_SHORT = 3;

/** A matrix in nested form. */
export class NestedMatrix implements Disposable {
  private constructor(readonly near: BlockMatrix, readonly levels: Level[]) {}

  /** Compresses the entries between touching cells of the last level of a tree, which is listed from the finest up. */
  static async compress(
    source: BlockSource,
    tree: Cell[][],
    { tolerance, short }: Compression,
    watch: Watch = {},
  ): Promise<NestedMatrix> {
    const groups = new Map<Cell, Group>();
    const fidelity = { tolerance, oversampling: OVERSAMPLING, random: seededRandom(1) };
    const depth = tree.slice(0, -1).findLastIndex((cells) => cells.some(({ partners }) => partners.length > 0)) + 1;
    const step = (index: number): Watch => watchStep(watch, index, 2 * depth + 1);
    using stack = new DisposableStack();
    const near = stack.use(await couple(source, tree[0], "neighbours", (cell) => cell.members, short, step(0)));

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
        advance(step(2 * height + 1), skeletons.length / cells.length);
      }
      const weights = skeletons.map(({ kept, dropped, weights }) =>
        denseBlock({ rows: kept, cols: dropped, into: weights })
      );
      levels.push({
        weights: stack.use(new BlockMatrix(weights)),
        couplings: stack.use(await couple(source, cells, "partners", activeOf, short, step(2 * height + 2))),
      });
    }
    stack.move();
    return new NestedMatrix(near, levels);
  }

  /** Overwrites vectors of zeros with the product. */
  async multiply(from: Vectors, to: Vectors): Promise<void> {
    await this.#addFar(0, from, to);
    await this.near.add("N", from, to);
  }

  /** The size of each diagonal entry. */
  diagonalSizes(count: number): Float64Array {
    const sizes = new Float64Array(count);
    for (const { rows, cols, entries, unit } of this.near.blocks) {
      cols.forEach((unknown, j) => {
        const at = 2 * j * (rows.length + 1);
        sizes[unknown] = unit * Math.hypot(entries[at], entries[at + 1]);
      });
    }
    return sizes;
  }

  [Symbol.dispose](): void {
    for (const part of [this.near, ...this.levels.flatMap(Object.values)]) part[Symbol.dispose]();
  }

  /** Adds the couplings of this level and those above it. Leaves `from` as it was. */
  async #addFar(height: number, from: Vectors, to: Vectors): Promise<void> {
    if (height === this.levels.length) return;
    const { weights, couplings } = this.levels[height];
    const kept = join(weights.blocks.filter(({ cols }) => cols.length > 0).map(({ rows }) => rows));
    using before = from.transposed.selectColumns(kept);
    await weights.add("N", from, from);
    await this.#addFar(height + 1, from, to);
    await couplings.add("N", from, to);
    await weights.add("T", to, to);
    from.put(kept, before);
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
  short: boolean | undefined,
  watch: Watch,
): Promise<BlockMatrix> {
  const wanted = coupledCells(cells, relation, source.symmetric)
    .map((others, i) => ({ rows: join(others.map(unknownsOf)), cols: unknownsOf(cells[i]) }))
    .filter(({ rows }) => rows.length > 0);

  const blocks = await makeBlocks(wanted, ({ rows, cols }) => rows.length * cols.length, watch, async (some) => {
    const filled = some.map(({ rows, cols }) => ({ rows, cols, into: Matrix.zeros(rows.length, cols.length) }));
    await source.fill(filled, { signal: watch.signal });
    return filled.map((block) => {
      const own = relation === "neighbours" ? block.cols.length : 0;
      return { ...denseBlock(block, short ? LARGEST_SHORT : 0), mirroredFrom: source.symmetric ? own : undefined };
    });
  });
  return new BlockMatrix(blocks);
}
