import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../common/errors.ts";
import type { Field, Points, WholeBand } from "../../pattern/field.ts";
import { type Modes, powerByDegree } from "../../waves/modes.ts";
import { chooseMissing, chooseSet, chooseSets, frequenciesOf, onlyOf, portsOf, type ReadOptions } from "./choose.ts";
import { NAME_THE_COLUMNS } from "./csv_choose.ts";
import type { FieldSet } from "./format.ts";
import { type FileLayout, layoutOf } from "./layout.ts";
import { announced, fieldOf, modesOf, openField, warningOnce } from "./open.ts";
import { type ParsedFile, parseFieldFile } from "./parse.ts";

export type { ReadOptions };

/** What a field file holds. Counts and the peak are of its first set. */
export interface FieldDescription {
  /** "modes" for spherical waves. */
  kind: "field" | "modes";
  /** Such as "CSV" or "TICRA .cut". */
  format: string;
  /** Positions, repeats counted; 0 for modes. */
  points: number;
  /** In Hz; empty if the file states none. */
  frequencies: number[];
  /** Empty if the file names none. */
  ports: string[];
  /** The frequencies and ports that it names, but holds no reading for. Absent if there are none. */
  missing?: Field["missing"];
  /** How many fields it holds, over all frequencies and ports. */
  sets: number;
  /** The largest magnitude of all components together, in the file's own linear unit. Absent without readings. */
  peak?: number;
  /** Of modes: the highest n and |m|, the number of coefficients, and the radiated power in watts. */
  modes?: { degree: number; order: number; coefficients: number; power: number };
  /** What is assumed or left out when the file is used. */
  notes: string[];
}

/**
 * Reads one frequency and port of a field file, in V/m if near and in V if far, for exp(+jωt). Spherical waves give
 * their far field, on a grid of 1° or finer.
 *
 * @param path A file of any known format, which its content tells.
 * @param options The `frequency` in Hz and the `port` to choose, and the `radius` in metres of a file that gives none.
 * @example
 * ```ts
 * import { readField } from "nearfar";
 *
 * const field = await readField("band.csv", { frequency: 3e9 });
 * console.log(field.zone, field.positions.length / 3);
 * ```
 */
export async function readField(path: string, options: ReadOptions = {}): Promise<Field> {
  return fieldsOf(await openField(path, options), path, options, (sets) => [chooseSet(sets, path, options)])[0];
}

/** As `readField`, from the bytes of a file; `file` names it in messages. */
export function parseField(bytes: Uint8Array, file: string, options: ReadOptions = {}): Field {
  const parsed = announced(parseFieldFile(bytes, file, options), file, options);
  return fieldsOf(parsed, file, options, (sets) => [chooseSet(sets, file, options)])[0];
}

/**
 * Reads every frequency and port of a field file, which is parsed once. Each field lists under `missing` those that
 * the file names, but holds no reading for.
 *
 * @param path A file of any known format, which its content tells.
 * @param options As for `readField`. A `frequency` in Hz or a `port` narrows the list.
 * @example
 * ```ts
 * import { readFields } from "nearfar";
 *
 * console.log((await readFields("band.csv")).map(({ frequency }) => frequency));
 * ```
 */
export async function readFields(path: string, options: ReadOptions = {}): Promise<Field[]> {
  return (await readPartOfBand(path, options)).fields;
}

/** As `readFields`, with the file's whole band at hand from the same parse. */
export async function readPartOfBand(
  path: string,
  options: ReadOptions,
): Promise<{ fields: Field[]; whole: WholeBand }> {
  const parsed = await openField(path, options);
  const read = (own: ReadOptions): Field[] => fieldsOf(parsed, path, own, (sets) => chooseSets(sets, path, own));
  const whole = {
    frequencies: frequenciesOf(parsed.sets).length,
    read: () => read({ ...options, frequency: undefined, onWarning: undefined }),
  };
  return { fields: read(options), whole };
}

