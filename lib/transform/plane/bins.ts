/** A planar scan's discrete Fourier transform, by which it is surveyed. Each bin is one plane wave. */
import { Matrix } from "../../linalg/matrix.ts";
import { fourierTransform2d, smoothLength } from "../../pattern/fft.ts";
import type { Counts } from "../../waves/fourier_series.ts";
import type { PlanarScan } from "./scan.ts";

/** The lattice's counts, padded for the FFT. */
export function binCounts({ lattice: { counts } }: PlanarScan): Counts {
  return [smoothLength(counts[0]), smoothLength(counts[1])];
}

/** The bins of one polarisation's readings. */
export function binned(scan: PlanarScan, readings: Float64Array): Float64Array {
  const [width, height] = scan.lattice.counts, [columns, rows] = binCounts(scan);
  const bins = new Float64Array(2 * columns * rows);
  for (let row = 0; row < height; row++) {
    bins.set(readings.subarray(2 * row * width, 2 * (row + 1) * width), 2 * row * columns);
  }
  return fourierTransform2d(bins, columns, rows);
}

/** Calls `visit` with each bin and the sines of its direction along a row and a column. Beyond u² + v² = 1 it decays. */
export function eachBin(scan: PlanarScan, visit: (bin: number, u: number, v: number) => void): void {
  const [across, down] = binCounts(scan).map((count, axis) =>
    Array.from({ length: count }, (_, i) => period(scan, axis) * (Math.round(i / count) - i / count))
  );
  down.forEach((v, row) => across.forEach((u, column) => visit(row * across.length + column, u, v)));
}

/** λ/Δ: waves whose sines along an axis differ by this give the same readings. The steps hold sines up to half of it. */
export function period({ lattice, k }: PlanarScan, axis: number): number {
  return 2 * Math.PI / (k * lattice.steps[axis]);
}

/** The least sin θ of the other waves that give the same readings as this one. Under 1, one of them propagates. */
export function aliasSine(scan: PlanarScan, u: number, v: number): number {
  const across = period(scan, 0), down = period(scan, 1);
  const x = Math.abs(u - across * Math.round(u / across)), y = Math.abs(v - down * Math.round(v / down));
  const held = Math.abs(u) <= across / 2 && Math.abs(v) <= down / 2;
  return Math.sqrt(held ? Math.min((across - x) ** 2 + y * y, x * x + (down - y) ** 2) : x * x + y * y);
}

/** |value|² of a cell or a bin, summed over the polarisations. */
export function powerAt(channels: Float64Array[], index: number): number {
  let power = 0;
  for (const values of channels) power += values[2 * index] ** 2 + values[2 * index + 1] ** 2;
  return power;
}

/** Each polarisation's readings, times a weight for each cell. */
export function weighted(channels: Float64Array[], weights: Float64Array): Float64Array[] {
  return channels.map((values) => Matrix.vector(values.slice()).scaleRows(weights).data as Float64Array);
}
