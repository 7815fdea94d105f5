/** Fits ψ = s·r̂ + constant to phases that are known modulo π, by weighted least squares. */
import { DEGREE } from "../common/constants.ts";
import { add, cross, dot, scale, type Vector } from "../common/vector.ts";
import { cosine, sine } from "../pattern/trigonometry.ts";

/** For each of some directions: its x, y and z, its phase in radians, and its weight. */
export type Phases = Float64Array;

/** The numbers of each direction in `Phases`. */
export const PHASE = 5;

/**
 * The slope s, and the RMS phase that it leaves, from the phases at some `cells`, rising, of a lattice with `columns`.
 * The phases are left with only that.
 */
export function fitFront(
  phases: Phases,
  cells: number[],
  columns: number,
): { slope: Vector; variation: number } | undefined {
  // The differences between neighbours need no unwrapping, and give a start from which the phases need none either.
  const start = slopeOfSteps(phases, cells, columns);
  if (!start) return undefined;
  if (takeOut(phases, start) <= 0.5) return { slope: start, variation: spread(phases) };

  const change = slopeOf(phases) ?? [0, 0, 0];
  takeOut(phases, change);
  return { slope: add(start, change), variation: spread(phases) };
}

/** From the change of direction and of phase from each cell to the next in φ and in θ, weighted as gradients. */
function slopeOfSteps(p: Phases, cells: number[], columns: number): Vector | undefined {
  const sums = new Float64Array(9);
  const addStep = (from: number, to: number): void => {
    const x = p[to] - p[from], y = p[to + 1] - p[from + 1], z = p[to + 2] - p[from + 2], square = x * x + y * y + z * z;
    if (square < 1e-20) return;
    addEquation(sums, x, y, z, moduloPi(p[to + 3] - p[from + 3]), Math.min(p[from + 4], p[to + 4]) / square);
  };
  for (let i = 0, below = 0; i < cells.length - 1; i++) {
    while (below < cells.length - 1 && cells[below] < cells[i] + columns) below++;
    if (cells[i + 1] === cells[i] + 1 && cells[i + 1] % columns) addStep(PHASE * i, PHASE * (i + 1));
    if (cells[below] === cells[i] + columns) addStep(PHASE * i, PHASE * below);
  }
  return solved(sums);
}

/** Takes a slope and then their mean out of the phases. Gives their coherence: 1 if nothing is left, 0 for a vortex. */
function takeOut(left: Phases, slope: Vector): number {
  const x = slope[0], y = slope[1], z = slope[2];
  let re = 0, im = 0, total = 0;
  for (let at = 0; at < left.length; at += PHASE) {
    left[at + 3] = moduloPi(left[at + 3] - x * left[at] - y * left[at + 1] - z * left[at + 2]);
    // The mean only says where to cut the turn, so whole degrees serve, and their sines are remembered.
    const doubled = Math.floor(left[at + 3] * (2 / DEGREE) + 360.5);
    re += left[at + 4] * cosine(doubled);
    im += left[at + 4] * sine(doubled);
    total += left[at + 4];
  }

  const mean = Math.atan2(im, re) / 2;
  for (let at = 3; at < left.length; at += PHASE) left[at] = moduloPi(left[at] - mean);
  return Math.hypot(re, im) / total;
}

/** The s for which s·direction plus a constant fits the phases. */
export function slopeOf(p: Phases): Vector | undefined {
  const [x, y, z] = meansOf(p), sums = new Float64Array(9);
  for (let at = 0; at < p.length; at += PHASE) {
    addEquation(sums, p[at] - x, p[at + 1] - y, p[at + 2] - z, p[at + 3], p[at + 4]);
  }
  return solved(sums);
}

/** The weighted standard deviation of the phases. */
export function spread(phases: Phases): number {
  const [, , , mean, square] = meansOf(phases);
  return Math.sqrt(Math.max(0, square - mean ** 2));
}

/** The weighted means of x, y, z, the phase and its square. */
function meansOf(p: Phases): number[] {
  const sums = new Float64Array(PHASE + 1);
  for (let at = 0; at < p.length; at += PHASE) {
    for (let part = 0; part < 4; part++) sums[part] += p[at + 4] * p[at + part];
    sums[4] += p[at + 4] * p[at + 3] * p[at + 3];
    sums[5] += p[at + 4];
  }
  return Array.from(sums, (sum) => sum / sums[5]);
}

/** Adds s·(x, y, z) = phase to the normal equations: their diagonal, what lies off it, and their right-hand side. */
function addEquation(sums: Float64Array, x: number, y: number, z: number, phase: number, weight: number): void {
  sums[0] += weight * x * x;
  sums[1] += weight * y * y;
  sums[2] += weight * z * z;
  sums[3] += weight * y * z;
  sums[4] += weight * z * x;
  sums[5] += weight * x * y;
  sums[6] += weight * x * phase;
  sums[7] += weight * y * phase;
  sums[8] += weight * z * phase;
}

/** By Cramer's rule, if the equations determine s. */
function solved([xx, yy, zz, yz, zx, xy, ...right]: Float64Array): Vector | undefined {
  const rows: Vector[] = [[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]];
  const inverse = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])];
  const determinant = dot(rows[0], inverse[0]);
  if (!(determinant > 1e-14 * (xx + yy + zz) ** 3)) return undefined;
  return inverse.map((column, i) => scale(column, right[i] / determinant)).reduce(add);
}

function moduloPi(phase: number): number {
  return phase - Math.PI * Math.floor(phase / Math.PI + 0.5);
}
