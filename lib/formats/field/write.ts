import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writeAtomically } from "../../common/files.ts";
import { allFinite } from "../../common/vector.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { ARRAY_EXTENSIONS } from "../arrays/write.ts";
import { encodeLines } from "../text.ts";
import { arraysWriter } from "./arrays_write.ts";
import { frequenciesOf, portsOf } from "./choose.ts";
import { ffsWriter } from "./cst_source.ts";
import { csvWriter, pointLines } from "./csv_write.ts";
import { ffeWriter } from "./feko.ts";
import { ffdWriter } from "./hfss.ts";
import { msiWriter } from "./msi_write.ts";
import { cutWriter } from "./ticra_cut.ts";
import { modeLines, type PortModes, sphWriter } from "./ticra_modes.ts";
import type { BinaryWriter, FieldWriter, WriteOptions } from "./writer.ts";

export type { WriteOptions };

const WRITERS = new Map<string, FieldWriter | BinaryWriter>([
  [".csv", csvWriter],
  [".cut", cutWriter],
  [".sph", sphWriter],
  [".ffe", ffeWriter],
  [".ffs", ffsWriter],
  [".ffd", ffdWriter],
  [".msi", msiWriter],
  [".pln", msiWriter],
  ...ARRAY_EXTENSIONS.map((extension) => [extension, arraysWriter] as const),
]);

/**
 * Writes a field, or one for each frequency and port. The text is made and written a block at a time.
 *
 * @param path Its extension names the format: .csv, .cut, .sph, .ffe, .ffs, .ffd, .npz, .mat, .h5 or .hdf5.
 * @param field In V/m if near, and in V if far.
 * @param options `onWarning` hears of whatever the format cannot hold.
 * @example
 * ```ts
 * import { readField, writeField } from "nearfar";
 *
 * await writeField("reference.ffe", await readField("reference.csv", { frequency: 3e9 }));
 * ```
 */
export async function writeField(path: string, field: Field | Field[], options: WriteOptions = {}): Promise<void> {
  await writeAtomically(path, untilAborted(await encodeField(path, field, options), options.signal));
}

function* untilAborted(pieces: Iterable<Uint8Array>, signal?: AbortSignal): Iterable<Uint8Array> {
  for (const piece of pieces) {
    signal?.throwIfAborted();
    yield piece;
  }
}

/** The bytes that `writeField` would write. Each piece is made when it is asked for. */
export async function encodeField(
  file: string,
  field: Field | Field[],
  options: WriteOptions = {},
): Promise<Iterable<Uint8Array>> {
  const writer = writerOf(file), fields = [field].flat();
  if (!fields.length || !fields.every(({ values }) => values.length && allFinite(values))) {
    throw new InputError("The field is empty, or has a value that is not finite.", {
      file,
      remedy: "Check its source.",
    });
  }
  if (fields.some(({ phaseGroups, components }) => phaseGroups ?? components) && !writer.holdsPhaseGroups) {
    throw new InputError("The readings lack their phase or their polarisation, and this format would give them one.", {
      file,
      remedy: "Write them as .csv, .npz, .mat or .h5.",
    });
  }
  if (!canHoldAll(file, fields)) {
    throw new InputError("Each field in a file needs a frequency of its own, or in CSV a port.", {
      file,
      remedy: "Write them apart, or as CSV.",
    });
  }
  const named = options.keepLabels || portsOf(fields).length > 1;
  const sets = named ? fields : fields.map((own) => ({ ...own, port: undefined }));
  if ("bytes" in writer) return await writer.bytes(sets, file, options);
  return encodeLines(await writer.lines(sets, file, options));
}

/** Whether the format of `path` holds all that a table does, such as times and sets with no readings. */
export function holdsColumns(path: string): boolean {
  return [csvWriter, arraysWriter].includes(writerOf(path));
}

/** Whether the format of `path` has a place for a port's name. */
export function namesPort(path: string): boolean {
  return writerOf(path).namesPorts !== undefined;
}

/** Whether the format of `path` can tell these fields apart. */
export function canHoldAll(path: string, fields: { frequency?: number; port?: string }[]): boolean {
  const { unlabelledSets = false, namesPorts } = writerOf(path);
  if (unlabelledSets) return true;
  if (portsOf(fields).length > 1 && !(namesPorts === "all" && fields.every(({ port }) => port))) return false;
  return [...Map.groupBy(fields, ({ port }) => port).values()]
    .every((band) => band.length === 1 || frequenciesOf(band).length === band.length);
}

/** Whether the format of `path` can hold a field whose phase is not known. */
export function holdsLevels(path: string): boolean {
  return writerOf(path).holdsPhaseGroups ?? false;
}

/** Whether the format of `path` has a use for a field's `power`. */
export function statesPower(path: string): boolean {
  return writerOf(path).statesPower ?? false;
}

/** Writes spherical waves, or a set of them for each frequency, as a .sph file. */
export async function writeModes(path: string, modes: PortModes | PortModes[]): Promise<void> {
  await writeAtomically(path, encodeLines([modes].flat().values().flatMap(modeLines)));
}

/**
 * Writes a list of points.
 *
 * @param path A .csv file.
 * @param points They are written in degrees and metres.
 * @example
 * ```ts
 * import { sphereGrid, writePoints } from "nearfar";
 *
 * await writePoints("points.csv", sphereGrid(30, 0.5));
 * ```
 */
export async function writePoints(path: string, points: Points): Promise<void> {
  if (extname(path).toLowerCase() !== ".csv") {
    throw new InputError("Points are written as CSV only.", { file: path, remedy: "End the name in .csv." });
  }
  await writeAtomically(path, encodeLines(pointLines(points, path)));
}

/** Fails now, before any long work, if the extension is unknown or its format cannot hold a field at these points. */
export function checkFieldFormat(path: string, points?: Points): void {
  const writer = writerOf(path);
  if (points) writer.check(points, path);
}

function writerOf(file: string): FieldWriter | BinaryWriter {
  const writer = WRITERS.get(extname(file).toLowerCase());
  if (writer) return writer;
  throw new InputError("The extension names no field format that can be written.", {
    file,
    remedy: `End the name in one of ${[...WRITERS.keys()].join(", ")}.`,
  });
}
