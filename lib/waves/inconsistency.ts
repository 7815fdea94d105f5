/**
 * The faults of a range that a scan of whole rings shows, with no model. Waves of degree N turn only about N·sin θ
 * times round a ring, and at a pole every reading is of one vector. The other harmonics hold noise, and what a fault
 * leaves there: the seam where a drifting ring closes, and the mismatch of two channels or of an echo about the poles.
 */
import { DEGREE } from "../common/constants.ts";
import { median } from "../common/statistics.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid, type Grid, gridValues } from "../pattern/grid.ts";
import { intensities } from "../pattern/directivity.ts";
import { cellAreas } from "../pattern/weights.ts";
import { fourierTransform } from "./fft.ts";

/** A fault that the readings show. */
export interface Inconsistency {
  fault: "drift" | "channels" | "echo";
  /** Its RMS effect on the readings, relative to theirs. */
  size: number;
  /** Noise could not have given the signs of it. */
  certain: boolean;
}

/**
 * The evidence that a fault needs, beyond the logarithm of the number tried: to be counted, which noise gives in about
 * one scan in 100, and to be asserted. It is only counted, never corrected, so a false one costs no accuracy.
 */
const SUSPECTED = 4, CERTAIN = 10;

/** No receiver is quieter than this share of its readings. Below it a simulation's own last terms would pass for a fault. */
const QUIETEST = 1e-4;

/** The shapes in time that a drift is tried with: a ramp, and these many half-periods of a swing. */
const SWINGS = [1, 2, 3];

/** The harmonics of each ring's two circular components: Re and Im of order i mod C, of E₊ and then of E₋. */
type Harmonics = Float64Array;

/**
 * The fault that best explains what no antenna of this `degree` could give, if any does. A probe's own pattern may
 * turn the readings `probeOrders` more times.
 */
export function findInconsistency(
  samples: Field,
  fitted: Float64Array,
  { degree, probeOrders }: { degree: number; probeOrders: number },
): Inconsistency | undefined {
  const grid = detectGrid(samples);
  if (!grid?.fullCircle) return undefined;
  const forbidden = forbiddenHarmonics(grid, degree, probeOrders);
  const harmonicsOf = (values: Float64Array): Harmonics => circularHarmonics({ ...samples, values }, grid);
  const read = harmonicsOf(samples.values);
  if (forbidden.length === 0) return undefined;

  const pick = (harmonics: Harmonics): Float64Array => picked(forbidden, (index) => [harmonics, index, 1]);
  function* candidates(): Generator<Omit<Inconsistency, "certain"> & { column: Float64Array }> {
    for (const { fault, shape } of gainShapes(samples)) {
      const centred = lessRingMeans(shape, samples, grid!);
      const column = pick(harmonicsOf(fitted.map((value, at) => value * centred[at >> 1])));
      yield { fault, size: spreadOf(shape, samples), column };
    }
    for (const column of echoColumns(read, forbidden, grid!)) yield { fault: "echo", size: 1, column };
  }

  const data = pick(read), powers = forbidden.map((_, i) => data[2 * i] ** 2 + data[2 * i + 1] ** 2);
  const whole = powers.reduce((a, b) => a + b),
    least = QUIETEST ** 2 * projection(read, read).length / (read.length / 2);
  const typical = Math.max(median(powers) / Math.LN2, least);
  let best: Inconsistency | undefined, most = SUSPECTED;
  for (const { fault, size, column } of candidates()) {
    const { overlap, length } = projection(column, data), explained = overlap ** 2 / length;
    // Whatever else is left there counts as noise, so that a chance likeness to it is no evidence.
    const evidence = explained / Math.max(typical, (whole - explained) / powers.length) -
      Math.log(360 / grid.thetaStep);
    if (evidence > most) {
      [best, most] = [{ fault, size: size * overlap / length, certain: evidence > CERTAIN }, evidence];
    }
  }
  return best;
}

function circularHarmonics(field: Field, grid: Grid): Harmonics {
  const cells = gridValues(field, grid), columns = grid.phis.length, transform = fourierTransform(columns);
  const harmonics = new Float64Array(cells.length);
  for (let start = 0; start < cells.length; start += 4 * columns) {
    const [theta, phi] = [transform(cells, start, 4), transform(cells, start + 2, 4)];
    for (let at = 0; at < 2 * columns; at += 2) {
      harmonics[start + at] = theta[at] - phi[at + 1];
      harmonics[start + at + 1] = theta[at + 1] + phi[at];
      harmonics[start + 2 * columns + at] = theta[at] + phi[at + 1];
      harmonics[start + 2 * columns + at + 1] = theta[at + 1] - phi[at];
    }
  }
  return harmonics;
}

