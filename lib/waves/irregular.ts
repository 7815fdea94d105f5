import { setImmediate } from "node:timers/promises";
import { type Random, seededRandom } from "../common/random.ts";
import { checkpoint } from "../common/run.ts";
import { lsqr } from "../linalg/lsqr.ts";
import { Matrix } from "../linalg/matrix.ts";
import { addRandom, degreeAt, emptyModes, floorMask, modeScales } from "./modes.ts";
import { type ModeOperator, modeOperator } from "./operator.ts";
import { misfitOf, modeNoise, variancesWithUnseen, type WaveProblem, type WaveSolution } from "./problem.ts";

const LSQR = { tolerance: 3e-3, maxIterations: 200 };
const MAX_PASSES = 5;

/** Each draw of the error costs a solve, so there are few. */
const MOST_DRAWS = 4;

/** With no residual to show the noise, it is taken as this share of the weakest degree, so that the prior still acts. */
const LEAST_NOISE = 0.01;

/**
 * The mode coefficients that best fit readings at any points. Readings are weighted by solid angle and modes are
 * scaled to one size, so points that cover the sphere need few iterations.
 *
 * Gaps leave some sums of modes undetermined. So each pass learns the noise σ² and the mean square coefficient γ of
 * each degree, and the next minimises ‖A·x − y‖² + Σ σ²/γ·|x|².
 */
export async function fitIrregular(problem: WaveProblem): Promise<WaveSolution> {
  const { samples, solidAngles, truncation, k, probe, floor, run } = problem, { degree, order } = truncation;
  // Over a floor each reading stands for its image too, and half of the modes are absent.
  const copies = floor ? 2 : 1, sizes = modeScales(degree, k, problem.innermost);
  const weights = samples.values.map((_, at) => Math.sqrt(copies * solidAngles[samples.positionOf[at >> 1]]));
  const scales = floor ? times(sizes, floorMask(degree)) : sizes, readings = times(samples.values, weights);
  const modes = modeOperator(truncation, k, samples, probe);
  const operator: ModeOperator = {
    apply: (x) => times(modes.apply(times(x, scales)), weights),
    applyAdjoint: (y) => times(modes.applyAdjoint(times(y, weights)), scales),
  };

  let damping = emptyModes(degree).coefficients, solution = damping, variances = new Float64Array(), noise = Infinity;
  const solve = (y: Float64Array, stage: number): Promise<Float64Array> =>
    solveDamped(operator, damping, y, () => checkpoint(run, "Spherical waves", stage / (MAX_PASSES + MOST_DRAWS)));
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    solution = await solve(readings, pass);
    variances = new Float64Array(degree + 1);
    solution.forEach((x, at) => variances[degreeAt(at)] += copies * x * x / (4 * Math.min(degreeAt(at), order) + 2));
    const misfit = misfitOf(problem, modes.apply(times(solution, scales)));
    const before = noise;
    noise = Math.max(copies * modeNoise(problem, misfit), LEAST_NOISE * Math.min(...variances.subarray(1)));
    if (!(noise < before / 2)) break;
    damping = solution.map((_, at) => Math.sqrt(noise / (variances[degreeAt(at)] + LEAST_NOISE * noise)) || 0);
  }

  // The error of the same solve, on an antenna drawn with that spectrum and read with that noise.
  const { possible } = variancesWithUnseen(problem, variances);
  const drawError = async (random: Random, stage: number): Promise<Float64Array> => {
    const truth = addRandom(emptyModes(degree, order), possible, random);
    const noisy = operator.apply(truth).map((value) => value + Math.sqrt(noise / 2) * random.normal());
    return (await solve(noisy, stage)).map((x, at) => (x - truth[at]) * scales[at]);
  };
  const errors: Float64Array[] = [], random = seededRandom(1);
  while (errors.length < Math.min(problem.draws, MOST_DRAWS)) {
    errors.push(await drawError(random, MAX_PASSES + errors.length));
  }
  return { coefficients: times(solution, scales), errors };
}

/** The x that minimises ‖A·x − y‖² + ‖damping·x‖², for columns of A that have about unit norm. */
async function solveDamped(
  { apply, applyAdjoint }: ModeOperator,
  damping: Float64Array,
  y: Float64Array,
  onIteration: () => void,
): Promise<Float64Array> {
  const toUnitNorm = damping.map((value) => 1 / Math.hypot(1, value));
  const stacked = (upper: Float64Array, lower: Float64Array): Matrix => {
    const both = new Float64Array(upper.length + lower.length);
    both.set(upper);
    both.set(lower, upper.length);
    return Matrix.vector(both);
  };
  const augmented = {
    async apply({ data }: Matrix): Promise<Matrix> {
      await setImmediate();
      const x = times(toUnitNorm, data);
      return stacked(apply(x), times(damping, x));
    },
    applyAdjoint({ data }: Matrix): Promise<Matrix> {
      const upper = applyAdjoint(data.subarray(0, y.length) as Float64Array);
      return Promise.resolve(
        Matrix.vector(upper.map((x, at) => toUnitNorm[at] * (x + damping[at] * data[y.length + at]))),
      );
    },
  };
  const { solution } = await lsqr(augmented, stacked(y, new Float64Array(damping.length)), { ...LSQR, onIteration });
  return times(toUnitNorm, solution.data);
}

function times(a: Float64Array, b: ArrayLike<number>): Float64Array {
  return a.map((value, i) => value * b[i]);
}
