/** Parsers for the values of flags. */
import { wavelength } from "../../lib/common/constants.ts";
import { InputError } from "../../lib/common/errors.ts";
import { parseLength } from "../../lib/common/quantity.ts";
import { naming } from "./command.ts";

type Parser<Value> = (text: string) => Value;

/** A length as it was typed. It may be in wavelengths, so `metres` resolves it once the frequency is known. */
export type Length = string;

/** The error for a value that is not what a flag takes. */
export function badValue(text: string, expected: string): InputError {
  return new InputError(`"${text}" is not valid.`, { remedy: `Give ${expected}.` });
}

/** A finite number that passes `accept`. It may have a decimal comma, and end in what `unit` matches. */
export function numberWhere(expected: string, accept: (value: number) => boolean, unit?: RegExp): Parser<number> {
  return (text) => {
    const digits = (unit ? text.replace(unit, "") : text).trim().replace(",", ".").replace("−", "-");
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits) ? Number(digits) : NaN;
    if (!Number.isFinite(value) || !accept(value)) throw badValue(text, expected);
    return value;
  };
}

/** A whole number, in which a comma is refused: it could mark thousands or decimals. */
export function wholeNumber(least: number, most = 2 ** 31 - 1): Parser<number> {
  const expected = `a whole number from ${least}${most < 2 ** 31 - 1 ? ` to ${most}` : " up"}`;
  return (text) => {
    if (text.includes(",")) throw badValue(text, `${expected}, without a comma`);
    return numberWhere(expected, (value) => Number.isInteger(value) && value >= least && value <= most)(text);
  };
}

/** An angle in degrees that passes `accept`. */
export function degreesWhere(expected: string, accept: (value: number) => boolean): Parser<number> {
  return numberWhere(expected, accept, /(°|deg(rees?)?)\s*$/i);
}

export const fraction: Parser<number> = numberWhere("a number between 0 and 1, such as 1e-3", (x) => x > 0 && x < 1);

export const decibels: Parser<number> = numberWhere("a number of dB", (x) => Math.abs(x) <= 300, /dBi?\s*$/i);

export const angleStep: Parser<number> = degreesWhere("a step in degrees, up to 180", (x) => x > 0 && x <= 180);

/** One of a few words, in any case. */
export function oneOf<const Word extends string>(...words: Word[]): Parser<Word> {
  return (text) => {
    const word = words.find((candidate) => candidate === text.trim().toLowerCase());
    if (word === undefined) throw badValue(text, `one of ${words.join(", ")}`);
    return word;
  };
}

/** Values with commas between them. */
export function listOf<Value>(parse: Parser<Value>): Parser<Value[]> {
  return (text) => text.split(",").map(parse);
}

/** A length above zero, checked now and resolved by `metres`. */
export function length(text: string): Length {
  if (!(parseLength(text, 1) > 0)) throw badValue(text, `a length above zero, such as "2.5 m"`);
  return text;
}

/** A length of either sign, checked now and resolved by `metres`. */
export function height(text: string): Length {
  parseLength(text, 1);
  return text;
}

/** Three lengths, X,Y,Z. */
export function offset(text: string): Length[] {
  const parts = text.split(text.includes(";") ? ";" : ",");
  if (parts.length !== 3) throw badValue(text, "three lengths, such as 0,0,0.16 or 0,0,160mm");
  for (const part of parts) parseLength(part, 1);
  return parts;
}

/** The length that a flag gave, in metres. */
export function metres(
  flag: string,
  given: Length | number | undefined,
  frequency: number | undefined,
): number | undefined {
  if (given === undefined) return undefined;
  return naming(flag, () => parseLength(given, frequency === undefined ? undefined : wavelength(frequency)));
}
