/** The directions that a planar scan determines. */
import { DEGREE } from "../../common/constants.ts";
import { times } from "../../common/vector.ts";
import type { Cone } from "../../pattern/region.ts";
import { fourierTransform2d, smoothLength } from "../../waves/fft.ts";
import { nodeCoordinate } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";

/** The antenna is taken to end where this share of the power on its own plane lies beyond, on each side. */
const BEYOND_APERTURE = 0.025;

/** In degrees: beyond this the edges spoil the pattern however close the plane is. */
const WIDEST = 75;

/**
 * A direction is valid if the rays along it from every part of the antenna cross the scan: tan θ = (L − D)/2d for a
 * scan of width L at a distance d from an antenna of width D. The steps Δ must hold it too: sin θ ≤ λ/2Δ.
 */
export function validCone(scan: PlanarScan, minimumRadius: number | undefined): Cone {
  const { lattice, k } = scan, { counts, steps } = lattice, distance = Math.abs(lattice.middle[2]);
  const antenna = minimumRadius === undefined ? aperture(scan) : [0, 1].map(() => [-minimumRadius, minimumRadius]);
  const limits = antenna.flatMap(([low, high], axis) => {
    const spare = Math.min(
      low - nodeCoordinate(lattice, axis, 0),
      nodeCoordinate(lattice, axis, counts[axis] - 1) - high,
    );
    return [Math.atan2(Math.max(spare, steps[axis]), distance), Math.asin(Math.min(1, Math.PI / (k * steps[axis])))];
  });
  return { axis: lattice.axes[2], halfAngle: Math.min(WIDEST, Math.min(...limits) / DEGREE) };
}

/** Along each axis, the least and the greatest coordinate of the field carried back to the plane of the origin. */
function aperture(scan: PlanarScan): number[][] {
  const { lattice } = scan, [columns, rows] = lattice.counts.map(smoothLength);
  const powers = [new Float64Array(columns), new Float64Array(rows)];
  for (const readings of scan.readings) {
    carriedBack(scan, readings, columns, rows).forEach((value, at) => {
      powers[0][(at >> 1) % columns] += value * value;
      powers[1][Math.floor((at >> 1) / columns)] += value * value;
    });
  }
  return powers.map((along, axis) => {
    let sum = 0;
    const cumulative = along.map((power) => sum += power);
    return [BEYOND_APERTURE, 1 - BEYOND_APERTURE].map((share) =>
      nodeCoordinate(lattice, axis, cumulative.findIndex((power) => power >= share * sum))
    );
  });
}

/** That field's conjugate, to an arbitrary scale, on a lattice padded to these counts. */
function carriedBack({ lattice, k }: PlanarScan, readings: Float64Array, columns: number, rows: number): Float64Array {
  const { counts: [width, height], steps, middle } = lattice, waves = new Float64Array(2 * columns * rows);
  for (let row = 0; row < height; row++) {
    waves.set(readings.subarray(2 * row * width, 2 * (row + 1) * width), 2 * row * columns);
  }
  fourierTransform2d(waves, columns, rows);
  const lateral = (index: number, count: number, step: number): number =>
    2 * Math.PI * Math.min(index, count - index) / (count * step);
  for (let wave = 0; wave < columns * rows; wave++) {
    const across = lateral(wave % columns, columns, steps[0]),
      down = lateral(Math.floor(wave / columns), rows, steps[1]);
    const phase = middle[2] * Math.sqrt(k * k - across * across - down * down);
    const [re, im] = times([waves[2 * wave], waves[2 * wave + 1]], [Math.cos(phase), Math.sin(phase)]);
    waves.set(Number.isNaN(phase) ? [0, 0] : [re, -im], 2 * wave);
  }
  return fourierTransform2d(waves, columns, rows);
}
