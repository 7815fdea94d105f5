/** Places a few sites, each with six dipoles, so that together they receive as a probe does. Lengths are k·metres. */
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { add, distance, type Vector } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { type DampedFit, dampedLeastSquares } from "../../linalg/damped.ts";

/** A probe's weighted response to plane waves, with a row for each direction of arrival and polarisation. */
export interface Reception {
  /** For each row, the unit vector towards the wave's source. */
  directions: Float64Array;
  /** For each row, what dipoles at the origin read: electric along x, y and z, then magnetic ones of moment η. */
  couplings: Float64Array;
  /** What the probe reads, of unit norm. */
  response: Matrix;
  /** The penalty on the squares of the dipoles' amplitudes, which keeps them from cancelling each other. */
  damping: number;
}

/** Sites with the best amplitudes for them: column 6s + i of `matrix` is dipole i of site s. */
export interface Placement extends DampedFit {
  sites: Vector[];
  matrix: Matrix;
  /** The root of the damped least-squares cost: a relative error. */
  error: number;
}

/** Where the sites may lie: within `radius` of the axis, and of the plane z = `depth`. */
export interface Region {
  depth: number;
  radius: number;
  /** The radius of a uniform aperture with the probe's directivity. */
  aperture: number;
}

/** The search is thorough with few sites, and brief with many, where it costs much and saves little. */
const FEW_SITES = 7;
const MANY_SITES = 14;
const MAX_SITES = 48;

const REFINEMENTS = 12;
const STEPS: Vector[] = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];

/** Three rounds of new sites that leave this much of the error have met the pattern's own noise. */
const STALL = 0.8;

/** Adds sites where the residual focuses, and moves them all to their best places, until the error is `tolerance`. */
export async function placeSites(
  reception: Reception,
  region: Region,
  tolerance: number,
  run: RunOptions,
): Promise<Placement> {
  const candidates = candidateSites(region), rounds: Placement[] = [];
  const most = Math.min(MAX_SITES, Math.max(1, reception.response.rows / 24));
  for (let sites: Vector[] = [], residual = reception.response; sites.length < most;) {
    const scored = candidates.map((site) => ({ site, score: focus(reception, residual, site) }));
    const fresh: Vector[] = [];
    for (const { site } of scored.sort((a, b) => b.score - a.score)) {
      const clear = fresh.every((other) => distance(site, other) > Math.PI) &&
        sites.every((other) => distance(site, other) > 0.5);
      if (clear && fresh.push(site) > sites.length / 5) break;
    }
    // What a neighbour of an old site would add lies mostly in the old site's span, so it does not show as a focus.
    const neighbours = sites.length < FEW_SITES ? sites.flatMap((site) => STEPS.map((step) => [add(site, step)])) : [];
    let start = await place(reception, [...sites, ...fresh]);
    for (const neighbour of neighbours) {
      const trial = await place(reception, [...sites, ...neighbour]);
      if (trial.error < start.error) start = trial;
    }
    let placement = await refine(reception, region, start);
    // Sites added one by one cluster on the axis and act as a multipole, where a ring of them may need far fewer.
    if (placement.error > tolerance && placement.sites.length > 1 && sites.length < MANY_SITES) {
      const rival = await refine(
        reception,
        region,
        await place(reception, spreadSites(region, placement.sites.length)),
      );
      if (rival.error < placement.error) placement = rival;
    }
    rounds.push(placement);
    ({ sites, residual } = placement);
    checkpoint(run, "Modelling the probe", Math.max(0, Math.min(1, Math.log(placement.error) / Math.log(tolerance))));
    if (placement.error <= tolerance) return placement;
    if (placement.error > STALL * (rounds.at(-4)?.error ?? Infinity) && placement.error < 0.3) break;
    if (!fresh.length) break;
  }
  return rounds.find(({ error }) => STALL * error <= rounds.at(-1)!.error)!;
}

/** How strongly weighted readings focus on a site: the squared norm of their products with its six columns. */
export function focus({ directions, couplings }: Reception, { data, rows }: Matrix, [x, y, z]: Vector): number {
  const sums = new Float64Array(12);
  // The two polarisations of a direction are adjacent, and share its phase.
  for (let row = 0; row < rows; row += 2) {
    const phase = x * directions[3 * row] + y * directions[3 * row + 1] + z * directions[3 * row + 2];
    const cos = Math.cos(phase), sin = Math.sin(phase);
    for (let own = row; own < row + 2; own++) {
      const re = cos * data[2 * own] + sin * data[2 * own + 1], im = cos * data[2 * own + 1] - sin * data[2 * own];
      for (let i = 0; i < 6; i++) {
        sums[2 * i] += couplings[6 * own + i] * re;
        sums[2 * i + 1] += couplings[6 * own + i] * im;
      }
    }
  }
  return sums.reduce((sum, value) => sum + value * value, 0);
}

