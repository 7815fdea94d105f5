import { DEGREE } from "../common/constants.ts";
import { decibels, intensities } from "./directivity.ts";
import type { SphericalField } from "./field.ts";
import { cellAreas } from "./weights.ts";

/**
 * The wanted polarisation. A number is Ludwig's third definition, with that angle in degrees from +x towards +y on
 * the z axis. "theta" and "phi" suit antennas that radiate round the z axis, such as monopoles and loops.
 */
export type CoPolarisation = number | "rhcp" | "lhcp" | "theta" | "phi";

/** The polarisation ellipse in one direction. */
export interface Ellipse {
  /** Major over minor axis, at most `LINEAR_AXIAL_RATIO_DB`. */
  axialRatioDb: number;
  /** By the IEEE's definition. */
  sense: "right" | "left" | "linear";
}

/** An ellipse this thin is reported as linear. */
export const LINEAR_AXIAL_RATIO_DB = 60;

/**
 * Re co, Im co, Re cross, Im cross for each position. At angle 0, co = E_θ cos φ − E_φ sin φ and
 * cross = E_θ sin φ + E_φ cos φ; right-hand circular is (co + j·cross)/√2, and left-hand (co − j·cross)/√2.
 */
export function polarComponents(
  { angles, values }: Pick<SphericalField, "angles" | "values">,
  coPolarisation: CoPolarisation,
): Float64Array {
  if (coPolarisation === "theta") return values.slice();
  if (coPolarisation === "phi") return values.map((_, at) => values[at ^ 2]);
  const result = new Float64Array(values.length), linear = typeof coPolarisation === "number";
  const hand = coPolarisation === "rhcp" ? 1 : -1;
  for (let at = 0; at < values.length; at += 4) {
    const turn = (angles[at / 2 + 1] - (linear ? coPolarisation : 0)) * DEGREE;
    const cos = Math.cos(turn), sin = Math.sin(turn);
    const xRe = cos * values[at] - sin * values[at + 2], xIm = cos * values[at + 1] - sin * values[at + 3];
    const yRe = sin * values[at] + cos * values[at + 2], yIm = sin * values[at + 1] + cos * values[at + 3];
    result[at] = linear ? xRe : Math.SQRT1_2 * (xRe - hand * yIm);
    result[at + 1] = linear ? xIm : Math.SQRT1_2 * (xIm + hand * yRe);
    result[at + 2] = linear ? yRe : Math.SQRT1_2 * (xRe + hand * yIm);
    result[at + 3] = linear ? yIm : Math.SQRT1_2 * (xIm - hand * yRe);
  }
  return result;
}

/** The magnitudes of the right-hand and the left-hand circular components at a position. */
export function circularMagnitudes({ values }: Pick<SphericalField, "values">, position: number): [number, number] {
  const [thetaRe, thetaIm, phiRe, phiIm] = values.subarray(4 * position, 4 * position + 4);
  return [
    Math.SQRT1_2 * Math.hypot(thetaRe - phiIm, thetaIm + phiRe),
    Math.SQRT1_2 * Math.hypot(thetaRe + phiIm, thetaIm - phiRe),
  ];
}

/** The axial ratio in dB of an ellipse with these semi-axes, at most `LINEAR_AXIAL_RATIO_DB`. */
export function axialRatioDb(major: number, minor: number): number {
  return minor > 0 ? Math.min(LINEAR_AXIAL_RATIO_DB, decibels((major / minor) ** 2)) : LINEAR_AXIAL_RATIO_DB;
}

/** The axial ratio and sense at a position. */
export function ellipseAt(field: Pick<SphericalField, "values">, position: number): Ellipse {
  const [right, left] = circularMagnitudes(field, position), ratio = axialRatioDb(right + left, Math.abs(right - left));
  return { axialRatioDb: ratio, sense: ratio >= LINEAR_AXIAL_RATIO_DB ? "linear" : right > left ? "right" : "left" };
}

/** The antenna's own polarisation: the one that holds the most power where the field is within 3 dB of its peak. */
export function ownPolarisation(field: SphericalField): CoPolarisation {
  const powers = intensities(field), peak = powers.reduce((a, b) => Math.max(a, b), 0);
  const weights = cellAreas(field).map((area, i) => powers[i] >= peak / 2 ? area : 0);
  const share = (candidate: CoPolarisation): number => {
    const parts = polarComponents(field, candidate);
    return weights.reduce((sum, weight, i) => sum + weight * (parts[4 * i] ** 2 + parts[4 * i + 1] ** 2), 0);
  };
  // The linear share is a + b·cos 2τ + c·sin 2τ, so three angles give the best τ.
  const [x, slant, y] = [0, 45, 90].map(share);
  const tilt = Math.round(Math.atan2(2 * slant - x - y, x - y) / 2 / DEGREE);
  let best: CoPolarisation = tilt === -90 ? 90 : tilt + 0, most = share(best);
  for (const candidate of ["rhcp", "lhcp", "theta", "phi"] as const) {
    const power = share(candidate);
    if (power > 1.001 * most) [best, most] = [candidate, power];
  }
  return best;
}

/** A short name for tables and legends. */
export function polarisationName(coPolarisation: CoPolarisation): string {
  if (typeof coPolarisation === "number") return `Ludwig-3 at ${coPolarisation}°`;
  return { rhcp: "right-hand circular", lhcp: "left-hand circular", theta: "θ", phi: "φ" }[coPolarisation];
}