/** The indices of the harmonics that waves of this degree leave empty, as the Bessel function of N·sin θ does. */
function forbiddenHarmonics({ thetas, phis: { length: columns } }: Grid, degree: number, more: number): number[] {
  const indices: number[] = [];
  thetas.forEach((theta, row) => {
    const x = (degree + 2) * Math.sin(theta * DEGREE);
    const reach = Math.min(degree + 3, x + 2.5 * Math.cbrt(x) + 0.5) + more;
    for (const hand of [0, 1]) {
      const middle = (hand ? 1 : -1) * (theta < 90 ? 1 : -1);
      for (let order = 0; order < columns; order++) {
        const turns = (order - middle + columns) % columns;
        if (Math.min(turns, columns - turns) > reach) indices.push((2 * row + hand) * columns + order);
      }
    }
  });
  return indices;
}

/** One complex number for each forbidden harmonic: some harmonics' entry, times a factor. */
function picked(forbidden: number[], source: (index: number) => [Harmonics, number, number]): Float64Array {
  const values = new Float64Array(2 * forbidden.length);
  forbidden.forEach((index, i) => {
    const [harmonics, from, factor] = source(index);
    values[2 * i] = factor && factor * harmonics[2 * from];
    values[2 * i + 1] = factor && factor * harmonics[2 * from + 1];
  });
  return values;
}

/** The gain of each reading, for a unit of each fault that is a gain. */
function gainShapes({ positionOf, times }: Field): { fault: Inconsistency["fault"]; shape: Float64Array }[] {
  const clock = times ?? Float64Array.from(positionOf);
  const start = clock.reduce((a, b) => Math.min(a, b)), span = clock.reduce((a, b) => Math.max(a, b)) - start || 1;
  const ramp = clock.map((time) => (time - start) / span);
  const drifts = [ramp, ...SWINGS.map((halves) => ramp.map((share) => Math.cos(Math.PI * halves * share)))];
  return [
    { fault: "channels", shape: ramp.map((_, reading) => reading % 2) },
    ...drifts.map((shape) => ({ fault: "drift" as const, shape })),
  ];
}

/** A gain that a whole ring shares leaves its harmonics as empty as they were. */
function lessRingMeans(shape: Float64Array, { positionOf }: Field, { thetas, phis, cellOf }: Grid): Float64Array {
  const rowOf = (reading: number): number => Math.floor(cellOf[positionOf[reading]] / phis.length);
  const sums = new Float64Array(thetas.length), counts = new Float64Array(thetas.length);
  shape.forEach((value, reading) => {
    sums[rowOf(reading)] += value;
    counts[rowOf(reading)]++;
  });
  return shape.map((value, reading) => value - sums[rowOf(reading)] / counts[rowOf(reading)]);
}

/** The standard deviation of a gain over the power that was read. Its mean cannot be told from the antenna. */
function spreadOf(shape: Float64Array, samples: Field): number {
  const areas = cellAreas(samples), { values, positionOf } = samples;
  const weights = shape.map((_, i) => areas[positionOf[i]] * (values[2 * i] ** 2 + values[2 * i + 1] ** 2));
  const whole = intensities(samples).reduce((sum, level, i) => sum + level * areas[i], 0);
  const mean = shape.reduce((sum, value, i) => sum + value * weights[i], 0) / whole;
  return Math.sqrt(shape.reduce((sum, value, i) => sum + (value - mean) ** 2 * weights[i], 0) / whole);
}

/** The field as a wall sees it: whole steps further along each great circle, for each number of steps. */
function* echoColumns(read: Harmonics, forbidden: number[], grid: Grid): Generator<Float64Array> {
  const { thetas, thetaStep, phis: { length: columns } } = grid, steps = Math.round(360 / thetaStep);
  const field = read.slice();
  for (const index of forbidden) field.fill(0, 2 * index, 2 * index + 2);

  for (let turn = 1; turn < steps; turn++) {
    yield picked(forbidden, (index) => {
      const row = Math.floor(index / (2 * columns)), order = index % columns;
      const further = (thetas[row] + turn * thetaStep) % 360, over = further > 180;
      const from = Math.round(((over ? 360 - further : further) - thetas[0]) / thetaStep);
      // Beyond a pole the circle goes on half a turn away, with the opposite sign.
      const odd = Math.min(order, columns - order) % 2 === 1, sign = over && !odd ? -1 : 1;
      return [field, index + 2 * columns * (from - row), from >= 0 && from < thetas.length ? sign : 0];
    });
  }
}

/** |aᴴ·b| and |a|². */
function projection(a: Float64Array, b: Float64Array): { overlap: number; length: number } {
  let re = 0, im = 0, length = 0;
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at] * b[at + 1] - a[at + 1] * b[at];
    length += a[at] ** 2 + a[at + 1] ** 2;
  }
  return { overlap: Math.hypot(re, im), length };
}
