import { rounded } from "./wording.ts";

/** The size of each unit in Hz, by its name in lower case. */
export const FREQUENCY_UNITS: Record<string, number> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9, thz: 1e12 };

/** Files round their frequencies; a difference this small turns the phase by a few degrees at most. */
const TOLERANCE = 1e-4;

/** Whether two frequencies are one, as far as files can tell. */
export function sameFrequency(a: number, b: number): boolean {
  return Math.abs(a - b) <= TOLERANCE * Math.max(a, b);
}

/** The one of these frequencies that is meant by `wanted`, if any. */
export function nearestFrequency(frequencies: number[], wanted: number): number | undefined {
  return frequencies.filter((frequency) => sameFrequency(frequency, wanted))
    .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted)).at(0);
}

/** The unit in which people write a frequency given in Hz, and its size. */
export function frequencyUnit(hertz: number): [name: string, size: number] {
  return hertz >= 1e9 ? ["GHz", 1e9] : hertz >= 1e6 ? ["MHz", 1e6] : hertz >= 1e3 ? ["kHz", 1e3] : ["Hz", 1];
}

/** A frequency in Hz as people write it, such as "2.45 GHz" or "433 MHz". */
export function formatFrequency(hertz: number, digits = 7): string {
  const [name, size] = frequencyUnit(hertz);
  return `${rounded(hertz / size, digits)} ${name}`;
}
