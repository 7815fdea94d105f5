/**
 * Plain data with typed arrays and matrices, of any size, as a file that one job leaves for another.
 *
 * The file holds the length of an outline, the outline in V8's serial form, the arrays that it names, and the CRC-32 of
 * all that. It is never more than a saving of time, so one that is damaged or of another version counts as missing.
 */
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { writeAtomically } from "../common/files.ts";
import { Matrix } from "./matrix.ts";

const VERSION = 1;

const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array };

type NumberArray = InstanceType<typeof ARRAYS[keyof typeof ARRAYS]>;

/** The most bytes given to one call of the system or of the checksum. */
const PIECE = 2 ** 26;

interface Outline {
  version: number;
  arrays: [type: keyof typeof ARRAYS, length: number][];
  /** The data, with `{ $array }` for each typed array and `{ $matrix }` for each matrix. */
  data: unknown;
}

/** A copy of lists and plain objects, in which whatever `swap` gives something for is replaced. */
function rebuild(value: unknown, swap: (value: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const swapped = swap(value);
  if (swapped !== undefined) return swapped;
  if (Array.isArray(value)) return value.map((item) => rebuild(item, swap));
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    throw new TypeError(`A ${value.constructor.name} is not plain.`);
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, rebuild(item, swap)]));
}

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE, byteLength - at));
  }
}

/** Writes `value` whole or not at all. An array that it holds twice is written once. */
export async function saveSnapshot(path: string, value: unknown): Promise<void> {
  const places = new Map<NumberArray, number>();
  const outlineOf = (item: object): unknown => {
    if (item instanceof Matrix) return { $matrix: [item.rows, item.cols, outlineOf(item.data), item.stride] };
    if (!ArrayBuffer.isView(item)) return undefined;
    if (!places.has(item as NumberArray)) places.set(item as NumberArray, places.size);
    return { $array: places.get(item as NumberArray) };
  };
  const data = rebuild(value, outlineOf);
  const arrays = Array.from(places.keys(), (array) => [array[Symbol.toStringTag], array.length]);
  const outline = serialize({ version: VERSION, arrays, data });

  await writeAtomically(
    path,
    (function* (): Generator<Uint8Array> {
      let checksum = 0;
      for (const array of [Uint32Array.of(outline.length), outline, ...places.keys()]) {
        for (const piece of piecesOf(array)) {
          checksum = crc32(piece, checksum);
          yield piece;
        }
      }
      yield* piecesOf(Uint32Array.of(checksum));
    })(),
  );
}

/** What `saveSnapshot` wrote, if it is there and whole. */
export async function loadSnapshot<T>(path: string): Promise<T | undefined> {
  using file = await Deno.open(path).catch(() => undefined);
  return file && await readSnapshot<T>(file).catch(() => undefined);
}

async function readSnapshot<T>(file: Deno.FsFile): Promise<T | undefined> {
  let checksum = 0;
  const fill = async <A extends NumberArray>(array: A): Promise<A> => {
    for (const piece of piecesOf(array)) {
      for (let done = 0; done < piece.length;) {
        const count = await file.read(piece.subarray(done));
        if (count === null) throw new Deno.errors.UnexpectedEof();
        done += count;
      }
      checksum = crc32(piece, checksum);
    }
    return array;
  };
  const [length] = await fill(new Uint32Array(1));
  const outline: Outline = deserialize(await fill(new Uint8Array(length)));
  if (outline.version !== VERSION) return undefined;
  const arrays: NumberArray[] = [];
  for (const [type, count] of outline.arrays) arrays.push(await fill(new ARRAYS[type](count)));
  if (checksum !== (await fill(new Uint32Array(1)))[0]) return undefined;

  const revive = (item: object): unknown => {
    if ("$array" in item) return arrays[item.$array as number];
    if (!("$matrix" in item)) return undefined;
    const [rows, cols, data, stride] = item.$matrix as [number, number, object, number];
    return new Matrix(rows, cols, revive(data) as Matrix["data"], stride, true);
  };
  return rebuild(outline.data, revive) as T;
}
