/**
 * An approximate inverse by recursive skeletonisation (Martinsson and Rokhlin, 2005; Ho and Ying, 2016).
 *
 * Each cluster's skeleton is fitted against all other unknowns, its neighbours too. The rest of its unknowns then couple
 * to nothing outside, and are eliminated. Two skeletons make the next cluster, until one small dense matrix is left.
 */
import { seededRandom } from "../../common/random.ts";
import { advance, type Watch, watchStep } from "../../common/stages.ts";
import { bisect, type Cluster, join } from "../../geometry/clusters.ts";
import { batches, type Block } from "../../integrals/integrator.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix, type Precision } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import type { LinearOperator } from "../prepared.ts";
import { BATCH_ENTRIES } from "./blocks.ts";
import { type Group, makeGroup, sampledEntries, type Skeleton, skeletonise } from "./skeleton.ts";
import { Scratch, Vectors } from "./vectors.ts";

/** Smaller clusters are nearly all rim, and would keep most of their unknowns. */
export const CLUSTER_SIZE = 320;

/**
 * The search mends what the inverse misses, so the inverse's tolerance is `slack` times the product's. The errors of
 * many unknowns add up, and a large platform needs a closer fit.
 */
const FITS = [{ unknowns: 1e5, slack: 10, oversampling: 1.5 }, { unknowns: Infinity, slack: 6, oversampling: 2 }];

/** Slack takes a tolerance no further than this. */
const LOOSEST = 0.01;

/**
 * Each level magnifies the rounding of those above it. So from the first level whose mean cluster is this many times
 * the leaves' limit, the steps are kept and applied in double precision.
 */
const DOUBLE_FROM = 4;

/**
 * A cluster, and its own block of the matrix as the eliminations below have left it. The block is in double precision:
 * the dropped unknowns radiate nothing, so their part of it has no loss and is often nearly singular.
 */
interface Node extends Group {
  diagonal: Matrix;
}

/** The elimination of a cluster's dropped unknowns d, where B is its block once the weights have decoupled them. */
interface Step extends Skeleton {
  /** B[d, d]⁻¹. */
  inverse: Matrix;
  /** B[d, d]⁻¹·B[d, kept]. */
  upper: Matrix;
  /** The transpose of B[kept, d]·B[d, d]⁻¹, which is `upper` itself if the matrix is symmetric. */
  lower: Matrix;
}

/** A factored, approximate inverse. */
export class SkeletonInverse implements LinearOperator {
  constructor(readonly steps: Step[]) {}

  static async factor(
    source: BlockSource,
    tolerance: number,
    watch: Watch = {},
    clusterSize = CLUSTER_SIZE,
  ): Promise<SkeletonInverse> {
    const masses = new Float64Array(source.count).fill(1), steps: Step[] = [];
    const { slack, oversampling } = FITS.find(({ unknowns }) => source.count <= unknowns)!;
    const fidelity = {
      tolerance: Math.max(tolerance, Math.min(slack * tolerance, LOOSEST)),
      oversampling,
      random: seededRandom(2),
      masses,
    };
    const leaves = clusterLeaves(source.centres, clusterSize), depth = Math.log2(leaves.length) + 1;
    let nodes = leaves.map(({ members }) => makeNode(members, source, masses));
    let unfilled = nodes.map(({ active, diagonal }): Block => ({ rows: active, cols: active, into: diagonal }));
    let precision: Precision = "single";
    for (let height = 0; height < depth; height++) {
      const level = nodes, others = (node: Node): Node[] => level.filter((other) => other !== node);
      await source.fill(unfilled, { signal: watch.signal });
      const unknowns = nodes.reduce((sum, { active }) => sum + active.length, 0);
      if (unknowns > DOUBLE_FROM * clusterSize * nodes.length) precision = "double";
      let done = 0;
      for (const batch of batches(nodes, 2 * BATCH_ENTRIES, ({ active }) => sampledEntries(active.length, fidelity))) {
        for (const [i, skeleton] of (await skeletonise(source, batch, others, fidelity, watch.signal)).entries()) {
          steps.push(
            await eliminate(batch[i], skeleton, { symmetric: source.symmetric, precision, signal: watch.signal }),
          );
          advance(watchStep(watch, height, depth), ++done / nodes.length);
        }
      }
      ({ nodes, unfilled } = mergePairs(nodes, source, masses));
    }
    return new SkeletonInverse(steps);
  }

  /** Approximately A⁻¹·B. */
  async apply(b: Matrix): Promise<Matrix> {
    using x = new Vectors(b.transpose());
    await substitute(this.steps, x);
    return x.transposed.transpose();
  }

  [Symbol.dispose](): void {
    for (const { weights, inverse, upper, lower } of this.steps) {
      for (const matrix of [weights, inverse, upper, lower]) matrix[Symbol.dispose]();
    }
  }
}