/**
 * Reads a list of points, or the points of any field file: at the frequency asked for, or else at its first.
 *
 * @param path A file of any known format, which its content tells.
 * @param options As for `readField`. A `radius` in metres makes near points of bare angles.
 * @example
 * ```ts
 * import { readPoints } from "nearfar";
 *
 * console.log((await readPoints("reference.csv", { radius: 2 })).zone); // near
 * ```
 */
export async function readPoints(path: string, options: ReadOptions = {}): Promise<Points> {
  const { sets } = await openField(path, options, true);
  const stated = sets.length > 1 && frequenciesOf(sets).length > 0;
  const chosen = chooseSets(sets, path, { ...options, frequency: stated ? options.frequency : undefined });
  const alike = chosen.filter(({ frequency, port }) => frequency === chosen[0].frequency && port === chosen[0].port);

  // What remains to be warned of concerns the readings.
  const [field, ...others] = alike.map((set) => fieldOf(set, path, { ...options, onWarning: undefined }));
  if (others.some(({ positions }) => !isDeepStrictEqual(positions, field.positions))) onlyOf(alike, sets, path);

  const { zone, positions, angles, positionOf, polarisations, boresights, cartesian, file } = field;
  return {
    zone,
    positions,
    positionOf,
    polarisations,
    file,
    ...angles && { angles },
    ...boresights && { boresights },
    ...cartesian && { cartesian },
  };
}

/**
 * Reads one set of spherical waves.
 *
 * @param path A .sph file.
 * @param options The `frequency` in Hz, or the `set`, to choose.
 * @example
 * ```ts
 * import { readField, readModes, writeField } from "nearfar";
 *
 * await writeField("waves.sph", await readField("reference.csv"));
 * console.log((await readModes("waves.sph")).degree);
 * ```
 */
export async function readModes(path: string, options: ReadOptions = {}): Promise<Modes> {
  return modesOf(chooseSet((await openField(path, options)).sets, path, options), path, options);
}

/**
 * Tells what a field file, a list of points or a file of modes holds.
 *
 * @param path A file of any known format, which its content tells.
 * @param layout What the file does not say by itself, such as the `columns` of a table or the `names` in a folder.
 * @example
 * ```ts
 * import { describeField } from "nearfar";
 *
 * const { points, frequencies } = await describeField("band.csv");
 * console.log(points, frequencies);
 * ```
 */
export async function describeField(path: string, layout: FileLayout = {}): Promise<FieldDescription> {
  const { format, sets, missing, notes, hasReadings } = await openField(path, layoutOf(layout));
  const { points, peak } = sets[0], modes = sets[0].modes?.();
  const description = {
    format,
    points,
    frequencies: frequenciesOf(sets),
    ports: portsOf(sets),
    ...missing?.length && { missing },
    sets: sets.length,
    notes,
  };
  if (!modes) return { kind: "field", ...description, ...hasReadings && { peak } };
  const { degree, order } = modes, coefficients = 2 * (degree * (2 * order + 1) - order * (order - 1));
  const power = powerByDegree(modes).reduce((a, b) => a + b);
  return { kind: "modes", ...description, modes: { degree, order, coefficients, power } };
}

/** The frequencies that a file states, in Hz. */
export async function listFrequencies(path: string, layout: FileLayout = {}): Promise<number[]> {
  return frequenciesOf((await openField(path, layoutOf(layout))).sets);
}

function fieldsOf(
  parsed: ParsedFile,
  file: string,
  options: ReadOptions,
  choose: (sets: FieldSet[]) => FieldSet[],
): Field[] {
  if (!parsed.hasReadings) {
    throw new InputError(["The table has points, but no columns of readings.", ...parsed.notes].join(" "), {
      file,
      remedy: NAME_THE_COLUMNS,
    });
  }

  const missing = chooseMissing(parsed, file, options), once = warningOnce(options);
  return choose(parsed.sets).map((set) => ({ ...fieldOf(set, file, once), ...missing.length > 0 && { missing } }));
}
