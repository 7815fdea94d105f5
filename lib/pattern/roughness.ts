import { DEGREE } from "../common/constants.ts";
import { powerOf, type Sheet } from "./lattice.ts";
import { type Cone, inCone } from "./region.ts";
import { signedBinomials } from "./stencil.ts";

/** How well a grid follows its field. */
export interface Roughness {
  /** It is too coarse for the phase. */
  phaseLost: boolean;
  /** It is too coarse even for the power, so that a beam may lie between its points. */
  powerLost: boolean;
  /** The RMS error that noise and interpolation leave, relative to the RMS field. It is zero if the grid shows none. */
  error: number;
  /** The solid angle of its largest cell. */
  cell: number;
}

/** A field with more than this share of its amplitude at the Nyquist rate is taken to be aliased. */
const ALIASED = 0.05;

/** With less than this share there, the grid is taken as exact. */
const NEGLIGIBLE = 0.005;

/** White noise has a third of its amplitude at that rate, and an aliased term all of it. This serves for both. */
const ERROR_OVER_NYQUIST = 1.5;

export function roughnessOf(sheet: Sheet): Roughness {
  const atNyquist = (own: Sheet, order: number): number =>
    Math.max(...[0, 1].map((axis) => differences(own, axis, order).rms / 2 ** order));
  const fastest = atNyquist(sheet, 16), cell = sheet.theta.step * sheet.phi.step * DEGREE ** 2;
  if (fastest <= ALIASED) {
    // A higher order tells a spectrum that ends just short of that rate from one that goes on.
    const share = fastest > NEGLIGIBLE ? atNyquist(sheet, 24) : 0;
    return { phaseLost: false, powerLost: false, error: share > NEGLIGIBLE ? ERROR_OVER_NYQUIST * share : 0, cell };
  }

  // A straight line between two powers errs by an eighth of their second difference, and an amplitude by half of that.
  const powers = { ...sheet, values: sheet.values.map((_, at) => at % 4 ? 0 : powerOf(sheet.values, at)) };
  const bend = Math.hypot(...[0, 1].map((axis) => differences(powers, axis, 2).most));
  return { phaseLost: true, powerLost: atNyquist(powers, 16) > ALIASED, error: bend / 8, cell };
}

/** Of levels, from the share of their power's RMS that is at the Nyquist rate. */
export function roughnessOfPower(share: number, cell: number): Roughness {
  const error = share > NEGLIGIBLE ? ERROR_OVER_NYQUIST * share : 0;
  return { phaseLost: false, powerLost: share > ALIASED, error, cell };
}

/**
 * The largest and the RMS difference of one order along θ (axis 0) or φ, relative to those of the field. A term that
 * turns by ω radians from cell to cell is multiplied by (2·sin ω/2)ⁿ, so a high order sees only the fastest.
 */
export function differences(sheet: Sheet, axis: number, order: number, valid?: Cone): { most: number; rms: number } {
  const { theta, phi, values } = sheet, stride = 4 * (axis ? 1 : phi.count);
  const rows = theta.count - (axis ? 0 : order), columns = phi.count - (axis ? order : 0);
  const binomials = signedBinomials(order);

  let most = 0, sum = 0, peak = 0, power = 0;
  for (let at = 0; at < values.length; at += 4) {
    peak = Math.max(peak, powerOf(values, at));
    power += powerOf(values, at);
  }
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (valid && !inCone(valid, theta.first + row * theta.step, phi.first + column * phi.step)) continue;
      const square = squareOfSum(values, 4 * (row * phi.count + column), stride, binomials);
      most = Math.max(most, square);
      sum += square;
    }
  }
  return { most: Math.sqrt(most / peak) || 0, rms: Math.sqrt(sum / power) || 0 };
}

/** |Σ weight·cell|², of cells that start at `start` and lie `stride` numbers apart. */
function squareOfSum(values: Float64Array, start: number, stride: number, weights: Float64Array): number {
  let a = 0, b = 0, c = 0, d = 0;
  for (let i = 0, at = start; i < weights.length; i++, at += stride) {
    a += weights[i] * values[at];
    b += weights[i] * values[at + 1];
    c += weights[i] * values[at + 2];
    d += weights[i] * values[at + 3];
  }
  return a * a + b * b + c * c + d * d;
}
