import { LineReader } from "../text.ts";
import { type Place, refuseAt } from "./builder.ts";
import { integerFrom, nextWords, realFrom } from "./words.ts";

/** The values of a Gmsh file, in which text and binary sections have the same layout. */
export interface GmshStream extends Place {
  readonly binary: boolean;
  /** The next line that is not blank, trimmed; section marks are text in both kinds of file. */
  text(): string | undefined;
  /** A C `int`. */
  integer(): number;
  /** A C `size_t`. */
  size(): number;
  real(): number;
  /** Passes over numbers that need not be finite, such as the bounds of an empty entity. */
  skipReals(count: number): void;
  /** Passes over a section, up to and including its end mark. */
  skipTo(mark: string): void;
}

/** The values of an ASCII Gmsh file. */
export class TextStream implements GmshStream {
  readonly binary = false;
  readonly #reader: LineReader;
  #words: string[] = [];
  #index = 0;

  constructor(bytes: Uint8Array, readonly file: string) {
    this.#reader = new LineReader(bytes, file);
  }

  get line(): number {
    return this.#reader.line;
  }

  text(): string | undefined {
    if (this.#index < this.#words.length) return this.#words.splice(this.#index).join(" ");
    for (let line; (line = this.#reader.next()) !== undefined;) if (line !== "") return line.trim();
  }

  integer(): number {
    return integerFrom(this.#word(), this);
  }

  size(): number {
    return this.integer();
  }

  real(): number {
    return realFrom(this.#word(), this);
  }

  skipReals(count: number): void {
    for (let i = 0; i < count; i++) this.#word();
  }

  skipTo(mark: string): void {
    for (let line; (line = this.text()) !== undefined;) if (line === mark) return;
    throw refuseAt(this, `The file ends before ${mark}.`);
  }

  #word(): string {
    if (this.#index === this.#words.length) {
      this.#words = nextWords(this.#reader, "its last section is complete");
      this.#index = 0;
      if (this.#words[0].startsWith("$")) throw refuseAt(this, "The section holds less than its header says.");
    }
    return this.#words[this.#index++];
  }
}

/** The values of a binary Gmsh file. */
export class BinaryStream implements GmshStream {
  readonly binary = true;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #decoder = new TextDecoder();
  #offset = 0;
  littleEndian = true;
  /** The bytes in a `size_t`. */
  sizeBytes = 8;

  constructor(bytes: Uint8Array, readonly file: string) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  text(): string | undefined {
    while (this.#offset < this.#bytes.length) {
      const found = this.#bytes.indexOf(10, this.#offset), end = found < 0 ? this.#bytes.length : found;
      const line = this.#decoder.decode(this.#bytes.subarray(this.#offset, Math.min(end, this.#offset + 1024))).trim();
      this.#offset = end + 1;
      if (line !== "") return line;
    }
  }

  integer(): number {
    return this.#view.getInt32(this.#take(4), this.littleEndian);
  }

  size(): number {
    const at = this.#take(this.sizeBytes),
      word = (offset: number): number => this.#view.getUint32(at + offset, this.littleEndian);
    if (this.sizeBytes === 4) return word(0);
    return this.littleEndian ? word(0) + 2 ** 32 * word(4) : word(4) + 2 ** 32 * word(0);
  }

  real(): number {
    return this.#view.getFloat64(this.#take(8), this.littleEndian);
  }

  skipReals(count: number): void {
    this.#take(8 * Math.max(0, count));
  }

  skipTo(mark: string): void {
    const wanted = new TextEncoder().encode(mark), bytes = this.#bytes;
    for (let at = this.#offset; (at = bytes.indexOf(wanted[0], at)) >= 0; at++) {
      if (!wanted.every((byte, i) => bytes[at + i] === byte)) continue;
      this.#offset = at + wanted.length;
      return;
    }
    throw refuseAt(this, `The file ends before ${mark}.`);
  }

  #take(length: number): number {
    if (this.#offset + length > this.#bytes.length) {
      throw refuseAt(this, "The file ends before its last section is complete.");
    }
    return (this.#offset += length) - length;
  }
}
