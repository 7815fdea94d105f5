/** A large table, as it is written here, is indexed and not held: each set is parsed when it is asked for. */
import { Buffer } from "node:buffer";
import { InputError } from "../../common/errors.ts";
import { explain } from "../../common/files.ts";
import { noteUnheldInput } from "../../common/provenance.ts";
import type { RunOptions } from "../../common/run.ts";
import { parseCsv } from "./csv.ts";
import type { FieldFile, FieldSet } from "./format.ts";
import type { ParsedFile } from "./parse.ts";

/** Smaller files are parsed whole, which also checks every row. */
const LARGE_BYTES = 1 << 26;
const BLOCK_BYTES = 1 << 22;
const COMMA = 44, LINE_FEED = 10;

const WRITTEN_HEADER =
  /^((?:theta_deg|x_m),(?:\w+,)*?(?:\w*im|r_m),)(?:frequency_hz,port|frequency_hz|port)(,time_s)?\n/;

/** Consecutive rows of one frequency and port. */
interface Run extends Pick<FieldSet, "frequency" | "port"> {
  start: number;
  end: number;
  /** How many rows come before it. */
  rowsBefore: number;
}

/** Whether a file opens with the header of a written table of frequencies or ports. */
export function isWrittenBand(head: Uint8Array): boolean {
  return WRITTEN_HEADER.test(opening(head));
}

function opening(head: Uint8Array): string {
  return new TextDecoder().decode(head.subarray(0, 256));
}

/** The sets of a file over `least` bytes; nothing unless it has a written header, and several sets one after another. */
export async function indexTable(path: string, run: RunOptions, least = LARGE_BYTES): Promise<ParsedFile | undefined> {
  const size = await Deno.stat(path).then(({ size }) => size, () => 0);
  if (size <= least) return undefined;
  const [text, before, time] = WRITTEN_HEADER.exec(opening(readRange(path, 0, 256))) ?? [];
  if (!text) return undefined;
  const header = Buffer.from(text);
  const parse = (rows: Uint8Array, linesOmitted: number): FieldFile =>
    parseCsv(Buffer.concat([header, rows]), path, { linesOmitted })!;

  const runs: Run[] = [], labels = new Set<string>();
  let label: Uint8Array | undefined, rows = 0;
  for (let position = header.length, start = 0; position < size; position += start) {
    run.signal?.throwIfAborted();
    const block = readRange(path, position, position + BLOCK_BYTES);
    for (let end = start = 0; (end = block.indexOf(LINE_FEED, start)) >= 0; start = end + 1, rows++) {
      const labelEnd = time ? block.lastIndexOf(COMMA, end) : end;
      if (label && standsBefore(label, block, labelEnd)) continue;
      const set = setOfRow(() => parse(block.subarray(start, end + 1), rows));
      const key = `${set?.frequency} ${set?.port}`;
      if (!set || labels.has(key)) return undefined;
      labels.add(key);
      let labelStart = start - 1;
      for (const _ of before.matchAll(/,/g)) labelStart = block.indexOf(COMMA, labelStart + 1);
      if (labelStart < start || labelStart >= labelEnd) return undefined;
      label = block.slice(labelStart, labelEnd);
      if (runs.length) runs.at(-1)!.end = position + start;
      runs.push({ frequency: set.frequency, port: set.port, start: position + start, end: size, rowsBefore: rows });
    }
    if (start === 0) return undefined;
  }
  if (runs.length < 2) return undefined;

  const sets = runs.sort((a, b) => a.frequency! - b.frequency! || 0).map((
    { frequency, port, start, end, rowsBefore },
  ) => lazySet({ frequency, port }, () => parse(readRange(path, start, end), rowsBefore)));
  await noteUnheldInput(path);
  return { format: "CSV", sets, notes: [], hasReadings: true };
}

function standsBefore(label: Uint8Array, block: Uint8Array, end: number): boolean {
  for (let i = 1; i <= label.length; i++) if (label[label.length - i] !== block[end - i]) return false;
  return true;
}

/** Nothing if the line is not a good row. The whole file's parser then knows what to do or to say. */
function setOfRow(parse: () => FieldFile): FieldSet | undefined {
  try {
    return parse().sets[0];
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function lazySet(labels: Pick<FieldSet, "frequency" | "port">, load: () => FieldFile): FieldSet {
  return {
    ...labels,
    get points(): number {
      return load().sets[0].points;
    },
    get peak(): number {
      return load().sets[0].peak;
    },
    field(interpretation) {
      const { sets, notes } = load();
      for (const note of notes) interpretation.warn(note);
      return sets[0].field(interpretation);
    },
  };
}

function readRange(path: string, start: number, end: number): Uint8Array {
  try {
    using file = Deno.openSync(path);
    file.seekSync(start, Deno.SeekMode.Start);
    const bytes = new Uint8Array(end - start);
    let length = 0;
    for (let count; length < bytes.length && (count = file.readSync(bytes.subarray(length)));) length += count;
    return bytes.subarray(0, length);
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}
