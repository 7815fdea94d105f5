import { InputError } from "../../common/errors.ts";
import { readInput } from "../../common/files.ts";
import type { RunOptions } from "../../common/run.ts";
import { allFinite } from "../../common/vector.ts";
import type { Field } from "../../pattern/field.ts";
import type { Modes } from "../../waves/modes.ts";
import { arrayFormatOf } from "../arrays/kind.ts";
import { withArrays } from "../arrays/read.ts";
import { type ReadOptions, withRadius } from "./choose.ts";
import { indexTable } from "./csv_index.ts";
import { type FieldSet, MOST_BYTES } from "./format.ts";
import type { OpenOptions } from "./from_columns.ts";
import { type FileLayout, isFolder, LAYOUT } from "./layout.ts";
import { type ParsedFile, parseFieldFile } from "./parse.ts";
import { OWN_TIME_FACTOR } from "./ticra_modes.ts";

const FIELD_FILE = { bytes: MOST_BYTES, remedy: "Split it, such as by frequency." };

/** Reads and parses a field file, and gives its notes as warnings. */
export async function openField(path: string, options: ReadOptions, pointsOnly = false): Promise<ParsedFile> {
  const parsed = await parsePath(path, { ...options, pointsOnly });
  options.signal?.throwIfAborted();
  return announced(parsed, path, options);
}

async function parsePath(path: string, options: ReadOptions & OpenOptions): Promise<ParsedFile> {
  const { columns, grid, pointsOnly } = options;
  const refuseIdle = (names: (keyof FileLayout)[], what: string): void => {
    const given = names.find((name) => options[name] !== undefined);
    if (!given) return;
    throw new InputError(`The option \`${given}\` would have no effect on ${what}.`, {
      file: path,
      remedy: "Leave it out.",
    });
  };

  if (await isFolder(path)) {
    refuseIdle(["columns", "arrays"], "a folder");
    return await (await import("./folder.ts")).parseFolder(path, options);
  }

  const indexed = LAYOUT.some((name) => options[name]) ? undefined : await indexTable(path, options);
  if (indexed) return indexed;

  const bytes = await readInput(path, FIELD_FILE), format = arrayFormatOf(bytes);
  refuseIdle(["names"], "a file, as it is for a folder");
  if (!format) {
    refuseIdle(["arrays", "parameter"], "a file of this format");
    return parseFieldFile(bytes, path, { columns, grid, pointsOnly });
  }

  const { parseArrays } = await import("./arrays.ts");
  return { ...await withArrays(bytes, format, path, (arrays) => parseArrays(arrays, path, options)), format };
}

/** The same options, but a warning that every set of a file would give is given once. */
export function warningOnce<Options extends RunOptions>(options: Options): Options {
  const warned = new Set<string>();
  const onWarning = (text: string): void => {
    if (!warned.has(text)) options.onWarning?.(text);
    warned.add(text);
  };
  return { ...options, onWarning };
}

/** Gives a parsed file's notes as warnings. */
export function announced(parsed: ParsedFile, file: string, { onWarning }: RunOptions): ParsedFile {
  for (const note of parsed.notes) onWarning?.(`${file}: ${note}`);
  return parsed;
}

/** A set as a field, under the user's frequency, time convention and radius. */
export function fieldOf(set: FieldSet, file: string, options: ReadOptions): Field {
  const frequency = set.frequency ?? options.frequency;
  const { port } = set;
  const timeConvention = options.timeConvention ?? set.timeConvention;
  const field = set.field({
    frequency,
    conjugate: timeConvention === "-iwt",
    file,
    warn: (message) => options.onWarning?.(`${file}: ${message}`),
  });
  if (![field.values, field.positions, field.polarisations].every(allFinite)) {
    throw new InputError("A number in the file is not finite, or too large.", { file, remedy: "Check its units." });
  }
  return withRadius({
    ...field,
    file,
    ...frequency !== undefined && { frequency },
    ...port !== undefined && { port },
    ...timeConvention && { conventionStated: true },
  }, options);
}

/** A set of spherical waves, under the user's frequency. */
export function modesOf(set: FieldSet, file: string, options: ReadOptions): Modes {
  if (!set.modes) {
    throw new InputError("The file holds a field, not spherical waves.", { file, remedy: "Give a .sph file." });
  }
  if (options.radius !== undefined) {
    throw new InputError("Spherical waves have no scan radius.", { file, remedy: "Leave out the option `radius`." });
  }
  if (options.timeConvention === "-iwt") options.onWarning?.(`${file}: ${OWN_TIME_FACTOR}`);
  return { ...set.modes(), file, frequency: set.frequency ?? options.frequency };
}
