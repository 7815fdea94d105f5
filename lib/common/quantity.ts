import { InputError } from "./errors.ts";
import { FREQUENCY_UNITS } from "./frequency.ts";
import type { RunOptions } from "./run.ts";

/** A kind of quantity: how it is spelt, and what each unit is worth in SI. */
interface Dimension {
  name: string;
  example: string;
  units: ReadonlyMap<string, number>;
}

/** A length in metres, or one that scales with the wavelength. */
export type Length = number | { wavelengths: number };

function unitTable(...rows: [spellings: string, value: number][]): Map<string, number> {
  return new Map(rows.flatMap(([spellings, value]) => spellings.split(" ").map((name) => [name, value] as const)));
}

const METRES = unitTable(
  ["m metre metres meter meters", 1],
  ["cm centimetre centimetres centimeter centimeters", 1e-2],
  ["mm millimetre millimetres millimeter millimeters", 1e-3],
  ["um μm micron microns", 1e-6],
  ["km", 1e3],
  ["in inch inches", 0.0254],
  ["ft foot feet", 0.3048],
  ["mil mils", 2.54e-5],
);
const WAVELENGTHS = unitTable(["lambda lambdas λ wavelength wavelengths wl", 1]);
const LENGTH: Dimension = {
  name: "length",
  example: '"2.5 m", "30 mm" or "0.1 lambda"',
  units: new Map([...METRES, ...WAVELENGTHS]),
};
const FREQUENCY: Dimension = {
  name: "frequency",
  example: '"8 GHz" or "433 MHz"',
  units: new Map(Object.entries(FREQUENCY_UNITS)),
};
const BYTES: Dimension = {
  name: "size",
  example: '"8 GB" or "512 MiB"',
  units: unitTable(
    ["b bytes", 1],
    ["k kb", 1e3],
    ["m mb", 1e6],
    ["g gb", 1e9],
    ["t tb", 1e12],
    ["kib", 2 ** 10],
    ["mib", 2 ** 20],
    ["gib", 2 ** 30],
    ["tib", 2 ** 40],
  ),
};
const POWER: Dimension = {
  name: "power",
  example: '"1 W", "10 mW" or "0 dBm"',
  units: unitTable(["w watt watts", 1], ["mw", 1e-3], ["kw", 1e3], ["dbm", 1]),
};
const ANGLE: Dimension = {
  name: "angle",
  example: '30 or "30 deg"',
  units: unitTable(["deg degree degrees °", 1], ["rad radian radians", 180 / Math.PI]),
};

/** Units in which nobody means thousands, so that "2,524 m" can only hold a decimal comma. */
const NEVER_IN_THOUSANDS = /^(m|met(re|er)s?|km|ghz|thz|lambdas?|λ|wavelengths?|wl|deg.*|°|rad.*|[gt]i?b)$/;

/** A frequency in Hz, from text such as "8 GHz" or "8ghz", or from a number in Hz. */
export function parseFrequency(text: string | number, run: RunOptions = {}): number {
  const { value } = parseQuantity(text, FREQUENCY, run);
  if (value >= 1e3) return value;
  throw new InputError(`A frequency of ${value} Hz is too low.`, {
    remedy: `Give a positive frequency with its unit, such as ${FREQUENCY.example}. A bare number is in Hz.`,
  });
}

/** A length in metres, from text such as "2524 mm", or from a number in metres. "0.1 lambda" needs `wavelength`. */
export function parseLength(text: string | number, wavelength?: number, run: RunOptions = {}): number {
  const length = parseScalableLength(text, run);
  if (typeof length === "number") return length;
  if (wavelength !== undefined) return inMetres(length, wavelength);
  throw new InputError(`"${text}" is in wavelengths, but there is no single frequency here.`, {
    remedy: 'Give the length in a fixed unit, such as "30 mm".',
  });
}

/** As `parseLength`, but a length in wavelengths stays so. */
export function parseScalableLength(text: string | number, run: RunOptions = {}): Length {
  const { value, unit } = parseQuantity(text, LENGTH, run);
  return WAVELENGTHS.has(unit) ? { wavelengths: value } : value;
}

