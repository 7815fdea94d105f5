/** An iterative solve with any prepared product and preconditioner, and its check on exact rows. */
import { returnFreedMemory } from "../../ffi/library.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { evenRuns } from "../common/runs.ts";
import { advance, type Stages, type Store, type Watch, watchSpan, watchStep } from "../common/stages.ts";
import { rounded } from "../common/wording.ts";
import { sequence } from "../geometry/clusters.ts";
import { Gcr, type GcrLimits } from "../linalg/gcr.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { BlockSource } from "./equation.ts";
import { paysNearby, remainderOf, solveNearby } from "./fast/nearby.ts";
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
  limits(columns: number): GcrLimits;
  /** Whether the exact matrix is freed before the first search, but for the rows that check it. */
  isThrifty?: boolean;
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

/** About this share of a solve goes to what is left of the right-hand sides once the nearby part is solved. */
const NEARBY_SHARE = 0.2;

/** The solution is checked on this many exact rows, where its residual may be this many times the two tolerances. */
const CHECK = { rows: 128, margin: 5 };

/** Unknowns whose exact entries are held at a time. */
const CHECK_PANEL = 32768;

/** The most columns solved together. */
export const BLOCK_WIDTH = 128;

/** A solver that owns the iteration's two operators. */
export function iterativeSolver(source: BlockSource, iteration: Iteration, stages: Stages): PreparedSolver {
  let isNarrow = false;

  /** Overwrites B with the solution. */
  const search = async (b: Matrix, watch: Watch): Promise<void> => {
    const nearby = paysNearby(b) && !isNarrow ? await solveNearby(source, b, { signal: watch.signal }) : undefined;
    if (iteration.isThrifty && !isNarrow) {
      source.narrow(spreadRows(source.count));
      returnFreedMemory();
      isNarrow = true;
    }

    const product = { operator: iteration.product, width: iteration.limits(b.cols).width };
    const remainder = nearby && await remainderOf(nearby, product, b, RESIDUAL / 2, watchSpan(watch, 0, NEARBY_SHARE));
    const onward = watchSpan(watch, remainder ? NEARBY_SHARE : 0, 1);
    await solveInBlocks({ ...iteration, mix: remainder?.mix }, remainder?.rest ?? b, stages.store, onward);
    await remainder?.finish();
  };

  return {
    solve: (b, allowed) =>
      stages.run("solve", "Solving", (watch) => checked(source, iteration, b, allowed, watch, search)),

    [Symbol.dispose](): void {
      iteration.product[Symbol.dispose]();
      iteration.preconditioner[Symbol.dispose]();
    },
  };
}

/** Does a search on columns that are scaled so that one residual is right for all, and checks it on exact rows. */
async function checked(
  source: BlockSource,
  iteration: Iteration,
  b: Matrix,
  allowed: Float64Array | undefined,
  watch: Watch,
  search: (b: Matrix, watch: Watch) => Promise<void>,
): Promise<void> {
  const sizes = b.columnNorms().map((norm, j) => norm * Math.max(1, (allowed?.[j] ?? 0) / RESIDUAL) || 1);
  b.scaleColumns(sizes.map((size) => 1 / size));
  const rows = spreadRows(b.rows), wanted = b.selectRows(rows);
  await search(b, watch);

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
    ...limits(b.cols),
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
