import { seededRandom } from "../common/random.ts";
import { checkpoint } from "../common/run.ts";
import { solveTriangular } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Grid } from "../pattern/grid.ts";
import { rowSolidAngles } from "../pattern/weights.ts";
import { type DampedFit, dampedLeastSquares } from "../linalg/damped.ts";
import { azimuthalHarmonics } from "./harmonics.ts";
import { emptyModes, modeIndex, suitsFloor } from "./modes.ts";
import { variancesWithUnseen, type WaveProblem, type WaveSolution } from "./problem.ts";
import { axialResponse, transmission } from "./transmission.ts";

/** The fit of one order, and the deviation that each of its coefficients was expected to have. */
interface OrderFit extends DampedFit {
  priors: Float64Array;
}

/** Relative to columns of unit norm. It keeps the normal equations positive definite. */
const LEAST_DAMPING = 1e-11;

const CONE_PASSES = 5;

/** Up to this degree the passes share their matrices, which then take 70 MB. */
const KEPT_DEGREE = 100;

/** In degrees: the band of measured rings whose level is taken as the likely one in the cone beside them. */
const RIM_WIDTH = 20;

/** The cone's likely amplitude over its rim's. Its rings count as independent though they are not, which 2 makes up for. */
const CONE_OVER_RIM = 2;

/**
 * The mode coefficients of a scan of whole rings, with any probe and any range of θ. An FFT in φ leaves one small
 * least-squares problem for each m, whose matrix is Hansen's transmission formula.
 *
 * An unmeasured cone makes it ill-posed. Each pass then finds the noise and the RMS coefficient of each degree. The
 * next damps every degree by their ratio, and expects the cone to be about as strong as its rim. That is the best guess,
 * but a cone can hold a lobe that its rim hardly shows, so the draws of the error expect nothing of it.
 */
