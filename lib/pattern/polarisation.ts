import { type Complex, dot, type Vector } from "../common/vector.ts";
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
  const result = values.slice() as Values, polarise = polariser(coPolarisation, axis);
  for (let at = 0; at < values.length; at += 4) polarise(result, at, angles[at >> 1], angles[(at >> 1) + 1]);
  return result;
}

/** Turns E_θ and E_φ, from `at` on, into the components of `polarComponents`, in place. */
export type Polariser = (values: Float64Array | number[], at: number, theta: number, phi: number) => void;

export function polariser(coPolarisation: CoPolarisation, axis: Direction = [0, 0]): Polariser {
  const swapped = coPolarisation === "phi" || coPolarisation === "loop";
  const fixed = coPolarisation === "theta" || coPolarisation === "phi";
  const hand = coPolarisation === "rhcp" ? 1 : coPolarisation === "lhcp" ? -1 : 0;
  const pole = coPolarisation === "dipole" || coPolarisation === "loop" ? sphericalFrame(...axis)[0] : undefined;

  const [axisTheta, axisPhi] = axis, slant = axisPhi - (typeof coPolarisation === "number" ? coPolarisation : 0);
  const [cosOnAxis, sinOnAxis] = phasor(axisTheta > DOWNWARD ? 180 - slant : slant);
  return (values, at, theta, phi) => {
    let cos = 1, sin = 0;
    if (pole) [cos, sin] = turnFromMeridian(pole, theta, phi);
    else if (!fixed) {
      setTurnFromAxis(axisTheta, axisPhi, theta, phi);
      cos = cosOnAxis * turn[0] - sinOnAxis * turn[1];
      sin = cosOnAxis * turn[1] + sinOnAxis * turn[0];
    }

    const xRe = cos * values[at] - sin * values[at + 2], xIm = cos * values[at + 1] - sin * values[at + 3];
    const yRe = sin * values[at] + cos * values[at + 2], yIm = sin * values[at + 1] + cos * values[at + 3];
    const co = swapped ? at + 2 : at, cross = swapped ? at : at + 2, norm = hand ? Math.SQRT1_2 : 1;
    values[co] = norm * (xRe - hand * yIm);
    values[co + 1] = norm * (xIm + hand * yRe);
    values[cross] = hand ? norm * (xRe + hand * yIm) : yRe;
    values[cross + 1] = hand ? norm * (xIm - hand * yRe) : yIm;
  };
}

const turn = new Float64Array(2);

/**
 * Sets `turn` to exp(jψ) of the angle by which θ̂ and φ̂ turn against a vector that is carried along the great circle
 * from the axis. By Napier's analogies, tan ψ/2 = tan Δφ/2 · cos((θ + θₐ)/2) / cos((θ − θₐ)/2).
 */
function setTurnFromAxis(axisTheta: number, axisPhi: number, theta: number, phi: number): void {
  const around = (phi - axisPhi) / 2, atPole = axisTheta === 0 || axisTheta === 180;
  const re = cosine(around) * (atPole ? 1 : cosine((theta - axisTheta) / 2));
  const im = sine(around) * (atPole ? 1 - axisTheta / 90 : cosine((theta + axisTheta) / 2));
  const square = re * re + im * im;
  turn[0] = square ? (re * re - im * im) / square : 1;
  turn[1] = square ? 2 * re * im / square : 0;
}

/** exp(jψ) of the angle by which θ̂ and φ̂ turn against those of a sphere with this pole. */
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
