import { InputError } from "../common/errors.ts";
import { decoderFor } from "./text_encoding.ts";

export { decodeText } from "./text_encoding.ts";

const CHUNK_BYTES = 1 << 16;
const LONGEST_LINE = 1 << 24;
const ENCODED_BATCH = 4096;

/** A line without its end, or whole lines that are encoded already. */
export type Lines = string | Uint8Array;

/** Lines as UTF-8 with LF ends, a piece at a time, so that a large file is never held whole. */
export function* encodeLines(lines: Iterable<Lines>): Iterable<Uint8Array> {
  const encoder = new TextEncoder(), batch: string[] = [];
  const flush = (): Uint8Array[] => batch.length ? [encoder.encode(batch.splice(0).join("\n") + "\n")] : [];
  for (const line of lines) {
    if (typeof line !== "string") yield* [...flush(), line];
    else if (batch.push(line) === ENCODED_BATCH) yield* flush();
  }
  yield* flush();
}

/** A finite decimal number, or NaN. Fortran's `1.5D-3` and `1.5-103` and a typeset minus sign are understood. */
export function parseNumber(text: string): number {
  const value = Number(text);
  // Number() also takes a blank, and whole numbers such as 0x1f.
  if (Number.isFinite(value) && (!Number.isInteger(value) || !/^\s*$|[xob]/i.test(text))) return value;
  const parts = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+)|(?<=\.\d+)([+-]\d{3}))?$/i
    .exec(text.trim().replace(/[−–]/g, "-"));
  const spelt = parts ? Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`) : NaN;
  return Number.isFinite(spelt) ? spelt : NaN;
}

/** The words of a line; none if it is blank. */
export function wordsOf(line: string): string[] {
  const text = line.trim();
  return text === "" ? [] : text.split(/\s+/);
}

/** A user's text, made short and printable for a message. */
export function quote(text: string): string {
  const printable = text.trim().slice(0, 60).replace(/\p{C}/gu, " ");
  return `"${printable}${text.trim().length > 60 ? "…" : ""}"`;
}

/** The first `most` of some names, quoted for a message. */
export function quoteAll(names: string[], most = 8): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).map(quote).join(", ") + rest;
}

/** Reads a text file a line at a time. Lines end in LF after any number of CRs, or else all in CR alone. */
export class LineReader {
  /** The number of the line that `next` last gave, counted from 1. */
  line = 0;
  /** Whether the line that `next` last gave ends the file with no line break, as in a file that was cut off. */
  unterminated = false;
  readonly #bytes: Uint8Array;
  readonly #decode: (piece: Uint8Array) => string;
  #lineBreak?: string;
  #offset = 0;
  #rest = "";
  #queue: string[] = [];
  #index = 0;
  #lastIsOpen = false;

  /** It stops after `mostBytes`. The encoding is told from `sample`, which for a format in ASCII may be its start. */
  constructor(bytes: Uint8Array, readonly file: string, mostBytes: number = bytes.length, sample: Uint8Array = bytes) {
    this.#bytes = bytes.subarray(0, mostBytes);
    this.#decode = decoderFor(sample);
  }

  /** The next line without its trailing space, or undefined at the end. */
  next(): string | undefined {
    const text = this.peek();
    if (text === undefined) return undefined;
    this.line++;
    this.unterminated = ++this.#index === this.#queue.length && this.#lastIsOpen;
    return text;
  }

  /** What `next` will give. */
  peek(): string | undefined {
    while (this.#index === this.#queue.length) {
      if (!this.#fill()) return undefined;
    }
    return this.#queue[this.#index].trimEnd();
  }

  /** An error at the current line. */
  refuse(problem: string, remedy: string): InputError {
    return new InputError(problem, { file: this.file, line: this.line || undefined, remedy });
  }

  #fill(): boolean {
    if (this.#offset >= this.#bytes.length) return false;
    const chunk = this.#bytes.subarray(this.#offset, this.#offset += CHUNK_BYTES);
    const more = this.#offset < this.#bytes.length;
    const text = this.#decode(chunk);
    this.#lineBreak ??= text.includes("\n") || !text.includes("\r") ? "\n" : "\r";
    this.#queue = text.split(this.#lineBreak);
    this.#queue[0] = this.#rest + this.#queue[0];
    this.#rest = this.#queue.pop()!;
    this.#index = 0;
    if (this.#rest.length > LONGEST_LINE) {
      throw new InputError("A line is over 16 MB long.", { file: this.file, remedy: "Check that the file is text." });
    }
    // Old Windows programs end a file with Ctrl-Z.
    this.#lastIsOpen = !more && !["", "\x1a"].includes(this.#rest.trim());
    if (this.#lastIsOpen) this.#queue.push(this.#rest);
    return true;
  }
}

/** Up to `count` lines from the start of a file: enough to tell its format. */
export function openingLines(bytes: Uint8Array, count: number): string[] {
  const reader = new LineReader(bytes, "", 4 * CHUNK_BYTES), lines: string[] = [];
  for (let text; lines.length < count && (text = reader.next()) !== undefined;) lines.push(text);
  return lines;
}

/** The last few lines of a file; the first may be a part of one, and the last is empty after a closing line break. */
export function closingLines(bytes: Uint8Array): string[] {
  return decoderFor(bytes)(bytes.subarray(-256)).split(/\r*\n|\r/);
}
