import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import { type AngularFunctions, angularFunctions, type RadialFunctions, radialFunctions } from "./special.ts";
import { gatherRings, type Ring, spreadOrders, sumOrders } from "./taps.ts";

/** Where an expansion stops. */
export interface Truncation {
  /** The highest n. */
  degree: number;
  /** The highest |m|; the coefficients beyond it are zero. */
  order: number;
}

/** The linear map from mode coefficients to readings, and its conjugate transpose. Neither stores a matrix. */
export interface ModeOperator {
  apply(coefficients: Float64Array): Float64Array;
  applyAdjoint(readings: Float64Array): Float64Array;
}

/** Where the four numbers of the mode of order m and degree n start among the coefficients. */
export function modeIndex(m: number, n: number): number {
  return 4 * (n * (n + 1) + m - 1);
}

/** The readings that a probe, which must be ideal for far points, takes of modes at wavenumber `k`. */
export function modeOperator(
  { degree, order }: Truncation,
  k: number,
  points: Points,
  probe?: readonly Dipole[],
): ModeOperator {
  const rings = gatherRings(points, probe), angular = angularFunctions(degree);
  // For each m from −order: the real and imaginary parts of a ring's r, θ and φ components.
  const harmonics = new Float64Array(6 * (2 * order + 1));
  const byOrder = Array.from({ length: 2 * order + 1 }, (_, i) => harmonics.subarray(6 * i, 6 * i + 6));
  const size = 4 * degree * (degree + 2);
  const far = radialFunctions(degree, k);

  const eachOrder = (ring: Ring, coefficients: Float64Array, step: typeof sumDegrees): void => {
    const radial = ring.radius === undefined ? far : radialFunctions(degree, k, ring.radius);
    const cos = Math.cos(ring.theta), sin = Math.sin(ring.theta);
    for (let absolute = 0; absolute <= order; absolute++) {
      const functions = angular(absolute, cos, sin);
      for (let m = -absolute; m <= absolute; m += 2 * absolute || 1) {
        step(coefficients, byOrder[m + order], m, degree, functions, radial);
      }
    }
  };
  return {
    apply(coefficients: Float64Array): Float64Array {
      const readings = new Float64Array(2 * points.positionOf.length), dual = quarterTurn(coefficients, 1);
      for (const ring of rings) {
        eachOrder(ring, ring.magnetic ? dual : coefficients, sumDegrees);
        sumOrders(harmonics, ring.taps, readings);
      }
      return readings;
    },
    applyAdjoint(readings: Float64Array): Float64Array {
      const coefficients = new Float64Array(size), dual = new Float64Array(size);
      for (const ring of rings) {
        harmonics.fill(0);
        spreadOrders(harmonics, ring.taps, readings);
        eachOrder(ring, ring.magnetic ? dual : coefficients, spreadDegrees);
      }
      return quarterTurn(dual, -1).map((value, at) => value + coefficients[at]);
    },
  };
}

/** With `sign` 1, the modes whose E is these modes' ηH: te′ = −tm and tm′ = te. With −1, the inverse. */
function quarterTurn(coefficients: Float64Array, sign: 1 | -1): Float64Array {
  return coefficients.map((_, at) => (at & 2 ? sign : -sign) * coefficients[at ^ 2]);
}

/** Sets the r, θ and φ components of harmonic m. */
function sumDegrees(
  c: Float64Array,
  harmonic: Float64Array,
  m: number,
  degree: number,
  { scalar, pi, tau }: AngularFunctions,
  { te, tm, radial }: RadialFunctions,
): void {
  let rRe = 0, rIm = 0, thetaRe = 0, thetaIm = 0, phiRe = 0, phiIm = 0;
  for (let n = Math.max(1, Math.abs(m)); n <= degree; n++) {
    const at = modeIndex(m, n), p = m < 0 ? -pi[n] : pi[n], t = tau[n], re = 2 * n, im = re + 1;
    const aRe = c[at] * te[re] - c[at + 1] * te[im], aIm = c[at] * te[im] + c[at + 1] * te[re];
    const bRe = c[at + 2] * tm[re] - c[at + 3] * tm[im], bIm = c[at + 2] * tm[im] + c[at + 3] * tm[re];
    rRe += scalar[n] * (c[at + 2] * radial[re] - c[at + 3] * radial[im]);
    rIm += scalar[n] * (c[at + 2] * radial[im] + c[at + 3] * radial[re]);
    thetaRe += t * bRe - p * aIm;
    thetaIm += t * bIm + p * aRe;
    phiRe -= t * aRe + p * bIm;
    phiIm += p * bRe - t * aIm;
  }
  harmonic[0] = rRe;
  harmonic[1] = rIm;
  harmonic[2] = thetaRe;
  harmonic[3] = thetaIm;
  harmonic[4] = phiRe;
  harmonic[5] = phiIm;
}

/** The adjoint of `sumDegrees`, added to the coefficients. */
export function spreadDegrees(
  c: Float64Array,
  harmonic: Float64Array,
  m: number,
  degree: number,
  { scalar, pi, tau }: AngularFunctions,
  { te, tm, radial }: RadialFunctions,
): void {
  const rRe = harmonic[0], rIm = harmonic[1], thetaRe = harmonic[2], thetaIm = harmonic[3];
  const phiRe = harmonic[4], phiIm = harmonic[5];
  for (let n = Math.max(1, Math.abs(m)); n <= degree; n++) {
    const at = modeIndex(m, n), p = m < 0 ? -pi[n] : pi[n], t = tau[n], re = 2 * n, im = re + 1;
    const aRe = p * thetaIm - t * phiRe, aIm = -p * thetaRe - t * phiIm;
    const bRe = t * thetaRe + p * phiIm, bIm = t * thetaIm - p * phiRe;
    c[at] += aRe * te[re] + aIm * te[im];
    c[at + 1] += aIm * te[re] - aRe * te[im];
    c[at + 2] += bRe * tm[re] + bIm * tm[im] + scalar[n] * (rRe * radial[re] + rIm * radial[im]);
    c[at + 3] += bIm * tm[re] - bRe * tm[im] + scalar[n] * (rIm * radial[re] - rRe * radial[im]);
  }
}
