/** The variances of a model with one group of columns and one part of noise, from which all others start. */
import type { Matrix } from "../linalg/matrix.ts";
import { type Noise, total } from "./prior.ts";
import { chooseStrength, decompose, project, type Projection, type Spectrum } from "./spectrum.ts";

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
  mostVariance?: number,
): Promise<{ variance: number; noise: Noise; evidence: number; projection: Projection }> {
  const projection = await project(spectrum, weighted(readings, noise));
  const count = total(noise.shapes[0].map((shape, i) => shape < Infinity ? noise.counts?.[i] ?? 1 : 0));
  const { damping, variance, evidence } = chooseStrength(spectrum.values, projection, count, mostVariance);
  return {
    variance,
    noise: { ...noise, shapes: [noise.shapes[0]], variances: [damping * variance] },
    evidence,
    projection,
  };
}

function weighted(matrix: Matrix, { shapes }: Noise): Matrix {
  return matrix.copy("double").scaleRows(shapes[0].map((shape) => shape ** -0.5));
}
