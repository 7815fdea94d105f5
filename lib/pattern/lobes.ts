import type { Direction } from "./field.ts";
import type { Interpolator } from "./interpolate.ts";
import { type Lattice, powerOf } from "./lattice.ts";
import { travel } from "./summit.ts";

/** |E| at a signed angle in degrees along a great circle, or nothing where the field is not known. */
export type GreatCircle = (angle: number) => number | undefined;

/** A maximum that stands less than this power ratio (0.5 dB) above its saddle is a ripple, not a lobe. */
const LEAST_PROMINENCE = 1.122;

/** The great circle that leaves a direction on a bearing in degrees from θ̂ towards φ̂. */
export function greatCircle(at: Interpolator, from: Direction, bearing: number): GreatCircle {
  return (angle) => {
    const value = at(...travel(from, bearing, angle));
    return value && Math.sqrt(powerOf(value));
  };
}

/** The angle in degrees between the first points either side of 0 where |E| falls to `level`, if it does. */
export function widthAt(circle: GreatCircle, level: number, step: number): number | undefined {
  const [ahead, behind] = [1, -1].map((sign) => {
    let outside = step;
    for (;; outside += step) {
      const magnitude = circle(sign * outside);
      if (magnitude === undefined || outside >= 360) return undefined;
      if (magnitude <= level) break;
    }
    let inside = outside - step;
    while (outside - inside > 1e-3 * step) {
      const middle = (inside + outside) / 2;
      if ((circle(sign * middle) ?? 0) > level) inside = middle;
      else outside = middle;
    }
    return (inside + outside) / 2;
  });
  return ahead === undefined || behind === undefined ? undefined : ahead + behind;
}

/**
 * The top cells of the lobes that a dip below half power parts from the `beam`. `powers` holds one value a cell, or NaN.
 * Lobes that are far under the highest of them may be left out.
 */
export function sideLobeCells(powers: Float64Array, lattice: Lattice, beam: Set<number>): number[] {
  const peak = greatest(powers);
  for (const share of [1 / 3, 1e-2, 1e-4]) {
    const lobes = lobesAbove(powers, lattice, peak, share * peak).filter((cell) => !beam.has(cell));
    if (lobes.some((cell) => powers[cell] > 1.5 * share * peak)) return lobes;
  }
  return lobesAbove(powers, lattice, peak, 0).filter((cell) => !beam.has(cell));
}

/** The greatest of some powers, of which any may be NaN. */
export function greatest(powers: Float64Array): number {
  let most = 0;
  for (let i = 0; i < powers.length; i++) if (powers[i] > most) most = powers[i];
  return most;
}

/** The level is lowered through the cells down to a `floor`, and lobes are noted as they join. */
function lobesAbove(powers: Float64Array, lattice: Lattice, peak: number, floor: number): number[] {
  const order = fallingOrder(powers, peak, floor);
  const parent = new Int32Array(powers.length).fill(-1), lobes: number[] = [];
  const summit = (cell: number): number => {
    while (parent[cell] !== cell) cell = parent[cell] = parent[parent[cell]];
    return cell;
  };
  for (const cell of order) {
    parent[cell] = cell;
    for (const other of neighboursOf(lattice, cell)) {
      if (parent[other] < 0) continue;
      const a = summit(cell), b = summit(other), lower = powers[a] <= powers[b] ? a : b;
      if (a === b) continue;
      parent[lower] = a + b - lower;
      const standsApart = powers[cell] < peak / 2 && powers[lower] > LEAST_PROMINENCE * powers[cell];
      if (standsApart && powers[lower] > 1e-12 * peak) lobes.push(lower);
    }
  }
  for (const cell of floor > 0 ? order : []) {
    if (parent[cell] === cell && powers[cell] > LEAST_PROMINENCE * floor) lobes.push(cell);
  }
  // Of two lobes that are nearly level, the one with the highest cell need not be the one with the peak.
  return [...new Set([order[0], ...lobes])];
}

/** The cells that touch one along an edge or at a corner. */
export function neighboursOf({ theta, phi, fullCircle }: Lattice, cell: number): number[] {
  const columns = phi.count, column = cell % columns, cells: number[] = [];
  if (column > 0 && column < columns - 1 && cell > columns && cell < (theta.count - 1) * columns) {
    const up = cell - columns, down = cell + columns;
    return [up - 1, up, up + 1, cell - 1, cell + 1, down - 1, down, down + 1];
  }
  for (let neighbour = 0; neighbour < 9; neighbour++) {
    const beside = column + neighbour % 3 - 1, wrapped = (beside + columns) % columns;
    const other = cell - column + wrapped + columns * (Math.floor(neighbour / 3) - 1);
    const onLattice = (beside === wrapped || fullCircle) && other >= 0 && other < theta.count * columns;
    if (onLattice && other !== cell) cells.push(other);
  }
  return cells;
}

/** The cells from the `peak` down to a `floor`. Each is sorted as one integer: its power's bits, then its index. */
function fallingOrder(powers: Float64Array, peak: number, floor: number): number[] {
  const cells = cellsAbove(powers, floor), keys = new BigUint64Array(cells.length);
  const indices = new Uint32Array(keys.buffer), levels = new Float32Array(keys.buffer);
  cells.forEach((cell, i) => {
    indices[2 * i] = cell;
    levels[2 * i + 1] = powers[cell] / peak;
  });
  keys.sort();
  return cells.map((_, i) => indices[2 * (cells.length - 1 - i)]);
}

/** The cells whose power is at least this. */
export function cellsAbove(powers: Float64Array, least: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < powers.length; cell++) if (powers[cell] >= least) cells.push(cell);
  return cells;
}
