/** The directions that a planar scan determines. */
import { DEGREE } from "../../common/constants.ts";
import type { Cone } from "../../pattern/region.ts";
import { fourierTransform2d } from "../../waves/fft.ts";
import { binCounts, eachBin, period } from "./bins.ts";
import { nodeCoordinate } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";

/** The antenna is taken to end where this share of the power on its own plane lies beyond, on each side. */
const BEYOND_APERTURE = 0.025;

/** In degrees: beyond this the edges spoil the pattern however close the plane is. */
const WIDEST = 75;

/** A focus this many times as far as the origin shows that the antenna is not there. */
const FARTHER = 1.1;

/**
 * A direction is valid if the rays along it from every part of the antenna cross the scan: tan θ = (L − D)/2d for a
 * scan of width L at a distance d from an antenna of width D. The steps Δ must hold it too: sin θ ≤ λ/2Δ.
 *
 * @param bins The scan's, for each polarisation.
 * @param focus The distance at which the field is narrowest. It counts where that is behind the origin.
 */
export function validCone(scan: PlanarScan, bins: Float64Array[], focus: number, minimumRadius?: number): Cone {
  const { lattice } = scan, { counts, steps } = lattice, origin = lattice.middle[2];
  const widest = (distance: number, antenna: number[][]): number[] =>
    antenna.map(([low, high], axis) => {
      const before = low - nodeCoordinate(lattice, axis, 0);
      const after = nodeCoordinate(lattice, axis, counts[axis] - 1) - high;
      return Math.atan2(Math.max(Math.min(before, after), steps[axis]), distance);
    });

  const limits = [0, 1].map((axis) => Math.asin(Math.min(1, period(scan, axis) / 2)));
  const misplaced = origin <= 0 || focus > FARTHER * origin, distance = misplaced ? Math.abs(focus) : origin;
  if (minimumRadius !== undefined) {
    limits.push(...widest(distance, [0, 1].map(() => [-minimumRadius, minimumRadius])));
  }
  if (minimumRadius === undefined || misplaced) limits.push(...widest(distance, aperture(scan, bins, distance)));
  return { axis: lattice.axes[2], halfAngle: Math.min(WIDEST, Math.min(...limits) / DEGREE) };
}

/** Along each axis, the least and the greatest coordinate of the field when it is carried back by a distance. */
function aperture(scan: PlanarScan, bins: Float64Array[], distance: number): number[][] {
  const [columns, rows] = binCounts(scan), powers = [new Float64Array(columns), new Float64Array(rows)];
  for (const own of bins) {
    carriedBack(scan, own, distance).forEach((value, at) => {
      powers[0][(at >> 1) % columns] += value * value;
      powers[1][Math.floor((at >> 1) / columns)] += value * value;
    });
  }

  return powers.map((along, axis) => {
    let sum = 0;
    const cumulative = along.map((power) => sum += power);
    return [BEYOND_APERTURE, 1 - BEYOND_APERTURE].map((share) =>
      nodeCoordinate(scan.lattice, axis, cumulative.findIndex((power) => power >= share * sum))
    );
  });
}

/** That field's conjugate, to an arbitrary scale, on the padded lattice. */
function carriedBack(scan: PlanarScan, bins: Float64Array, distance: number): Float64Array {
  const waves = new Float64Array(bins.length);
  eachBin(scan, (bin, u, v) => {
    if (u * u + v * v > 1) return;
    const phase = scan.k * distance * Math.sqrt(1 - (u * u + v * v)), cos = Math.cos(phase), sin = Math.sin(phase);
    waves[2 * bin] = cos * bins[2 * bin] - sin * bins[2 * bin + 1];
    waves[2 * bin + 1] = -sin * bins[2 * bin] - cos * bins[2 * bin + 1];
  });
  return fourierTransform2d(waves, ...binCounts(scan));
}
