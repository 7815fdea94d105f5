/**
 * Equivalent sources chosen as a skeleton: a few of a group's own functions that radiate, and receive, as all of them
 * do. They are fitted to a sample of the true matrix, so they serve only the directions in which the platform lies, and
 * need no knowledge of the equation.
 */
import type { Random } from "../../common/random.ts";
import { distance, type Vector, vectorAt } from "../../common/vector.ts";
import { extent } from "../../geometry/clusters.ts";
import type { Block } from "../../integrals/integrator.ts";
import { interpolateColumns } from "../../linalg/compress.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { BlockSource } from "../equation.ts";
import { drawRows, gapSquared, type RowSample, type Run } from "./sample.ts";

/** Unknowns that are compressed together, and a sphere round them. */
export interface Group {
  /** Those that are still in play: all at first, and then the skeleton. */
  active: Uint32Array;
  centre: Vector;
  radius: number;
}

/** For rows outside the group, A[rows, dropped] ≈ A[rows, kept]·weights; and the same of the transpose. */
export interface Skeleton {
  kept: Uint32Array;
  dropped: Uint32Array;
  /** The places that `kept`, and then `dropped`, had among the group's unknowns. */
  order: Uint32Array;
  weights: Matrix;
}

/** How closely a skeleton is fitted. */
export interface Fidelity {
  /** Relative to the strongest function's field on the sampled rows. */
  tolerance: number;
  /** Rows sampled for each of the group's unknowns. */
  oversampling: number;
  random: Random;
}

/** Sampled rows beyond those that `oversampling` asks for, so that small groups are not fitted by chance. */
const SPARE_ROWS = 64;

/** The number of entries that fitting a group of this size fills, at most. */
export function sampledEntries(size: number, { oversampling }: Pick<Fidelity, "oversampling">): number {
  return size * (oversampling * size + SPARE_ROWS);
}

export function makeGroup(active: Uint32Array, centres: Float64Array): Group {
  if (active.length === 0) return { active, centre: [0, 0, 0], radius: 0 };
  const { low, high } = extent(centres, active);
  const centre: Vector = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2];
  return {
    active,
    centre,
    radius: active.reduce((most, i) => Math.max(most, distance(vectorAt(centres, i), centre)), 0),
  };
}

/** Draws rows from `others`, each with a chance that falls as the square of its distance from the group. */
function sampleRows(
  group: Group,
  others: Group[],
  centres: Float64Array,
  { oversampling, random }: Fidelity,
): RowSample {
  const own = Float64Array.from([...group.active].flatMap((i) => vectorAt(centres, i)));
  // Runs of unknowns that are equally likely: a whole distant group, or one unknown of a close one.
  const runs: Run[] = [];
  for (const { active: from, centre, radius } of others) {
    const gap = distance(centre, group.centre) - group.radius;
    if (gap > 1.5 * radius) runs.push({ from, first: 0, count: from.length, merit: 1 / (gap * gap + 1e-30) });
    else {from.forEach((i, first) =>
        runs.push({ from, first, count: 1, merit: 1 / (gapSquared(centres, i, own) + 1e-30) })
      );}
  }
  const wanted = oversampling * group.active.length + SPARE_ROWS;
  return drawRows(runs, wanted, random);
}

/** Fits a skeleton to each group against the groups that `othersOf` names, and leaves only the skeleton active. */
export async function skeletonise<G extends Group>(
  source: BlockSource,
  groups: G[],
  othersOf: (group: G) => Group[],
  fidelity: Fidelity,
  signal?: AbortSignal,
): Promise<Skeleton[]> {
  using stack = new DisposableStack();
  const blocks: Block[] = [];
  const samples = groups.map((group) => {
    const { rows, weights } = sampleRows(group, othersOf(group), source.centres, fidelity), own = group.active;
    const fields = stack.use(Matrix.zeros((source.symmetric ? 1 : 2) * rows.length, own.length));
    const received = source.symmetric ? undefined : stack.use(Matrix.zeros(own.length, rows.length));
    blocks.push({ rows, cols: own, into: fields.rowRange(0, rows.length) });
    if (received) blocks.push({ rows: own, cols: rows, into: received });
    return { fields, received, weights };
  });
  await source.fill(blocks, { signal });
  const skeletons: Skeleton[] = [];
  for (const [index, { fields, received, weights: rowWeights }] of samples.entries()) {
    signal?.throwIfAborted();
    if (received) fields.rowRange(received.cols, received.cols).assign(stack.use(received.transpose()));
    fields.scaleRows(received ? [...rowWeights, ...rowWeights] : rowWeights);
    const { order, rank, weights } = await interpolateColumns(fields, fidelity.tolerance);
    const group = groups[index], sorted = order.map((place) => group.active[place]);
    group.active = sorted.subarray(0, rank);
    skeletons.push({ kept: group.active, dropped: sorted.subarray(rank), order, weights });
  }
  return skeletons;
}
