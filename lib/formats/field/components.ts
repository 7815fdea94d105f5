import { DEGREE } from "../../common/constants.ts";
import { type Complex, dot, type Vector } from "../../common/vector.ts";
import { sphericalFrame } from "../../pattern/field.ts";

/**
 * Two complex components of a transverse field. `axes` names the pair of unit vectors; if `circular`, the components
 * are R = (a + jb)/√2 and then L = (a − jb)/√2 of that pair (a, b).
 */
export interface Components {
  axes: "theta-phi" | "ludwig-3" | ((position: number) => [Vector, Vector]);
  circular?: boolean;
  /** Programs write θ/φ and Ludwig-3 under the same names, so `axes` holds only if the poles do not tell. */
  unsure?: boolean;
}

/** Turns the four numbers of `position` in `values` into E_θ and E_φ at these angles, in place. */
export function toThetaPhi(
  values: Float64Array,
  position: number,
  theta: number,
  phi: number,
  { axes, circular }: Components,
): void {
  const at = 4 * position;
  if (circular) fromCircular(values, at);
  if (axes === "theta-phi") return;
  let aTheta = Math.cos(phi * DEGREE), bTheta = Math.sin(phi * DEGREE), aPhi = -bTheta, bPhi = aTheta;
  if (axes !== "ludwig-3") {
    const [a, b] = axes(position), [, thetaHat, phiHat] = sphericalFrame(theta, phi);
    [aTheta, bTheta, aPhi, bPhi] = [dot(a, thetaHat), dot(b, thetaHat), dot(a, phiHat), dot(b, phiHat)];
  }
  for (let i = at; i < at + 2; i++) {
    const a = values[i], b = values[i + 2];
    values[i] = a * aTheta + b * bTheta;
    values[i + 2] = a * aPhi + b * bPhi;
  }
}

/** Turns R and L, from index `at`, into a = (R + L)/√2 and b = −j(R − L)/√2, in place. */
export function fromCircular(values: Float64Array, at: number): void {
  const [rightRe, rightIm, leftRe, leftIm] = values.subarray(at, at + 4);
  values[at] = (rightRe + leftRe) * Math.SQRT1_2;
  values[at + 1] = (rightIm + leftIm) * Math.SQRT1_2;
  values[at + 2] = (rightIm - leftIm) * Math.SQRT1_2;
  values[at + 3] = (leftRe - rightRe) * Math.SQRT1_2;
}

/** A copy of complex values, conjugated if asked and then multiplied by `factor`. */
export function scaled(values: Float64Array, conjugate: boolean, [re, im]: Complex = [1, 0]): Float64Array {
  const result = new Float64Array(values.length), sign = conjugate ? -1 : 1;
  for (let i = 0; i < values.length; i += 2) {
    result[i] = values[i] * re - sign * values[i + 1] * im;
    result[i + 1] = values[i] * im + sign * values[i + 1] * re;
  }
  return result;
}

/** The complex number of a magnitude and a phase in degrees. */
export function fromPolar(magnitude: number, phase: number): Complex {
  return [magnitude * Math.cos(phase * DEGREE), magnitude * Math.sin(phase * DEGREE)];
}

/**
 * A positioner's two axes, named for the grid's poles since vendors differ on which is "azimuth over elevation".
 * Both look along +z at zero, with azimuth rising towards +x and elevation towards +y.
 */
export type Mount = "poles-on-x" | "poles-on-y";

/**
 * The direction at an azimuth A and an elevation E in degrees, and the unit vectors along which they rise (Ludwig 2).
 * With poles on x it is (sin A, cos A sin E, cos A cos E), and with poles on y (cos E sin A, sin E, cos E cos A).
 */
export function mountFrame(mount: Mount, azimuth: number, elevation: number): [Vector, Vector, Vector] {
  const [ca, sa] = fromPolar(1, azimuth), [ce, se] = fromPolar(1, elevation);
  return mount === "poles-on-x"
    ? [[sa, ca * se, ca * ce], [ca, -sa * se, -sa * ce], [0, ce, -se]]
    : [[ce * sa, se, ce * ca], [ca, 0, -sa], [-se * sa, ce, -se * ca]];
}

/** The azimuth and the elevation of a direction, in degrees. */
export function mountAngles(mount: Mount, [x, y, z]: Vector): [number, number] {
  return mount === "poles-on-x"
    ? [Math.atan2(x, Math.hypot(y, z)) / DEGREE, Math.atan2(y, z) / DEGREE]
    : [Math.atan2(x, z) / DEGREE, Math.atan2(y, Math.hypot(x, z)) / DEGREE];
}
