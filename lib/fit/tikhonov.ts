/** The regularised least-squares solver of a fit: by decomposition, or by LSQR where the system is large. */
import { InputError } from "../common/errors.ts";
import { seededRandom } from "../common/random.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { disagreement, type Observations, readingsInUse } from "../measurement/coverage.ts";
import { iterativeInverse } from "./iterative.ts";
import type { Reconstruction } from "./result.ts";
import {
  choosePreference,
  chooseStrength,
  decompose,
  project,
  type Spectrum,
  type Strength,
  WEAKEST,
} from "./spectrum.ts";

/** For each column of readings, the unknowns and the weighted readings less the fit, in double precision. */
export interface Solution {
  unknowns: Matrix;
  residuals: Matrix;
}

/** A solver tuned to one set of observations, and its solution for them. */
export interface Tikhonov extends Solution, Pick<Reconstruction, "singularValues" | "strength" | "convergence"> {
  /** Fits other, unweighted readings at the same points and with the same strength. */
  solve(readings: Matrix): Promise<Solution>;
  /** The standard deviation that each unknown is taken to have before the readings are seen. */
  spreads: Float64Array;
  /** The variance of a weighted reading's misfit. */
  noiseVariance: number;
  /** For each reading, the share of a change in it that stays in its residual: 1 less its leverage. */
  slack: Float64Array;
  /** The logarithm of the readings' marginal likelihood, per reading and up to a constant. */
  evidence: number;
  /** How much more likely the conjugated readings are, in the same measure. */
  conjugateGain: number;
  /** The field that unknowns of this spread would usually radiate, over the field that was read: about 1. */
  strain: number;
}

export interface TikhonovOptions extends RunOptions {
  /** How many of the last columns get a penalty of their own, chosen from the data. */
  preferred?: number;
  /** Lets leave-one-out weaken the penalty a little. That is safe only if no direction is far from the samples. */
  relax?: boolean;
  /** The largest order that is decomposed. A system with more rows and more columns goes to LSQR. */
  largestOrder?: number;
}

const RELAXATION = 4;
const LARGEST_ORDER = 2200;
/** The decomposition keeps two double-precision copies of the matrix. */
const MOST_ENTRIES = 5e7;

/** Minimises ‖W·(design·x − readings)‖² + λ·‖x‖², with λ chosen by marginal likelihood. */
export async function tikhonov(
  design: Matrix,
  observations: Observations,
  options: TikhonovOptions = {},
): Promise<Tikhonov> {
  const { samples, weights } = observations, used = readingsInUse(observations);
  const rows = rowsToDecompose(used, design.cols, options.largestOrder ?? LARGEST_ORDER);
  const rowWeights = rows.map((i) => weights[i]);
  const weighted = (matrix: Matrix): Matrix => matrix.selectRows(rows).copy("double").scaleRows(rowWeights);
  const readings = Matrix.vector(samples.values), y = weighted(readings);
  using a = weighted(design);
  if (!(a.norm() > 0)) {
    throw new InputError("The basis has no field along the polarisations of these samples.", {
      file: samples.file,
      remedy: "Check the polarisation vectors and the probe.",
    });
  }
  const { spectrum, factors } = await decomposePreferring(a, y, options), { values } = spectrum;

  const judge = async (vector: Matrix): Promise<Strength & { along: Matrix; restPower: number }> => {
    const { along, rest } = await project(spectrum, vector), restPower = rest.norm() ** 2;
    const all = chooseStrength(values, along, restPower, rows.length);
    // Repeated readings that agree show that the receiver is quiet, not that the model is right.
    const repeats = disagreement(
      { samples, weights: spread(rows, rowWeights, weights.length) },
      Matrix.zeros(weights.length, 1, "double").assignRows(rows, rest).data,
    );
    const count = Math.max(rows.length - repeats.count, values.length);
    const distinct = chooseStrength(values, along, Math.max(0, restPower - repeats.power), count);
    const best = distinct.damping > all.damping ? distinct : all;
    return { ...best, evidence: distinct.evidence / count, along, restPower };
  };
  const { damping: likeliest, variance, evidence, along, restPower } = await judge(y);
  const damping = options.relax ? await relaxed(spectrum, likeliest, y) : likeliest;
  const conjugate = await judge(y.adjoint().transpose());

  const history: number[] = [], whole = rows.length === used.length;
  const solveScaled = whole
    ? async (other: Matrix): Promise<Solution> => {
      const { unknowns, residuals } = await filter(spectrum, damping, weighted(other));
      return { unknowns, residuals: Matrix.zeros(other.rows, other.cols, "double").assignRows(rows, residuals) };
    }
    : iterativeInverse(
      { design, weights, factors, damping, spectrum, share: rows.length / used.length },
      options,
      history,
    );
  const solve = async (other: Matrix): Promise<Solution> => {
    const { unknowns, residuals } = await solveScaled(other);
    return { unknowns: unknowns.scaleRows(factors), residuals };
  };
  const solution = await solve(readings), slack = slackOf(spectrum, damping);
  const meanLeverage = slack.reduce((sum, value) => sum + 1 - value, 0) / used.length;
  const singularValues = values.map((value) => value * Math.sqrt(used.length / rows.length));
  return {
    ...solution,
    solve,
    singularValues,
    strength: Math.sqrt(damping) / singularValues[0],
    convergence: whole
      ? { solver: "svd", residuals: truncatedResiduals(along, restPower) }
      : { solver: "lsqr", residuals: Float64Array.from(history) },
    spreads: factors.map((factor) => factor * Math.sqrt(variance)),
    slack: whole ? spread(rows, slack, weights.length) : weights.map(() => 1 - meanLeverage),
    noiseVariance: likeliest * variance,
    evidence,
    conjugateGain: conjugate.evidence - evidence,
    strain: Math.sqrt(variance) * a.norm() / y.norm(),
  };
}

