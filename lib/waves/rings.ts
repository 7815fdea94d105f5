import { seededRandom } from "../common/random.ts";
import { checkpoint } from "../common/run.ts";
import { solveTriangular } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Grid } from "../pattern/grid.ts";
import { rowSolidAngles } from "../pattern/weights.ts";
import { dampedLeastSquares } from "./damped.ts";
import { azimuthalHarmonics } from "./harmonics.ts";
import { emptyModes } from "./modes.ts";
import { modeIndex } from "./operator.ts";
import type { WaveProblem, WaveSolution } from "./problem.ts";
import { axialResponse, transmission } from "./transmission.ts";

/** Relative to columns of unit norm. It keeps the normal equations positive definite. */
const LEAST_DAMPING = 1e-11;

const CONE_PASSES = 5;

/** In degrees: the band of measured rings whose level is taken as the likely one in the cone beside them. */
const RIM_WIDTH = 20;

/** The cone's likely amplitude over its rim's. Its rings count as independent though they are not, which 2 makes up for. */
const CONE_OVER_RIM = 2;

/**
 * The mode coefficients of a scan of whole rings, with any probe and any range of θ. An FFT in φ leaves one small
 * least-squares problem for each m, whose matrix is Hansen's transmission formula.
 *
 * An unmeasured cone makes it ill-posed. Each pass then finds the noise and the RMS coefficient of each degree. The
 * next damps every degree by their ratio, and expects the cone to be about as strong as its rim.
 */
export async function fitRings(problem: WaveProblem, grid: Grid): Promise<WaveSolution> {
  const { samples, truncation: { degree, order }, k, probe, run } = problem;
  const harmonics = azimuthalHarmonics(samples, grid, order), cone = unmeasuredRings(grid, harmonics);
  const response = axialResponse(degree, k, grid.radius, probe);
  const rowAreas = rowSolidAngles(grid), measured = 2 * rowAreas.length;
  const thetas = [...grid.thetas, ...cone.map(({ theta }) => theta)];
  const weights = Float64Array.from({ length: 2 * thetas.length }, (_, row) => Math.sqrt(rowAreas[row >> 1] ?? 0));

  const { coefficients } = emptyModes(degree);
  const errors = Array.from({ length: problem.draws }, () => emptyModes(degree).coefficients);
  const store = (into: Float64Array, m: number, scaled: ArrayLike<number>): void => {
    const first = Math.max(1, Math.abs(m));
    for (let at = 0; at < scaled.length; at++) {
      into[modeIndex(m, first + (at >> 2)) + at % 4] = scaled[at] * response.scales[2 * first + (at >> 1)];
    }
  };

  const passes = cone.length > 0 ? CONE_PASSES : 1, random = seededRandom(1);
  let deviations = new Float64Array(degree + 1).fill(1), damping = LEAST_DAMPING, noise = 0;
  for (let pass = 0; pass < passes; pass++) {
    const powers = new Float64Array(degree + 1);
    let misfit = 0, spare = 0;
    for (let m = -order; m <= order; m++) {
      checkpoint(run, "Spherical waves", (pass + (m + order) / (2 * order + 1)) / passes);
      cone.forEach(({ levels, area }, ring) => {
        const level = levels[m + order], row = measured + 2 * ring;
        weights.fill(Math.sqrt(noise && Math.min(area, noise / level)), row, row + 2);
      });
      const first = Math.max(1, Math.abs(m)), matrix = transmission(response, thetas, degree, m).scaleRows(weights);
      const priors = new Float64Array(matrix.cols).map((_, column) => deviations[first + (column >> 1)]);
      const readings = Matrix.zeros(matrix.rows, 1, "double");
      readings.data.set(harmonics[m + order]);
      const fit = await dampedLeastSquares(matrix.scaleColumns(priors), readings.scaleRows(weights), damping);

      const solution = fit.solution.scaleRows(priors).column(0);
      store(coefficients, m, solution);
      solution.forEach((x, at) => powers[first + (at >> 2)] += x * x / (4 * Math.min(first + (at >> 2), order) + 2));
      misfit += fit.residual.rowRange(0, measured).norm() ** 2;
      spare += Math.max(1, measured - matrix.cols);
      if (pass < passes - 1 || errors.length === 0) continue;

      // For noise of unit variance the posterior's covariance is (L·Lᴴ)⁻¹, which is that of L⁻ᴴ times white noise.
      const draws = Matrix.gaussian(matrix.cols, errors.length, random, "double");
      (await solveTriangular(fit.factor, draws, { triangle: "lower", operation: "C" })).scaleRows(priors);
      errors.forEach((error, i) => store(error, m, draws.column(i)));
    }

    const strongest = Math.max(...powers);
    if (strongest === 0) break;
    noise = misfit / spare + LEAST_DAMPING * strongest;
    deviations = powers.map((power) => Math.sqrt(power / strongest));
    damping = noise / strongest;
  }
  return { coefficients, errors: errors.map((error) => error.map((value) => value * Math.sqrt(noise))) };
}

/** The rings that would complete the grid, each with its solid angle and the likely mean square of each harmonic. */
function unmeasuredRings(grid: Grid, harmonics: Float64Array[]): { theta: number; area: number; levels: number[] }[] {
  const { thetas, thetaStep } = grid, rim = 4 * Math.min(thetas.length, Math.ceil(RIM_WIDTH / thetaStep));
  return [-1, 1].flatMap((side) => {
    const levels = harmonics.map((harmonic) => {
      const near = side < 0 ? harmonic.subarray(0, rim) : harmonic.subarray(-rim);
      return CONE_OVER_RIM ** 2 * 2 * near.reduce((sum, value) => sum + value * value, 0) / rim;
    });
    const edge = side < 0 ? thetas[0] : thetas.at(-1)!,
      count = Math.floor((side < 0 ? edge : 180 - edge) / thetaStep + 1e-3);
    const missing = Float64Array.from({ length: count }, (_, i) => edge + side * (i + 1) * thetaStep);
    return Array.from(rowSolidAngles({ ...grid, thetas: missing }), (area, i) => ({ theta: missing[i], area, levels }));
  });
}
