import { count } from "../../common/count.ts";
import { InputError } from "../../common/errors.ts";
import type { Field } from "../../pattern/field.ts";
import type { Modes } from "../../waves/modes.ts";

/** The most readings that are parsed at once: more than any format that is written fits in the largest file. */
export const MOST_READINGS = 60_000_000;

/** The largest file, and the most that a compressed one may grow to. */
export const MOST_BYTES = 2e9;

/** What a set's numbers cannot be turned into a field without. */
export interface Interpretation {
  /** In Hz: the set's own, or else the user's. */
  frequency?: number;
  /** Whether the file's time factor is exp(−iωt). */
  conjugate: boolean;
  file: string;
  warn(message: string): void;
}

/** What a file says of an antenna's power, in watts. CST writes a negative number for one that it is to work out. */
export interface Powers {
  radiated?: number;
  /** What enters the antenna's port: gain rests on it. */
  accepted?: number;
  /** What is incident on the port: realised gain rests on it. */
  stimulated?: number;
}

/** One frequency and port of a file. */
export interface FieldSet {
  /** In Hz, if the file states it. */
  frequency?: number;
  /** The name of the antenna's port, if the file gives one. */
  port?: string;
  /** The time factor, if the file or its format states it. */
  timeConvention?: "+jwt" | "-iwt";
  powers?: Powers;
  /** Positions as the file lists them, repeats counted. */
  points: number;
  /** The largest root sum of squares of the components at one position, in the file's own linear unit. */
  peak: number;
  field(interpretation: Interpretation): Field;
  /** Present if the set is of spherical waves, and has no points of its own. */
  modes?(): Modes;
}

/** What a parser finds in a file. */
export interface FieldFile {
  sets: FieldSet[];
  /** The frequencies and ports whose rows hold no reading. */
  missing?: Field["missing"];
  /** What was assumed or left out. Each is given as a warning when the field is used. */
  notes: string[];
}

/** A format that can be read. */
export interface FieldFormat {
  name: string;
  /** Whether a file that opens with these lines is of this format. */
  matches(opening: string[]): boolean;
  /** Whether its files need not end with a line break. */
  openEnded?: boolean;
  /** Whether it is a solver's own, and so has the time factor exp(+jωt). Ranges write the others. */
  fixesTime?: boolean;
  parse(bytes: Uint8Array, file: string): FieldFile;
}

/** Refuses a file of more readings than the limit. */
export function checkReadings(readings: number, file: string, line?: number): void {
  if (readings <= MOST_READINGS) return;
  throw new InputError(`The file claims more than the limit of ${count(MOST_READINGS)} readings.`, {
    file,
    line,
    remedy: "If it is not damaged, split it by frequency or export a coarser grid.",
  });
}

/** Value `index` of `count` that run evenly from `first` to `last`. */
export function along(first: number, last: number, count: number, index: number): number {
  return count > 1 ? first + (last - first) * index / (count - 1) : first;
}

/** The largest root sum of squares among rows of `width` numbers. */
export function peakOf(values: Float64Array, width: number): number {
  let peak = 0;
  for (let row = 0; row < values.length; row += width) {
    let sum = 0;
    for (let i = row; i < row + width; i++) sum += values[i] ** 2;
    if (sum > peak) peak = sum;
  }
  return Math.sqrt(peak);
}