/** Forward through the steps in the precision of `x`, then through any in double precision, and back again. */
async function substitute(steps: Step[], x: Vectors): Promise<void> {
  const { precision } = x.transposed;
  const own = steps.filter(({ inverse }) => inverse.precision === precision);
  const scratch = [new Scratch(precision), new Scratch(precision), new Scratch(precision)];
  const subtract = (from: Matrix, a: Matrix, block: Matrix, right: "N" | "T"): Promise<Matrix> =>
    multiply(a, block, { right, into: from, alpha: -1, beta: 1 });
  for (const { kept, dropped, weights, lower, inverse } of own) {
    const k = x.gather(kept, scratch[0]), d = x.gather(dropped, scratch[1]);
    x.put(kept, await subtract(k, await subtract(d, k, weights, "N"), lower, "N"));
    x.put(dropped, await multiply(d, inverse, { right: "T", into: scratch[2].take(d.rows, d.cols) }));
  }
  if (own.length < steps.length) {
    using precise = new Vectors(x.transposed.copy("double"));
    await substitute(steps.slice(own.length), precise);
    x.transposed.assign(precise.transposed);
  }
  for (const { kept, dropped, weights, upper } of own.toReversed()) {
    const k = x.gather(kept, scratch[0]), d = x.gather(dropped, scratch[1]);
    x.put(dropped, await subtract(d, k, upper, "T"));
    x.put(kept, await subtract(k, d, weights, "T"));
  }
}

/** The leaves of a complete binary tree of the unknowns, with siblings side by side. */
function clusterLeaves(centres: Float64Array, clusterSize: number): Cluster[] {
  let level = [bisect({ centres, radii: new Float64Array(centres.length / 3) }, clusterSize)];
  while (level.every(({ children }) => children.length > 0)) level = level.flatMap(({ children }) => children);
  return level;
}

function makeNode(active: Uint32Array, source: BlockSource, masses: Float64Array): Node {
  return {
    ...makeGroup(active, source.centres, masses),
    diagonal: Matrix.zeros(active.length, active.length, "double"),
  };
}

/** Copies the lower triangle to the upper. The levels above would magnify a difference of one rounding a millionfold. */
function mirror(square: Matrix): void {
  using transposed = square.transpose();
  for (let j = 1; j < square.cols; j++) square.column(j).set(transposed.column(j).subarray(0, 2 * j));
}

/** The parents of consecutive pairs, and the blocks between siblings that remain to be filled. */
function mergePairs(children: Node[], source: BlockSource, masses: Float64Array): { nodes: Node[]; unfilled: Block[] } {
  const nodes: Node[] = [], unfilled: Block[] = [];
  for (let i = 0; i + 1 < children.length; i += 2) {
    const a = children[i].active, b = children[i + 1].active, node = makeNode(join([a, b]), source, masses);
    using first = children[i].diagonal;
    using second = children[i + 1].diagonal;
    node.diagonal.block(0, 0, a.length, a.length).assign(first);
    node.diagonal.block(a.length, a.length, b.length, b.length).assign(second);
    unfilled.push({ rows: b, cols: a, into: node.diagonal.block(a.length, 0, b.length, a.length) });
    if (!source.symmetric) {
      unfilled.push({ rows: a, cols: b, into: node.diagonal.block(0, a.length, a.length, b.length) });
    }
    nodes.push(node);
  }
  return { nodes, unfilled };
}

/** A square matrix with its rows and columns in this order. Frees the original. */
function reordered(matrix: Matrix, order: Uint32Array): Matrix {
  const result = Matrix.zeros(matrix.rows, matrix.cols, matrix.precision);
  order.forEach((from, j) => result.columnRange(j, 1).assign(matrix.columnRange(from, 1).selectRows(order)));
  matrix[Symbol.dispose]();
  return result;
}

/** Eliminates a node's dropped unknowns, and leaves the Schur complement as its block. */
async function eliminate(
  node: Node,
  skeleton: Skeleton,
  { symmetric, precision, signal }: { symmetric: boolean; precision: Precision; signal?: AbortSignal },
): Promise<Step> {
  const { order, weights: { rows: k, cols: d } } = skeleton, subtract = { alpha: -1, beta: 1, signal };
  using fitted = skeleton.weights;
  using weights = fitted.copy("double");
  if (symmetric) mirror(node.diagonal);
  using b = reordered(node.diagonal, order);
  await multiply(b.columnRange(0, k), weights, { into: b.columnRange(k, d), ...subtract });
  // In a symmetric matrix B[d, kept] is the transpose of B[kept, d], and is not formed.
  const first = symmetric ? k : 0, right = b.block(0, k, k, d);
  await multiply(weights, b.block(0, first, k, k + d - first), {
    left: "T",
    into: b.block(k, first, d, k + d - first),
    ...subtract,
  });

  using inverse = await (await factorLu(b.block(k, k, d, d), { signal })).solve(Matrix.identity(d, "double"));
  using lower = await multiply(inverse, right, { left: "T", right: "T", signal });
  using upper = symmetric ? lower : await multiply(inverse, b.block(k, 0, d, k), { signal });
  node.diagonal = await multiply(right, upper, { into: b.block(0, 0, k, k).copy(), ...subtract });
  const stored = upper.copy(precision);
  return {
    ...skeleton,
    weights: weights.copy(precision),
    inverse: inverse.copy(precision),
    upper: stored,
    lower: symmetric ? stored : lower.copy(precision),
  };
}
