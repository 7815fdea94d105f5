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
 * The level is lowered through the cells, and lobes are noted as they join.
 */
export function sideLobeCells(powers: Float64Array, lattice: Lattice, beam: Set<number>): number[] {
  const order = fallingOrder(powers), peak = powers[order[0]];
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
  // Of two lobes that are nearly level, the one with the highest cell need not be the one with the peak.
  return [order[0], ...lobes].filter((cell) => !beam.has(cell));
}

/** The cells that touch one along an edge or at a corner. */
export function neighboursOf({ theta, phi, fullCircle }: Lattice, cell: number): number[] {
  const columns = phi.count, column = cell % columns, cells: number[] = [];
  for (let neighbour = 0; neighbour < 9; neighbour++) {
    const beside = column + neighbour % 3 - 1, wrapped = (beside + columns) % columns;
    const other = cell - column + wrapped + columns * (Math.floor(neighbour / 3) - 1);
    const onLattice = (beside === wrapped || fullCircle) && other >= 0 && other < theta.count * columns;
    if (onLattice && other !== cell) cells.push(other);
  }
  return cells;
}

/** The cells that have a power, from the strongest. Each is sorted as one integer: its power's bits, then its index. */
function fallingOrder(powers: Float64Array): Uint32Array {
  const peak = powers.reduce((most, power) => power > most ? power : most, 0);
  const keys = new BigUint64Array(powers.length);
  const indices = new Uint32Array(keys.buffer), levels = new Float32Array(keys.buffer);
  let count = 0;
  powers.forEach((power, cell) => {
    if (Number.isNaN(power)) return;
    indices[2 * count] = cell;
    levels[2 * count++ + 1] = power / peak;
  });
  keys.subarray(0, count).sort();
  return new Uint32Array(count).map((_, i) => indices[2 * (count - 1 - i)]);
}