/** The length at one wavelength, both in metres. */
export function inMetres(length: Length, wavelength: number): number {
  return typeof length === "number" ? length : length.wavelengths * wavelength;
}

/** The metres in one unit of length, such as "mm". */
export function parseLengthUnit(name: string): number {
  const metres = METRES.get(name.normalize("NFKC").trim().toLowerCase());
  if (metres !== undefined) return metres;
  throw new InputError(`"${name}" is not a unit of length.`, {
    remedy: 'Use "m", "cm", "mm", "um", "in", "ft" or "mil".',
  });
}

/** An angle in degrees, from text such as "30°" or "0.5 rad", or from a number in degrees. */
export function parseAngle(text: string | number, run: RunOptions = {}): number {
  return parseQuantity(text, ANGLE, run).value;
}

/** A number of bytes, from text such as "8 GB" (10⁹ each) or "8 GiB" (2³⁰ each). */
export function parseBytes(text: string | number): number {
  const { value } = parseQuantity(text, BYTES, {});
  if (value >= 1) return Math.round(value);
  throw new InputError(`The size "${text}" is not positive.`, { remedy: `Write it like ${BYTES.example}.` });
}

/** A power in watts, from text such as "10 mW" or "0 dBm". */
export function parsePower(text: string): number {
  const { value, unit } = parseQuantity(text, POWER, {}), watts = unit === "dbm" ? 10 ** (value / 10 - 3) : value;
  if (watts > 0 && watts < Infinity) return watts;
  throw new InputError(`The power "${text}" is not positive.`, { remedy: `Write it like ${POWER.example}.` });
}

function parseQuantity(text: string | number, dimension: Dimension, run: RunOptions): { value: number; unit: string } {
  const refuse = (problem: string): InputError =>
    new InputError(problem, { remedy: `Write the ${dimension.name} like ${dimension.example}.` });
  const plain = String(text).normalize("NFKC").replaceAll("−", "-").trim().toLowerCase();
  const match = plain.length > 100 ? null : /^([+-]?[.,]?\d[\d.,_' ]*?)(e[+-]?\d+)? *([^\d.,_' ]\D*)?$/.exec(plain);
  if (!match) throw refuse(`"${text}" is not a valid ${dimension.name}.`);
  const [, digits, exponent = "", unit = ""] = match;
  const factor = unit === "" ? 1 : dimension.units.get(unit);
  if (factor === undefined) throw refuse(`"${text}" has no known unit of ${dimension.name}.`);

  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits) && !exponent) {
    const [decimal, thousands] = [".", ""].map((mark) => `"${String(text).trim().replace(",", mark)}"`);
    if (!NEVER_IN_THOUSANDS.test(unit)) {
      throw new InputError(`The comma in "${text}" may mark decimals or thousands.`, {
        remedy: `Write ${decimal} or ${thousands}.`,
      });
    }
    run.onWarning?.(`"${text}" is read as ${decimal}, with a decimal comma.`);
  }
  const number = Number(withDecimalPoint(digits) + exponent);
  // Dividing keeps "2524 mm" the same double as "2.524 m".
  const value = factor < 1 && Number.isInteger(1 / factor) ? number / (1 / factor) : number * factor;
  if (!Number.isFinite(value)) throw refuse(`"${text}" is not a valid ${dimension.name}.`);
  return { value, unit };
}

/** Drops the marks between groups of three digits, and turns a decimal comma into a point. */
function withDecimalPoint(digits: string): string {
  const plain = digits.replace(/[_' ](?=\d{3}(\D|$))/g, "");
  if (/^[+-]?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d*)$/.test(plain)) return plain.replaceAll(",", "");
  if (/^[+-]?\d{1,3}((\.\d{3}){2,}|(\.\d{3})+,\d*)$/.test(plain)) return plain.replaceAll(".", "").replace(",", ".");
  return plain.replace(",", ".");
}
