/**
 * Predicts a solve's peak resident memory. The dense matrix, the near part and the plane waves are counted. The skeletons
 * have ranks that only the solve reveals, so they are taken at the sizes that spheres, aircraft and cars have shown.
 */
import type { Model, Platform } from "../geometry/model.ts";
import type { Cell } from "../geometry/octree.ts";
import { rwgElements, rwgSpheres } from "../integrals/elements.ts";
import { spaceOf } from "../integrals/medium.ts";
import type { Formulation } from "./equation.ts";
import { CLUSTER_SIZE } from "./fast/inverse.ts";
import { patchSize } from "./fast/local.ts";
import { coupledCells } from "./fast/nested.ts";
import { type FastSettings, INNER, type Preconditioner, searchLimits, USUAL_DIRECTIONS } from "./fast/solve.ts";
import { productTree } from "./fast/tree.ts";
import { BLOCK_WIDTH } from "./iterative.ts";
import { electricalArea } from "./method.ts";
import { multipoleEntries } from "./multipole/product.ts";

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

/** The runtime, the GPU's process, the shader compiler and BLAS; and buffers that grow with the job, up to a limit. */
function overhead(unknowns: number): number {
  return 2.9e8 + Math.min(1.5e8, 3e4 * unknowns);
}

/** For each unknown: the close pairs, and the mesh's tables. In entries. */
const SINGULAR_PASS = 190;

/** At a tolerance of 1e-3, the entries that a level of equivalent sources takes for each unknown. */
const NESTED_LEVEL = 150;

/** The skeleton inverse's: for each unknown and doubling of the platform, and for its area in λ² to the power 1.5. */
const INVERSE = { perDoubling: 120, waves: 5000 };

/** The blocks that a step of the search holds besides its directions. */
const WORKING_BLOCKS = 6;

/** How ranks grow as a tolerance falls from 1e-3. */
function digitsOver(tolerance: number): number {
  return Math.log(tolerance) / Math.log(1e-3);
}

function productEntries(
  model: Model,
  platform: Platform,
  symmetric: boolean,
  solved: number,
  tolerance: number,
): number {
  const { nested, waves } = productTree({ ...rwgSpheres(rwgElements(platform)), space: spaceOf(model) }, tolerance);
  const size = (cells: Cell[]): number => cells.reduce((sum, { members }) => sum + members.length, 0);
  const near = coupledCells(nested[0], "neighbours", symmetric)
    .reduce((sum, cells) => sum + cells[0].members.length * size(cells), 0);
  const coupled = size(nested.slice(0, -1).flat().filter(({ partners }) => partners.length > 0));
  return near + coupled * NESTED_LEVEL * digitsOver(tolerance) * (symmetric ? 1 : 2.5) +
    multipoleEntries(waves, platform.rwg.count, solved, model.ground !== undefined);
}

function preconditionerEntries(model: Model, n: number, symmetric: boolean, settings: FastSettings): number {
  if (settings.preconditioner === "local") return n * patchSize(n);
  if (settings.preconditioner === "inner-gmres") return n * 2 * INNER.directions;
  const rims = INVERSE.perDoubling * n * Math.max(1, Math.log2(n / CLUSTER_SIZE));
  const waves = INVERSE.waves * electricalArea(model).total ** 1.5;
  return (rims + waves) * digitsOver(settings.compressionTolerance) * (symmetric ? 1 : 2);
}

/** For each unknown. */
function searchEntries(unknowns: number, solved: number, preconditioner: Preconditioner): number {
  const columns = Math.min(solved, BLOCK_WIDTH), { width, directions } = searchLimits(preconditioner, unknowns);
  return columns + 2 * Math.min(directions, columns * USUAL_DIRECTIONS[preconditioner]) +
    WORKING_BLOCKS * Math.min(width, columns);
}

/** The peak, in bytes. */
export function peakMemory(model: Model, { incident, solved }: Workload, choices: Choices): number {
  const { platform } = model;
  if (!platform) return overhead(0);
  const n = platform.rwg.count, { impedance, closed } = platform;
  const symmetric = choices.formulation === "efie" && !impedance?.some((part, at) => part !== 0 && closed[at >> 1]);
  // The upper triangle of a symmetric matrix is never touched, so it takes no memory.
  const matrix = choices.solver === "dense"
    ? n * n * (symmetric ? 0.5 : 1)
    : productEntries(model, platform, symmetric, solved, choices.compressionTolerance) +
      preconditionerEntries(model, n, symmetric, choices) + n * searchEntries(n, solved, choices.preconditioner);
  const solving = matrix + n * (solved + SINGULAR_PASS * (symmetric ? 1 : 2));
  return overhead(n) + ENTRY * Math.max(n * (incident + 3 * solved), solving);
}
