/** The variances of a model with one group of columns, from which all others start. */
import type { Matrix } from "../linalg/matrix.ts";
import { type Noise, total } from "./prior.ts";
import { chooseStrength, decompose, project, type Spectrum } from "./spectrum.ts";

/** Of the columns, with each row over the square root of the noise's first shape. */
export async function weightedSpectrum(columns: Matrix, noise: Noise): Promise<Spectrum> {
  using a = weighted(columns, noise);
  return await decompose(a);
}

/** The most likely variance of the columns, and `noise` with its most likely variance. */
export async function plainPrior(
  spectrum: Spectrum,
  noise: Noise,
  readings: Matrix,
): Promise<{ variance: number; noise: Noise; evidence: number }> {
  const projection = await project(spectrum, weighted(readings, noise));
  const count = total(noise.shape.map((shape, i) => shape < Infinity ? noise.counts?.[i] ?? 1 : 0));
  const { damping, variance, evidence } = chooseStrength(spectrum.values, projection, count);
  return { variance, noise: { ...noise, variance: damping * variance }, evidence };
}

function weighted(matrix: Matrix, { shape }: Noise): Matrix {
  return matrix.copy("double").scaleRows(shape.map((factor) => factor ** -0.5));
}
