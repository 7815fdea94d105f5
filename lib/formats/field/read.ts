import { InputError } from "../../common/errors.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { chooseSet, frequenciesOf, type ReadOptions, withRadius } from "./choose.ts";
import { NAME_THE_COLUMNS } from "./csv_table.ts";
import type { FieldSet } from "./format.ts";
import { type ParsedFile, parseFieldFile, readFieldBytes } from "./parse.ts";

export type { ReadOptions };

/** What a field file holds. Counts and the peak are of its first set. */
export interface FieldDescription {
  kind: "field" | "modes";
  format: string;
  /** Positions, repeats counted; 0 for modes. */
  points: number;
  /** In Hz; empty if the file states none. */
  frequencies: number[];
  sets: number;
  /** The largest magnitude of all components together, in the file's own linear unit. Absent without readings. */
  peak?: number;
  /** Of modes: the highest n and |m|, the number of coefficients, and the radiated power in watts. */
  modes?: { degree: number; order: number; coefficients: number; power: number };
  /** What is assumed or left out when the file is used. */
  notes: string[];
}

/** Reads one frequency of a field file of any known format, in V/m if near and in V if far, for exp(+jωt). */
export async function readField(path: string, options: ReadOptions = {}): Promise<Field> {
  return parseField(await load(path, options), path, options);
}

/** As `readField`, from the bytes of a file; `file` names it in messages. */
export function parseField(bytes: Uint8Array, file: string, options: ReadOptions = {}): Field {
  const { sets } = withReadings(parseFieldFile(bytes, file), file, options);
  return interpret(chooseSet(sets, file, options), file, options);
}

/** Reads every frequency of a field file, or the one that the options choose. */
export async function readFields(path: string, options: ReadOptions = {}): Promise<Field[]> {
  const { sets } = withReadings(parseFieldFile(await load(path, options), path), path, options);
  const all = options.frequency === undefined && options.set === undefined;
  const warned = new Set<string>();
  const onWarning = (message: string): void => {
    if (!warned.has(message)) options.onWarning?.(message);
    warned.add(message);
  };
  return (all ? sets : [chooseSet(sets, path, options)]).map((set) => interpret(set, path, { ...options, onWarning }));
}

/** Reads a list of points, or the points of any field file: at the frequency asked for, or else at its first. */
export async function readPoints(path: string, options: ReadOptions = {}): Promise<Points> {
  const { sets, notes } = parseFieldFile(await load(path, options), path, false);
  for (const note of notes) options.onWarning?.(`${path}: ${note}`);
  const choosing = sets.length > 1 && (options.frequency ?? options.set) !== undefined;
  const set = choosing ? chooseSet(sets, path, options) : sets[0];
  const { values: _values, frequency: _frequency, ...points } = interpret(set, path, {
    ...options,
    onWarning: undefined,
  });
  return points;
}

/** Tells what a field file, a list of points or a file of modes holds. */
export async function describeField(path: string): Promise<FieldDescription> {
  const { format, sets, notes, hasReadings } = parseFieldFile(await readFieldBytes(path), path);
  const { points, peak } = sets[0];
  const description = { format, points, frequencies: frequenciesOf(sets), sets: sets.length, notes };
  return { kind: "field", ...description, ...(hasReadings && { peak }) };
}

/** The frequencies that a file states, in Hz. */
export async function listFrequencies(path: string): Promise<number[]> {
  return (await describeField(path)).frequencies;
}

async function load(path: string, options: ReadOptions): Promise<Uint8Array> {
  const bytes = await readFieldBytes(path);
  options.signal?.throwIfAborted();
  return bytes;
}

function withReadings(parsed: ParsedFile, file: string, options: ReadOptions): ParsedFile {
  if (!parsed.hasReadings) {
    throw new InputError("The table has points, but no columns of readings.", { file, remedy: NAME_THE_COLUMNS });
  }
  for (const note of parsed.notes) options.onWarning?.(`${file}: ${note}`);
  return parsed;
}

function interpret(set: FieldSet, file: string, options: ReadOptions): Field {
  const frequency = set.frequency ?? options.frequency;
  const field = set.field({
    frequency,
    conjugate: options.timeConvention === "-iwt",
    warn: (message) => options.onWarning?.(`${file}: ${message}`),
  });
  if (![field.values, field.positions, field.polarisations].every((numbers) => numbers.every(Number.isFinite))) {
    throw new InputError("A number in the file is too large to be real.", { file, remedy: "Check its units." });
  }
  return withRadius({ ...field, file, ...(frequency !== undefined && { frequency }) }, options);
}
