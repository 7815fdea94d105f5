/** The directions that a planar scan determines. */
import { DEGREE } from "../../common/constants.ts";
import type { Ball } from "../../geometry/clearance.ts";
import type { Cone } from "../../pattern/region.ts";
import { fourierTransform2d } from "../../pattern/fft.ts";
import { binCounts, eachBin, period, powerAt } from "./bins.ts";
import { nodeCoordinate } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";
import type { Survey } from "./survey.ts";

/** The antenna is taken to end where this share of the power on its own plane lies beyond, on each side. */
const BEYOND_APERTURE = 0.025;

/** The share of the power that may lie outside the antenna's ball, which is −70 dB, beside this many times the noise. */
const OUTSIDE_BALL = 1e-7, NOISE_MARGIN = 1.1;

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

/**
 * The ball about the origin that holds the antenna, which is often far smaller than the scan. What the field leaves
 * outside it on the origin's plane is noise, or too weak to change a figure.
 */
export function antennaBall(scan: PlanarScan, bins: Float64Array[], { noise }: Survey): Ball | undefined {
  const { lattice } = scan, [columns, rows] = binCounts(scan), step = Math.min(...lattice.steps);
  if (lattice.middle[2] <= 0) return undefined;

  // Weighing the waves by cos²θ keeps those at grazing from ringing across the plane.
  const fields = bins.map((own) => carriedBack(scan, own, lattice.middle[2], 2)), byRadius: number[] = [];
  for (let cell = 0; cell < columns * rows; cell++) {
    const x = nodeCoordinate(lattice, 0, cell % columns), y = nodeCoordinate(lattice, 1, Math.floor(cell / columns));
    const ring = Math.ceil(Math.sqrt(x * x + y * y) / step);
    byRadius[ring] = (byRadius[ring] ?? 0) + powerAt(fields, cell);
  }

  // The mean of cos⁴θ over all bins is the share of white noise that is carried back.
  const share = Math.min(1, Math.PI / 3 / (period(scan, 0) * period(scan, 1)));
  const ofNoise = share * noise.reduce((a, b) => a + b) * lattice.counts[0] * lattice.counts[1] * columns * rows;
  const allowed = NOISE_MARGIN * ofNoise + OUTSIDE_BALL * byRadius.reduce((a, b) => a + b);
  let outside = 0;
  const last = byRadius.findLastIndex((power = 0) => (outside += power) > allowed);
  return last < 0 ? undefined : { centre: [0, 0, 0], radius: (last + 1) * step };
}

/** That field's conjugate, to an arbitrary scale, on the padded lattice. Each wave is weighed by a `power` of cos θ. */
function carriedBack(scan: PlanarScan, bins: Float64Array, distance: number, power = 0): Float64Array {
  const waves = new Float64Array(bins.length);
  eachBin(scan, (bin, u, v) => {
    if (u * u + v * v > 1) return;
    const cosine = Math.sqrt(1 - (u * u + v * v)), phase = scan.k * distance * cosine;
    const cos = cosine ** power * Math.cos(phase), sin = cosine ** power * Math.sin(phase);
    waves[2 * bin] = cos * bins[2 * bin] - sin * bins[2 * bin + 1];
    waves[2 * bin + 1] = -sin * bins[2 * bin] - cos * bins[2 * bin + 1];
  });
  return fourierTransform2d(waves, ...binCounts(scan));
}
