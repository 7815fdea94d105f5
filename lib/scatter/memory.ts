/**
 * Predicts a solve's peak resident memory. The dense matrix, the near part and the plane waves are counted. The skeletons
 * have ranks that only the solve reveals, so they are taken at the sizes that spheres, aircraft and cars have shown.
 */
import { wavelength } from "../common/constants.ts";
import { areasOf } from "../geometry/closedness.ts";
import type { Spheres } from "../geometry/clusters.ts";
import type { Model } from "../geometry/model.ts";
import { type Cell, octreeLevels } from "../geometry/octree.ts";
import { AIR } from "../geometry/regions.ts";
import { type Carrier, unknownCount, unknownsOf } from "../geometry/unknowns.ts";
import { rwgElements } from "../integrals/elements.ts";
import { memberSpheres } from "../integrals/family.ts";
import { spaceOf } from "../integrals/medium.ts";
import { mixtureOf } from "../integrals/mixture.ts";
import { hasTiedCurrent } from "./currents.ts";
import { type Formulation, isSymmetric } from "./equation.ts";
import { CLUSTER_SIZE } from "./fast/inverse.ts";
import { patchSize } from "./fast/local.ts";
import { type Compression, coupledCells } from "./fast/nested.ts";
import {
  type FastSettings,
  INNER,
  isShort,
  type Preconditioner,
  searchLimits,
  USUAL_DIRECTIONS,
} from "./fast/solve.ts";
import { LEAF_SIZE, productTree } from "./fast/tree.ts";
import { BLOCK_WIDTH } from "./iterative.ts";
import { Harmonics } from "./multipole/harmonics.ts";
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
const WORKING_BLOCKS = 4;

/**
 * What materials with several blocks of unknowns add: the entries between elements from which their blocks are mixed,
 * and the factor by which a search with no skeleton is longer than on metal.
 */
const MIXED = { scratch: 1e7, search: 1.5 };

/** How ranks grow as a tolerance falls from 1e-3. */
function digitsOver(tolerance: number): number {
  return Math.log(tolerance) / Math.log(1e-3);
}

function nestedEntries(nested: Cell[][], symmetric: boolean, { tolerance, short }: Compression): number {
  const size = (cells: Cell[]): number => cells.reduce((sum, { members }) => sum + members.length, 0);
  const near = coupledCells(nested[0], "neighbours", symmetric)
    .reduce((sum, cells) => sum + cells[0].members.length * size(cells), 0);
  const coupled = size(nested.slice(0, -1).flat().filter(({ partners }) => partners.length > 0));
  return (near + coupled * NESTED_LEVEL * digitsOver(tolerance) * (symmetric ? 1 : 2.5)) / (short ? 2 : 1);
}

function productEntries(model: Model, symmetric: boolean, solved: number, compression: Compression): number {
  const { count, carriers } = unknownsOf(model.platform!, model.ground);
  const spheresOf = (some: Carrier[]): Spheres => {
    const terms = some.map(({ kind, surface, shares }) => (
      { kind, elements: rwgElements(surface), mixture: shares && mixtureOf(count, shares) }
    ));
    return memberSpheres({ count, terms });
  };
  const { nested, waves } = productTree({ ...spheresOf(carriers), space: spaceOf(model) }, compression.tolerance);
  const near = nestedEntries(nested, symmetric, compression);
  if (waves.length === 0) return near;
  const patterns = count * new Harmonics(waves[0].degree).count * (compression.short ? 1 : 2);
  const outer = near + patterns + multipoleEntries(waves, solved);
  if (!model.platform!.regions) return outer;

  const { centres, radii } = spheresOf(carriers.filter(({ region }) => region !== AIR));
  const inner = octreeLevels(centres.filter((_, at) => radii[Math.floor(at / 3)] > 0), LEAF_SIZE).reverse();
  return outer + nestedEntries(inner, symmetric, compression);
}

/** The singular passes' entries. Each pair of carriers in a region has one, and an M that is tied to J adds as many. */
function singularEntries({ platform, ground }: Model): number {
  const counts = Map.groupBy(unknownsOf(platform!, ground).carriers, ({ region }) => region).values()
    .map((carriers) => carriers.map(({ surface }) => surface.rwg.count));
  return SINGULAR_PASS * (hasTiedCurrent(platform!) ? 2 : 1) *
    counts.reduce((sum, [first, second = 0]) => sum + first + 3 * second, 0);
}

function preconditionerEntries(model: Model, n: number, symmetric: boolean, settings: FastSettings): number {
  if (settings.preconditioner === "local") return n * patchSize(n) / (isShort(settings, n) ? 2 : 1);
  if (settings.preconditioner === "inner-gmres") return n * 2 * INNER.directions;
  const rims = INVERSE.perDoubling * n * Math.max(1, Math.log2(n / CLUSTER_SIZE));
  const waves = INVERSE.waves * (areasOf(model.platform!).total / wavelength(model.frequency) ** 2) ** 1.5;
  return (rims + waves) * digitsOver(settings.compressionTolerance) * (symmetric ? 1 : 2);
}

/** For each unknown. */
function searchEntries(unknowns: number, solved: number, preconditioner: Preconditioner, isMixed: boolean): number {
  const usual = USUAL_DIRECTIONS[preconditioner] * (isMixed && preconditioner === "local" ? MIXED.search : 1);
  const columns = Math.min(solved, BLOCK_WIDTH),
    { width, directions } = searchLimits(preconditioner, unknowns, columns);
  return columns + 2 * Math.min(directions, columns * usual) +
    WORKING_BLOCKS * Math.min(width, columns);
}

/** The peak, in bytes. */
export function peakMemory(model: Model, { incident, solved }: Workload, choices: Choices): number {
  const { platform } = model;
  if (!platform) return overhead(0);
  const n = unknownCount(model), symmetric = isSymmetric(model, choices.formulation);
  const isMixed = n > platform.rwg.count;
  // The upper triangle of a symmetric matrix is never touched, so it takes no memory.
  const matrix = choices.solver === "dense" ? n * n * (symmetric ? 0.5 : 1) : productEntries(model, symmetric, solved, {
    tolerance: choices.compressionTolerance,
    short: isShort(choices, n),
  }) +
    preconditionerEntries(model, n, symmetric, choices) +
    n * searchEntries(n, solved, choices.preconditioner, isMixed);
  const solving = matrix + n * solved + singularEntries(model) +
    (isMixed ? Math.min(MIXED.scratch, n * n) : 0);
  return overhead(n) + ENTRY * Math.max(n * (incident + 2 * solved), solving);
}