function candidateSites({ depth, radius }: Region): Vector[] {
  const spacing = Math.max(2, radius / 10), reach = Math.floor(radius / spacing), sites: Vector[] = [];
  for (let i = -reach; i <= reach; i++) {
    for (let j = -reach; j <= reach; j++) {
      if (Math.hypot(i, j) > radius / spacing) continue;
      for (const layer of [0, -1, 1, -2, 2]) sites.push([i * spacing, j * spacing, depth + layer * radius / 3]);
    }
  }
  return sites;
}

/** Sites spread over the aperture: up to four on a ring, and more on a sunflower's spiral. */
function spreadSites({ depth, aperture }: Region, count: number): Vector[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = count <= 4 ? 2 * Math.PI * (i + 0.5) / count : i * Math.PI * (3 - Math.sqrt(5));
    const radius = aperture * (count <= 4 ? 0.6 : Math.sqrt((i + 0.5) / count));
    return [radius * Math.cos(angle), radius * Math.sin(angle), depth];
  });
}

async function place(reception: Reception, sites: Vector[]): Promise<Placement> {
  const { directions, couplings, response, damping } = reception;
  const matrix = Matrix.zeros(response.rows, 6 * sites.length, "double");
  sites.forEach(([x, y, z], site) => {
    for (let row = 0; row < matrix.rows; row++) {
      const phase = x * directions[3 * row] + y * directions[3 * row + 1] + z * directions[3 * row + 2];
      const cos = Math.cos(phase), sin = Math.sin(phase);
      for (let i = 0; i < 6; i++) {
        matrix.set(row, 6 * site + i, couplings[6 * row + i] * cos, couplings[6 * row + i] * sin);
      }
    }
  });
  const fit = await dampedLeastSquares(matrix, response, damping);
  return { ...fit, sites, matrix, error: Math.sqrt(fit.residual.norm() ** 2 + damping * fit.solution.norm() ** 2) };
}

/** Levenberg-Marquardt on the positions, with the amplitudes projected out (Kaufman's variable projection). */
async function refine(reception: Reception, { depth, radius }: Region, start: Placement): Promise<Placement> {
  const confine = ([x, y, z]: Vector): Vector => {
    const shrink = Math.min(1, radius / Math.hypot(x, y));
    return [shrink * x, shrink * y, Math.max(depth - radius, Math.min(depth + radius, z))];
  };
  let best = start, caution = 1e-2;
  for (let iteration = 0; iteration < (start.sites.length > MANY_SITES ? REFINEMENTS / 4 : REFINEMENTS); iteration++) {
    const { sites, matrix, residual, error } = best;
    const { residual: free } = await dampedLeastSquares(matrix, slopes(reception, best), reception.damping);
    const [jacobian, target] = [free, residual].map(asReal), scale = jacobian.norm() ** 2 / jacobian.cols;
    for (let attempt = 0; attempt < 5 && best.error === error && scale > 0; attempt++) {
      const { solution: step } = await dampedLeastSquares(jacobian, target, caution * scale);
      const moved = sites.map((site, s) =>
        confine(add(site, [step.data[6 * s], step.data[6 * s + 2], step.data[6 * s + 4]]))
      );
      const trial = await place(reception, moved);
      if (trial.error < error) best = trial;
      caution = Math.max(1e-10, caution * (trial.error < error ? 0.1 : 10));
    }
    if (best.error > 0.99 * error) break;
  }
  return best;
}

/** The derivatives of the fitted response along x, y and z of each site. */
function slopes({ directions }: Reception, { sites, matrix, solution }: Placement): Matrix {
  const result = Matrix.zeros(matrix.rows, 3 * sites.length, "double");
  sites.forEach((_, site) => {
    const own = Matrix.zeros(matrix.rows, 1, "double");
    for (let i = 6 * site; i < 6 * site + 6; i++) own.add(matrix.columnRange(i, 1), solution.get(i, 0));
    for (let axis = 0; axis < 3; axis++) {
      const along = directions.filter((_, at) => at % 3 === axis);
      result.columnRange(3 * site + axis, 1).assign(own).scale([0, 1]).scaleRows(along);
    }
  });
  return result;
}

/** Real and imaginary parts as separate rows, so that a least-squares solution is real. */
function asReal({ rows, cols, data }: Matrix): Matrix {
  const result = Matrix.zeros(2 * rows, cols, "double");
  for (let i = 0; i < data.length; i++) result.data[2 * i] = data[i];
  return result;
}
