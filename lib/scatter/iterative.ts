/** An iterative solve with any prepared product and preconditioner, and its check on exact rows. */
import { evenRuns } from "../common/runs.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { advance, type Stages, type Store, type Watch, watchStep } from "../common/stages.ts";
import { rounded } from "../common/wording.ts";
import { sequence } from "../geometry/clusters.ts";
import { Gcr, type GcrLimits } from "../linalg/gcr.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply, multiplyInPlace } from "../linalg/multiply.ts";
import type { BlockSource } from "./equation.ts";
import { FEWEST_COLUMNS, type Nearby, solveNearby } from "./fast/nearby.ts";
import type { LinearOperator, PreparedSolver } from "./prepared.ts";

/** What an iteration runs on. */
export interface Iteration {
  /** Approximately A. */
  product: LinearOperator;
  /** The relative error of `product`. */
  tolerance: number;
  /** A residual that `product` may leave on exact rows, whatever its tolerance. */
  roughness?: number;
  /** Approximately A⁻¹. */
  preconditioner: LinearOperator;
  limits: GcrLimits;
  /** The columns that the residual is asked of, if those that are solved for are mixed into them. */
  mix?: Matrix;
}

/** The iterative solver stopped short of its residual. */
export class NotConvergedError extends Error {
  override readonly name = "NotConvergedError";

  constructor(readonly residual: number, when: string) {
    super(
      `The platform's solve did not converge: the residual is ${rounded(residual, 2)} ${when}, and ${RESIDUAL} ` +
        "is needed.\nTry the skeleton preconditioner with a smaller compression tolerance, or the dense solver. " +
        "Very thin or very small triangles are the usual cause.",
    );
  }
}

/** The relative residual of a column (the thesis's 4.20), unless it is allowed more. */
const RESIDUAL = 1e-3;

/** The residuals at which the search goes through the store, so that it can be resumed. */
const PAUSES = [0.1, 0.01];

/** The work of a search grows as about this power of the digits that it has gained. */
const SLOWING = 1.5;

/** The solution is checked on this many exact rows, where its residual may be this many times the two tolerances. */
const CHECK = { rows: 128, margin: 5 };

/** Unknowns whose exact entries are held at a time. */
const CHECK_PANEL = 32768;

/** The most columns solved together. */
export const BLOCK_WIDTH = 128;

/** A solver that owns the iteration's two operators. */
export function iterativeSolver(source: BlockSource, iteration: Iteration, stages: Stages): PreparedSolver {
  return {
    solve: (b, allowed) =>
      stages.run("solve", "Solving", (watch) => solveAll(source, iteration, b, allowed, stages.store, watch)),

    [Symbol.dispose](): void {
      iteration.product[Symbol.dispose]();
      iteration.preconditioner[Symbol.dispose]();
    },
  };
}

async function solveAll(
  source: BlockSource,
  iteration: Iteration,
  b: Matrix,
  allowed: Float64Array | undefined,
  store: Store,
  watch: Watch,
): Promise<void> {
  // Each column is scaled so that one residual is right for all.
  const sizes = b.columnNorms().map((norm, j) => norm * Math.max(1, (allowed?.[j] ?? 0) / RESIDUAL) || 1);
  b.scaleColumns(sizes.map((size) => 1 / size));
  const rows = spreadRows(b.rows), wanted = b.selectRows(rows);

  if (b.cols < FEWEST_COLUMNS) await solveInBlocks(iteration, b, store, watch);
  else {
    const nearby = await solveNearby(source, b, RESIDUAL / 2, { signal: watch.signal });
    const rest = await remainderOf(iteration, b, nearby);
    await solveInBlocks({ ...iteration, mix: nearby.mix }, rest, store, watch);
    await multiplyInPlace(b, nearby.mix.adjoint());
    b.assignRows(nearby.members, nearby.currents.add(b.selectRows(nearby.members)));
  }

  const residual = await exactResidual(source, rows, wanted, b, watch);
  if (residual > CHECK.margin * (RESIDUAL + iteration.tolerance) + (iteration.roughness ?? 0)) {
    throw new NotConvergedError(residual, "with the uncompressed matrix");
  }
  b.scaleColumns(sizes);
}

