/** MAT-files of level 5, which every MATLAB, Octave and SciPy loads. */
import { Buffer } from "node:buffer";
import { columnStridesOf, type Entries, type NamedArray, rearranged, textsOf } from "./array.ts";
import { CLASS, COMPLEX_FLAG, HEADER_BYTES, TYPE } from "./matlab_format.ts";

/** The file's bytes, a variable at a time. A list of texts becomes a cell array. */
export function* encodeMatlab(arrays: NamedArray[]): Iterable<Uint8Array> {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write("MATLAB 5.0 MAT-file, written by nearfar".padEnd(116));
  // The version, and the mark of the byte order.
  header.write("\x00\x01IM", HEADER_BYTES - 4);
  yield header;

  for (const { name, shape, load } of arrays) yield* variable(name, shape, load());
}

function variable(name: string, own: number[], entries: Entries): Uint8Array[] {
  const shape = [...Array(Math.max(0, 2 - own.length)).fill(1), ...own];
  // Reversing the dimensions of both makes the first index the fastest.
  const byColumns = rearranged(entries, shape.toReversed(), columnStridesOf(shape.toReversed()));
  const { re, im, labels } = byColumns;

  if (labels && !own.length) return characters(name, labels[0]);
  if (labels) return matrix(CLASS.cell, name, shape, textsOf(byColumns).flatMap((text) => characters("", text)));
  const parts = (im ? [re, im] : [re]).flatMap((part) => element(TYPE.double, [part]));
  return matrix(CLASS.double | (im ? COMPLEX_FLAG : 0), name, shape, parts);
}

function characters(name: string, text: string): Uint8Array[] {
  // SciPy counts characters and MATLAB their UTF-16 units, so one that takes two units suits neither.
  const plain = text.replace(/[^\0-\uffff]/gu, "\ufffd");
  return matrix(CLASS.char, name, [1, plain.length], element(TYPE.utf16, [Buffer.from(plain, "utf16le")]));
}

function matrix(flags: number, name: string, shape: number[], contents: Uint8Array[]): Uint8Array[] {
  return element(TYPE.matrix, [
    ...element(TYPE.uint32, [Uint32Array.of(flags, 0)]),
    ...element(TYPE.int32, [Int32Array.from(shape)]),
    ...element(TYPE.int8, [Buffer.from(name)]),
    ...contents,
  ]);
}

/** A tag, the pieces, and padding to a multiple of eight bytes. */
function element(type: number, pieces: ArrayBufferView[]): Uint8Array[] {
  const size = pieces.reduce((sum, { byteLength }) => sum + byteLength, 0);
  return [Uint32Array.of(type, size), ...pieces, new Uint8Array(-size & 7)]
    .map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
}
