/** Hansen's transmission formula: what any probe reads of each mode, on rings about the z axis. */
import { DEGREE } from "../common/constants.ts";
import type { Dipole } from "../geometry/model.ts";
import { Matrix } from "../linalg/matrix.ts";
import { sphericalPoints } from "../pattern/field.ts";
import { modeIndex } from "./layout.ts";
import { modeOperator } from "./operator.ts";
import { wignerRotation } from "./wigner.ts";

/** What a probe on the +z axis, polarised along x, reads of each mode, over the RMS of that over the sphere. */
export interface AxialResponse {
  /** Laid out as mode coefficients. */
  readings: Float64Array;
  /** The reciprocal of that RMS, for TE and TM of degree n at 2n and 2n + 1. */
  scales: Float64Array;
  /** The orders μ that the probe responds to: ±1 alone, for an ideal one. */
  orders: number[];
}

/** The response at a radius in metres, or in the far field. */
export function axialResponse(degree: number, k: number, radius?: number, probe?: readonly Dipole[]): AxialResponse {
  const pole = sphericalPoints(Float64Array.of(0, 0), radius);
  const conjugates = modeOperator({ degree, order: degree }, k, pole, probe).applyAdjoint(Float64Array.of(1, 0, 0, 0));
  const readings = conjugates.map((value, at) => at & 1 ? -value : value);
  const scales = new Float64Array(2 * degree + 2), orders = new Set<number>();
  for (let n = 1; n <= degree; n++) {
    for (const kind of [0, 1]) {
      const starts = Array.from({ length: 2 * n + 1 }, (_, i) => modeIndex(i - n, n) + 2 * kind);
      const sizes = starts.map((at) => Math.hypot(readings[at], readings[at + 1])), size = Math.hypot(...sizes);
      const scale = scales[2 * n + kind] = size && Math.sqrt((2 * n + 1) / (8 * Math.PI)) / size;
      starts.forEach((at, i) => {
        readings[at] *= scale;
        readings[at + 1] *= scale;
        if (sizes[i] > 1e-8 * size) orders.add(i - n);
      });
    }
  }
  return { readings, scales, orders: [...orders] };
}

/**
 * Rows are the θ̂ and φ̂ readings of each ring at φ = 0, and columns the TE and TM modes of each degree. An entry is
 * Σ ε(m)·ε(μ)·dⁿ(m, μ)·exp(jμχ)·response(μ), χ being 0 or 90°, and ε(m) being (−1)ᵐ for m > 0 and otherwise 1.
 */
export function transmission({ readings, orders }: AxialResponse, thetas: number[], degree: number, m: number): Matrix {
  const first = Math.max(1, Math.abs(m)), matrix = Matrix.zeros(2 * thetas.length, 2 * (degree - first + 1), "double");
  const { data } = matrix;
  for (const mu of orders) {
    const rotation = wignerRotation(degree, m, mu), sign = (Math.max(0, m) + Math.max(0, mu)) % 2 ? -1 : 1;
    const cos = Math.round(Math.cos(mu * Math.PI / 2)), sin = Math.round(Math.sin(mu * Math.PI / 2));
    thetas.forEach((theta, row) => {
      const d = rotation(theta * DEGREE);
      for (let column = 2 * Math.max(0, Math.abs(mu) - first); column < matrix.cols; column++) {
        const n = first + (column >> 1), from = modeIndex(mu, n) + 2 * (column & 1), to = matrix.index(2 * row, column);
        const re = sign * d[n] * readings[from], im = sign * d[n] * readings[from + 1];
        data[to] += re;
        data[to + 1] += im;
        data[to + 2] += cos * re - sin * im;
        data[to + 3] += sin * re + cos * im;
      }
    });
  }
  return matrix;
}
