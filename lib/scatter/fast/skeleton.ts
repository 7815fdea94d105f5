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
  /** The mean square of the active unknowns' masses. */
  heaviness: number;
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
  /**
   * For each unknown, the norm of its weights on all the functions that it has come to stand for. An entry's error
   * reaches the whole matrix times the masses of its row and column, so the fit weighs it so, and then updates them.
   */
  masses?: Float64Array;
}

/** A fit closer than this would follow the rounding of the entries. */
const CLOSEST_FIT = 1e-6;

/** Sampled rows beyond those that `oversampling` asks for, so that small groups are not fitted by chance. */
const SPARE_ROWS = 64;

/** The number of entries that fitting a group of this size fills, at most. */
export function sampledEntries(size: number, { oversampling }: Pick<Fidelity, "oversampling">): number {
  return size * (oversampling * size + SPARE_ROWS);
}

function heavinessOf(active: Uint32Array, masses?: Float64Array): number {
  return masses ? active.reduce((sum, i) => sum + masses[i] ** 2, 0) / Math.max(1, active.length) : 1;
}

export function makeGroup(active: Uint32Array, centres: Float64Array, masses?: Float64Array): Group {
  const heaviness = heavinessOf(active, masses);
  if (active.length === 0) return { active, centre: [0, 0, 0], radius: 0, heaviness };
  const { low, high } = extent(centres, active);
  const centre: Vector = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2];
  return {
    active,
    centre,
    radius: active.reduce((most, i) => Math.max(most, distance(vectorAt(centres, i), centre)), 0),
    heaviness,
  };
}

/** Draws rows from `others`, each with a chance as the square of its mass over its distance from the group. */
function sampleRows(
  group: Group,
  others: Group[],
  centres: Float64Array,
  { oversampling, random, masses }: Fidelity,
): RowSample {
  const own = Float64Array.from([...group.active].flatMap((i) => vectorAt(centres, i)));
  // Runs of unknowns that are equally likely: a whole distant group, or one unknown of a close one.
  const runs: Run[] = [];
  for (const { active: from, centre, radius, heaviness } of others) {
    const gap = distance(centre, group.centre) - group.radius;
    if (gap > 1.5 * radius) {
      runs.push({ from, first: 0, count: from.length, merit: heaviness / (gap * gap + 1e-30) });
      continue;
    }
    for (const [first, i] of from.entries()) {
      runs.push({ from, first, count: 1, merit: (masses?.[i] ?? 1) ** 2 / (gapSquared(centres, i, own) + 1e-30) });
    }
  }
  const wanted = oversampling * group.active.length + SPARE_ROWS;
  return drawRows(runs, wanted, random);
}

/** The skeleton of the unknowns `own`, from their fields on some rows, which it destroys. */
async function fit(
  fields: Matrix,
  rows: number[],
  own: Uint32Array,
  { tolerance, masses }: Fidelity,
): Promise<Skeleton> {
  const massesOf = (unknowns: ArrayLike<number>): number[] => Array.from(unknowns, (i) => masses![i]);
  if (masses) {
    const strongest = (): number => Math.max(Number.MIN_VALUE, ...fields.columnNorms()),
      allowed = tolerance * strongest();
    fields.scaleRows(massesOf(rows)).scaleColumns(massesOf(own));
    tolerance = Math.max(CLOSEST_FIT, allowed / strongest());
  }
  const { order, rank, weights } = await interpolateColumns(fields, tolerance);
  const sorted = order.map((place) => own[place]), kept = sorted.subarray(0, rank), dropped = sorted.subarray(rank);
  if (masses) {
    using transposed = weights.transpose();
    weights.scaleRows(massesOf(kept)).scaleColumns(massesOf(dropped).map((mass) => 1 / mass));
    transposed.columnNorms().forEach((gained, i) => masses[kept[i]] *= Math.hypot(1, gained));
  }
  return { kept, dropped, order, weights };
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
    return { fields, received, rows, weights };
  });
  await source.fill(blocks, { signal });
  const skeletons: Skeleton[] = [];
  for (const [index, { fields, received, rows, weights }] of samples.entries()) {
    signal?.throwIfAborted();
    if (received) fields.rowRange(received.cols, received.cols).assign(stack.use(received.transpose()));
    fields.scaleRows(received ? [...weights, ...weights] : weights);
    const group = groups[index];
    const skeleton = await fit(fields, received ? [...rows, ...rows] : [...rows], group.active, fidelity);
    group.active = skeleton.kept;
    group.heaviness = heavinessOf(group.active, fidelity.masses);
    skeletons.push(skeleton);
  }
  return skeletons;
}
