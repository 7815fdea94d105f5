import { DEGREE } from "../common/constants.ts";
import { add, scale } from "../common/vector.ts";
import { sphericalFrame } from "./field.ts";
import { type Grid, wrapPhi } from "./grid.ts";
import type { Interpolator } from "./interpolate.ts";

/** |E| at a signed angle in degrees along a great circle, or nothing where the field is not known. */
export type GreatCircle = (angle: number) => number | undefined;

/** A maximum that stands less than this power ratio (0.5 dB) above its saddle is a ripple, not a lobe. */
const LEAST_PROMINENCE = 1.122;

/** The great circle that leaves the direction θ, φ on a bearing in degrees from θ̂ towards φ̂. */
export function greatCircle(at: Interpolator, theta: number, phi: number, bearing: number): GreatCircle {
  const frame = sphericalFrame(theta, phi), turn = bearing * DEGREE;
  const tangent = add(scale(frame[1], Math.cos(turn)), scale(frame[2], Math.sin(turn)));
  const known = new Map<number, number | undefined>();
  return (angle) => {
    if (!known.has(angle)) {
      const [x, y, z] = frame[0].map((r, i) => r * Math.cos(angle * DEGREE) + tangent[i] * Math.sin(angle * DEGREE));
      const value = at(Math.atan2(Math.hypot(x, y), z) / DEGREE, wrapPhi(Math.atan2(y, x) / DEGREE));
      known.set(angle, value && Math.hypot(...value));
    }
    return known.get(angle);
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
 * The power of the highest lobe that a dip below half power parts from the peak, over the peak's, if there is one.
 * `powers` holds one value a cell. The level is lowered through the cells, and lobes are noted as they join.
 */
export function highestSideLobe(powers: Float64Array, { phis, fullCircle }: Grid): number | undefined {
  const columns = phis.length, order = Uint32Array.from(powers.keys()).sort((a, b) => powers[b] - powers[a]);
  const peak = powers[order[0]], parent = new Int32Array(powers.length).fill(-1);
  const summit = (cell: number): number => {
    while (parent[cell] !== cell) cell = parent[cell] = parent[parent[cell]];
    return cell;
  };
  let highest = 0;
  for (const cell of order) {
    parent[cell] = cell;
    const column = cell % columns;
    for (let neighbour = 0; neighbour < 9; neighbour++) {
      const beside = column + neighbour % 3 - 1, wrapped = (beside + columns) % columns;
      const other = cell - column + wrapped + columns * (Math.floor(neighbour / 3) - 1);
      if ((beside !== wrapped && !fullCircle) || !(parent[other] >= 0)) continue;
      const a = summit(cell), b = summit(other), lower = powers[a] <= powers[b] ? a : b;
      if (a === b) continue;
      parent[lower] = a + b - lower;
      const standsApart = powers[cell] < peak / 2 && powers[lower] > LEAST_PROMINENCE * powers[cell];
      if (standsApart) highest = Math.max(highest, powers[lower]);
    }
  }
  return highest > 1e-12 * peak ? highest / peak : undefined;
}
