import type { Watch } from "../common/stages.ts";
import type { Complex } from "../common/vector.ts";
import type { Matrix } from "../linalg/matrix.ts";
import type { Elements } from "./elements.ts";

/** Where the integrals run. "auto" takes WebGPU if it works and is the faster. */
export type Backend = "auto" | "webgpu" | "cpu";

/**
 * With G = exp(−jkR)/(4πR), and a and b real current distributions:
 * "L" is ∫a·E/η for the electric current b, which is −jk∫∫(a·b − div a div b/k²)G;
 * "K" is ∫a·E for the magnetic current b, which is −∫∫a·(∇G × b). Both are symmetric in a and b.
 */
export type Operator = "L" | "K";

/** An operator between two lists of elements. The sources are RWG functions, plain or rotated. */
export interface Kernel {
  operator: Operator;
  wavenumber: number;
  /** α in nepers a metre, which makes the wavenumber k − jα. It needs plain RWG functions as tests and sources. */
  attenuation?: number;
  tests: Elements;
  sources: Elements;
  /** For L between plain RWG functions: each test adds this real multiple of K with n × f, at half the cost of a pass. */
  blend?: Float64Array;
  /** A complex factor on each test's entries, and one on each source's; 1 if absent. */
  weights?: { tests?: Float64Array; sources?: Float64Array };
}

/** Entry (i, j) of `into` is for test `rows[i]` and source `cols[j]`. */
export interface Block {
  rows: Uint32Array;
  cols: Uint32Array;
  into: Matrix;
}

/** Point currents: x, y, z of each, and the real and then the imaginary vector of its moment. */
export interface PointCurrents {
  positions: Float64Array;
  moments: Float64Array;
}

/** The field of point currents at positions, or at unit directions if `far`. */
export interface Radiation {
  operator: Operator;
  wavenumber: number;
  sources: PointCurrents;
  targets: Float64Array;
  far: boolean;
}

/** The regular integrals, by three points on each triangle. `Reaction` puts right the pairs too close for that. */
export interface Integrator extends Disposable {
  readonly backend: "webgpu" | "cpu";
  /** Overwrites each block. */
  fill(kernel: Kernel, blocks: Block[], watch?: Watch): Promise<void>;
  /** For each target, the real and then the imaginary vector of the field. */
  radiate(radiation: Radiation, watch?: Watch): Promise<Float64Array>;
}

/** The complex factor of one element. */
export function weightOf(weights: Float64Array | undefined, index: number): Complex {
  return weights ? [weights[2 * index], weights[2 * index + 1]] : [1, 0];
}

/** Cuts blocks into pieces of at most `rows` × `cols`. */
export function tiles(blocks: Block[], rows: number, cols: number): Block[] {
  const pieces: Block[] = [];
  for (const block of blocks) {
    for (let j = 0; j < block.cols.length; j += cols) {
      for (let i = 0; i < block.rows.length; i += rows) {
        const piece = { rows: block.rows.subarray(i, i + rows), cols: block.cols.subarray(j, j + cols) };
        pieces.push({ ...piece, into: block.into.block(i, j, piece.rows.length, piece.cols.length) });
      }
    }
  }
  return pieces;
}

/** Groups consecutive items so that no group of several costs more than `limit`. */
export function batches<T>(items: T[], limit: number, cost: (item: T) => number): T[][] {
  const groups: T[][] = [];
  let spent = Infinity;
  for (const item of items) {
    spent += cost(item);
    if (spent > limit) {
      groups.push([]);
      spent = cost(item);
    }
    groups.at(-1)!.push(item);
  }
  return groups;
}

/** Does the jobs, `lanes` at a time, and waits for every lane to stop even if one fails. */
export function inLanes<T>(jobs: T[], lanes: number, watch: Watch, work: (job: T) => Promise<void>): Promise<void> {
  return inSpans(jobs.length, (start) => start + 1, lanes, watch, (start) => work(jobs[start]));
}

/** The same for `count` items, in spans whose length is chosen as each begins: `endOf` gives its end from its start. */
export async function inSpans(
  count: number,
  endOf: (start: number) => number,
  lanes: number,
  watch: Watch,
  work: (start: number, end: number) => Promise<void>,
): Promise<void> {
  let started = 0, finished = 0;
  const outcomes = await Promise.allSettled(Array.from({ length: lanes }, async () => {
    try {
      while (started < count) {
        watch.signal?.throwIfAborted();
        const start = started;
        const end = started = Math.min(count, endOf(start));
        await work(start, end);
        finished += end - start;
        watch.onFraction?.(finished / count);
      }
    } finally {
      started = count;
    }
  }));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}
