/**
 * The model with one variance, solved outright: Tikhonov's penalty, chosen by marginal likelihood.
 *
 * Weighted readings y = A·x + n are taken to have independent Gaussian unknowns of variance s² and noise of variance
 * λ·s². Then y has covariance s²·(A·Aᴴ + λ), and the damping λ is the one that makes y most likely. Unlike generalised
 * cross-validation, this holds up when there are fewer readings than unknowns.
 */
import { eigenHermitian } from "../linalg/decompose.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";
import { rowPowers, total } from "./prior.ts";

/** A = left·diag(values)·rightᴴ in double precision, without the values that are lost in rounding. */
export interface Spectrum {
  left: Matrix;
  values: Float64Array;
  right: Matrix;
}

/** A vector's power along each left singular vector, and outside their span. */
export interface Projection {
  along: Float64Array;
  rest: number;
}

/** The most likely damping λ and variance s², and the logarithm of that likelihood up to a constant. */
export interface Strength {
  damping: number;
  variance: number;
  evidence: number;
}

/** The basis is evaluated in single precision, so singular values below this fraction of the largest mean nothing. */
const ROUNDING = 5e-7;
/** The weakest penalty, as a fraction of the largest singular value. */
const WEAKEST = 3e-6;

/** The SVD from the Gram matrix of the shorter side, which is far quicker than LAPACK's own. */
export async function decompose(
  a: Matrix,
  { cut = ROUNDING, signal }: { cut?: number; signal?: AbortSignal } = {},
): Promise<Spectrum> {
  const tall = a.rows > a.cols;
  using square = await gram(a, tall ? "columns" : "rows");
  const { values: squares, vectors } = await eigenHermitian(square);
  const values = squares.filter((value) => value > cut ** 2 * squares[0]).map(Math.sqrt);
  const near = vectors.columnRange(0, values.length);
  const far = (await multiply(a, near, { left: tall ? "N" : "C", signal })).scaleColumns(values.map((s) => 1 / s));
  return tall ? { left: far, values, right: near } : { left: near, values, right: far };
}

export async function project({ left }: Spectrum, vector: Matrix): Promise<Projection> {
  const along = await multiply(left, vector, { left: "C" });
  const rest = await multiply(left, along, { into: vector.copy(), alpha: -1, beta: 1 });
  return { along: rowPowers(along), rest: rest.norm() ** 2 };
}

/** The best strength for `count` readings. It tries ten dampings a decade, since the likelihood can have several peaks. */
export function chooseStrength(
  values: Float64Array,
  { along, rest }: Projection,
  count: number,
): Strength {
  const at = (damping: number): Strength => {
    const misfit = rest / damping + total(along.map((power, i) => power / (values[i] ** 2 + damping)));
    const logDeterminant = count * Math.log(damping) + total(values.map((value) => Math.log1p(value ** 2 / damping)));
    return { damping, variance: misfit / count, evidence: -count * Math.log(misfit) - logDeterminant };
  };
  let best = at(values[0] ** 2);
  for (let fraction = 1; fraction >= WEAKEST ** 2; fraction /= 10 ** 0.1) {
    const trial = at(fraction * values[0] ** 2);
    if (trial.evidence > best.evidence) best = trial;
  }
  return best;
}
