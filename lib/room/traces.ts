/** A port's readings as functions of frequency, and the delays that they can tell apart. */
import { SPEED_OF_LIGHT, wavenumber } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { median } from "../common/statistics.ts";
import { norm, vectorAt } from "../common/vector.ts";
import { rowPowers, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Field } from "../pattern/field.ts";

/** The delays lie this many times closer than the band resolves, so that any delay is a sum of a few. */
export const OVERSAMPLING = 3;

/** This many traces give a variance to a tenth. */
const MOST_TRACES = 128;

/** In seconds: 200 m of cable. */
const LONGEST_CABLE = 1e-6;

export interface Traces {
  /** In Hz, rising. */
  frequencies: Float64Array;
  /** Frequencies × traces. Those of a large scan are random sums of its readings, with their mean power. */
  values: Matrix;
  /** Frequencies × delays: exp(−j2πfτ). The delays span one period, 1/Δf, so the last is next to the first. */
  steering: Matrix;
  /** In seconds: the first delay, and from each to the next. */
  first: number;
  spacing: number;
  /** In seconds: the flight from the origin to the strongest readings, which is not in those delays. */
  flight: number;
}

/** @param band Readings at the same points, by rising frequency. */
export async function tracesOf(band: Field[]): Promise<Traces> {
  const frequencies = Float64Array.from(band, ({ frequency }) => frequency!);
  const values = await summarise(atOrigin(band));

  const period = 1 / median(stepsOf(frequencies));
  const count = OVERSAMPLING * Math.round((frequencies.at(-1)! - frequencies[0]) * period + 1);
  const spacing = period / count, first = mainDelay(frequencies, values, period) - period / 4;

  const steering = steeringOf(frequencies, first, spacing, count);
  return { frequencies, values, steering, first, spacing, flight: flightTo(band[band.length >> 1]) };
}

/**
 * The delays as a network analyser shows them: one period from `first`, which is the traces' delay number `turn`. It
 * lies about the gate, if there is one. Else the main arrival comes after zero, or as little before as a calibration
 * leaves it.
 */
export function delayAxis(traces: Traces, gate?: readonly [number, number]): { first: number; turn: number } {
  const { steering: { cols: count }, spacing } = traces, period = count * spacing, own = traces.first + traces.flight;
  const wanted = gate ? gate[0] - (period - (gate[1] - gate[0])) / 4 : own + (own < -0.375 * period ? period : 0);
  const steps = Math.round((wanted - own) / spacing);
  return { first: own + steps * spacing, turn: (steps % count + count) % count };
}

function flightTo({ zone, positions, positionOf, values }: Field): number {
  if (zone !== "near") return 0;
  const powers = rowPowers(Matrix.vector(values));
  const distances = powers.map((power, i) => power * norm(vectorAt(positions, positionOf[i])));
  return total(distances) / (total(powers) || 1) / SPEED_OF_LIGHT;
}

/** The same delays at even steps over the same band. */
export function evenlyStepped(traces: Traces): Omit<Traces, "values"> {
  const { frequencies, steering, first, spacing } = traces;
  const count = steering.cols / OVERSAMPLING, step = (frequencies.at(-1)! - frequencies[0]) / (count - 1);
  const even = Float64Array.from({ length: count }, (_, i) => frequencies[0] + i * step);
  return { ...traces, frequencies: even, steering: steeringOf(even, first, spacing, steering.cols) };
}

function steeringOf(frequencies: Float64Array, first: number, spacing: number, count: number): Matrix {
  const steering = Matrix.zeros(frequencies.length, count, "double");
  for (let delay = 0; delay < count; delay++) {
    frequencies.forEach((frequency, i) => {
      const phase = -2 * Math.PI * (frequency - frequencies[0]) * (first + delay * spacing);
      steering.set(i, delay, Math.cos(phase), Math.sin(phase));
    });
  }
  return steering;
}

/** Readings × frequencies, less the path from the origin, so that a second radius is not taken for an echo. */
export function atOrigin(band: Field[]): Matrix {
  const all = Matrix.zeros(band[0].positionOf.length, band.length, "double");
  band.forEach((field, i) => {
    all.column(i).set(field.values);
    all.columnRange(i, 1).multiplyRows(pathPhases(field, wavenumber(field.frequency!)));
  });
  return all;
}

/** exp(jkr) at each reading, real and imaginary. A far field has no path. */
export function pathPhases({ zone, positions, positionOf }: Field, k: number): Float64Array {
  const phases = new Float64Array(2 * positionOf.length);
  for (let i = 0, last = -1, cos = 1, sin = 0; i < positionOf.length; i++) {
    const at = 3 * positionOf[i], x = positions[at], y = positions[at + 1], z = positions[at + 2];
    const radius = zone === "near" ? Math.sqrt(x * x + y * y + z * z) : 0;

    // On a sphere the radii differ only by rounding.
    if (Math.abs(radius - last) > 1e-15 * radius) {
      last = radius;
      cos = Math.cos(k * radius);
      sin = Math.sin(k * radius);
    }
    phases[2 * i] = cos;
    phases[2 * i + 1] = sin;
  }
  return phases;
}

/** From each frequency to the next. */
export function stepsOf(frequencies: Float64Array): Float64Array {
  return frequencies.slice(1).map((frequency, i) => frequency - frequencies[i]);
}

/** The Blackman-Harris window, whose side lobes are at −92 dB, times each frequency's share of the band. */
export function taperOf(frequencies: Float64Array): Float64Array {
  const last = frequencies.length - 1, span = frequencies[last] - frequencies[0];
  const taper = frequencies.map((frequency, i) => {
    const angle = 2 * Math.PI * (frequency - frequencies[0]) / span;
    const window = [0.35875, -0.48829, 0.14128, -0.01168].reduce((sum, a, n) => sum + a * Math.cos(n * angle), 0);
    return window * (frequencies[Math.min(i + 1, last)] - frequencies[Math.max(i - 1, 0)]);
  });
  const sum = taper.reduce((a, b) => a + b);
  return taper.map((weight) => weight / sum);
}

async function summarise(all: Matrix): Promise<Matrix> {
  if (all.rows <= MOST_TRACES) return all.transpose();
  using weights = Matrix.gaussian(all.rows, MOST_TRACES, seededRandom(1), "double");
  return await multiply(all, weights, { left: "T", alpha: all.rows ** -0.5 });
}

/** The cables' delay, roughly: the one that turns the phase from each frequency to the next as the traces do. */
function mainDelay(frequencies: Float64Array, values: Matrix, period: number): number {
  const turns = Array.from(stepsOf(frequencies), (step, i) => {
    let re = 0, im = 0;
    for (let trace = 0; trace < values.cols; trace++) {
      const [a, b] = values.get(i, trace), [c, d] = values.get(i + 1, trace);
      re += a * c + b * d;
      im += a * d - b * c;
    }
    return { step, size: Math.hypot(re, im), angle: Math.atan2(im, re) };
  });

  // Even steps leave the delay open by whole periods, and then the shortest serves.
  let best = { delay: 0, score: 0 };
  for (let delay = -period / 2; delay < Math.max(period, LONGEST_CABLE); delay += period / 32) {
    const score = turns.reduce(
      (sum, { step, size, angle }) => sum + size * Math.cos(angle + 2 * Math.PI * step * delay),
      0,
    );
    if (score > (1 + 1e-6) * best.score) best = { delay, score };
  }
  return best.delay;
}