/** All the rows, or a random few of a large system: they tell the strength, and precondition LSQR. */
function rowsToDecompose(used: number[], columns: number, largestOrder: number): number[] {
  const most = Math.max(500, Math.floor(MOST_ENTRIES / columns));
  const count = columns > largestOrder ? Math.min(most, largestOrder) : most;
  if (used.length <= count) return used;
  const random = seededRandom(1);
  let wanted = count;
  return used.filter((_, i) => random.uniform() * (used.length - i) < wanted && wanted-- > 0);
}

/** Scales the preferred columns of A in turn, each for what the columns before it leave unexplained. */
async function decomposePreferring(
  a: Matrix,
  y: Matrix,
  options: TikhonovOptions,
): Promise<{ spectrum: Spectrum; factors: Float64Array }> {
  const factors = new Float64Array(a.cols).fill(1), plain = a.cols - (options.preferred ?? 0);
  for (let known = plain;; known++) {
    checkpoint(options, "Fitting", (known - plain) / (a.cols - plain + 1));
    const spectrum = await decompose(a.columnRange(0, known), options.signal);
    if (known === a.cols) return { spectrum, factors };
    const column = a.columnRange(known, 1), both = Matrix.zeros(a.rows, 2, "double");
    both.columnRange(0, 1).assign(y);
    both.columnRange(1, 1).assign(column);
    factors[known] = await choosePreference(spectrum.values, await project(spectrum, both), a.rows);
    column.scale(factors[known]);
  }
}

/**
 * Marginal likelihood takes all misfit for noise. Where much of it is a real field that the model lacks, the weak
 * currents can mimic some of it, and a lighter penalty then predicts left-out readings better.
 */
async function relaxed(spectrum: Spectrum, damping: number, y: Matrix): Promise<number> {
  const leaveOneOut = async (trial: number): Promise<number> =>
    (await filter(spectrum, trial, y.copy())).residuals.scaleRows(slackOf(spectrum, trial).map((s) => 1 / s)).norm();
  const lighter = damping / RELAXATION ** 2;
  if (lighter < (WEAKEST * spectrum.values[0]) ** 2) return damping;
  return await leaveOneOut(lighter) < 0.98 * await leaveOneOut(damping) ? lighter : damping;
}

/** Tikhonov's filter: x = V·diag(σ/(σ² + λ))·Uᴴ·y. */
async function filter({ left, values, right }: Spectrum, damping: number, y: Matrix): Promise<Solution> {
  const along = (await multiply(left, y, { left: "C" })).scaleRows(values.map((s) => s / (s * s + damping)));
  const unknowns = await multiply(right, along);
  return { unknowns, residuals: await multiply(left, along.scaleRows(values), { into: y, alpha: -1, beta: 1 }) };
}

function slackOf({ left, values }: Spectrum, damping: number): Float64Array {
  const slack = new Float64Array(left.rows).fill(1);
  values.forEach((value, j) => {
    const column = left.column(j), passed = value ** 2 / (value ** 2 + damping);
    for (let i = 0; i < slack.length; i++) slack[i] -= passed * (column[2 * i] ** 2 + column[2 * i + 1] ** 2);
  });
  return slack.map((value) => Math.max(value, 1e-12));
}

/** The relative residual that is left after each singular vector. */
function truncatedResiduals(along: Matrix, restPower: number): Float64Array {
  const left = new Float64Array(along.rows);
  let power = restPower;
  for (let i = along.rows - 1; i >= 0; i--) {
    left[i] = power;
    power += Math.hypot(...along.get(i, 0)) ** 2;
  }
  return left.map((value) => Math.sqrt(value / power));
}

/** Values of some rows, with zeros for the others. */
function spread(rows: number[], values: ArrayLike<number>, length: number): Float64Array {
  const all = new Float64Array(length);
  rows.forEach((row, i) => all[row] = values[i]);
  return all;
}
