/** MAT-files of level 5, which MATLAB saves with -v6 and -v7, and SciPy and Octave too. */
import { constants, inflateSync } from "node:zlib";
import {
  checkArrayBytes,
  columnStridesOf,
  damaged,
  type Entries,
  type NamedArray,
  otherArray,
  rearranged,
  sizeOf,
  stacked,
  strided,
  textEntries,
} from "./array.ts";
import { CLASS, COMPLEX_FLAG, HEADER_BYTES, TYPE } from "./matlab_format.ts";

/** A tagged piece of the file. */
interface Element {
  type: number;
  /** As the tag announces it. */
  size: number;
  data: Uint8Array;
  /** Where the next element starts. */
  end: number;
}

/** Enough compressed bytes to hold a variable's size and name. */
const PEEK_BYTES = 1024;
const DEEPEST_NESTING = 16;

type Getter = `get${`${"Int" | "Uint"}${8 | 16 | 32}` | `Float${32 | 64}` | `Big${"Int" | "Uint"}64`}`;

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
  17: [2, "getUint16"],
  18: [4, "getUint32"],
};

/** The variables of a file, and the fields of its structures. */
export function matlabArrays(bytes: Uint8Array, file: string): NamedArray[] {
  return new MatReader(bytes, file).variables();
}

class MatReader {
  readonly #little: boolean;
  #inflated = 0;

  constructor(private readonly bytes: Uint8Array, private readonly file: string) {
    if (bytes.length < HEADER_BYTES || bytes["MATLAB ".length] !== "5".charCodeAt(0)) throw damaged(file);
    this.#little = bytes[HEADER_BYTES - 2] === "I".charCodeAt(0);
  }

