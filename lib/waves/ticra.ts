import { ETA } from "../common/constants.ts";
import type { Complex } from "../common/vector.ts";
import { modeIndex, type Modes } from "./modes.ts";

/**
 * The coefficient q(s, m, n) as a TICRA .sph file holds it: Hansen's Q/√(8π), for exp(−iωt), with s = 1 for TE and
 * s = 2 for TM. The modes radiate 4π·Σ|q|² watts.
 */
export function ticraCoefficient({ coefficients }: Modes, s: 1 | 2, m: number, n: number): Complex {
  const at = modeIndex(-m, n) + 2 * (s - 1), [re, im] = factor(s, m, n), square = re * re + im * im;
  const ownRe = coefficients[at], ownIm = coefficients[at + 1];
  return [(re * ownRe + im * ownIm) / square, (im * ownRe - re * ownIm) / square];
}

/** The inverse of `ticraCoefficient`. */
export function setTicraCoefficient({ coefficients }: Modes, s: 1 | 2, m: number, n: number, q: Complex): void {
  const at = modeIndex(-m, n) + 2 * (s - 1), [re, im] = factor(s, m, n);
  coefficients[at] = re * q[0] + im * q[1];
  coefficients[at + 1] = im * q[0] - re * q[1];
}

/** Our coefficient of order −m is this factor times the conjugate of q: √(8πη)·jⁿ⁺²⁻ˢ, times (−1)ᵐ for m > 0. */
function factor(s: 1 | 2, m: number, n: number): Complex {
  const quarters = (n + 2 - s + 2 * Math.max(0, m)) % 4, size = Math.sqrt(8 * Math.PI * ETA) * (quarters < 2 ? 1 : -1);
  return quarters % 2 ? [0, size] : [size, 0];
}
