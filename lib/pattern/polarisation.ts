import { type Complex, dot, times, type Vector } from "../common/vector.ts";
import { decibels } from "./directivity.ts";
import { type Direction, type SphericalField, sphericalFrame } from "./field.ts";
import { cosine, sine } from "./trigonometry.ts";

/**
 * The wanted polarisation. A number is Ludwig's third definition about an axis, with that angle in degrees from +x
 * towards +y on the z axis; any other axis has it from there along its meridian, from +z up to θ = 120° and from −z
 * beyond. "theta" and "phi" suit antennas that radiate round the z axis, such as monopoles and loops. "dipole" and
 * "loop" are the same about any other axis, which is Ludwig's second definition.
 */
export type CoPolarisation = number | "rhcp" | "lhcp" | "theta" | "phi" | "dipole" | "loop";

/** The polarisation ellipse in one direction. */
export interface Ellipse {
  /** Major over minor axis, at most `LINEAR_AXIAL_RATIO_DB`. */
  axialRatioDb: number;
  /** By the IEEE's definition. */
  sense: "right" | "left" | "linear";
}

/** An ellipse this thin is reported as linear. */
export const LINEAR_AXIAL_RATIO_DB = 60;

/** An axis beyond this θ, in degrees, takes its reference from −z. It is well clear of beams on the horizon. */
export const DOWNWARD = 120;

/**
 * Re co, Im co, Re cross, Im cross for each position. About +z at angle 0, co = E_θ cos φ − E_φ sin φ and
 * cross = E_θ sin φ + E_φ cos φ; right-hand circular is (co + j·cross)/√2, and left-hand (co − j·cross)/√2.
 */
export function polarComponents<Values extends Float64Array | number[]>(
  { angles, values }: { angles: ArrayLike<number>; values: Values },
  coPolarisation: CoPolarisation,
  axis: Direction = [0, 0],
): Values {
  const result = values.slice() as Values;
  if (coPolarisation === "theta") return result;
  if (coPolarisation === "phi") return values.map((_, at) => values[at ^ 2]) as Values;
  if (coPolarisation === "loop") {
    return polarComponents({ angles, values: polarComponents({ angles, values }, "dipole", axis) }, "phi");
  }

  const linear = coPolarisation !== "rhcp" && coPolarisation !== "lhcp", hand = coPolarisation === "rhcp" ? 1 : -1;
  const slant = axis[1] - (typeof coPolarisation === "number" ? coPolarisation : 0);
  const onAxis = phasor(axis[0] > DOWNWARD ? 180 - slant : slant);
  const pole = coPolarisation === "dipole" && sphericalFrame(...axis)[0];
  for (let at = 0; at < values.length; at += 4) {
    const theta = angles[at / 2], phi = angles[at / 2 + 1];
    const turn = pole ? turnFromMeridian(pole, theta, phi) : times(onAxis, turnFromAxis(axis, theta, phi));
    const cos = turn[0], sin = turn[1];
    const xRe = cos * values[at] - sin * values[at + 2], xIm = cos * values[at + 1] - sin * values[at + 3];
    const yRe = sin * values[at] + cos * values[at + 2], yIm = sin * values[at + 1] + cos * values[at + 3];
    result[at] = linear ? xRe : Math.SQRT1_2 * (xRe - hand * yIm);
    result[at + 1] = linear ? xIm : Math.SQRT1_2 * (xIm + hand * yRe);
    result[at + 2] = linear ? yRe : Math.SQRT1_2 * (xRe + hand * yIm);
    result[at + 3] = linear ? yIm : Math.SQRT1_2 * (xIm - hand * yRe);
  }
  return result;
}

/**
 * exp(jψ) of the angle by which θ̂ and φ̂ turn against a vector that is carried along the great circle from the axis.
 * By Napier's analogies, tan ψ/2 = tan Δφ/2 · cos((θ + θₐ)/2) / cos((θ − θₐ)/2).
 */
function turnFromAxis(axis: Direction, theta: number, phi: number): Complex {
  if (axis[0] % 180 === 0) return phasor(axis[0] ? axis[1] - phi : phi - axis[1]);
  const around = (phi - axis[1]) / 2;
  const half = unitOf(cosine((theta - axis[0]) / 2) * cosine(around), cosine((theta + axis[0]) / 2) * sine(around));
  return times(half, half);
}

/** The same for the angle by which θ̂ and φ̂ turn against those of a sphere with this pole. */
function turnFromMeridian(pole: Vector, theta: number, phi: number): Complex {
  const frame = sphericalFrame(theta, phi);
  return unitOf(-dot(pole, frame[1]), dot(pole, frame[2]));
}

function phasor(degrees: number): Complex {
  return [cosine(degrees), sine(degrees)];
}

function unitOf(re: number, im: number): Complex {
  const size = Math.sqrt(re * re + im * im);
  return [size ? re / size : 1, size && im / size];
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

/** A short name for tables and legends. It names the axis of Ludwig's definition, unless that is +z. */
export function polarisationName(coPolarisation: CoPolarisation, [theta, phi]: Direction = [0, 0]): string {
  const axis = theta === 180 ? "−z" : `θ = ${+theta.toFixed(2)}°, φ = ${+phi.toFixed(2)}°`;
  if (typeof coPolarisation === "number") return `Ludwig-3 at ${coPolarisation}°${theta === 0 ? "" : ` about ${axis}`}`;
  return {
    rhcp: "right-hand circular",
    lhcp: "left-hand circular",
    theta: "θ",
    phi: "φ",
    dipole: `that of a dipole along ${axis}`,
    loop: `that of a loop about ${axis}`,
  }[coPolarisation];
}
