import { DEGREE, SPEED_OF_LIGHT, wavenumber } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { formatFrequency } from "../../common/frequency.ts";
import type { RunOptions } from "../../common/run.ts";
import type { SphericalField, SphericalPoints } from "../../pattern/field.ts";

/** The inner walls of a rectangular waveguide, in metres. */
export interface Waveguide {
  name: string;
  broad: number;
  narrow: number;
}

const INCH = 0.0254;

/** By WR number: the broad wall in inches, and the narrow one where it is not half of that. */
// deno-fmt-ignore
const WALLS: Record<number, [number, number?]> = {
  2300: [23], 2100: [21], 1800: [18], 1500: [15], 1150: [11.5], 975: [9.75], 770: [7.7], 650: [6.5], 510: [5.1],
  430: [4.3], 340: [3.4], 284: [2.84, 1.34], 229: [2.29], 187: [1.872, 0.872], 159: [1.59], 137: [1.372, 0.622],
  112: [1.122, 0.497], 102: [1.02], 90: [0.9, 0.4], 75: [0.75], 62: [0.622], 51: [0.51], 42: [0.42, 0.17], 34: [0.34],
  28: [0.28], 22: [0.224], 19: [0.188], 15: [0.148], 12: [0.122], 10: [0.1], 8: [0.08], 6: [0.065], 5: [0.051],
  4: [0.043], 3: [0.034],
};

/** WR numbers that are the broad wall itself, in hundredths of an inch. The narrow wall is half of it. */
const EXACT_WR = [22.4, 18.8, 14.8, 12.2, 6.5, 5.1, 4.3, 3.4, 2.8, 2.2, 1.9, 1.5, 1.2, 1, 0.8, 0.65, 0.51];

/** The WM numbers of IEEE 1785.1, which are the broad wall in micrometres. The narrow wall is half of it. */
const WM = [2540, 2032, 1651, 1295, 1092, 864, 710, 570, 470, 380, 310, 250, 200, 164, 130, 106, 86];

/** The waveguide that a name such as "WR90", "wr-6.5" or "WM-380" means, or nothing if the text is not such a name. */
export function standardWaveguide(text: string): Waveguide | undefined {
  const [, letters, digits] = /^\s*(w[rm])[\s_-]?(\d+(?:[.p]\d+)?)\s*$/i.exec(text) ?? [];
  if (!letters) return undefined;

  const series = letters.toUpperCase(), number = Number(digits.replace(/p/i, ".")), name = `${series}${number}`;
  if (series === "WM" && WM.includes(number)) return { name, broad: number * 1e-6, narrow: number * 0.5e-6 };

  const walls = WALLS[number] ?? (EXACT_WR.includes(number) && [number / 100]);
  if (series === "WR" && walls) return { name, broad: walls[0] * INCH, narrow: (walls[1] ?? walls[0] / 2) * INCH };

  const known = series === "WM" ? WM : [...Object.keys(WALLS).map(Number), ...EXACT_WR];
  throw new InputError(`${name} is not a standard waveguide.`, {
    remedy: `Name one of ${series}${known.toSorted((a, b) => a - b).join(", ")}, or give a pattern file.`,
  });
}

/**
 * The far field of an open end at the origin, to an arbitrary scale, with E along x and no reflection at the mouth.
 * It is the TE₁₀ mode's aperture integral times the Stratton-Chu factor (1 + β/k·cos θ)/(1 + β/k) in the E-plane. In
 * the H-plane, currents outside the walls spoil that factor, and the electric field's own, cos θ, is closer.
 */
export function waveguidePattern(
  { name, broad, narrow }: Waveguide,
  frequency: number,
  directions: SphericalPoints,
  { onWarning }: RunOptions = {},
): SphericalField {
  const cutoff = SPEED_OF_LIGHT / (2 * broad);
  const band = `${name} is made for ${formatFrequency(1.25 * cutoff, 3)} to ${formatFrequency(1.9 * cutoff, 3)}`;
  if (frequency <= cutoff) {
    throw new InputError(`${name} is cut off at ${formatFrequency(frequency)}.`, {
      remedy: `${band}. Name the probe that was used.`,
    });
  }
  if (frequency > 2 * cutoff) {
    onWarning?.(`${band}, and carries higher modes at ${formatFrequency(frequency)}. Check the probe's name.`);
  }

  const k = wavenumber(frequency), admittance = Math.sqrt(1 - (cutoff / frequency) ** 2);
  const sinc = (x: number): number => x ? Math.sin(x) / x : 1;
  const { positions, angles } = directions, values = new Float64Array(2 * angles.length);
  for (let i = 0; i < angles.length / 2; i++) {
    const x = k * narrow / 2 * positions[3 * i], y = k * broad / 2 * positions[3 * i + 1];
    const aperture = sinc(x) * (sinc(y + Math.PI / 2) + sinc(y - Math.PI / 2));
    const cos = positions[3 * i + 2], phi = angles[2 * i + 1] * DEGREE;
    values[4 * i] = aperture * (1 + admittance * cos) * Math.cos(phi);
    values[4 * i + 2] = -aperture * (1 + admittance) * cos * Math.sin(phi);
  }
  return { ...directions, values, frequency };
}
