/**
 * Fewer right-hand sides far from the boxes. Most of a box's fields are reactive, and fade within a wavelength or two.
 * So the part of the platform that they light most is solved alone, directly, for them all. What that leaves on the rest
 * of the platform is of a much lower rank, and only that many columns need the whole matrix.
 */
import { seededRandom } from "../../common/random.ts";
import { evenRuns } from "../../common/runs.ts";
import { advance, type Watch } from "../../common/stages.ts";
import { bisect, type Cluster, join, leavesOf } from "../../geometry/clusters.ts";
import { rowPowers } from "../../inference/prior.ts";
import { type Svd, svd } from "../../linalg/decompose.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply, multiplyInPlace } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import type { LinearOperator } from "../prepared.ts";
import { drawRows, gapSquared, type RowSample } from "./sample.ts";

/** A·X = B, less what has been solved nearby. */
export interface Remainder {
  /** The right-hand sides that are left, in the first columns of B. */
  rest: Matrix;
  /** They stand for all of B's as `rest` times the adjoint of these orthonormal columns. */
  mix: Matrix;
  /** Once `rest` holds its own solution, overwrites B with X. */
  finish(): Promise<void>;
}

/** The currents X₀, which lie on `members` alone. B − A·X₀ is zero there. */
export interface Nearby {
  members: Uint32Array;
  currents: Matrix;
  /** The singular values and right vectors of that difference, as a sample of its other rows gives them. */
  left: Pick<Svd, "values" | "vh">;
}

/** Fewer right-hand sides than this have too little in common. */
const FEWEST_COLUMNS = 24;

/** The part is made of clusters of at most `grain` unknowns. Its size keeps its cost a small share of the search's. */
const PART = { grain: 16, perRoot: 8, most: 6000 };

/** Rows that are sampled for each right-hand side, at least. */
const OVERSAMPLING = 6;

/** What is dropped is tried on this many random mixtures. */
const TRIALS = 2;

/** A's product, and the most columns that it should be given at once. */
interface Product {
  operator: LinearOperator;
  width: number;
}

/** Whether the part is worth solving first. */
export function paysNearby({ rows, cols }: Matrix): boolean {
  return cols >= FEWEST_COLUMNS && rows > 2 * OVERSAMPLING * cols;
}

/** Solves the part where B is strongest. */
export async function solveNearby(source: BlockSource, b: Matrix, watch: Watch): Promise<Nearby> {
  const { near, far } = divide(source, b), members = join(near.map(({ members }) => members));
  const entriesOn = async (rows: Uint32Array): Promise<Matrix> => {
    const into = Matrix.zeros(rows.length, members.length);
    await source.fill([{ rows, cols: members, into }], watch);
    return into;
  };
  const currents = b.selectRows(members);
  {
    using own = await entriesOn(members);
    await (await factorLu(own, watch)).solve(currents);
  }

  const { rows, weights } = sampleRest(near, far, Math.max(members.length / 2, OVERSAMPLING * b.cols));
  using entries = await entriesOn(rows);
  using left = await multiply(entries, currents, { into: b.selectRows(rows), alpha: -1, beta: 1 });
  const { values, vh } = await svd(left.scaleRows(weights));
  return { members, currents, left: { values, vh } };
}

/** Overwrites B with what is left to solve. Mixtures of its columns that leave less than `least` are dropped. */
export async function remainderOf(
  nearby: Nearby,
  product: Product,
  b: Matrix,
  least: number,
  watch: Watch = {},
): Promise<Remainder> {
  const { members, currents, left: { values, vh } } = nearby, rank = values.filter((value) => value > least).length;

  // A field that is strong in one small place can slip through the sample. Then nothing is dropped.
  const dropped = vh.rowRange(rank, vh.rows - rank);
  const trials = await multiply(dropped, Matrix.gaussian(dropped.rows, TRIALS, seededRandom(2)), { left: "C" });
  using tried = await takeAway(product, nearby, trials, await multiply(b, trials));
  const isSafe = tried.norm() < least * Math.sqrt(TRIALS * b.cols);
  const mix = vh.rowRange(0, isSafe ? rank : vh.rows).adjoint();

  return {
    rest: await takeAway(product, nearby, mix, await multiplyInPlace(b, mix), watch),
    mix,
    async finish(): Promise<void> {
      await multiplyInPlace(b, mix.adjoint());
      b.assignRows(members, currents.add(b.selectRows(members)));
    },
  };
}

/** Overwrites B·mix with (B − A·X₀)·mix. */
async function takeAway(
  product: Product,
  nearby: Nearby,
  mix: Matrix,
  mixed: Matrix,
  watch: Watch = {},
): Promise<Matrix> {
  const currents = await multiply(nearby.currents, mix);
  for (const [first, width] of evenRuns(mix.cols, product.width)) {
    advance(watch, first / mix.cols);
    using x = Matrix.zeros(mixed.rows, width).assignRows(nearby.members, currents.columnRange(first, width));
    using image = await product.operator.apply(x);
    mixed.columnRange(first, width).add(image, -1);
  }
  return mixed.assignRows(nearby.members, currents.clear());
}

/** A cluster, and the mean square of B's rows in it. */
interface Lit extends Cluster {
  power: number;
}

/** The clusters where B is strongest, and the rest. */
function divide(source: BlockSource, b: Matrix): Record<"near" | "far", Lit[]> {
  const powers = rowPowers(b);
  const meanOf = ({ members }: Cluster): number => members.reduce((sum, i) => sum + powers[i], 0) / members.length;
  const clusters = leavesOf(bisect(source, PART.grain)).map((cluster) => ({ ...cluster, power: meanOf(cluster) }))
    .sort((a, b) => b.power - a.power);

  const size = Math.min(PART.perRoot * Math.sqrt(b.rows), PART.most, b.rows / 2);
  const taken = Math.floor(clusters.length * size / b.rows);
  return { near: clusters.slice(0, taken), far: clusters.slice(taken) };
}

/** Half of the rows go where B is strong. Half go beside the part, whose cut edge holds a false charge. */
function sampleRest(near: Lit[], far: Lit[], wanted: number): RowSample {
  const places = Float64Array.from(near.flatMap(({ centre }) => centre));
  const nearness = far.map(({ centre, radius }) =>
    radius ** 2 / (gapSquared(Float64Array.from(centre), 0, places) + radius ** 2)
  );
  const [ofNearness, ofPower] = [nearness, far.map(({ power }) => power)].map((merits) => {
    const sum = merits.reduce((sum, merit) => sum + merit, Number.MIN_VALUE);
    return merits.map((merit) => merit / sum);
  });
  const runs = far.map(({ members: from }, i) => (
    { from, first: 0, count: from.length, merit: (ofNearness[i] + ofPower[i]) / from.length }
  ));
  return drawRows(runs, wanted, seededRandom(1));
}
