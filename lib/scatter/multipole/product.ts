/**
 * The multilevel fast multipole product (Song, Lu and Chew, 1997), for the cells of a level that do not touch.
 *
 * Fields are kept as spherical harmonics, and become plane waves only a ring at a time. No operator belongs to a single
 * cell, so nearly all the work is products of matrices, with the right-hand sides of many cells as their rows.
 */
import { evenRuns } from "../../common/runs.ts";
import { type Watch, watchStep } from "../../common/stages.ts";
import type { Cell } from "../../geometry/octree.ts";
import { crewSize } from "../../linalg/crew.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import type { BlockMatrix } from "../fast/blocks.ts";
import { hire, type Job } from "../fast/trades.ts";
import { Vectors } from "../fast/vectors.ts";
import type { Level } from "./levels.ts";
import { cellPatterns } from "./patterns.ts";
import { type Step, type Workspace, workspaceSizes } from "./steps.ts";

/** Right-hand sides in one pass. More are quicker, and are taken as far as their entries stay under a limit. */
const PASS = { widths: [32, 16], narrowest: 8, entries: 5e7 };

/** The complex entries that a pass of this width holds, in the workspace and in the workers. */
function passEntries(levels: Level[], width: number): number {
  const [{ cells, order, down }] = levels, hasFloor = down.some(({ sources, direct }) => sources > direct);
  // A worker has the samples of one ring coming and going, in two components; over a floor, those of two rings come.
  const ring = (hasFloor ? 7 : 4.5) * width * cells * (2 * order + 2);
  const shared = Object.values(workspaceSizes(levels, width)).flat().reduce((sum, size) => sum + size);
  return shared + crewSize(navigator.hardwareConcurrency) * ring;
}

function passWidth(levels: Level[]): number {
  return PASS.widths.find((width) => passEntries(levels, width) <= PASS.entries) ?? PASS.narrowest;
}

/** The complex entries that a product on these levels works in, besides its patterns. */
export function multipoleEntries(levels: Level[], columns: number): number {
  return passEntries(levels, Math.min(columns, passWidth(levels)));
}

/** The far part of a matrix. */
export class MultipoleProduct implements Disposable {
  private constructor(
    readonly patterns: Record<"sources" | "tests", BlockMatrix>,
    readonly job: Job<"passWaves">,
    readonly width: number,
    readonly owned: DisposableStack,
    readonly signal?: AbortSignal,
  ) {}

  /** `leaves` are the cells of the first of the levels. With `short`, their patterns are kept in 16 bits. */
  static async prepare(
    source: BlockSource,
    leaves: Cell[],
    levels: Level[],
    short: boolean,
    watch: Watch = {},
  ): Promise<MultipoleProduct> {
    using stack = new DisposableStack();
    const patternsOf = async (of: "sources" | "tests", step: number): Promise<BlockMatrix> =>
      stack.use(await cellPatterns(source, of, leaves, levels[0].degree, short, watchStep(watch, step, 2)));
    const patterns = { sources: await patternsOf("sources", 0), tests: await patternsOf("tests", 1) };

    const width = passWidth(levels), { tables, coefficients, amplitudes } = workspaceSizes(levels, width);
    const room = (entries: number): Float32Array => stack.use(Matrix.zeros(entries, 1)).data as Float32Array;
    const workspace: Workspace = {
      wavenumber: source.space.wavenumber,
      floor: source.space.ground !== undefined,
      levels,
      tables: tables.map(room),
      coefficients: coefficients.map(room),
      amplitudes: amplitudes.map(room),
    };
    const job = stack.use(hire("passWaves", workspace));
    for (const height of levels.keys()) {
      await job.run({ name: "tabulate", height, above: 0, width: 0 }, { signal: watch.signal });
    }
    return new MultipoleProduct(patterns, job, width, stack.move(), watch.signal);
  }

  /** Adds the product of `from` to `to`. */
  async add(from: Vectors, to: Vectors): Promise<void> {
    const { patterns: { sources, tests }, job: { data: { levels: [{ cells }], coefficients: [own] } } } = this;
    const count = cells * sources.blocks[0].rows.length;
    for (const [first, width] of evenRuns(from.width, this.width)) {
      const harmonics = new Vectors(new Matrix(width, count, own.fill(0, 0, 2 * width * count)));
      await sources.add("N", from.some(first, width), harmonics);
      await this.#sweep(0, width);
      await tests.add("T", harmonics, to.some(first, width));
    }
  }

  [Symbol.dispose](): void {
    this.owned.dispose();
  }

  /** Replaces the harmonics of the cells' own fields with those of the fields that reach them from this level and above. */
  async #sweep(height: number, width: number): Promise<void> {
    const run = (name: Step["name"], above = 0): Promise<void> =>
      this.job.run({ name, height, above, width }, { signal: this.signal });
    if (height + 1 < this.job.data.levels.length) {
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
}
