/**
 * An approximate inverse from small overlapping patches: restricted additive Schwarz (Cai and Sarkis, 1999). Each patch
 * is solved alone, and keeps the currents of its core. The cost is linear in the unknowns.
 */
import type { Watch } from "../../common/stages.ts";
import { bisect, type Cluster, join, leavesOf, overlapping, type Spheres } from "../../geometry/clusters.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { gather } from "../../pattern/select.ts";
import type { BlockSource } from "../equation.ts";
import type { LinearOperator } from "../prepared.ts";
import { BlockMatrix, denseBlock, makeBlocks, operatorOf } from "./blocks.ts";
import { gapSquared } from "./sample.ts";
import { hire } from "./trades.ts";

const CORE_SIZE = 96;

/**
 * The width of the border round a core, in its functions' radii. A patch's cut edge carries a false charge, which must
 * stay clear of the core.
 */
const BORDER = 1.9;

/** A border has at most this many unknowns, however fine the mesh beside it. */
const LARGEST_BORDER = 400;

/** The unknowns of a patch on an even mesh of this many. Each of them has 0.38 times its radius squared of the skin. */
export function patchSize(unknowns: number): number {
  const core = unknowns / 2 ** Math.max(0, Math.ceil(Math.log2(unknowns / CORE_SIZE)));
  return Math.round((Math.sqrt(core) + 2 * BORDER / Math.sqrt(0.38)) ** 2);
}

/** A core and its border. */
function patchRound({ members: core, centre, radius }: Cluster, tree: Cluster, spheres: Spheres): Uint32Array {
  const { centres, radii } = spheres, own = new Set(core), places = gather(centres, core, 3);
  const usual = core.reduce((sum, i) => sum + radii[i], 0) / core.length;
  const border = overlapping(tree, spheres, centre, radius + BORDER * usual).filter((i) => !own.has(i))
    .map((i) => ({ i, gap: Math.sqrt(gapSquared(centres, i, places)) / Math.max(usual, radii[i]) }))
    .filter(({ gap }) => gap < BORDER).sort((a, b) => a.gap - b.gap).slice(0, LARGEST_BORDER);
  return join([core, Uint32Array.from(border, ({ i }) => i)]);
}

/** Factors every patch. Each block holds the transpose of the core's rows of its patch's inverse. */
export async function localInverse(source: BlockSource, short: boolean, watch: Watch = {}): Promise<LinearOperator> {
  const tree = bisect(source, CORE_SIZE);
  using solver = hire("solveTransposed", null);
  const blocks = await makeBlocks(leavesOf(tree), () => patchSize(source.count) ** 2, watch, async (cores) => {
    using stack = new DisposableStack();
    const patches = cores.map((core) => {
      const rows = patchRound(core, tree, source), cols = core.members;
      const b = Matrix.zeros(rows.length, cols.length);
      for (let j = 0; j < b.cols; j++) b.set(j, j, 1, 0);
      return { rows, cols, a: stack.use(Matrix.zeros(rows.length, rows.length)), b };
    });
    await source.fill(patches.map(({ rows, a }) => ({ rows, cols: rows, into: a })), { signal: watch.signal });
    await solver.run(patches);
    return patches.map(({ rows, cols, b }) => denseBlock({ rows, cols, into: b }, short ? Infinity : 0));
  });

  const inverse = new BlockMatrix(blocks);
  return operatorOf((from, to) => inverse.add("T", from, to), [inverse]);
}
