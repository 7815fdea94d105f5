import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../common/errors.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";
import { MOST_BYTES } from "./format.ts";

/** A real matrix of a MATLAB file, column-major. Text is a row of character codes. */
export interface Variable {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** A tagged piece of the file. */
interface Element {
  type: number;
  /** As the tag announces it. */
  size: number;
  data: Uint8Array;
  /** Where the next element starts. */
  end: number;
}

const HEADER_BYTES = 128, MATRIX = 14, COMPRESSED = 15, COMPLEX_FLAG = 0x800;
/** Enough compressed bytes to hold a variable's size and name. */
const PEEK_BYTES = 1024;

type Getter = `get${
  | "Int8"
  | "Uint8"
  | "Int16"
  | "Uint16"
  | "Int32"
  | "Uint32"
  | "Float32"
  | "Float64"
  | "BigInt64"
  | "BigUint64"}`;

/** By element type: the bytes of one number, and how to read it. MATLAB stores whole numbers in the smallest. */
const NUMBER_TYPES: Record<number, [number, Getter] | undefined> = {
  1: [1, "getInt8"],
  2: [1, "getUint8"],
  3: [2, "getInt16"],
  4: [2, "getUint16"],
  5: [4, "getInt32"],
  6: [4, "getUint32"],
  7: [4, "getFloat32"],
  9: [8, "getFloat64"],
  12: [8, "getBigInt64"],
  13: [8, "getBigUint64"],
  16: [1, "getUint8"],
  17: [2, "getUint16"],
};

/** Reads the named variables of a level 5 MAT-file, compressed or not. Each may have up to `mostRows` rows. */
export function readVariables(
  bytes: Uint8Array,
  file: string,
  wanted: string[],
  mostRows: number,
): Map<string, Variable> {
  const little = bytes[HEADER_BYTES - 2] === "I".charCodeAt(0), variables = new Map<string, Variable>();
  const refuse = (problem: string, remedy = EXPORT_AGAIN): InputError => new InputError(problem, { file, remedy });
  const damaged = (): InputError => refuse("The MATLAB file is cut off or damaged.");

  const element = (source: Uint8Array, start: number, whole = true): Element => {
    if (start + 8 > source.length) throw damaged();
    const view = new DataView(source.buffer, source.byteOffset + start, 8), tag = view.getUint32(0, little);
    // Up to four bytes share the eight of their tag.
    const small = tag >>> 16,
      type = tag & 0xffff,
      size = small || view.getUint32(4, little),
      at = start + (small ? 4 : 8);
    if (small > 4 || (whole && at + size > source.length)) throw damaged();
    const end = small ? start + 8 : at + (type === COMPRESSED ? size : 8 * Math.ceil(size / 8));
    return { type, size, data: source.subarray(at, at + size), end };
  };
  const numbers = ({ type, data }: Element, count: number): Float64Array => {
    const [width, get] = NUMBER_TYPES[type] ?? [], view = new DataView(data.buffer, data.byteOffset, data.length);
    if (!width || !get || data.length !== count * width) throw damaged();
    return new Float64Array(count).map((_, i) => Number(view[get](i * width, little)));
  };
  const inflate = (data: Uint8Array, options: Parameters<typeof inflateSync>[1]): Uint8Array => {
    try {
      return inflateSync(data, options);
    } catch {
      throw damaged();
    }
  };

  let inflated = 0;
  for (let start = HEADER_BYTES; start < bytes.length;) {
    const stored = element(bytes, start), packed = stored.type === COMPRESSED;
    start = stored.end;
    const opening = packed
      ? element(inflate(stored.data.subarray(0, PEEK_BYTES), { finishFlush: constants.Z_SYNC_FLUSH }), 0, false)
      : stored;
    if (opening.type !== MATRIX || !opening.size) continue;
    const flags = element(opening.data, 0),
      shape = element(opening.data, flags.end),
      label = element(opening.data, shape.end);
    const name = String.fromCharCode(...label.data.subarray(0, 64));
    if (!wanted.includes(name)) continue;

    const [kind] = numbers(flags, 2), arrayClass = kind & 0xff;
    if (kind & COMPLEX_FLAG || arrayClass < 4 || arrayClass === 5 || arrayClass > 15 || shape.size !== 8) {
      throw refuse(`The variable ${name} is not a real matrix.`, "Save it as a full, real matrix.");
    }
    const [rows, columns] = numbers(shape, 2);
    if (rows < 0 || columns < 0) throw damaged();
    if (rows > mostRows || (inflated += Math.max(opening.size, 8 * rows * columns)) > MOST_BYTES) {
      throw refuse(`The variable ${name} is past the limit of ${mostRows} rows and 2 GB.`, "Split the scan.");
    }
    const { data } = packed ? element(inflate(stored.data, { maxOutputLength: opening.end }), 0) : stored;
    variables.set(name, { rows, columns, values: numbers(element(data, label.end), rows * columns) });
  }
  return variables;
}
