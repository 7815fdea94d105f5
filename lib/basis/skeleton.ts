/**
 * A mesh has several times more functions than fields that reach a distant point. A few functions of each patch, its
 * skeleton, can stand for the rest (Cheng, Gimbutas, Martinsson and Rokhlin, 2005). That pays where the same currents
 * are read at very many points, as they are for a plan or an alignment.
 */
import { seededRandom } from "../common/random.ts";
import { bisect, join, leavesOf, sequence } from "../geometry/clusters.ts";
import type { Model } from "../geometry/model.ts";
import { type Family, memberSpheres } from "../integrals/family.ts";
import { openMedium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { interpolateColumns, type Interpolation } from "../linalg/compress.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Points } from "../pattern/field.ts";
import { selectPositions } from "../pattern/select.ts";
import { platformFamily } from "../scatter/currents.ts";
import type { Basis } from "./basis.ts";
import { boxFamilies } from "./columns.ts";
import type { CurrentSet, ResponseOptions } from "./response.ts";

/** Puts columns of currents on the skeleton. `platform` holds coefficients of the basis's platform currents. */
export type Skeleton = (currents: { box: Matrix; platform: Matrix }) => Promise<CurrentSet[]>;

/** Of the field of a patch's strongest function. */
const TOLERANCE = 2e-4;
const PATCH_SIZE = 700;
/** Each patch is read at this many of the scan's positions, and in as many directions. */
const POSITIONS = 220;
/** A rank above this share of the readings shows that they were too few to find it, and the patch is kept whole. */
const MOST_RANK = 0.4;

/** A skeleton that holds in the far field, and on or near the surface where `scan` lies. */
export async function skeletonOf(basis: Basis, scan: Points, options: ResponseOptions): Promise<Skeleton> {
  const { model } = basis;
  const random = seededRandom(1);
  const some = selectPositions(scan, () => 3 * POSITIONS > random.uniform() * scan.positions.length);
  const reduce = (family: Family): ReturnType<typeof reducerOf> =>
    reducerOf(model, family, [some, evenDirections(POSITIONS)], options);

  const boxes: { first: number; count: number; reducer: Reducer }[] = [];
  for (const { family, first } of boxFamilies(model)) {
    boxes.push({ first, count: family.count, reducer: await reduce(family) });
  }
  const skin = model.platform && await (await reduce(platformFamily(model)))(basis.platformCurrents);
  return async ({ box, platform }) => {
    const sets = [];
    for (const { first, count, reducer } of boxes) sets.push(await reducer(box.rowRange(first, count)));
    return skin ? [...sets, { ...skin, coefficients: await multiply(skin.coefficients, platform) }] : sets;
  };
}

type Reducer = (coefficients: Matrix) => Promise<CurrentSet>;

async function reducerOf(model: Model, family: Family, places: Points[], options: ResponseOptions): Promise<Reducer> {
  using medium = await openMedium(model, options);
  const reactions = [];
  for (const points of places) {
    reactions.push(await Reaction.between(medium, receiverFamily(points, medium.wavenumber, options.probe), family));
  }
  const patches: Interpolation[] = [];
  for (const { members: cols } of leavesOf(bisect(memberSpheres(family), PATCH_SIZE))) {
    const blocks = [];
    for (const reaction of reactions) {
      const into = Matrix.zeros(reaction.tests.count, cols.length);
      await reaction.fill([{ rows: sequence(into.rows), cols, into }], { signal: options.signal });
      blocks.push(into.scale(1 / (into.norm() || 1)));
    }
    const readings = Matrix.stacked(blocks);
    const { order, rank, weights } = await interpolateColumns(readings, TOLERANCE);
    patches.push(
      rank > MOST_RANK * readings.rows
        ? { order: cols, rank: cols.length, weights: Matrix.zeros(cols.length, 0) }
        : { order: order.map((i) => cols[i]), rank, weights },
    );
  }
  const members = join(patches.map(({ order, rank }) => order.subarray(0, rank)));
  return async (coefficients) => {
    const parts = [];
    for (const { order, rank, weights } of patches) {
      const into = coefficients.selectRows(order.subarray(0, rank));
      parts.push(await multiply(weights, coefficients.selectRows(order.subarray(rank)), { into, beta: 1 }));
    }
    return { family, members, coefficients: Matrix.stacked(parts) };
  };
}
