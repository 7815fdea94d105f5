import { setImmediate } from "node:timers/promises";
import { checkpoint } from "../common/run.ts";
import type { Grid } from "../pattern/grid.ts";
import { periodicSinc } from "../pattern/stencil.ts";
import { azimuthalHarmonics } from "./harmonics.ts";
import { modeIndex, spreadDegrees } from "./operator.ts";
import type { WaveProblem, WaveSolution } from "./problem.ts";
import { angularFunctions, gaussLegendre, radialFunctions } from "./special.ts";

/**
 * The mode coefficients of an ideal probe's scan of the whole sphere, by orthogonality, in O(degree³) steps.
 *
 * Each harmonic in φ is a trigonometric polynomial in θ, so it can be moved without loss on to Gauss's nodes, where
 * its product with a mode is integrated exactly.
 */
export async function projectOnModes({ samples, truncation, k, run }: WaveProblem, grid: Grid): Promise<WaveSolution> {
  const { degree, order } = truncation;
  const rows = grid.thetas.length, harmonics = azimuthalHarmonics(samples, grid, order);
  const nodes = gaussLegendre(Math.ceil((rows + degree) / 2) + 1), angular = angularFunctions(degree);
  // Through a pole, a harmonic of odd m is an even function of θ, and one of even m is odd.
  const resamplers = [-1, 1].map((parity) => nodes.map(({ theta }) => resampler(theta, rows, parity)));
  const coefficients = new Float64Array(4 * degree * (degree + 2)), far = radialFunctions(degree, k);
  const atNode = new Float64Array(6);
  for (let absolute = 0; absolute <= order; absolute++) {
    checkpoint(run, "Spherical waves", absolute / (order + 1));
    if (absolute % 16 === 15) await setImmediate();
    nodes.forEach(({ theta, weight }, node) => {
      const functions = angular(absolute, Math.cos(theta), Math.sin(theta));
      for (let m = -absolute; m <= absolute; m += 2 * absolute || 1) {
        resample(harmonics[m + order], resamplers[absolute % 2][node], 2 * Math.PI * weight, atNode);
        spreadDegrees(coefficients, atNode, m, degree, functions, far);
      }
    });
  }

  const { te, tm } = radialFunctions(degree, k, grid.radius);
  for (let n = 1; n <= degree; n++) {
    for (let at = modeIndex(-n, n); at < modeIndex(n + 1, n); at += 2) {
      const radial = at & 2 ? tm : te, square = radial[2 * n] ** 2 + radial[2 * n + 1] ** 2;
      const re = radial[2 * n] / square, im = -radial[2 * n + 1] / square, ownRe = coefficients[at];
      coefficients[at] = re * ownRe - im * coefficients[at + 1];
      coefficients[at + 1] = im * ownRe + re * coefficients[at + 1];
    }
  }
  return { coefficients };
}

/** The weights of the rows that give, at `theta` radians, a function that is even or odd about the poles. */
function resampler(theta: number, rows: number, parity: number): Float64Array {
  const period = 2 * (rows - 1), x = theta / (2 * Math.PI) * period;
  return Float64Array.from({ length: rows }, (_, row) => {
    const both = periodicSinc(x - row, period) + parity * periodicSinc(x + row, period);
    return row === 0 || row === rows - 1 ? both / 2 : both;
  });
}

/** Sets the θ and φ components of `result`, which follow its radial one. */
function resample(harmonic: Float64Array, weights: Float64Array, factor: number, result: Float64Array): void {
  let thetaRe = 0, thetaIm = 0, phiRe = 0, phiIm = 0;
  for (let row = 0; row < weights.length; row++) {
    thetaRe += weights[row] * harmonic[4 * row];
    thetaIm += weights[row] * harmonic[4 * row + 1];
    phiRe += weights[row] * harmonic[4 * row + 2];
    phiIm += weights[row] * harmonic[4 * row + 3];
  }
  result.set([factor * thetaRe, factor * thetaIm, factor * phiRe, factor * phiIm], 2);
}
