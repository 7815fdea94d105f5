import { InputError } from "../../common/errors.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";

/** The entries of an array, with the last index running fastest. */
export interface Entries {
  /** Numbers, or their real parts. For text, each entry's index among the `labels`. */
  re: Float64Array;
  im?: Float64Array;
  labels?: string[];
}

/** An array of a file. Its entries are read only when they are asked for. */
export interface NamedArray {
  /** With its group or structure, as in "scan/s21" or "scan.s21". */
  name: string;
  /** As the program that saved it shows it. */
  shape: number[];
  /** Objects, sparse matrices and the like are "other", and have no entries to read. */
  kind: "real" | "complex" | "text" | "other";
  /** Where the file states one. */
  unit?: string;
  /** The name of each dimension's axis, where the file states it. */
  dimensions?: (string | undefined)[];
  load(): Entries;
}

/** The most that a file of arrays may hold, before or after decompression. */
export const MOST_ARRAY_BYTES = 2e9;

/** How many entries an array of this shape has. */
export function sizeOf(shape: number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** The step in memory along each dimension, where the last runs fastest. */
export function stridesOf(shape: number[]): number[] {
  return shape.map((_, dimension) => sizeOf(shape.slice(dimension + 1)));
}

/** The same, where the first runs fastest, as in MATLAB and Fortran. */
export function columnStridesOf(shape: number[]): number[] {
  return stridesOf(shape.toReversed()).reverse();
}

/** An array of this shape, whose entry (i, j, …) is at `offset` + i·strides[0] + j·strides[1] + … in `source`. */
export function strided(source: ArrayLike<number>, shape: number[], strides: number[], offset = 0): Float64Array {
  const result = new Float64Array(sizeOf(shape)), index = shape.map(() => 0);
  for (let at = 0, from = offset; at < result.length; at++) {
    result[at] = source[from];
    for (let dimension = shape.length - 1; dimension >= 0; dimension--) {
      from += strides[dimension];
      if (++index[dimension] < shape[dimension]) break;
      from -= strides[dimension] * shape[dimension];
      index[dimension] = 0;
    }
  }
  return result;
}

/** The same for both parts of some entries. */
export function rearranged({ re, im, labels }: Entries, shape: number[], strides: number[], offset = 0): Entries {
  return { re: strided(re, shape, strides, offset), im: im && strided(im, shape, strides, offset), labels };
}

/** Real and imaginary parts by turns. */
export function interleaved({ re, im }: Entries): Float64Array {
  return im ? new Float64Array(2 * re.length).map((_, at) => (at % 2 ? im : re)[at >> 1]) : re;
}

/** Entries of text, without the padding that fixed widths add. */
export function textEntries(texts: string[]): Entries {
  const indices = new Map<string, number>();
  const re = Float64Array.from(texts, (text) => indices.getOrInsert(text.replaceAll("\0", "").trimEnd(), indices.size));
  return { re, labels: [...indices.keys()] };
}

/** The inverse of `textEntries`. */
export function textsOf({ re, labels }: Entries): string[] {
  return Array.from(re, (index) => labels![index]);
}

/** An array whose entries are at hand. */
export function heldArray(name: string, shape: number[], entries: Entries): NamedArray {
  return { name, shape, kind: entries.labels ? "text" : entries.im ? "complex" : "real", load: () => entries };
}

/** An array that can be listed, but not read. */
export function otherArray(name: string, shape: number[] = []): NamedArray {
  return { name, shape, kind: "other", load: () => ({ re: new Float64Array() }) };
}

/** The elements of a cell or a structure array as one array, if they are alike. `shape` is that of their container. */
export function stacked(name: string, shape: number[], parts: NamedArray[]): NamedArray {
  const [first] = parts, own = (part: NamedArray): number[] => part.shape.filter((length) => length !== 1);
  const isAlike = parts.every((part) =>
    part.kind !== "other" && (part.kind === "text") === (first.kind === "text") && `${own(part)}` === `${own(first)}`
  );
  if (!first || !isAlike || parts.length !== sizeOf(shape)) return otherArray(name, shape);

  const kind = parts.some(({ kind }) => kind === "complex") ? "complex" : first.kind;
  const size = sizeOf(first.shape);
  const load = (): Entries => {
    // The elements are listed with the container's first index fastest.
    const ordered = Array.from(strided([...parts.keys()], shape, columnStridesOf(shape)), (i) => parts[i].load());
    if (kind === "text") return textEntries(ordered.flatMap(textsOf));

    const re = new Float64Array(size * parts.length), im = kind === "complex" ? re.slice() : undefined;
    ordered.forEach((part, i) => (re.set(part.re, size * i), im?.set(part.im ?? [], size * i)));
    return { re, im };
  };
  return { name, shape: [...shape.filter((length) => length !== 1), ...own(first)], kind, load };
}

/** The error for a file that its format's reader cannot follow. */
export function damaged(file: string, cause?: unknown): InputError {
  return new InputError("The file is cut off or damaged.", { file, remedy: EXPORT_AGAIN, cause });
}

/** Refuses arrays that would take more memory than the limit, before any is reserved. */
export function checkArrayBytes(bytes: number, file: string): void {
  if (bytes <= MOST_ARRAY_BYTES) return;
  throw new InputError("The arrays are past the limit of 2 GB.", { file, remedy: "Split them, such as by frequency." });
}