function spreadRows(unknowns: number): Uint32Array {
  const count = Math.min(CHECK.rows, unknowns);
  return sequence(count).map((i) => Math.floor((i + 0.5) * unknowns / count));
}

/** Overwrites the first columns of B with (B − A·X₀)·mix, and gives a view of them. */
async function remainderOf(
  { product, limits }: Iteration,
  b: Matrix,
  { members, currents, mix }: Nearby,
): Promise<Matrix> {
  const rest = await multiplyInPlace(b, mix), mixed = await multiply(currents, mix);
  for (const [first, width] of evenRuns(mix.cols, limits.width)) {
    using x = Matrix.zeros(b.rows, width).assignRows(members, mixed.columnRange(first, width));
    using image = await product.apply(x);
    rest.columnRange(first, width).add(image, -1);
  }
  return rest.assignRows(members, mixed.clear());
}

/** Overwrites B with the solution. */
async function solveInBlocks(iteration: Iteration, b: Matrix, store: Store, watch: Watch): Promise<void> {
  const runs = evenRuns(b.cols, BLOCK_WIDTH);
  for (const [block, [first, width]] of runs.entries()) {
    // The blocks' residuals add in power.
    const mix = iteration.mix?.columnRange(first, width).copy().scale(Math.sqrt(runs.length));
    await solveBlock({ ...iteration, mix }, b.columnRange(first, width), store, watchStep(watch, block, runs.length));
  }
}

async function solveBlock(iteration: Iteration, b: Matrix, store: Store, watch: Watch): Promise<void> {
  const { product, preconditioner, limits, mix, tolerance } = iteration;
  const name = `search-${fingerprint(b.selectRows(spreadRows(b.rows)).data, tolerance).slice(0, 12)}`;
  using gcr = new Gcr((x) => product.apply(x), b, {
    ...limits,
    mix,
    precondition: (x) => preconditioner.apply(x),
    tolerance: RESIDUAL,
    onStep: (residual) => advance(watch, Math.min(1, Math.max(0, Math.log(residual) / Math.log(RESIDUAL))) ** SLOWING),
  });
  using solution = gcr.solution;
  const search = async (target: number): Promise<Matrix[]> => {
    const { residual, products } = await gcr.search(target);
    if (!(residual <= target)) throw new NotConvergedError(residual, `after ${products} products`);
    return [solution, b];
  };

  for (const pause of PAUSES) {
    const state = await store.keep(
      `${name}-${pause}`,
      `Its search had reached a residual of ${pause}.`,
      () => search(pause),
    );
    if (state[0] === solution) continue;
    [solution, b].forEach((matrix, i) => matrix.assign(state[i]));
    for (const kept of state) kept[Symbol.dispose]();
  }
  await search(RESIDUAL);
  b.assign(solution);
}

/**
 * The root-mean-square residual of the columns, estimated from some exact rows and B's entries in them, which it destroys.
 * The product's error is relative to ‖A‖·‖X‖, which on an ill-conditioned platform is far above ‖B‖, and the search cannot
 * see it.
 */
async function exactResidual(
  source: BlockSource,
  rows: Uint32Array,
  wanted: Matrix,
  x: Matrix,
  { signal }: Watch,
): Promise<number> {
  for (let first = 0; first < x.rows; first += CHECK_PANEL) {
    using exact = Matrix.zeros(rows.length, Math.min(CHECK_PANEL, x.rows - first));
    await source.fill([{ rows, cols: sequence(exact.cols, first), into: exact }], { signal });
    await multiply(exact, x.rowRange(first, exact.cols), { into: wanted, alpha: -1, beta: 1 });
  }
  return wanted.norm() * Math.sqrt(x.rows / rows.length / x.cols);
}
