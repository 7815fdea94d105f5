/**
 * Fewer right-hand sides far from the boxes. Most of a box's fields are reactive, and fade within a wavelength or two.
 * So the part of the platform that they light most is solved alone, directly, for them all. What that leaves on the rest
 * of the platform is of a much lower rank, and only that many columns need the whole matrix.
 */
import { seededRandom } from "../../common/random.ts";
import { type Watch, watchStep } from "../../common/stages.ts";
import { bisect, type Cluster, join, leavesOf } from "../../geometry/clusters.ts";
import { svd } from "../../linalg/decompose.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import { drawRows, gapSquared } from "./sample.ts";

/** With X₀ these currents, B − A·X₀ is zero on `members`, and elsewhere it is nearly (B − A·X₀)·mix·mixᴴ. */
export interface Nearby {
  members: Uint32Array;
  /** Members × right-hand sides. */
  currents: Matrix;
  /** Orthonormal columns, the strongest first. */
  mix: Matrix;
}

/** Fewer right-hand sides than this have too little in common. */
export const FEWEST_COLUMNS = 24;

/** The part is made of clusters of at most this many unknowns. */
const GRAIN = 16;

/** The unknowns of the part, on a platform of this many. Its cost stays a small share of the search's. */
export function nearbyCount(unknowns: number): number {
  return Math.round(Math.min(8 * Math.sqrt(unknowns), 6000));
}

/** Solves the part where B is strongest. `mix` leaves out what is under `least` in any combination of unit norm. */
export async function solveNearby(source: BlockSource, b: Matrix, least: number, watch: Watch): Promise<Nearby> {
  const { near, far } = divide(source, b), members = join(near.map(({ members }) => members));
  const currents = b.selectRows(members);
  {
    using own = Matrix.zeros(members.length, members.length);
    await source.fill([{ rows: members, cols: members, into: own }], watchStep(watch, 0, 3));
    await (await factorLu(own, watchStep(watch, 1, 3))).solve(currents);
  }

  // The part's cut edge holds a false charge, so the rows beside it matter most.
  const places = Float64Array.from(near.flatMap(({ centre }) => centre));
  const runs = far.map(({ members: from, centre, radius }) => {
    const merit = radius ** 2 / (gapSquared(Float64Array.from(centre), 0, places) + radius ** 2) / from.length;
    return { from, first: 0, count: from.length, merit };
  });
  const { rows, weights } = drawRows(runs, members.length, seededRandom(1));
  using entries = Matrix.zeros(rows.length, members.length);
  await source.fill([{ rows, cols: members, into: entries }], watchStep(watch, 2, 3));
  using left = await multiply(entries, currents, { into: b.selectRows(rows), alpha: -1, beta: 1 });

  const { values, vh } = await svd(left.scaleRows(weights));
  return { members, currents, mix: vh.rowRange(0, values.filter((value) => value > least).length).adjoint() };
}

/** The clusters where B is strongest, and the rest. */
function divide(source: BlockSource, b: Matrix): Record<"near" | "far", Cluster[]> {
  const powers = new Float64Array(b.rows);
  for (let j = 0; j < b.cols; j++) {
    const column = b.column(j);
    for (let i = 0; i < b.rows; i++) powers[i] += column[2 * i] ** 2 + column[2 * i + 1] ** 2;
  }
  const meanOf = ({ members }: Cluster): number => members.reduce((sum, i) => sum + powers[i], 0) / members.length;
  const clusters = leavesOf(bisect(source, GRAIN)).map((cluster) => ({ ...cluster, power: meanOf(cluster) }))
    .sort((a, b) => b.power - a.power);
  const taken = Math.floor(clusters.length * Math.min(1 / 2, nearbyCount(b.rows) / b.rows));
  return { near: clusters.slice(0, taken), far: clusters.slice(taken) };
}
