/**
 * Predicts a solve's peak resident memory. The dense matrix and the near part are counted. The compressed parts depend
 * on ranks that only the solve reveals, so they are taken at the sizes that spheres, dishes and aircraft have shown.
 */
import type { Model, Platform } from "../geometry/model.ts";
import { type Cell, octreeLevels } from "../geometry/octree.ts";
import { rwgElements, rwgSpheres } from "../integrals/elements.ts";
import type { Formulation } from "./equation.ts";
import { CLUSTER_SIZE } from "./fast/inverse.ts";
import { coupledCells, LEAF_SIZE } from "./fast/nested.ts";
import { type FastSettings, LIMITS } from "./fast/solve.ts";
import { BLOCK_WIDTH } from "./iterative.ts";

/** The columns that a job holds, each as long as the platform has unknowns. */
export interface Workload {
  /** While the incident fields are computed. */
  incident: number;
  /** Right-hand sides of the solve. */
  solved: number;
}

type Choices = FastSettings & { solver: "dense" | "fast" | "none"; formulation: Formulation };

/** Bytes of a single-precision complex number. */
const ENTRY = 8;

/** The runtime, the shader compiler and BLAS; and buffers that grow with the job, up to a limit. */
function overhead(unknowns: number): number {
  return 2.4e8 + Math.min(1.5e8, 3e4 * unknowns);
}

/** For each unknown: the close pairs in double precision, and the mesh's tables. In entries. */
const SINGULAR_PASS = 250;

/** For each unknown and at a tolerance of 1e-3, the entries that one doubling of the platform adds. */
const FAR_PART_GROWTH = 100;
const INVERSE_GROWTH = 140;

/** The blocks that GMRES holds besides its Krylov spaces. */
const WORKING_BLOCKS = 7;

/** Of GMRES with the factored preconditioner, whose error builds up over the levels of a large platform. */
function usualSteps(unknowns: number): number {
  return Math.max(4, Math.sqrt(unknowns / 3000));
}

function nearEntries(platform: Platform, symmetric: boolean): number {
  const leaves = octreeLevels(rwgSpheres(rwgElements(platform)).centres, LEAF_SIZE).at(-1)!;
  const size = (cells: Cell[]): number => cells.reduce((sum, { members }) => sum + members.length, 0);
  return coupledCells(leaves, "neighbours", symmetric).reduce(
    (sum, cells) => sum + cells[0].members.length * size(cells),
    0,
  );
}

function fastEntries(platform: Platform, symmetric: boolean, solved: number, settings: FastSettings): number {
  const n = platform.rwg.count, width = Math.ceil(solved / Math.ceil(solved / BLOCK_WIDTH));
  const growth = Math.max(1, Math.log2(n / CLUSTER_SIZE)) * Math.log(settings.compressionTolerance) / Math.log(1e-3);
  const { vectors, restart } = LIMITS[settings.preconditioner], factored = settings.preconditioner === "skeleton";
  const stored = (FAR_PART_GROWTH + (factored ? INVERSE_GROWTH : 0)) * growth * (symmetric ? 1 : 2.5);
  const krylov = 2 * Math.min(vectors, width * (factored ? usualSteps(n) : restart + LIMITS.inner.restart));
  return nearEntries(platform, symmetric) + n * (stored + krylov + WORKING_BLOCKS * width);
}

/** The peak, in bytes. */
export function peakMemory({ platform }: Model, { incident, solved }: Workload, choices: Choices): number {
  if (!platform) return overhead(0);
  const n = platform.rwg.count, { impedance, closed } = platform;
  const symmetric = choices.formulation === "efie" && !impedance?.some((part, at) => part !== 0 && closed[at >> 1]);
  // The upper triangle of a symmetric matrix is never touched, so it takes no memory.
  const matrix = choices.solver === "dense"
    ? n * n * (symmetric ? 0.5 : 1)
    : fastEntries(platform, symmetric, solved, choices);
  const solving = matrix + n * (solved + SINGULAR_PASS * (symmetric ? 1 : 2));
  return overhead(n) + ENTRY * Math.max(n * (incident + 3 * solved), solving);
}
