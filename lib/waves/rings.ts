import { DEGREE } from "../common/constants.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import type { Dipole } from "../geometry/model.ts";
import { Matrix } from "../linalg/matrix.ts";
import { type Field, sphericalPoints } from "../pattern/field.ts";
import type { Grid } from "../pattern/grid.ts";
import { rowSolidAngles } from "../pattern/weights.ts";
import { dampedLeastSquares } from "./damped.ts";
import { azimuthalHarmonics } from "./harmonics.ts";
import { modeIndex, modeOperator, type Truncation } from "./operator.ts";
import { wignerRotation } from "./wigner.ts";

/** Relative to columns of unit norm. It keeps the normal equations positive definite. */
const LEAST_DAMPING = 1e-11;

const CONE_PASSES = 5;

/** What a probe on the +z axis, polarised along x, reads of each mode, over the RMS of that over the sphere. */
interface AxialResponse {
  /** Laid out as mode coefficients. */
  readings: Float64Array;
  /** The reciprocal of that RMS, for TE and TM of degree n at 2n and 2n + 1. */
  scales: Float64Array;
  /** The orders μ that the probe responds to: ±1 alone, for an ideal one. */
  orders: number[];
}

/**
 * The mode coefficients of a scan of whole rings, with any probe and any range of θ. An FFT in φ leaves one small
 * least-squares problem for each m, whose matrix is Hansen's transmission formula.
 */
export async function fitRings(
  samples: Field,
  grid: Grid,
  { degree, order }: Truncation,
  k: number,
  probe: readonly Dipole[] | undefined,
  run: RunOptions,
): Promise<Float64Array> {
  const harmonics = azimuthalHarmonics(samples, grid, order), response = axialResponse(degree, k, grid.radius, probe);
  const rowAreas = rowSolidAngles(grid), rows = 2 * rowAreas.length;
  const weights = Float64Array.from({ length: rows }, (_, row) => Math.sqrt(rowAreas[row >> 1]));
  const coefficients = new Float64Array(4 * degree * (degree + 2));

  // An unmeasured cone makes the problem ill-posed. Each pass then finds the noise, and the RMS coefficient of each
  // degree, and the next damps every degree by their ratio.
  const passes = grid.wholeSphere ? 1 : CONE_PASSES;
  let spreads = new Float64Array(degree + 1).fill(1), damping = LEAST_DAMPING;
  for (let pass = 0; pass < passes; pass++) {
    const powers = new Float64Array(degree + 1);
    let noise = 0, spare = 0;
    for (let m = -order; m <= order; m++) {
      checkpoint(run, "Spherical waves", (pass + (m + order) / (2 * order + 1)) / passes);
      const first = Math.max(1, Math.abs(m)), matrix = transmission(response, grid, degree, m).scaleRows(weights);
      const priors = Float64Array.from({ length: matrix.cols }, (_, column) => spreads[first + (column >> 1)]);
      const readings = Matrix.vector(harmonics[m + order].slice()).scaleRows(weights);
      const { solution, residual } = await dampedLeastSquares(matrix.scaleColumns(priors), readings, damping);
      solution.scaleRows(priors);
      for (let column = 0; column < matrix.cols; column++) {
        const n = first + (column >> 1),
          scale = response.scales[2 * first + column],
          [re, im] = solution.get(column, 0);
        coefficients.set([scale * re, scale * im], modeIndex(m, n) + 2 * (column & 1));
        powers[n] += (re * re + im * im) / (4 * Math.min(n, order) + 2);
      }
      noise += residual.norm() ** 2;
      spare += Math.max(1, rows - matrix.cols);
    }
    const strongest = Math.max(...powers);
    if (strongest === 0) break;
    spreads = powers.map((power) => Math.sqrt(power / strongest));
    damping = LEAST_DAMPING + noise / spare / strongest;
  }
  return coefficients;
}

function axialResponse(degree: number, k: number, radius?: number, probe?: readonly Dipole[]): AxialResponse {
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
function transmission({ readings, orders }: AxialResponse, { thetas }: Grid, degree: number, m: number): Matrix {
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
