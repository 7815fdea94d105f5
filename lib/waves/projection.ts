import { setImmediate } from "node:timers/promises";
import { remembering } from "../common/remember.ts";
import { checkpoint } from "../common/run.ts";
import type { Grid } from "../pattern/grid.ts";
import { periodicSinc } from "../pattern/stencil.ts";
import { emptyFunctions, emptyTerms, spreadDegrees, spreadTerms } from "./degrees.ts";
import { azimuthalHarmonics } from "./harmonics.ts";
import { legendreOrders } from "./legendre.ts";
import type { WaveProblem, WaveSolution } from "./problem.ts";
import { gaussLegendre, radialFunctions } from "./special.ts";

/**
 * The mode coefficients of an ideal probe's scan of the whole sphere, by orthogonality, in O(degree³) steps.
 *
 * Each harmonic in φ is a trigonometric polynomial in θ, so it can be moved without loss on to Gauss's nodes, where
 * its product with a mode is integrated exactly.
 */
export async function projectOnModes({ samples, truncation, k, run }: WaveProblem, grid: Grid): Promise<WaveSolution> {
  const { degree, order } = truncation;
  const rows = grid.thetas.length, harmonics = azimuthalHarmonics(samples, grid, order);
  const nodes = nodesFor(Float64Array.of(rows, degree, order)), ofOrder = legendreOrders(degree);

  // To divide by a radial function is to take the adjoint of the reciprocal of its conjugate.
  const radial = radialFunctions(degree, k, grid.radius);
  for (const own of [radial.te, radial.tm]) {
    own.set(own.map((value, at) => value / (own[at & ~1] ** 2 + own[at | 1] ** 2)));
  }

  const coefficients = new Float64Array(4 * degree * (degree + 2));
  const terms = emptyTerms(degree), [q] = emptyFunctions(degree, 1), atNode = new Float64Array(12 * (2 * order + 1));
  for (let m = 0; m <= order; m++) {
    checkpoint(run, "Spherical waves", m / (order + 1));
    if (m % 64 === 63) await setImmediate();

    const legendre = ofOrder(m);
    terms.fill(0);
    for (const { latitude, weight, resamplers } of nodes) {
      for (let i = order - m; i <= order + m; i += 2 * m || 1) {
        resample(harmonics[i], resamplers[m % 2], weight, atNode, 6 * i + 2);
        resample(harmonics[i], resamplers[2 + m % 2], weight, atNode, 6 * i + 2 + latitude.toMirror);
      }
      legendre.evaluate(latitude.cos, latitude.sin, q);
      spreadDegrees(terms, atNode, legendre, q, latitude);
    }
    spreadTerms(terms, coefficients, legendre, radial);
  }
  return { coefficients };
}

/** Gauss's nodes in the north, each with the resamplers of itself and then of its mirror image. */
const nodesFor = remembering(([rows, degree, order]) => {
  const half = Math.ceil((rows + degree + 2) / 4), middle = 6 * order, toMirror = 6 * (2 * order + 1);
  return gaussLegendre(2 * half).slice(0, half).map(({ theta, weight }) => ({
    latitude: { cos: Math.cos(theta), sin: Math.sin(theta), radial: false, middle, toMirror },
    weight: 2 * Math.PI * weight,
    resamplers: [theta, Math.PI - theta].flatMap((own) => resamplersAt(own, rows)),
  }));
}, ([rows]) => 2 * rows * rows);

/**
 * The weights of the rows that give a harmonic at `theta` radians. Through a pole, one of even m is an odd function of
 * θ, and one of odd m is even.
 */
function resamplersAt(theta: number, rows: number): Float64Array[] {
  const period = 2 * (rows - 1), x = theta / (2 * Math.PI) * period;
  const odd = new Float64Array(rows), even = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const share = row === 0 || row === rows - 1 ? 0.5 : 1;
    const own = periodicSinc(x - row, period), image = periodicSinc(x + row, period);
    odd[row] = share * (own - image);
    even[row] = share * (own + image);
  }
  return [odd, even];
}

/** Sets the θ and φ components of `result`, from `at` on. */
function resample(
  harmonic: Float64Array,
  weights: Float64Array,
  factor: number,
  result: Float64Array,
  at: number,
): void {
  let thetaRe = 0, thetaIm = 0, phiRe = 0, phiIm = 0;
  for (let row = 0; row < weights.length; row++) {
    thetaRe += weights[row] * harmonic[4 * row];
    thetaIm += weights[row] * harmonic[4 * row + 1];
    phiRe += weights[row] * harmonic[4 * row + 2];
    phiIm += weights[row] * harmonic[4 * row + 3];
  }
  result[at] = factor * thetaRe;
  result[at + 1] = factor * thetaIm;
  result[at + 2] = factor * phiRe;
  result[at + 3] = factor * phiIm;
}
