/** NumPy's .npz, which is a zip archive of .npy files, and one .npy by itself. */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { unzipSync, Zip, ZipPassThrough } from "fflate";
import { dump, type NpyArray, parse, type TypedArray } from "npyjs";
import {
  checkArrayBytes,
  columnStridesOf,
  damaged,
  type Entries,
  interleaved,
  type NamedArray,
  otherArray,
  rearranged,
  sizeOf,
  strided,
  stridesOf,
  textEntries,
  textsOf,
} from "./array.ts";

/** An entry of a zip archive's directory starts so, and has its member's checksum 16 bytes further on. */
const DIRECTORY_MARK = "PK\x01\x02";

/** The arrays of a file. That of a lone .npy is called "data". */
export function numpyArrays(bytes: Uint8Array, file: string): NamedArray[] {
  const members = bytes[0] === "P".charCodeAt(0) ? unzipped(bytes, file) : { data: bytes };
  return Object.entries(members).map(([name, member]) => arrayOf(name.replace(/\.npy$/, ""), member, file));
}

function unzipped(bytes: Uint8Array, file: string): Record<string, Uint8Array> {
  const unzip = (filter: (member: { originalSize: number }) => boolean): Record<string, Uint8Array> => {
    try {
      return unzipSync(bytes, { filter });
    } catch (cause) {
      throw damaged(file, cause);
    }
  };
  let size = 0;
  unzip(({ originalSize }) => (size += originalSize, false));
  checkArrayBytes(size, file);

  // fflate does not compare checksums, and nothing else would show a changed byte.
  const members = unzip(() => true), archive = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const stated = new Set<number>();
  for (let at = 0; (at = archive.indexOf(DIRECTORY_MARK, at + 1)) > 0 && at + 20 <= archive.length;) {
    stated.add(archive.readUint32LE(at + 16));
  }
  if (!Object.values(members).every((member) => stated.has(crc32(member)))) throw damaged(file);
  return members;
}

function arrayOf(name: string, bytes: Uint8Array, file: string): NamedArray {
  let parsed: NpyArray;
  try {
    const isOwn = bytes.length === bytes.buffer.byteLength;
    parsed = parse((isOwn ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer);
  } catch {
    // Pickled objects, records, and numbers that are not little-endian.
    return otherArray(name);
  }

  const { shape, dtype, fortranOrder } = parsed;
  const kind = dtype[0] === "U" ? "text" : dtype[0] === "c" ? "complex" : "real";
  const load = (): Entries => {
    const stored = entriesOf(parsed, bytes, file);
    return rearranged(stored, shape, (fortranOrder ? columnStridesOf : stridesOf)(shape));
  };
  return { name, shape, kind, load };
}

function entriesOf({ shape, dtype, data }: NpyArray, bytes: Uint8Array, file: string): Entries {
  const size = sizeOf(shape);
  checkArrayBytes(8 * size, file);

  if (dtype[0] === "U") {
    // npyjs counts UTF-16 units, and so cuts the entries wrongly after a character that takes two.
    const width = Number(dtype.slice(1));
    if (4 * size * width > bytes.length) throw damaged(file);
    const codes = new Uint32Array(new Uint8Array(bytes.subarray(bytes.length - 4 * size * width)).buffer);
    const textAt = (i: number): string => String.fromCodePoint(...codes.subarray(width * i, width * (i + 1)));
    return textEntries(Array.from({ length: size }, (_, i) => textAt(i)));
  }

  const numbers = data instanceof Float64Array ? data : Float64Array.from(data as Float32Array, Number);
  if (numbers.length !== (dtype[0] === "c" ? 2 * size : size)) throw damaged(file);
  if (dtype[0] !== "c") return { re: numbers };
  return { re: strided(numbers, [size], [2]), im: strided(numbers, [size], [2], 1) };
}

/** The bytes of a .npz, an array at a time. Like NumPy's own `savez`, it is not compressed. */
export function* encodeNumpy(arrays: NamedArray[]): Iterable<Uint8Array> {
  const pieces: Uint8Array[] = [], zip = new Zip((_, piece) => pieces.push(piece));
  for (const { name, shape, load } of arrays) {
    // A fixed date keeps the bytes of one result the same.
    const member = Object.assign(new ZipPassThrough(`${name}.npy`), { mtime: new Date(1980, 0, 2) });
    zip.add(member);
    member.push(new Uint8Array(dump(...storedForm(load(), shape))), true);
    yield* pieces.splice(0);
  }
  zip.end();
  yield* pieces;
}

function storedForm(entries: Entries, shape: number[]): Parameters<typeof dump> {
  if (!entries.labels) return [interleaved(entries) as TypedArray, shape, { dtype: entries.im ? "c16" : "f8" }];

  const texts = textsOf(entries).map((text) => Array.from(text, (character) => character.codePointAt(0)!));
  const width = texts.reduce((most, { length }) => Math.max(most, length), 1);
  const codes = new Uint32Array(width * texts.length);
  texts.forEach((text, i) => codes.set(text, width * i));
  return [codes, shape, { dtype: `U${width}` }];
}
