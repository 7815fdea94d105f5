/** A level over a range of directions: its mean, its extremes, and the share of the range above each value. */
import { DEGREE } from "../common/constants.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { spiralOver } from "../pattern/directions.ts";
import { type Direction, wrapDegrees } from "../pattern/field.ts";
import { phiSpan, type Region } from "../pattern/region.ts";
import { type Height, highest, type Summit } from "../pattern/summit.ts";
import { percentiles } from "./percentiles.ts";

/** A power over a region. */
export interface RegionPower {
  /** Over the solid angle in which it is known. */
  integral: number;
  solidAngle: number;
  least: Summit;
  greatest: Summit;
}

/** The directions of a coverage curve, which give each share to about 0.3 %. */
const COVERAGE_DIRECTIONS = 4000;

/** Those of the last region, which the patterns of a band share. */
let last: { key: string; directions: Direction[]; angles: Float64Array } | undefined;

/** The part of a region, by default of the sphere, that lies within a pattern's range of θ, if any does. */
export function withinRows({ lattice }: DensePattern, region: Region = { theta: [0, 180] }): Region | undefined {
  const { first, step, count } = lattice!.theta;
  const top = Math.max(region.theta[0], first), bottom = Math.min(region.theta[1], first + (count - 1) * step);
  return bottom - top > 1e-6 ? { ...region, theta: [top, bottom] } : undefined;
}

/** In steradians. */
export function solidAngleOf(region: Region): number {
  return (Math.cos(region.theta[0] * DEGREE) - Math.cos(region.theta[1] * DEGREE)) * phiSpan(region) * DEGREE;
}

/** Sums `powers` over cells that cover the region, and follows `power` from them to its extremes. */
export function regionPower(
  cells: Pick<DensePattern, "lattice" | "angles" | "areas" | "powers">,
  power: Height,
  region: Region,
): RegionPower | undefined {
  const { areas, powers } = cells, confine = (direction: Direction): Direction => nearestIn(region, direction);
  const greatest = highest(cells, powers, power, { confine });
  const lowest = highest(cells, powers.map((value) => -value), (theta, phi) => -power(theta, phi), { confine });
  if (!greatest || !lowest) return undefined;
  return {
    integral: powers.reduce((sum, value, i) => value >= 0 ? sum + areas[i] * value : sum, 0),
    solidAngle: powers.reduce((sum, value, i) => value >= 0 ? sum + areas[i] : sum, 0),
    least: { ...lowest, height: -lowest.height },
    greatest,
  };
}

/** Directions on a Fibonacci spiral over a region, each of which stands for the same solid angle. */
export function evenlyOver(region: Region): Direction[] {
  return spiralOf(region).directions;
}

/** The same as θ and φ in turn. */
export function evenAnglesOver(region: Region): Float64Array {
  return spiralOf(region).angles;
}

function spiralOf(region: Region): NonNullable<typeof last> {
  const key = JSON.stringify(region);
  if (last?.key === key) return last;
  const directions = spiralOver(region, COVERAGE_DIRECTIONS);
  return last = { key, directions, angles: new Float64Array(directions.flat()) };
}

/** The power that is exceeded over 0, 1, … 100 % of a region. The ends are the extremes, as far as they are known. */
export function exceededPowers(power: Height, region: Region, greatest: number, least?: number): number[] {
  return exceeded(new Float64Array(evenlyOver(region).map(([theta, phi]) => power(theta, phi))), greatest, least);
}

/** The same of levels that each stand for one share of it. Those that are NaN take no part. */
export function exceeded(all: Float64Array, greatest: number, least?: number): number[] {
  const found = percentiles(all), levels = found.length > 0 ? found : new Array<number>(101).fill(greatest);
  return levels.with(0, Math.max(greatest, levels[0])).with(100, Math.min(least ?? Infinity, levels[100]));
}

function nearestIn(region: Region, [theta, phi]: Direction): Direction {
  const start = region.phi?.[0] ?? 0, span = phiSpan(region), along = wrapDegrees(phi - start);
  const inside = along <= span ? along : along - span < 360 - along ? span : 0;
  return [Math.min(region.theta[1], Math.max(region.theta[0], theta)), start + inside];
}
