import { provenanceLines } from "../../common/provenance.ts";
import type { RunOptions } from "../../common/run.ts";
import type { Field, Points } from "../../pattern/field.ts";
import type { Lines } from "../text.ts";
import type { Powers } from "./format.ts";

/** How to write a field file. */
export interface WriteOptions extends RunOptions {
  /** Whether to leave a grid's seam as it is. By default φ = 360° is added where other programs expect it. */
  keepPoints?: boolean;
  /** Whether to name a lone port, and to give a table a row of NaN for each set that the fields list as `missing`. */
  keepLabels?: boolean;
}

/** A field to write, with what the file that it came from says of its power. */
export type WrittenField = Field & { powers?: Powers };

/** A format that can be written. */
export interface FieldWriter {
  /** Whether several sets can be written without a frequency for each. */
  unlabelledSets?: boolean;
  /** How many ports it can name. */
  namesPorts?: "one" | "all";
  /** Whether it gives the radiated power, or levels that rest on it. */
  statesPower?: boolean;
  /** Whether it can hold readings whose phase or polarisation is not known, and say so. */
  holdsPhaseGroups?: boolean;
  /** Refuses points that the format cannot hold. */
  check(points: Points, file: string): void;
  lines(fields: WrittenField[], file: string, options: WriteOptions): Iterable<Lines> | Promise<Iterable<Lines>>;
}

/** One that is not text. */
export interface BinaryWriter extends Omit<FieldWriter, "lines"> {
  bytes(fields: WrittenField[], file: string, options: WriteOptions): Promise<Iterable<Uint8Array>>;
}

/** The longest record on one line, which leaves a file's format plain from its opening. */
const LONGEST_RECORD = 30_000;

/** The record of how a file was made, for a format that has one line to spare. Nothing outside a job. */
export function provenanceLine(): string | undefined {
  const lines = provenanceLines();
  let length = 0;
  const kept = lines.filter((line) => (length += line.length) <= LONGEST_RECORD);
  if (kept.length < lines.length) kept.push(`and ${lines.length - kept.length} more, for which there is no room`);
  return kept.length ? kept.join("; ") : undefined;
}

/** Ten significant digits and an exponent of at least two, right-aligned, as Fortran programs write them. */
export function scientific(...numbers: number[]): string {
  let line = "";
  for (const x of numbers) {
    const text = x.toExponential(9), e = text.indexOf("e");
    line += `${text.slice(0, e)}E${text[e + 1]}${text.slice(e + 2).padStart(2, "0")}`.padStart(18);
  }
  return line;
}

/** A number to twelve significant digits, as short as it can be spelt. */
export function short(x: number): string {
  return String(Number.isInteger(x) ? x : Number(x.toPrecision(12)));
}

/** The points as a field of zeros, for a check that needs a field. */
export function withoutReadings(points: Points): Field {
  return { ...points, values: new Float64Array(2 * points.positionOf.length) };
}
