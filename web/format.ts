import { format } from "d3";
import { formatFrequency } from "../lib/common/frequency.ts";

/** A number to fixed decimals, with a true minus sign. What is not finite shows as a dash. */
export function fixed(value: number, decimals: number): string {
  return Number.isFinite(value) ? format(`.${decimals}f`)(value) : "–";
}

/** A level this far from 0 dB is rounding error: the pattern has no such lobe or component. */
export function isVoid(value: number, unit: string): boolean {
  return unit.startsWith("dB") && Math.abs(value) >= 200;
}

/** A level in dB to fixed decimals, with its unit if one is given. One that is rounding error is put in words. */
export function levelText(value: number, decimals: number, unit = ""): string {
  if (isVoid(value, "dB")) return value < 0 ? "none" : "infinite";
  return Number.isNaN(value) ? "–" : `${fixed(value, decimals)} ${unit}`.trim();
}

/** A number to at most `digits` significant digits, with an exponent only when it is very small or large. */
export function significant(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const plain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7);
  return format(plain ? `.${digits}~r` : `.${digits - 1}~e`)(value);
}

/** A fraction as a percentage. */
export function percent(fraction: number): string {
  return `${significant(100 * fraction, fraction < 0.995 ? 2 : 3)} %`;
}

export function degrees(angle: number): string {
  return `${significant(Number(angle.toFixed(2)), 5)}°`;
}

export function metres(length: number): string {
  return Math.abs(length) < 1 ? `${significant(1000 * length, 4)} mm` : `${significant(length, 4)} m`;
}

/** The level in dB of a complex amplitude. */
export function decibels(re: number, im = 0): number {
  return 10 * Math.log10(re * re + im * im);
}

/** The ends of a range, or the one value where they read alike. */
export function span(ends: readonly number[], spell: (end: number) => string): string {
  return [...new Set(ends.map((end) => spell(end)))].join(" to ");
}

/** The ends of a band, in Hz. */
export function frequencyRange(ends: readonly (number | undefined)[]): string {
  return span(ends.filter((end) => end !== undefined), formatFrequency);
}

/** A time in ISO 8601, to the minute. */
export function timeText(time: string): string {
  return `${time.slice(0, 16).replace("T", " ")} UTC`;
}

/** The level of the difference between the amplitudes of two levels. All are in dB. */
export function levelDifference(a: number, b: number): number {
  return decibels(10 ** (a / 20) - 10 ** (b / 20));
}

/** Words as they stand within a sentence. A name in capitals keeps them. */
export function uncapitalised(words: string): string {
  return words.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
}
