/** Touchstone files of versions 1.0 to 2.1, as the IBIS Open Forum specifies them. */
import { DEGREE } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { readInput } from "../../common/files.ts";
import { counted } from "../../common/wording.ts";
import { LineReader, openingLines, parseNumber, quote, wordsOf } from "../text.ts";
import { EXPORT_AGAIN, NumberList, RowEndings } from "../text_numbers.ts";
import { type Header, keywordOf, nextStatement, readHeader } from "./header.ts";
import type { Network } from "./network.ts";
import { signsOf, toScattering } from "./scattering.ts";

/** The limit on one file. */
export const TOUCHSTONE_FILE = { bytes: 1e9, remedy: "Export fewer ports or frequencies." };

/** A frequency, the least noise figure, the best source's reflection in two parts, and the noise resistance. */
const NOISE_NUMBERS = 5;

/** The numbers of a file's matrices, each after its frequency. */
interface Records {
  numbers: Float64Array;
  ports: number;
  /** Of one frequency's record. */
  width: number;
}

/**
 * Reads a Touchstone file of any version and number of ports. Y, Z, H and G parameters are turned into S, and noise
 * parameters are passed over.
 *
 * @param path Such as "horn.s2p".
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readTouchstone } from "nearfar";
 *
 * await Deno.writeTextFile("load.s1p", "# MHz Z RI R 50\n433 3 0\n");
 * assert.deepEqual([...(await readTouchstone("load.s1p")).s], [0.5, 0]);
 * ```
 */
export async function readTouchstone(path: string): Promise<Network> {
  return parseTouchstone(await readInput(path, TOUCHSTONE_FILE), path);
}

/** Whether a file opens, after its comments, with a version or an option line. */
export function isTouchstone(bytes: Uint8Array): boolean {
  const first = openingLines(bytes, 1000).map((line) => line.split("!")[0].trim()).find(Boolean) ?? "";
  return /^\[version\]|^#\s*(([kmgt]?hz|[syzhg]|ri|ma|db|r(\s+[\d.,e+]+)+)(\s+|$)){2,}$/i.test(first);
}

/** As `readTouchstone`, from the bytes of a file; `file` names it in messages. */
export function parseTouchstone(bytes: Uint8Array, file: string): Network {
  // Only comments may hold more than ASCII, so the start tells enough of the encoding.
  const reader = new LineReader(bytes, file, bytes.length, bytes.subarray(0, 64));
  const header = readHeader(reader);
  const { numbers, ports, width } = readRecords(reader, header);
  const refuse = (problem: string): InputError => new InputError(problem, { file, remedy: EXPORT_AGAIN });

  const { kind, unit, version } = header;
  const references = header.references.length > 1 ? header.references : Array(ports).fill(header.references[0]);
  if (references.length !== ports) {
    throw refuse(`It has ${references.length} impedances for ${counted(ports, "port")}.`);
  }
  if (/[hg]/.test(kind) && ports !== 2) throw refuse("Only a two-port has hybrid parameters.");

  const size = 2 * ports ** 2, frequencies: number[] = [];
  const places = placesOf(header, ports);
  const s = new Float64Array(size * numbers.length / width);
  for (let start = 0; start < numbers.length; start += width) {
    const matrix = s.subarray(size * frequencies.length, size * (frequencies.length + 1));
    frequencies.push(Math.round(unit * numbers[start]));
    toRectangular(numbers, start + 1, start + width, header.form);
    for (let at = 0; at < size; at++) matrix[at] = numbers[start + 1 + 2 * places[at >> 1] + (at & 1)];
    // Version 1 holds these normalised, and version 2 in ohms and siemens.
    if (kind !== "s") toScattering(matrix, signsOf(kind, ports), version === 2 ? references : undefined);
  }

  if (!s.every(Number.isFinite)) throw refuse("Its numbers give no finite scattering matrix.");
  return withoutRepeats({ ports, frequencies, references, s, file });
}

/** A sweep in segments measures a frequency twice where two of them meet. That gives the mean of the two. */
function withoutRepeats(network: Network): Network {
  const { frequencies, s } = network, size = s.length / frequencies.length;
  const isFirst = (i: number): boolean => frequencies[i] !== frequencies[i - 1];
  if (frequencies.every((_, i) => isFirst(i))) return network;

  const means = s.map((part, at) => isFirst(Math.floor(at / size) + 1) ? part : (part + s[at + size]) / 2);
  return {
    ...network,
    frequencies: frequencies.filter((_, i) => isFirst(i)),
    s: means.filter((_, at) => isFirst(Math.floor(at / size))),
  };
}

