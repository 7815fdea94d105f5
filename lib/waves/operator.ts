import { DEGREE, ETA } from "../common/constants.ts";
import { add, type Complex, dot, norm, type Vector, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import { type Points, sphericalFrame } from "../pattern/field.ts";
import { fromProbeFrame, IDEAL_PROBE } from "../pattern/probe_frame.ts";
import { type AngularFunctions, angularFunctions, type RadialFunctions, radialFunctions } from "./special.ts";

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

/** One term of a reading: `weight` times a component of E, or of ηH, at one φ of a ring. */
interface Tap {
  reading: number;
  /** In radians. */
  phi: number;
  /** The component's direction, along r̂, θ̂ and φ̂. */
  along: Vector;
  weight: Complex;
}

/** Taps that share a radius, a θ and a kind of field, and therefore the sums over degree. */
interface Ring {
  radius?: number;
  /** In radians. */
  theta: number;
  magnetic: boolean;
  taps: Tap[];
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
  probe: readonly Dipole[] = IDEAL_PROBE,
): ModeOperator {
  const rings = gatherRings(points, probe), angular = angularFunctions(degree);
  // For each m from −order: the real and imaginary parts of a ring's r, θ and φ components.
  const harmonics = new Float64Array(6 * (2 * order + 1));
  const size = 4 * degree * (degree + 2);

  const eachOrder = (ring: Ring, coefficients: Float64Array, step: typeof sumDegrees): void => {
    const radial = radialFunctions(degree, k, ring.radius), cos = Math.cos(ring.theta), sin = Math.sin(ring.theta);
    for (let absolute = 0; absolute <= order; absolute++) {
      const functions = angular(absolute, cos, sin);
      for (let m = -absolute; m <= absolute; m += 2 * absolute || 1) {
        step(coefficients, harmonics.subarray(6 * (m + order)), m, degree, functions, radial);
      }
    }
  };
  return {
    apply(coefficients: Float64Array): Float64Array {
      const readings = new Float64Array(2 * points.positionOf.length), dual = quarterTurn(coefficients, 1);
      for (const ring of rings) {
        eachOrder(ring, ring.magnetic ? dual : coefficients, sumDegrees);
        for (const tap of ring.taps) sumOrders(harmonics, order, tap, readings);
      }
      return readings;
    },
    applyAdjoint(readings: Float64Array): Float64Array {
      const coefficients = new Float64Array(size), dual = new Float64Array(size);
      for (const ring of rings) {
        harmonics.fill(0);
        for (const tap of ring.taps) spreadOrders(harmonics, order, tap, readings);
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

function gatherRings(points: Points, probe: readonly Dipole[]): Ring[] {
  const rings = new Map<string, Ring>(), near = points.zone === "near";
  points.positionOf.forEach((index, reading) => {
    const position = vectorAt(points.positions, index), turn = fromProbeFrame(points, reading);
    for (const { kind, position: offset, direction, amplitude } of probe) {
      const place = add(position, turn(offset)), magnetic = kind === "magnetic", pointing = turn(direction);
      const theta = Math.atan2(Math.hypot(place[0], place[1]), place[2]), phi = Math.atan2(place[1], place[0]);
      const [r, t, p] = sphericalFrame(theta / DEGREE, phi / DEGREE), radius = near ? norm(place) : undefined;
      const key = `${Math.round(1e11 * theta)} ${radius && Math.round(1e11 * Math.log(radius))} ${magnetic}`;
      if (!rings.has(key)) rings.set(key, { radius, theta, magnetic, taps: [] });
      rings.get(key)!.taps.push({
        reading,
        phi,
        along: [dot(pointing, r), dot(pointing, t), dot(pointing, p)],
        weight: magnetic ? [-amplitude[0] / ETA, -amplitude[1] / ETA] : amplitude,
      });
    }
  });
  return [...rings.values()];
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
  harmonic.set([rRe, rIm, thetaRe, thetaIm, phiRe, phiIm]);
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

/** Adds the tap's term, weight·Σ exp(jmφ)·(harmonic m · along), to its reading. */
function sumOrders(h: Float64Array, order: number, { reading, phi, along, weight }: Tap, readings: Float64Array): void {
  const [r, t, p] = along, stepRe = Math.cos(phi), stepIm = Math.sin(phi);
  let [re, im] = turned(weight, -order * phi), sumRe = 0, sumIm = 0;
  for (let at = 0; at < h.length; at += 6) {
    const valueRe = r * h[at] + t * h[at + 2] + p * h[at + 4], valueIm = r * h[at + 1] + t * h[at + 3] + p * h[at + 5];
    sumRe += re * valueRe - im * valueIm;
    sumIm += re * valueIm + im * valueRe;
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
  }
  readings[2 * reading] += sumRe;
  readings[2 * reading + 1] += sumIm;
}

/** The adjoint of `sumOrders`, added to the harmonics. */
function spreadOrders(h: Float64Array, order: number, tap: Tap, readings: Float64Array): void {
  const { reading, phi, along, weight: [weightRe, weightIm] } = tap, stepRe = Math.cos(phi), stepIm = -Math.sin(phi);
  const valueRe = readings[2 * reading], valueIm = readings[2 * reading + 1];
  let [re, im] = turned(
    [weightRe * valueRe + weightIm * valueIm, weightRe * valueIm - weightIm * valueRe],
    order * phi,
  );
  for (let at = 0; at < h.length; at += 6) {
    for (let axis = 0; axis < 3; axis++) {
      h[at + 2 * axis] += along[axis] * re;
      h[at + 2 * axis + 1] += along[axis] * im;
    }
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
  }
}

function turned([re, im]: Complex, angle: number): Complex {
  return [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)];
}
