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

/** In degrees: the band of measured rings whose level is taken as the likely one in the cone beside them. */
const RIM_WIDTH = 20;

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
  const rowAreas = rowSolidAngles(grid), measured = 2 * rowAreas.length, cone = unmeasuredRings(grid, harmonics);
  const thetas = [...grid.thetas, ...cone.map(({ theta }) => theta)];
  const weights = Float64Array.from({ length: 2 * thetas.length }, (_, row) => Math.sqrt(rowAreas[row >> 1] ?? 0));
  const coefficients = new Float64Array(4 * degree * (degree + 2));

  // An unmeasured cone makes the problem ill-posed. Each pass then finds the noise and the RMS coefficient of each
  // degree. The next damps every degree by their ratio, and expects the cone to be no stronger than its rim.
  const passes = cone.length > 0 ? CONE_PASSES : 1;
  let spreads = new Float64Array(degree + 1).fill(1), damping = LEAST_DAMPING;
  for (let pass = 0; pass < passes; pass++) {
    const powers = new Float64Array(degree + 1);
    let misfit = 0, spare = 0;
    for (let m = -order; m <= order; m++) {
      checkpoint(run, "Spherical waves", (pass + (m + order) / (2 * order + 1)) / passes);
      const first = Math.max(1, Math.abs(m)), matrix = transmission(response, thetas, degree, m).scaleRows(weights);
      const priors = Float64Array.from({ length: matrix.cols }, (_, column) => spreads[first + (column >> 1)]);
      const readings = Matrix.zeros(matrix.rows, 1, "double");
      readings.data.set(harmonics[m + order]);
      const { solution, residual } = await dampedLeastSquares(
        matrix.scaleColumns(priors),
        readings.scaleRows(weights),
        damping,
      );
      solution.scaleRows(priors);
      for (let column = 0; column < matrix.cols; column++) {
        const n = first + (column >> 1),
          scale = response.scales[2 * first + column],
          [re, im] = solution.get(column, 0);
        coefficients.set([scale * re, scale * im], modeIndex(m, n) + 2 * (column & 1));
        powers[n] += (re * re + im * im) / (4 * Math.min(n, order) + 2);
      }
      misfit += residual.rowRange(0, measured).norm() ** 2;
      spare += Math.max(1, measured - matrix.cols);
    }
    const strongest = Math.max(...powers), noise = misfit / spare;
    if (strongest === 0) break;
    spreads = powers.map((power) => Math.sqrt(power / strongest));
    damping = LEAST_DAMPING + noise / strongest;
    cone.forEach(({ level, area }, ring) => {
      const row = measured + 2 * ring;
      weights.fill(Math.sqrt(level > 0 ? Math.min(area, noise / level) : area), row, row + 2);
    });
  }
  return coefficients;
}

/** The rings that would complete the grid, each with its solid angle and the mean square harmonic at its cone's rim. */
function unmeasuredRings(grid: Grid, harmonics: Float64Array[]): { theta: number; area: number; level: number }[] {
  const { thetas, thetaStep } = grid, rim = 4 * Math.min(thetas.length, Math.ceil(RIM_WIDTH / thetaStep));
  return [-1, 1].flatMap((side) => {
    const squares = harmonics.flatMap((
      harmonic,
    ) => [...side < 0 ? harmonic.subarray(0, rim) : harmonic.subarray(-rim)]);
    const level = 2 * squares.reduce((sum, value) => sum + value * value, 0) / squares.length;
    const edge = side < 0 ? thetas[0] : thetas.at(-1)!,
      count = Math.floor((side < 0 ? edge : 180 - edge) / thetaStep + 1e-3);
    const missing = Float64Array.from({ length: count }, (_, i) => edge + side * (i + 1) * thetaStep);
    return Array.from(rowSolidAngles({ ...grid, thetas: missing }), (area, i) => ({ theta: missing[i], area, level }));
  });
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
function transmission({ readings, orders }: AxialResponse, thetas: number[], degree: number, m: number): Matrix {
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
