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
  const order = fallingOrder(powers, peak, floor), around = new Int32Array(8);
  const parent = new Int32Array(powers.length).fill(-1), lobes = [order[0]];
  for (let i = 0; i < order.length; i++) {
    const count = setNeighbours(lattice, order[i], around);
    join(order[i], around, count, parent, powers, peak, lobes);
  }
  for (let i = 0; floor > 0 && i < order.length; i++) {
    if (parent[order[i]] === order[i] && powers[order[i]] > LEAST_PROMINENCE * floor) lobes.push(order[i]);
  }
  // Of two lobes that are nearly level, the one with the highest cell need not be the one with the peak.
  return [...new Set(lobes)];
}

/** Joins a cell to the lobes of those `around` it that have a `parent`, and notes any that stood apart until then. */
function join(
  cell: number,
  around: Int32Array,
  count: number,
  parent: Int32Array,
  powers: Float64Array,
  peak: number,
  lobes: number[],
): void {
  let own = parent[cell] = cell;
  for (let i = 0; i < count; i++) {
    let other = around[i];
    if (parent[other] < 0) continue;
    while (parent[other] !== other) other = parent[other] = parent[parent[other]];
    if (other === own) continue;

    const lower = powers[own] <= powers[other] ? own : other;
    own = parent[lower] = own + other - lower;
    const standsApart = powers[cell] < peak / 2 && powers[lower] > LEAST_PROMINENCE * powers[cell];
    if (standsApart && powers[lower] > 1e-12 * peak) lobes.push(lower);
  }
}

/** Sets the cells that touch one along an edge or at a corner, which are 8 at most, and gives how many there are. */
export function setNeighbours({ theta, phi, fullCircle }: Lattice, cell: number, cells: Int32Array): number {
  const columns = phi.count | 0, column = cell % columns, end = (theta.count | 0) * columns;
  const left = column > 0 ? -1 : fullCircle ? columns - 1 : 0;
  const right = column < columns - 1 ? 1 : fullCircle ? 1 - columns : 0;

  let count = 0;
  for (let middle = cell - columns; middle <= cell + columns; middle += columns) {
    if (middle < 0 || middle >= end) continue;
    if (left) cells[count++] = middle + left;
    if (middle !== cell) cells[count++] = middle;
    if (right) cells[count++] = middle + right;
  }
  return count;
}

/** The cells from the `peak` down to a `floor`. Each is sorted as one integer: its power's bits, then its index. */
function fallingOrder(powers: Float64Array, peak: number, floor: number): Int32Array {
  const cells = cellsAbove(powers, floor), keys = new BigUint64Array(cells.length);
  const indices = new Int32Array(keys.buffer), levels = new Float32Array(keys.buffer);
  for (let i = 0; i < cells.length; i++) {
    indices[2 * i] = cells[i];
    levels[2 * i + 1] = powers[cells[i]] / peak;
  }
  keys.sort();

  const order = new Int32Array(cells.length);
  for (let i = 0; i < order.length; i++) order[i] = indices[2 * (order.length - 1 - i)];
  return order;
}

/** The cells whose power is at least this. */
export function cellsAbove(powers: Float64Array, least: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < powers.length; cell++) if (powers[cell] >= least) cells.push(cell);
  return cells;
}
