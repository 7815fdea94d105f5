import type { Vector } from "../../common/vector.ts";
import { type LineReader, parseNumber, quote, wordsOf } from "../text.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";
import { type Place, refuseAt } from "./builder.ts";

/** The words of the next line that has any. `wanted` says what the file lacks if it ends first. */
export function nextWords(reader: LineReader, wanted: string): string[] {
  for (let line; (line = reader.next()) !== undefined;) if (line !== "") return wordsOf(line);
  throw refuseAt(reader, `The file ends before ${wanted}.`);
}

/** Gives the words of a file one at a time, whatever their lines, and without comments that start with #. */
export function wordReader(reader: LineReader, wanted: string): () => string {
  let words: string[] = [];
  return () => {
    while (words.length === 0 || words.at(-1)!.startsWith("#")) words = nextWords(reader, wanted).reverse();
    return words.pop()!;
  };
}

/** Grows as values arrive, so a false count runs into the end of the file before it can claim memory. */
export function list(count: number, read: () => number): number[] {
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(read());
  return values;
}

/** A finite number. Some exporters follow the locale, so a comma is a decimal mark. */
export function realFrom(word: string | undefined, place: Place): number {
  const value = word === undefined ? NaN : parseNumber(word.includes(",") ? word.replace(/,(?=\d)/, ".") : word);
  if (Number.isNaN(value)) throw notA("finite number", word, place);
  return value;
}

export function integerFrom(word: string | undefined, place: Place): number {
  const value = word ? Number(word) : NaN;
  if (!Number.isSafeInteger(value)) throw notA("whole number", word, place);
  return value;
}

/** Three numbers, starting at the word `first`. */
export function pointFrom(words: string[], first: number, place: Place): Vector {
  return [realFrom(words[first], place), realFrom(words[first + 1], place), realFrom(words[first + 2], place)];
}

/** For a format whose header counts its faces: refuses a file that goes on with more. */
export function checkNoMore(reader: LineReader): void {
  for (let line; (line = reader.next()) !== undefined;) {
    if (/^\s*\d+\s+\d+\s+\d/.test(line)) throw refuseAt(reader, "The file holds more triangles than its header says.");
  }
}

function notA(kind: string, word: string | undefined, place: Place): Error {
  if (!word) return refuseAt(place, "The line ends where a number should be.");
  return refuseAt(
    place,
    `${quote(word)} is not a ${kind}.`,
    /^[+-]?(nan|inf)/i.test(word) ? "Repair the mesh in the tool that made it." : EXPORT_AGAIN,
  );
}
