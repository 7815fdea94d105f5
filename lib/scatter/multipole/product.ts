/**
 * The multilevel fast multipole product (Song, Lu and Chew, 1997), for the cells of a level that do not touch.
 *
 * Fields are kept as spherical harmonics, and become plane waves only a ring at a time. No operator belongs to a single
 * cell, so nearly all the work is products of matrices, with the right-hand sides of many cells as their rows.
 */
import { blasThreads, withOneThread } from "../../../ffi/call.ts";
import { library } from "../../../ffi/library.ts";
import { type Watch, watchStep } from "../../common/stages.ts";
import { ask } from "../../common/workers.ts";
import type { Cell } from "../../geometry/octree.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import { Scratch, Vectors } from "../fast/vectors.ts";
import type { LinearOperator } from "../prepared.ts";
import { Harmonics } from "./harmonics.ts";
import type { Level } from "./levels.ts";
import { cellPatterns } from "./patterns.ts";
import { type Step, type Workspace, workspaceSizes } from "./steps.ts";

/** Right-hand sides in one pass. More are quicker, and are taken as far as the shared entries stay under a limit. */
const PASS = { widths: [32, 24], narrowest: 16, entries: 1e8 };

/** The finest level has about a dozen rings to share out. */
const MOST_WORKERS = 12;

/** What a worker's runtime takes, in complex entries. */
const WORKER_ENTRIES = 4e6;

function sharedEntries(levels: Level[], width: number): number {
  return Object.values(workspaceSizes(levels, width)).flat().reduce((sum, size) => sum + size);
}

function passWidth(levels: Level[]): number {
  return PASS.widths.find((width) => sharedEntries(levels, width) <= PASS.entries) ?? PASS.narrowest;
}

/** The complex entries that a product on these levels holds, with its workers. */
export function multipoleEntries(levels: Level[], unknowns: number, columns: number, floor: boolean): number {
  if (levels.length === 0) return 0;
  const width = Math.min(columns, passWidth(levels)), [{ degree, cells, order }] = levels;
  // A worker has the samples of one ring coming and going, in two components; or of two rings with their images.
  const ring = (floor ? 11 : 4.5) * width * cells * (2 * order + 2);
  const workers = Math.min(MOST_WORKERS, navigator.hardwareConcurrency);
  return 2 * unknowns * new Harmonics(degree).count + sharedEntries(levels, width) + workers * (WORKER_ENTRIES + ring);
}

function shared(entries: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(8 * entries));
}

/** The far part of a matrix. */
export class MultipoleProduct implements LinearOperator {
  readonly #scratch = new Scratch();
  readonly #workers = Array.from(
    { length: Math.min(MOST_WORKERS, blasThreads()) },
    () => new Worker(new URL("./step_worker.ts", import.meta.url), { type: "module" }),
  );

  private constructor(
    readonly leaves: Uint32Array[],
    readonly patterns: Record<"sources" | "tests", Matrix>,
    readonly workspace: Workspace,
    readonly signal?: AbortSignal,
  ) {}

  /** `leaves` are the cells of the first of the levels. */
  static async prepare(
    source: BlockSource,
    leaves: Cell[],
    levels: Level[],
    watch: Watch = {},
  ): Promise<MultipoleProduct> {
    const sources = await cellPatterns(source, "sources", leaves, levels[0].degree, watchStep(watch, 0, 2));
    const tests = await cellPatterns(source, "tests", leaves, levels[0].degree, watchStep(watch, 1, 2));
    const { wavenumber, ground } = source.space,
      { tables, coefficients, amplitudes } = workspaceSizes(levels, passWidth(levels));
    const workspace = {
      wavenumber,
      floor: ground !== undefined,
      levels,
      tables: tables.map(shared),
      coefficients: coefficients.map(shared),
      amplitudes: amplitudes.map(shared),
    };
    using stack = new DisposableStack();
    const members = leaves.map(({ members }) => members);
    const product = stack.use(new MultipoleProduct(members, { sources, tests }, workspace, watch.signal));
    await product.#tell({ workspace, blas: library().path });
    for (const height of levels.keys()) await product.#run({ name: "tabulate", height, above: 0, width: 0 });
    stack.move();
    return product;
  }

  async apply(x: Matrix): Promise<Matrix> {
    const result = Matrix.zeros(x.rows, x.cols),
      width = Math.ceil(x.cols / Math.ceil(x.cols / passWidth(this.workspace.levels)));
    for (let first = 0; first < x.cols; first += width) {
      using vectors = new Vectors(x.columnRange(first, Math.min(width, x.cols - first)).transpose());
      await this.#pass(vectors);
      using product = vectors.transposed.transpose();
      result.columnRange(first, product.cols).assign(product);
    }
    return result;
  }

  [Symbol.dispose](): void {
    for (const worker of this.#workers) worker.terminate();
    for (const matrix of Object.values(this.patterns)) matrix[Symbol.dispose]();
  }

  /** Overwrites the vectors with their product. */
  async #pass(vectors: Vectors): Promise<void> {
    const { leaves, patterns: { sources, tests } } = this, { width } = vectors;
    const coefficients = new Matrix(width * leaves.length, sources.rows, this.workspace.coefficients[0]);
    for (let cell = 0, first = 0; cell < leaves.length; first += leaves[cell++].length) {
      const own = vectors.gather(leaves[cell], this.#scratch), into = coefficients.rowRange(cell * width, width);
      await multiply(own, sources.columnRange(first, own.cols), { right: "T", into });
    }
    await withOneThread(() => this.#sweep(0, width));
    for (let cell = 0, first = 0; cell < leaves.length; first += leaves[cell++].length) {
      const into = this.#scratch.take(width, leaves[cell].length);
      await multiply(coefficients.rowRange(cell * width, width), tests.columnRange(first, into.cols), { into });
      vectors.put(leaves[cell], into);
    }
  }

  /** Replaces the harmonics of the cells' own fields with those of the fields that reach them from this level and above. */
  async #sweep(height: number, width: number): Promise<void> {
    const run = (name: Step["name"], above = 0): Promise<void> => this.#run({ name, height, above, width });
    if (height + 1 < this.workspace.levels.length) {
      await run("spread");
      await run("up");
      await run("collect", 1);
      await this.#sweep(height + 1, width);
      await run("spread", 1);
    }
    // The levels above have overwritten the amplitudes, which are cheaper to make again than to keep.
    await run("spread");
    await run("down");
    await run("collect");
  }

  #run(step: Step): Promise<void> {
    this.signal?.throwIfAborted();
    return this.#tell({ step, taken: new Int32Array(new SharedArrayBuffer(4)) });
  }

  async #tell(message: unknown): Promise<void> {
    await Promise.all(this.#workers.map((worker) => ask(worker, message)));
  }
}
