import { ETA, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { Random } from "../common/random.ts";
import { inner } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import type { Field, Points } from "../pattern/field.ts";
import { rangeOfRadii } from "../pattern/grid.ts";
import { degreeAt, modeIndex, type Truncation } from "./layout.ts";
import { modeOperator } from "./operator.ts";
import { radialFunctions } from "./special.ts";

/**
 * Outgoing spherical waves about the origin, for exp(+jωt). The far field in volts is
 * F = Σ (te·X + tm·r̂×X), with X = (j·m·P/sin θ·θ̂ − dP/dθ·φ̂)·exp(jmφ)/√(2πn(n + 1)).
 * P is the Legendre function of degree n and order |m|, with ∫P² d(cos θ) = 1 and no Condon-Shortley sign.
 * The modes are orthonormal, so ∫|F|² dΩ is the sum of the coefficients' squares.
 */
export interface Modes extends Truncation {
  /** Re te, Im te, Re tm, Im tm of each mode, starting at `modeIndex(m, n)`. */
  coefficients: Float64Array;
  /** In Hz, where known. */
  frequency?: number;
  /** In metres, where known: the expansion does not hold inside this sphere. */
  minimumRadius?: number;
  /** The file that the modes came from, for messages and reports. */
  file?: string;
}

export { degreeAt, modeIndex, type Truncation } from "./layout.ts";

/** Where the last two degrees hold this share of the power, what lies beyond them cannot be neglected. */
const DIVERGENT_SHARE = 0.1;

/** Modes whose coefficients are all zero. */
export function emptyModes(degree: number, order: number = degree): Modes {
  return { degree, order, coefficients: new Float64Array(4 * degree * (degree + 2)) };
}

/** The power in watts that each degree carries, indexed by degree. */
export function powerByDegree({ degree, coefficients }: Modes): Float64Array {
  const powers = new Float64Array(degree + 1);
  for (let n = 1; n <= degree; n++) {
    const own = coefficients.subarray(modeIndex(-n, n), modeIndex(n + 1, n));
    powers[n] = inner(own, own) / (2 * ETA);
  }
  return powers;
}

/** The same modes up to a lower degree. */
export function truncated(modes: Modes, degree: number): Modes {
  const coefficients = modes.coefficients.slice(0, 4 * degree * (degree + 2));
  return { ...modes, degree, order: Math.min(degree, modes.order), coefficients };
}

/**
 * Adds random numbers to coefficients, with a variance for each degree. They are uniform, which is cheaper than
 * Gaussian, and a field is a sum of many.
 */
export function addRandom({ order, coefficients }: Modes, variances: Float64Array, random: Random): Float64Array {
  for (let n = 1; n < variances.length; n++) {
    const widest = Math.min(n, order), width = Math.sqrt(6 * variances[n]), end = modeIndex(widest + 1, n);
    for (let at = modeIndex(-widest, n); width > 0 && at < end; at++) {
      coefficients[at] += width * (random.uniform() - 0.5);
    }
  }
  return coefficients;
}

/** Whether a mode has no tangential field in z = 0, as one over a metal floor there must. */
export function suitsFloor(degree: number, order: number, kind: "te" | "tm"): boolean {
  return ((degree + order) % 2 === 0) === (kind === "te");
}

/** For each coefficient, 1 if its mode suits a floor, and else 0. */
export function floorMask(degree: number): Float64Array {
  return emptyModes(degree).coefficients.map((_, at) => {
    const n = degreeAt(at), m = (at - modeIndex(0, n)) >> 2;
    return Number(suitsFloor(n, m, at & 2 ? "tm" : "te"));
  });
}

/** For each coefficient, the reciprocal of its mode's tangential field at a radius, or 1 in the far field. */
export function modeScales(degree: number, k: number, radius?: number): Float64Array {
  const { te, tm } = radialFunctions(degree, k, radius);
  return emptyModes(degree).coefficients.map((_, at) => {
    const radial = at & 2 ? tm : te, n = degreeAt(at);
    return 1 / Math.hypot(radial[2 * n], radial[2 * n + 1]);
  });
}

/** The least radius of the points, in metres. */
export function innermostRadius({ positions }: Points): number {
  return rangeOfRadii(positions)[0];
}

/**
 * The field of spherical waves: E in V/m at near points, and the far field in volts at any others.
 *
 * @param modes The waves.
 * @param points Near ones must lie outside the minimum sphere: the stated one, and the one in which the sum diverges.
 * @example
 * ```ts
 * import { modesField, readField, sphereGrid, sphericalWaves } from "nearfar";
 *
 * const modes = await sphericalWaves(await readField("scan.csv"));
 * const atOneMetre = modesField(modes, sphereGrid(15, 1));
 * console.log(atOneMetre.values.subarray(0, 4));
 * ```
 */
export function modesField<P extends Points>(modes: Modes, points: P): P & Field {
  const { frequency } = modes;
  if (points.zone === "near") checkNearPoints(modes, points);
  const values = modeOperator(modes, wavenumber(frequency ?? 0), points).apply(modes.coefficients);
  return { ...points, values, frequency };
}

function checkNearPoints(modes: Modes, points: Points): void {
  const { frequency, file, minimumRadius = 0 } = modes;
  if (frequency === undefined) {
    throw new InputError("The near field of spherical waves needs their frequency, which is not stated.", {
      file,
      remedy: "Give it with the option `frequency`.",
    });
  }
  const radius = innermostRadius(points), k = wavenumber(frequency), powers = powerByDegree(modes);
  const holds = (r: number): boolean => r >= minimumRadius * (1 - 1e-9) && r > 0 && !diverges(powers, k, r);
  if (radius === Infinity || holds(radius)) return;
  let least = Math.max(radius, minimumRadius, 1e-3 / k);
  while (!holds(least)) least *= 1.05;
  throw new InputError(
    `A point at a radius of ${rounded(radius, 4)} m is inside the minimum sphere, where spherical waves do not hold.`,
    { file: points.file, remedy: `Use points more than ${rounded(least)} m from the origin.` },
  );
}

/** Whether the last degrees, which hold little of the far field, have grown to hold much of the field at a radius. */
function diverges(powers: Float64Array, k: number, radius: number): boolean {
  const degree = powers.findLastIndex((power) => power > 0);
  if (k * radius >= degree) return false;
  const { te } = radialFunctions(degree, k, radius);
  const near = powers.subarray(0, degree + 1).map((power, n) => power * (te[2 * n] ** 2 + te[2 * n + 1] ** 2));
  const lastShare = (all: Float64Array): number =>
    all.subarray(Math.max(2, degree - 1)).reduce((a, b) => a + b, 0) / all.reduce((a, b) => a + b);
  return !(lastShare(near) <= Math.max(DIVERGENT_SHARE, 2 * lastShare(powers)));
}