  variables(): NamedArray[] {
    return this.#elements(this.bytes, HEADER_BYTES).flatMap((stored) => {
      if (stored.type !== TYPE.compressed) return this.#arrays(stored.data, () => stored.data);

      const peek = this.#inflate(stored.data.subarray(0, PEEK_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
      const { data, size, end } = this.#element(peek, 0, false);
      return this.#arrays(data, () => {
        checkArrayBytes(this.#inflated += size, this.file);
        return this.#element(this.#inflate(stored.data, { maxOutputLength: end }), 0).data;
      });
    });
  }

  /** What one matrix element holds. `opening` is its start, and `whole` gives all of it. */
  #arrays(opening: Uint8Array, whole: () => Uint8Array, path?: string, depth = 0): NamedArray[] {
    if (!opening.length) return path ? [otherArray(path, [0, 0])] : [];
    const flags = this.#element(opening, 0), lengths = this.#element(opening, flags.end);
    const [marks] = this.#numbers(flags), arrayClass = marks & 0xff;
    // An object of MATLAB's own, such as a string or a table, has its name in place of a size.
    if (arrayClass === CLASS.opaque) return [otherArray(path ?? text(lengths.data))];

    const label = this.#element(opening, lengths.end);
    const name = path ?? text(label.data), shape = [...this.#numbers(lengths)];
    if (shape.length < 2 || shape.some((length) => length < 0)) throw damaged(this.file);
    if (!name) return [];

    const contents = (): Element[] => this.#elements(whole(), label.end);
    const inner = ({ data }: Element, own: string): NamedArray[] => this.#arrays(data, () => data, own, depth + 1);
    if (arrayClass >= CLASS.double && arrayClass <= CLASS.uint64) {
      const kind = marks & COMPLEX_FLAG ? "complex" : "real";
      return [{ name, shape, kind, load: () => this.#entries(contents(), shape, kind) }];
    }
    if (arrayClass === CLASS.char && shape.length === 2) {
      return [{ name, shape: [shape[0]], kind: "text", load: () => this.#rows(contents()[0], shape) }];
    }
    if (depth > DEEPEST_NESTING || ![CLASS.cell, CLASS.struct].includes(arrayClass)) return [otherArray(name, shape)];
    if (arrayClass === CLASS.cell) return gathered(name, shape, contents().flatMap((cell) => inner(cell, name)));

    const [width, names, ...fields] = contents();
    if (!names) throw damaged(this.file);
    const [length] = this.#numbers(width), count = names.size / length;
    const fieldName = (i: number): string => text(names.data.subarray(i * length, (i + 1) * length));
    return gathered(name, shape, fields.flatMap((field, i) => inner(field, `${name}.${fieldName(i % count)}`)));
  }

  #entries([real, imaginary]: Element[], shape: number[], kind: string): Entries {
    checkArrayBytes(8 * sizeOf(shape), this.file);
    const [re, im] = (kind === "complex" ? [real, imaginary] : [real]).map((part) => this.#numbers(part));
    if (re.length !== sizeOf(shape) || re.length !== (im ?? re).length) throw damaged(this.file);
    return rearranged({ re, im }, shape, columnStridesOf(shape));
  }

  #rows(characters: Element | undefined, shape: number[]): Entries {
    const codes = characters?.type === TYPE.utf8
      ? Array.from(new TextDecoder().decode(characters.data), (character) => character.codePointAt(0)!)
      : this.#numbers(characters);
    if (codes.length > sizeOf(shape) || shape[0] > Math.max(1, codes.length)) throw damaged(this.file);
    return characterRows(codes, shape[0]);
  }

  #elements(source: Uint8Array, start: number): Element[] {
    const elements: Element[] = [];
    for (let at = start; at < source.length; at = elements.at(-1)!.end) elements.push(this.#element(source, at));
    return elements;
  }

  #element(source: Uint8Array, start: number, isWhole = true): Element {
    if (start + 8 > source.length) throw damaged(this.file);
    const view = new DataView(source.buffer, source.byteOffset + start, 8);
    const tag = view.getUint32(0, this.#little), type = tag & 0xffff;

    // Up to four bytes share the eight of their tag.
    const small = tag >>> 16;
    const size = small || view.getUint32(4, this.#little), at = start + (small ? 4 : 8);
    if (small > 4 || (isWhole && at + size > source.length)) throw damaged(this.file);
    const end = small ? start + 8 : at + (type === TYPE.compressed ? size : 8 * Math.ceil(size / 8));
    return { type, size, data: source.subarray(at, at + size), end };
  }

  #numbers(element: Element | undefined): Float64Array {
    const [width, get] = NUMBER_TYPES[element?.type ?? 0] ?? [];
    if (!element || !width || !get || element.size % width) throw damaged(this.file);
    checkArrayBytes(8 * element.size / width, this.file);
    const view = new DataView(element.data.buffer, element.data.byteOffset, element.size);
    return new Float64Array(element.size / width).map((_, i) => Number(view[get](i * width, this.#little)));
  }

  #inflate(data: Uint8Array, options: Parameters<typeof inflateSync>[1]): Uint8Array {
    try {
      return inflateSync(data, options);
    } catch (cause) {
      throw damaged(this.file, cause);
    }
  }
}

/** A matrix of characters, column after column, as the text of each row. */
export function characterRows(codes: ArrayLike<number>, rows: number): Entries {
  const rowOf = (row: number): string =>
    Array.from(strided(codes, [Math.floor(codes.length / rows)], [rows], row), characterOf).join("");
  return textEntries(Array.from({ length: rows }, (_, row) => rowOf(row)));
}

function characterOf(code: number): string {
  return Number.isInteger(code) && code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
}

/** The contents of a cell or a structure array, with those of one name stacked. */
export function gathered(name: string, shape: number[], parts: NamedArray[]): NamedArray[] {
  if (!parts.length) return [otherArray(name, shape)];
  if (sizeOf(shape) === 1) return parts;
  return [...Map.groupBy(parts, (part) => part.name)].map(([own, alike]) => stacked(own, shape, alike));
}

function text(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split("\0")[0];
}
