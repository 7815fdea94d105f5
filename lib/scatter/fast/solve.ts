import { advance, type Stages, watchStep } from "../../common/stages.ts";
import { sequence } from "../../geometry/clusters.ts";
import { blockGmres, type BlockMap } from "../../linalg/gmres.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import { SkeletonInverse } from "./inverse.ts";
import { NestedMatrix } from "./nested.ts";

/** "skeleton" is a factored approximate inverse. "inner-gmres" is the thesis's: a few steps on the near part. */
export const PRECONDITIONERS = ["skeleton", "inner-gmres"] as const;

export type Preconditioner = typeof PRECONDITIONERS[number];

export interface FastSettings {
  preconditioner: Preconditioner;
  compressionTolerance: number;
}

/** The iterative solver stopped short of its residual. */
export class NotConvergedError extends Error {
  override readonly name = "NotConvergedError";

  constructor(readonly residual: number, when: string) {
    super(
      `The platform's solve did not converge: the residual is ${residual.toPrecision(2)} ${when}, and ${RESIDUAL} ` +
        "is needed.\nTry the skeleton preconditioner with a smaller compression tolerance, or the dense solver. " +
        "Very thin or very small triangles are the usual cause.",
    );
  }
}

/** The relative residual of every column (the thesis's 4.20). */
const RESIDUAL = 1e-3;

/** The solution is checked on this many exact rows, where its residual may be this many times the two tolerances. */
const CHECK = { rows: 128, margin: 5 };

/** The most columns solved together. */
export const BLOCK_WIDTH = 128;

/** The most Krylov vectors and steps between restarts, and the most steps in all. "inner" is the solve on the near part. */
export const LIMITS = {
  "skeleton": { vectors: 1024, restart: 30, maxIterations: 100 },
  "inner-gmres": { vectors: 2000, restart: 200, maxIterations: 1000 },
  "inner": { restart: 10, maxIterations: 10, tolerance: 0.1 },
};

function innerGmres(nested: NestedMatrix): BlockMap {
  const diagonal = nested.diagonal(),
    scales = Array.from({ length: diagonal.rows }, (_, i) => 1 / Math.hypot(...diagonal.get(i, 0)));
  const precondition: BlockMap = (x) => Promise.resolve(x.copy().scaleRows(scales));
  return async (b) => (await blockGmres((x) => nested.apply(x, "near"), b, { precondition, ...LIMITS.inner })).solution;
}

/**
 * Overwrites B with A⁻¹·B. The compression's error is relative to ‖A‖·‖X‖, which on an ill-conditioned platform is far
 * above ‖B‖, and the iteration cannot see it. So the residual is also estimated from a few exact rows.
 */
export async function solveFast(source: BlockSource, b: Matrix, settings: FastSettings, stages: Stages): Promise<void> {
  const n = source.count, count = Math.min(CHECK.rows, n), size = b.norm();
  const rows = sequence(count).map((i) => Math.floor((i + 0.5) * n / count)), wanted = b.selectRows(rows);
  await iterate(source, b, settings, stages);
  using exact = Matrix.zeros(count, n);
  await source.fill([{ rows, cols: sequence(n), into: exact }], { signal: stages.options.signal });
  const residual = (await multiply(exact, b, { into: wanted, beta: -1 })).norm() * Math.sqrt(n / count) / size;
  if (residual > CHECK.margin * (RESIDUAL + settings.compressionTolerance)) {
    throw new NotConvergedError(residual, "with the uncompressed matrix");
  }
}

/** Flexible block GMRES on the nested matrix. */
async function iterate(source: BlockSource, b: Matrix, settings: FastSettings, stages: Stages): Promise<void> {
  const { preconditioner, compressionTolerance } = settings, limits = LIMITS[preconditioner];
  using inverse = preconditioner === "skeleton"
    ? await stages.run(
      "factor",
      "Factoring",
      (watch) => SkeletonInverse.factor(source, compressionTolerance, watch),
    )
    : undefined;
  using nested = await stages.run(
    "fill",
    "Compressing the matrix",
    (watch) => NestedMatrix.compress(source, compressionTolerance, watch),
  );
  const precondition: BlockMap = inverse ? (x) => inverse.solve(x) : innerGmres(nested);
  const blocks = Math.ceil(b.cols / BLOCK_WIDTH), width = Math.ceil(b.cols / blocks);
  await stages.run("solve", "Solving", async (watch) => {
    for (let block = 0; block < blocks; block++) {
      const columns = b.columnRange(block * width, Math.min(width, b.cols - block * width));
      const { solution, residual, iterations } = await blockGmres((x) => nested.apply(x), columns, {
        precondition,
        tolerance: RESIDUAL,
        restart: Math.min(limits.restart, Math.floor(limits.vectors / width)),
        maxIterations: limits.maxIterations,
        onIteration: (residual) => {
          advance(watchStep(watch, block, blocks), Math.min(1, Math.max(0, Math.log(residual) / Math.log(RESIDUAL))));
        },
      });
      using solved = solution;
      if (!(residual <= RESIDUAL)) throw new NotConvergedError(residual, `after ${iterations} iterations`);
      columns.assign(solved);
    }
  });
}
