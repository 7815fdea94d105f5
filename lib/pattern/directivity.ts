import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { inner } from "../common/vector.ts";
import type { Field } from "./field.ts";
import { anglesOf, isPole } from "./grid.ts";
import { cellAreas, quadratureWeights } from "./weights.ts";

/** The strongest of a field's positions. */
export interface Peak {
  position: number;
  /** In degrees; φ is 0 at a pole. */
  theta: number;
  phi: number;
  directivityDbi: number;
}

/** 10·log₁₀ of a power ratio, floored at −300 dB so that a null stays a number. */
export function decibels(powerRatio: number): number {
  return 10 * Math.log10(Math.max(powerRatio, 1e-30));
}

/** |E|² at each position: the sum over its readings. */
export function intensities({ positions, positionOf, values }: Field): Float64Array {
  const sums = new Float64Array(positions.length / 3);
  for (let i = 0; i < positionOf.length; i++) sums[positionOf[i]] += values[2 * i] ** 2 + values[2 * i + 1] ** 2;
  return sums;
}

/** ∫|E|² over the field's points, in V². What lies outside them counts as zero. */
export function squareNorm(field: Field): number {
  return inner(intensities(field), quadratureWeights(field));
}

/** ∫|F|² dΩ / 2η in watts, for a far field in peak volts. */
export function radiatedPower(field: Field): number {
  return squareNorm(field) / (2 * ETA);
}

/** The factor 4π / ∫|F|² dΩ, which turns |F|² of any component into its partial directivity. */
export function directivityScale(field: Field): number {
  const integral = squareNorm(field);
  if (integral > 0) return 4 * Math.PI / integral;
  throw new InputError("The field is zero everywhere, so it has no directivity.", {
    file: field.file,
    remedy: "Check that the file holds the readings, and that the sources are not zero.",
  });
}

/** 4π r²|E|² / ∫|E|² dA at each position, as a ratio. It is the antenna's directivity for a whole far field. */
export function directivity(field: Field): Float64Array {
  const factor = directivityScale(field), { positions } = field;
  return intensities(field).map((intensity, i) =>
    factor * intensity * (positions[3 * i] ** 2 + positions[3 * i + 1] ** 2 + positions[3 * i + 2] ** 2)
  );
}

/** The largest directivity among the field's positions. */
export function peakDirectivity(field: Field): Peak {
  const all = directivity(field);
  const position = all.reduce((best, value, i) => value > all[best] * (1 + 1e-12) ? i : best, 0);
  const [theta, phi] = anglesOf(field, position);
  return { position, theta, phi: isPole(theta) ? 0 : phi, directivityDbi: decibels(all[position]) };
}

/** The share of a whole far field's power that goes beyond θ = `thetaMax` degrees. */
export function powerShareBeyond(field: Field, thetaMax: number): number {
  const areas = cellAreas(field);
  let beyond = 0, total = 0;
  intensities(field).forEach((intensity, i) => {
    const past = anglesOf(field, i)[0] - thetaMax;
    total += areas[i] * intensity;
    // Half of a cell centred on the rim lies beyond it.
    beyond += areas[i] * intensity * (Math.abs(past) < 1e-9 ? Number(thetaMax < 180) / 2 : Number(past > 0));
  });
  return total > 0 ? beyond / total : 0;
}