function readRecords(reader: LineReader, header: Header): Records {
  const { version, matrix, form, count } = header;
  const widthOf = (ports: number): number => 1 + (matrix === "full" ? 2 * ports ** 2 : ports * (ports + 1));
  let ports = header.ports ?? Number(/\.[syzhg]([1-9]\d*)p$/i.exec(reader.file)?.[1]);

  const numbers = new NumberList(), endings = new RowEndings();
  let previous = -Infinity, beforePrevious = -Infinity;
  let start = 0, inNoise = false, text: string | undefined;
  while ((text = nextStatement(reader)) !== undefined && text[0] !== "[") {
    // Only the first option line counts.
    if (text[0] === "#") continue;
    const cells = cellsOf(text), last = cells[cells.length - 1];
    if (reader.unterminated && endings.isCutOff(last)) {
      throw reader.refuse(`The file is cut off in the number ${quote(last)}.`, EXPORT_AGAIN);
    }
    endings.add(last);

    // In version 1 only a frequency's first line has an odd count, and so tells the ports where the name does not.
    const opensRecord = version === 1 ? cells.length % 2 === 1 : numbers.length === start;
    if (opensRecord && numbers.length > 0 && !ports) {
      ports = Math.round(Math.sqrt((numbers.length - 1) / 2));
      if (numbers.length === widthOf(ports)) start = numbers.length;
    }
    const filled = numbers.length - start;

    const frequency = filled === 0 ? numberIn(cells[0], reader) : Infinity;
    inNoise ||= version === 1 && ports === 2 && frequency <= previous && cells.length === NOISE_NUMBERS;
    if (inNoise && cells.length === NOISE_NUMBERS) continue;

    for (const cell of cells) numbers.push(form === "db" && /^-inf/i.test(cell) ? -Infinity : numberIn(cell, reader));
    if (inNoise || opensRecord !== (filled === 0) || filled + cells.length > widthOf(ports)) {
      const expected = ports ? `, and a frequency of ${counted(ports, "port")} has ${widthOf(ports)}` : "";
      throw reader.refuse(`The numbers do not add up: this line has ${cells.length}${expected}.`, EXPORT_AGAIN);
    }
    if (frequency < previous || frequency === beforePrevious || frequency < 0) {
      throw reader.refuse("The frequency does not rise.", "Keep one sweep in a file, with each frequency once.");
    }
    if (filled === 0) [beforePrevious, previous] = [previous, frequency];
    if (numbers.length - start === widthOf(ports)) start = numbers.length;
  }

  if (!numbers.length) throw reader.refuse("The file holds no data.", EXPORT_AGAIN);
  ports ||= Math.max(1, Math.round(Math.sqrt((numbers.length - 1) / 2)));
  const width = widthOf(ports), found = numbers.length / width;
  if (!Number.isInteger(found)) throw reader.refuse("The last frequency lacks some of its numbers.", EXPORT_AGAIN);
  if (found !== (count ?? found)) {
    throw reader.refuse(`The file announces ${count} frequencies, and holds ${found}.`, EXPORT_AGAIN);
  }
  checkEnd(text, reader);
  return { numbers: numbers.array, ports, width };
}

/** `text` is the keyword that ended the data, if any did. */
function checkEnd(text: string | undefined, reader: LineReader): void {
  const keyword = (): string | undefined => keywordOf(text ?? "")[0];
  if (keyword() === "noise data") {
    text = nextStatement(reader);
    while (text && !keyword()) text = nextStatement(reader);
  }
  if (keyword() === "end") text = nextStatement(reader);
  if (text !== undefined) throw reader.refuse(`${quote(text)} follows the data.`, EXPORT_AGAIN);
}

/** Some programs write their locale's decimal comma, and some put commas between the numbers. */
function cellsOf(text: string): string[] {
  if (!text.includes(",")) return wordsOf(text);
  const isDecimal = /\s/.test(text) && !/\.|,\s/.test(text);
  return wordsOf(text.replaceAll(",", isDecimal ? "." : " "));
}

function numberIn(cell: string, reader: LineReader): number {
  const value = parseNumber(cell);
  if (Number.isNaN(value)) throw reader.refuse(`${quote(cell)} is not a number.`, EXPORT_AGAIN);
  return value;
}

/** For each entry of the matrix, row by row, its place among a frequency's entries in the file. */
function placesOf({ matrix, byColumns }: Header, ports: number): Uint32Array {
  return new Uint32Array(ports ** 2).map((_, at) => {
    const row = Math.floor(at / ports), column = at % ports;
    const low = Math.min(row, column), high = Math.max(row, column);
    if (matrix === "lower") return high * (high + 1) / 2 + low;
    if (matrix === "upper") return low * ports - low * (low + 1) / 2 + high;
    return ports === 2 && byColumns ? 2 * column + row : at;
  });
}

function toRectangular(numbers: Float64Array, start: number, end: number, form: string): void {
  for (let at = start; at < end && form !== "ri"; at += 2) {
    const magnitude = form === "db" ? 10 ** (numbers[at] / 20) : numbers[at];
    const phase = DEGREE * numbers[at + 1];
    numbers[at] = magnitude * Math.cos(phase);
    numbers[at + 1] = magnitude * Math.sin(phase);
  }
}
