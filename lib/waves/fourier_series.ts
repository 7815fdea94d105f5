/** A Fourier series in two variables, at any arguments. */
import type { Complex } from "../common/vector.ts";
import { fourierTransform2d, smoothLength } from "../pattern/fft.ts";

/** The numbers of terms along the two axes. Term (i, j) is complex number j·counts[0] + i of its array. */
export type Counts = readonly [number, number];

/** The Gaussian reaches this many nodes to each side, which leaves an error of about 1e-6. */
const REACH = 6;

/** For fewer arguments than this, summing the terms costs less than the FFT. */
const FEW = 20;

/** The index of the term whose phase is zero. */
export function middle(count: number): number {
  return count >> 1;
}

/**
 * A function that gives Σ terms(i, j)·exp(j·(a·i + b·j)), with i and j counted from the middle. Once it has been called
 * often, it interpolates an FFT of twice the size with a Gaussian (Greengard and Lee, SIAM Review 46(3), 2004).
 */
export function fourierSeries(terms: Float64Array, counts: Counts): (a: number, b: number) => Complex {
  let calls = 0, fast: ((a: number, b: number) => Complex) | undefined;
  return (a, b) => calls++ < FEW ? summed(terms, counts, a, b) : (fast ??= interpolated(terms, counts))(a, b);
}

function summed(terms: Float64Array, [columns, rows]: Counts, a: number, b: number): Complex {
  const stepRe = Math.cos(a), stepIm = Math.sin(a);
  let re = 0, im = 0;
  for (let row = 0; row < rows; row++) {
    // Horner's rule along the row.
    let rowRe = 0, rowIm = 0;
    for (let at = 2 * (row + 1) * columns - 2; at >= 2 * row * columns; at -= 2) {
      const next = rowRe * stepRe - rowIm * stepIm + terms[at];
      rowIm = rowRe * stepIm + rowIm * stepRe + terms[at + 1];
      rowRe = next;
    }
    const phase = b * (row - middle(rows)) - a * middle(columns), cos = Math.cos(phase), sin = Math.sin(phase);
    re += cos * rowRe - sin * rowIm;
    im += sin * rowRe + cos * rowIm;
  }
  return [re, im];
}

function interpolated(terms: Float64Array, [columns, rows]: Counts): (a: number, b: number) => Complex {
  const across = gaussianAxis(columns), down = gaussianAxis(rows);
  const nodes = new Float64Array(2 * across.length * down.length);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const from = 2 * (row * columns + column), to = 2 * (down.slots[row] * across.length + across.slots[column]);
      nodes[to] = terms[from] * down.boosts[row] * across.boosts[column];
      nodes[to + 1] = terms[from + 1] * down.boosts[row] * across.boosts[column];
    }
  }
  fourierTransform2d(nodes, across.length, down.length);

  return (a, b) => {
    across.aim(a);
    down.aim(b);
    let re = 0, im = 0;
    for (let j = 0; j < 2 * REACH; j++) {
      for (let i = 0; i < 2 * REACH; i++) {
        const at = 2 * (down.near[j] * across.length + across.near[i]), weight = down.weights[j] * across.weights[i];
        re += weight * nodes[at];
        im += weight * nodes[at + 1];
      }
    }
    return [re, im];
  };
}

interface GaussianAxis {
  /** Of the FFT. */
  length: number;
  /** Where each term goes in the FFT's input, and the factor that undoes the Gaussian's taper on it. */
  slots: Int32Array;
  boosts: Float64Array;
  /** Sets `near` to the nodes about an argument, and `weights` to the Gaussian at each. */
  aim(argument: number): void;
  near: Int32Array;
  weights: Float64Array;
}

/** The Gaussian is exp(−x²/4τ), whose Fourier coefficients are √(τ/π)·exp(−k²τ). */
function gaussianAxis(count: number): GaussianAxis {
  const length = smoothLength(2 * Math.max(count, REACH)), spacing = 2 * Math.PI / length;
  const tau = 4 * Math.PI * REACH / (3 * length * length), fall = Math.exp(-spacing * spacing / (2 * tau));
  const orders = Float64Array.from({ length: count }, (_, i) => i - middle(count));
  const near = new Int32Array(2 * REACH), weights = new Float64Array(2 * REACH);
  return {
    length,
    slots: Int32Array.from(orders, (k) => (length - k) % length),
    boosts: orders.map((k) => Math.sqrt(Math.PI / tau) * Math.exp(k * k * tau) / length),
    near,
    weights,
    aim(argument: number): void {
      const first = Math.floor(argument / spacing) - REACH + 1;
      // Each weight is the last times a ratio, which itself falls by a constant factor.
      const offset = argument - first * spacing;
      let weight = Math.exp(-offset * offset / (4 * tau)),
        ratio = Math.exp((2 * offset - spacing) * spacing / (4 * tau));
      for (let i = 0, node = (first % length + length) % length; i < 2 * REACH; i++) {
        near[i] = node;
        weights[i] = weight;
        node = node + 1 < length ? node + 1 : 0;
        weight *= ratio;
        ratio *= fall;
      }
    },
  };
}
