/**
 * The strength of Tikhonov's penalty, chosen by marginal likelihood.
 *
 * Weighted readings y = A·x + n are taken to have independent Gaussian unknowns of variance s² and noise of variance
 * λ·s². Then y has covariance s²·(A·Aᴴ + λ), and the damping λ is the one that makes y most likely. Unlike generalised
 * cross-validation, this holds up when there are fewer readings than unknowns.
 */
import { eigenHermitian } from "../linalg/decompose.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";

/** A = left·diag(values)·rightᴴ in double precision, without the values that are lost in rounding. */
export interface Spectrum {
  left: Matrix;
  values: Float64Array;
  right: Matrix;
}

/** A vector as its coefficients along the left singular vectors, and the rest of it. */
export interface Projection {
  along: Matrix;
  rest: Matrix;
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
export const WEAKEST = 3e-6;

/** The SVD from the Gram matrix of the shorter side, which is far quicker than LAPACK's own. */
export async function decompose(a: Matrix, signal?: AbortSignal): Promise<Spectrum> {
  const tall = a.rows > a.cols;
  using square = await gram(a, tall ? "columns" : "rows");
  const { values: squares, vectors } = await eigenHermitian(square);
  const values = squares.filter((value) => value > ROUNDING ** 2 * squares[0]).map(Math.sqrt);
  const near = vectors.columnRange(0, values.length);
  const far = (await multiply(a, near, { left: tall ? "N" : "C", signal })).scaleColumns(values.map((s) => 1 / s));
  return tall ? { left: far, values, right: near } : { left: near, values, right: far };
}

/** Splits each column of `vectors`. */
export async function project({ left }: Spectrum, vectors: Matrix): Promise<Projection> {
  const along = await multiply(left, vectors, { left: "C" });
  return { along, rest: await multiply(left, along, { into: vectors.copy(), alpha: -1, beta: 1 }) };
}

/** The best strength for `count` readings, of which `restPower` lies outside the range of A. */
export function chooseStrength(values: Float64Array, along: Matrix, restPower: number, count: number): Strength {
  const powers = values.map((_, i) => Math.hypot(...along.get(i, 0)) ** 2);
  return mostLikely(values, (damping) => {
    const misfit = powers.reduce((sum, power, i) => sum + power / (values[i] ** 2 + damping), restPower / damping);
    const evidence = -count * Math.log(misfit) - logDeterminant(values, damping, count);
    return { damping, variance: misfit / count, evidence };
  });
}

/**
 * The factor on one more column b that makes the readings y most likely: large if b explains them, and zero if it
 * adds nothing. `both` is the projection of [y, b].
 */
export async function choosePreference(values: Float64Array, both: Projection, count: number): Promise<number> {
  const rest = await gram(both.rest, "columns");
  return mostLikely(values, (damping) => {
    // Inner products under (A·Aᴴ + λ)⁻¹.
    const product = (p: number, q: number): number => {
      let [re, im] = rest.get(p, q).map((part) => part / damping);
      values.forEach((value, i) => {
        const [a, b] = both.along.get(i, p), [c, d] = both.along.get(i, q), variance = value ** 2 + damping;
        re += (a * c + b * d) / variance;
        im += (a * d - b * c) / variance;
      });
      return Math.hypot(re, im);
    };
    const yy = product(0, 0), bb = product(1, 1);
    const explained = bb > 0 ? Math.min(product(0, 1) ** 2 / (yy * bb), 1 - 1e-12) : 0;
    const growth = Math.max(1, (count - 1) * explained / (1 - explained));
    const misfit = yy * (1 - explained + explained / growth);
    const evidence = -count * Math.log(misfit) - logDeterminant(values, damping, count) - Math.log(growth);
    return { factor: growth > 1 ? Math.sqrt((growth - 1) / bb) : 0, evidence };
  }).factor;
}

/** Tries ten dampings a decade, since the likelihood can have several peaks. */
function mostLikely<Trial extends { evidence: number }>(values: Float64Array, at: (damping: number) => Trial): Trial {
  let best = at(values[0] ** 2);
  for (let fraction = 1; fraction >= WEAKEST ** 2; fraction /= 10 ** 0.1) {
    const trial = at(fraction * values[0] ** 2);
    if (trial.evidence > best.evidence) best = trial;
  }
  return best;
}

function logDeterminant(values: Float64Array, damping: number, count: number): number {
  return values.reduce((sum, value) => sum + Math.log1p(value ** 2 / damping), count * Math.log(damping));
}