export async function fitRings(problem: WaveProblem, grid: Grid): Promise<WaveSolution> {
  const { samples, truncation: { degree, order }, k, probe, floor, run } = problem;
  const harmonics = azimuthalHarmonics(samples, grid, order);
  const cone = unmeasuredRings(grid, harmonics, floor ? 90 : 180);
  const response = axialResponse(degree, k, grid.radius, probe);
  const rowAreas = rowSolidAngles(grid), measured = 2 * rowAreas.length;
  const thetas = [...grid.thetas, ...cone.map(({ theta }) => theta)];
  const present = floor ? 0.5 : 1, kept: Matrix[] = [];

  /** Fits one order, with a relative variance for each degree, and with `inCone` as the weights of the cone's rings. */
  const fitOrder = async (m: number, variances: Float64Array, damping: number, inCone: number[]): Promise<OrderFit> => {
    const first = Math.max(1, Math.abs(m));
    const weights = Float64Array.from([...rowAreas, ...inCone].flatMap((area) => [area, area]), Math.sqrt);
    const whole = kept[m + order] ?? transmission(response, thetas, degree, m);
    if (cone.length > 0 && degree <= KEPT_DEGREE) kept[m + order] = whole;
    const matrix = whole.rowRange(0, weights.length).copy().scaleRows(weights);
    const priors = new Float64Array(matrix.cols).map((_, column) => {
      const n = first + (column >> 1);
      return floor && !suitsFloor(n, m, column % 2 ? "tm" : "te") ? 0 : Math.sqrt(variances[n]);
    });
    const readings = Matrix.zeros(matrix.rows, 1, "double");
    readings.data.set(harmonics[m + order]);
    const fit = await dampedLeastSquares(matrix.scaleColumns(priors), readings.scaleRows(weights), damping);
    return { ...fit, solution: fit.solution.scaleRows(priors), priors };
  };
  const store = (into: Float64Array, m: number, scaled: ArrayLike<number>): void => {
    const first = Math.max(1, Math.abs(m));
    for (let at = 0; at < scaled.length; at++) {
      into[modeIndex(m, first + (at >> 2)) + at % 4] = scaled[at] * response.scales[2 * first + (at >> 1)];
    }
  };

  const noErrors = (): Float64Array[] => Array.from({ length: problem.draws }, () => emptyModes(degree).coefficients);
  const errors = noErrors(), random = seededRandom(1);
  // For noise of unit variance the posterior's covariance is (L·Lᴴ)⁻¹, which is that of L⁻ᴴ times white noise.
  const draw = async (into: Float64Array[], m: number, { factor, priors }: OrderFit): Promise<void> => {
    if (into.length === 0) return;
    const draws = Matrix.gaussian(priors.length, into.length, random, "double");
    (await solveTriangular(factor, draws, { triangle: "lower", operation: "C" })).scaleRows(priors);
    into.forEach((error, i) => store(error, m, draws.column(i)));
  };

  const { coefficients } = emptyModes(degree), solutions: Matrix[] = [];
  const passes = cone.length > 0 ? CONE_PASSES : 1;
  let variances = new Float64Array(degree + 1).fill(1), damping = LEAST_DAMPING, noise = 0;
  for (let pass = 0; pass < passes; pass++) {
    const powers = new Float64Array(degree + 1);
    let misfit = 0, spare = 0;
    for (let m = -order; m <= order; m++) {
      checkpoint(run, "Spherical waves", (pass + (m + order) / (2 * order + 1)) / passes);
      const inCone = cone.map(({ levels, area }) => noise && Math.min(area, noise / levels[m + order]));
      const fit = await fitOrder(m, variances, damping, inCone);
      solutions[m + order] = fit.solution;
      if (cone.length === 0) await draw(errors, m, fit);

      const solution = fit.solution.column(0), first = Math.max(1, Math.abs(m));
      store(coefficients, m, solution);
      solution.forEach((x, at) => {
        const n = first + (at >> 2);
        powers[n] += x * x / (present * (4 * Math.min(n, order) + 2));
      });
      misfit += fit.residual.rowRange(0, measured).norm() ** 2;
      spare += Math.max(1, measured - present * fit.priors.length);
    }

    const strongest = Math.max(...powers);
    if (strongest === 0) return { coefficients };
    noise = misfit / spare + LEAST_DAMPING * strongest;
    variances = powers.map((power) => power / strongest);
    damping = noise / strongest;
  }

  if (cone.length === 0 || problem.draws === 0) {
    return { coefficients, errors: errors.map((error) => error.map((value) => value * Math.sqrt(noise))) };
  }

  /** The error of the coefficients, for an antenna with this spectrum of which the rim tells nothing more. */
  const errorsOf = async (spectrum: Float64Array): Promise<Float64Array[]> => {
    const draws = noErrors(), shift = emptyModes(degree).coefficients;
    for (let m = -order; m <= order; m++) {
      run.signal?.throwIfAborted();
      const fit = await fitOrder(m, spectrum, damping, []);
      store(shift, m, fit.solution.add(solutions[m + order], -1).column(0));
      await draw(draws, m, fit);
    }
    return draws.map((error) => error.map((value, at) => value * Math.sqrt(noise) - shift[at]));
  };
  const { possible, likely } = variancesWithUnseen(problem, variances);
  return { coefficients, errors: await errorsOf(possible), likely: await errorsOf(likely) };
}

/** The rings that would complete the grid up to θ = `end`, each with its solid angle and the likely mean square of each harmonic. */
function unmeasuredRings(
  grid: Grid,
  harmonics: Float64Array[],
  end: number,
): { theta: number; area: number; levels: number[] }[] {
  const { thetas, thetaStep } = grid, rim = 4 * Math.min(thetas.length, Math.ceil(RIM_WIDTH / thetaStep));
  return [-1, 1].flatMap((side) => {
    const levels = harmonics.map((harmonic) => {
      const near = side < 0 ? harmonic.subarray(0, rim) : harmonic.subarray(-rim);
      return CONE_OVER_RIM ** 2 * 2 * near.reduce((sum, value) => sum + value * value, 0) / rim;
    });
    const edge = side < 0 ? thetas[0] : thetas.at(-1)!,
      count = Math.floor((side < 0 ? edge : end - edge) / thetaStep + 1e-3);
    const missing = Float64Array.from({ length: count }, (_, i) => edge + side * (i + 1) * thetaStep);
    return Array.from(rowSolidAngles({ ...grid, thetas: missing }), (area, i) => ({ theta: missing[i], area, levels }));
  });
}
