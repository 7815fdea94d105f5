/**
 * An approximate inverse from small overlapping patches: restricted additive Schwarz (Cai and Sarkis, 1999). Each patch
 * is solved alone, and keeps the currents of its core. The cost is linear in the unknowns.
 */
import { type Watch, watchStep } from "../../common/stages.ts";
import { vectorAt } from "../../common/vector.ts";
import { bisect, type Cluster, join, leavesOf, overlapping, type Spheres } from "../../geometry/clusters.ts";
import { batches } from "../../integrals/integrator.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import type { LinearOperator } from "../prepared.ts";
import { BATCH_ENTRIES } from "./nested.ts";
import { gapSquared } from "./sample.ts";
import { Scratch, Vectors } from "./vectors.ts";

const CORE_SIZE = 96;

/** The width of the border round a core, in unknowns. A patch's cut edge carries a false charge, which must stay clear of it. */
const BORDER = 3;

interface Patch {
  core: Uint32Array;
  /** The core, and then its border. */
  members: Uint32Array;
  /** The transpose of the core's rows of the patch's inverse. */
  inverse: Matrix;
}

/** The unknowns of a patch, on a platform of this many. */
export function patchSize(unknowns: number): number {
  const core = unknowns / 2 ** Math.max(0, Math.ceil(Math.log2(unknowns / CORE_SIZE)));
  return Math.round((Math.sqrt(core) + 2 * BORDER) ** 2);
}

/** A core and the unknowns nearest to it. */
function patchRound(
  { members: core, centre, radius }: Cluster,
  tree: Cluster,
  spheres: Spheres,
): Omit<Patch, "inverse"> {
  const own = new Set(core), places = Float64Array.from([...core].flatMap((i) => vectorAt(spheres.centres, i)));
  const border = overlapping(tree, spheres, centre, 1.5 * radius).filter((i) => !own.has(i))
    .map((i) => ({ i, gap: gapSquared(spheres.centres, i, places) }))
    .sort((a, b) => a.gap - b.gap).slice(0, patchSize(tree.members.length) - core.length);
  return { core, members: join([core, Uint32Array.from(border, ({ i }) => i)]) };
}

/** Factors every patch. */
export async function localInverse(source: BlockSource, watch: Watch = {}): Promise<LinearOperator> {
  const tree = bisect(source, CORE_SIZE), patches: Patch[] = [];
  const calls = batches(leavesOf(tree), BATCH_ENTRIES, () => patchSize(source.count) ** 2);
  for (const [call, cores] of calls.entries()) {
    const some = cores.map((core) => patchRound(core, tree, source));
    const blocks = some.map(({ members: rows }) => ({
      rows,
      cols: rows,
      into: Matrix.zeros(rows.length, rows.length),
    }));
    await source.fill(blocks, watchStep(watch, call, calls.length));
    for (const [i, patch] of some.entries()) {
      using block = blocks[i].into;
      using transposed = block.transpose();
      const unit = Matrix.zeros(block.rows, patch.core.length);
      for (let j = 0; j < unit.cols; j++) unit.set(j, j, 1, 0);
      patches.push({ ...patch, inverse: await (await factorLu(transposed)).solve(unit) });
    }
  }

  const gathered = new Scratch(), solved = new Scratch();
  return {
    async apply(b: Matrix): Promise<Matrix> {
      using input = new Vectors(b.transpose());
      using output = new Vectors(Matrix.zeros(b.cols, b.rows));
      for (const { core, members, inverse } of patches) {
        output.put(
          core,
          await multiply(input.gather(members, gathered), inverse, { into: solved.take(b.cols, core.length) }),
        );
      }
      return output.transposed.transpose();
    },
    [Symbol.dispose](): void {
      for (const { inverse } of patches) inverse[Symbol.dispose]();
    },
  };
}
