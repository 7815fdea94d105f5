/** The directions that a set of points covers. */
import { DEGREE } from "../common/constants.ts";
import type { Points } from "./field.ts";
import { anglesOf, detectGrid, distinct, isPole } from "./grid.ts";
import type { Unseen } from "./radiator.ts";
import { phiSpan, type Region } from "./region.ts";

/**
 * The least ranges of θ and φ that hold the points, if what lies outside is wider than the gaps between them.
 * `end` is the greatest θ that there is: 90° over a floor.
 */
export function measuredRegion(points: Points, end = 180): Region | undefined {
  const grid = detectGrid(points);
  if (grid?.wholeSphere) return undefined;

  const angles = Array.from({ length: points.positions.length / 3 }, (_, i) => anglesOf(points, i));
  const first = angles.reduce((least, [theta]) => Math.min(least, theta), end);
  const last = angles.reduce((most, [theta]) => Math.max(most, theta), 0);
  const spacing = 2 * Math.sqrt(4 * Math.PI / angles.length) / DEGREE;

  const gap = 0.99 * (grid?.thetaStep ?? spacing);
  const theta: Region["theta"] = [first > gap ? first : 0, end - last > gap ? last : end];
  const phis = distinct(new Set(angles.flatMap(([own, phi]) => isPole(own) ? [] : phi)));
  const phi = grid?.fullCircle ? undefined : sectorOf(phis, grid?.phiStep ?? 2 * spacing);
  return phi || theta[0] > 0 || theta[1] < end ? { theta, ...phi && { phi } } : undefined;
}

/** The range that holds rising angles, if they leave a gap in the circle that is clearly wider than `step`. */
function sectorOf(phis: number[], step: number): Region["phi"] {
  const gaps = phis.map((phi, i) => (phis[i + 1] ?? phis[0] + 360) - phi);
  const widest = gaps.reduce((best, gap, i) => gap > gaps[best] ? i : best, 0);
  const others = gaps.reduce((most, gap, i) => i === widest ? most : Math.max(most, gap), step);
  return phis.length > 1 && gaps[widest] > 1.5 * others ? [phis[(widest + 1) % phis.length], phis[widest]] : undefined;
}

/** In degrees: how far from a region the farthest direction is, at least. */
export function gapBeside(region: Region, end = 180): number {
  return Math.max(region.theta[0], end - region.theta[1], (360 - phiSpan(region)) / 2);
}

/** The directions outside a region, in words. */
export function outsideName({ theta: [first, last], phi }: Region, end = 180): string {
  const degrees = (angle: number): string => `${+angle.toFixed(1)}°`;
  const parts = [
    first > 0 && `the cone within θ = ${degrees(first)}`,
    last < end && `the ${end < 180 ? "band" : "cone"} beyond θ = ${degrees(last)}`,
    phi && `the sector outside φ = ${degrees(phi[0])} to ${degrees(phi[1])}`,
  ];
  return parts.filter(Boolean).join(" and ");
}

/** A scan of this region alone, with what a user could state of the rest. An arch over a floor ends near the horizon. */
export function unseenBeyond(beyond: Region, floor?: boolean): Unseen {
  const overFloor = "If the antenna stood over a metal floor, give its height with the option `ground`. ";
  const zero = "If nothing radiates where it was not measured, give the option `unmeasured` as zero.";
  return { beyond, statable: !floor && Math.abs(beyond.theta[1] - 90) <= 20 ? overFloor + zero : zero };
}
