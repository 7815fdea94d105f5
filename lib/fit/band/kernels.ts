/** How alike a port's sources, and its noise, are from one frequency to another. A `spread` of delays is in metres. */
import { type Complex, times } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";

/** The share of a source's variance that is taken to be new at each frequency, unless the evidence says otherwise. */
export const SLIGHTLY_ROUGH = 1e-3;

/** Noise is never taken to be all alike, since a receiver adds its own. */
const MOST_ALIKE = 0.95;

/** The antenna's parts lie on either side of its middle, so its delays are as often early as late. */
export function antennaKernel(wavenumbers: number[], spread: number, rough: number): Matrix {
  return kernelOf(wavenumbers, rough, (step) => [1 / (1 + (step * spread) ** 2), 0]);
}

/** A wave reaches a site late, never early: 1/(1 + jΔk·b) is the transform of delays that die away over b. */
export function dipoleKernel(wavenumbers: number[], spread: number): Matrix {
  return kernelOf(wavenumbers, SLIGHTLY_ROUGH, (step) => {
    const power = 1 + (step * spread) ** 2;
    return [1 / power, -step * spread / power];
  });
}

/**
 * What a fit calls noise may be an error that the next frequency has too, and that no averaging lowers. This is the
 * correlation of the residuals, less what chance gives so many `spare` readings.
 */
export async function residualCorrelation(residuals: Matrix, spare: number): Promise<Matrix> {
  const units = residuals.copy().scaleColumns(residuals.columnNorms().map((size) => size > 0 ? 1 / size : 0));
  const correlation = await multiply(units, units, { left: "C" }), count = units.cols;
  const observed = (correlation.norm() ** 2 - count) / (count * (count - 1));
  const kept = MOST_ALIKE * Math.max(0, 1 - 1 / (Math.max(spare, 1) * Math.abs(observed)));
  return Matrix.identity(count, "double").scale(1 - kept).add(correlation.transpose(), kept);
}

/** The same for readings that were multiplied by these factors. */
export function turnedBy(correlation: Matrix, scales: Complex[]): Matrix {
  const turns = scales.flatMap(([re, im]) => [re, im].map((part) => part / Math.hypot(re, im)));
  return correlation.copy().multiplyRows(turns).adjoint().multiplyRows(turns);
}

function kernelOf(wavenumbers: number[], rough: number, at: (step: number) => Complex): Matrix {
  const kernel = Matrix.identity(wavenumbers.length, "double");
  wavenumbers.forEach((own, a) =>
    wavenumbers.forEach((other, b) => a === b || kernel.set(a, b, ...times(at(own - other), [1 - rough, 0])))
  );
  return kernel;
}
