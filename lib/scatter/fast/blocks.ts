/** A sparse matrix of small dense blocks, whose product is shared among the cores. */
import type { Watch } from "../../common/stages.ts";
import { batches, type Block, inLanes } from "../../integrals/integrator.ts";
import { roundsOf } from "../../linalg/crew.ts";
import { Matrix, release } from "../../linalg/matrix.ts";
import type { LinearOperator } from "../prepared.ts";
import type { DenseBlock } from "./block_tasks.ts";
import { hire, type Job } from "./trades.ts";
import { Vectors } from "./vectors.ts";

/** Entries filled in one call. */
export const BATCH_ENTRIES = 4e6;

/** Entries in one task. Its blocks are neighbours, so that the vectors which they share stay in the cache. */
const GROUP_ENTRIES = 3e5;

const LARGEST_SHORT = 2 ** 15 - 1;

/** A block that takes over the storage of `into`. If no entry is above `shortUpTo` it has 16 bits for each part. */
export function denseBlock({ rows, cols, into }: Block, shortUpTo = 0): DenseBlock {
  const entries = into.data as Float32Array;
  let largest = 0;
  for (let i = 0; shortUpTo > 0 && i < entries.length; i++) largest = Math.max(largest, Math.abs(entries[i]));
  if (!(largest > 0 && largest <= shortUpTo)) return { rows, cols, entries, unit: 1 };

  // V8 collects without pause once its buffers pass about 8 GB, but does not count those that are shared.
  const shorts = new Int16Array(new SharedArrayBuffer(2 * entries.length)), perUnit = LARGEST_SHORT / largest;
  // The offset makes the cut to a whole number a rounding.
  for (let i = 0; i < entries.length; i++) shorts[i] = (entries[i] * perUnit + 65536.5) | 0;
  into[Symbol.dispose]();
  return { rows, cols, entries: shorts, unit: 1 / perUnit };
}

/** Makes a block for each item, a batch at a time. Two batches overlap, so that the GPU and the host both have work. */
export async function makeBlocks<Item>(
  items: Item[],
  entriesOf: (item: Item) => number,
  watch: Watch,
  make: (batch: Item[]) => Promise<DenseBlock[]>,
): Promise<DenseBlock[]> {
  const calls = batches(items, BATCH_ENTRIES, entriesOf), made: DenseBlock[][] = [];
  await inLanes([...calls.keys()], 2, watch, async (call) => void (made[call] = await make(calls[call])));
  return made.flat();
}

export class BlockMatrix implements Disposable {
  readonly #groups: DenseBlock[][];
  readonly #job: Job<"multiplyBlocks">;
  readonly #rounds: Partial<Record<"N" | "T", Uint32Array[]>> = {};

  /** It owns the blocks, whose neighbours should lie near them in the list. */
  constructor(readonly blocks: DenseBlock[]) {
    this.#groups = batches(blocks, GROUP_ENTRIES, ({ entries }) => entries.length / 2);
    this.#job = hire("multiplyBlocks", this.#groups);
  }

  /** Adds op(A)·`from` to `to`. They may be the same vectors, if no unknown is both a row and a column. */
  async add(operation: "N" | "T", from: Vectors, to: Vectors): Promise<void> {
    const written = ({ rows, cols, mirroredFrom }: DenseBlock): Uint32Array[] =>
      operation === "T" ? [cols] : mirroredFrom === undefined ? [rows] : [rows, cols];
    this.#rounds[operation] ??= roundsOf(this.#groups.length, to.length, (i) => this.#groups[i].flatMap(written));
    for (const groups of this.#rounds[operation]) {
      await this.#job.run({ operation, from: from.transposed, to: to.transposed, groups });
    }
  }

  [Symbol.dispose](): void {
    this.#job[Symbol.dispose]();
    for (const { entries } of this.blocks) release(entries);
  }
}

/** An operator that adds its product to transposed vectors, which start as zeros. It owns `parts`. */
export function operatorOf(add: (from: Vectors, to: Vectors) => Promise<void>, parts: Disposable[]): LinearOperator {
  const turn = hire("transposeVectors", null);
  return {
    async apply(x: Matrix): Promise<Matrix> {
      using to = new Vectors(Matrix.zeros(x.cols, x.rows));
      // The product takes over the storage of the vectors that it is made from.
      const product = Matrix.zeros(x.rows, x.cols), from = new Matrix(x.cols, x.rows, product.data);
      await turn.run({ tall: x, wide: from, back: false });
      await add(new Vectors(from), to);
      await turn.run({ tall: product, wide: to.transposed, back: true });
      return product;
    },
    [Symbol.dispose](): void {
      for (const part of [...parts, turn]) part[Symbol.dispose]();
    },
  };
}
