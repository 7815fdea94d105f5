import { LineReader } from "./text.ts";

/** A cell in quotes runs over this many lines at most. Beyond them its quotation mark is a stray one. */
const MOST_LINES = 20;

/** A quotation mark that starts a cell, and is not closed in its line. */
const OPEN_CELL = /(^|[,;|\s])"([^"]|"")*$/;

/** The rest of such a cell. */
const CELL_END = /^([^"]|"")*"($|[,;|\s])/;

/** Reads a table a record at a time: a line, or the several that a cell in quotes runs over. */
export class RecordReader extends LineReader {
  readonly #source: LineReader;
  readonly #ahead: { text: string; unterminated: boolean }[] = [];

  constructor(bytes: Uint8Array, file: string) {
    super(bytes, file);
    this.#source = new LineReader(bytes, file);
  }

  override next(): string | undefined {
    if (!this.#ahead.length && !this.#source.peek()?.includes('"')) {
      const text = this.#source.next();
      if (text !== undefined) this.line++;
      this.unterminated = this.#source.unterminated;
      return text;
    }

    const lines = this.#ahead.splice(0, this.#length());
    this.line += lines.length;
    this.unterminated = lines.at(-1)!.unterminated;
    return lines.map(({ text }) => text).join("\n");
  }

  override peek(): string | undefined {
    if (this.#lineAhead(0) === undefined) return undefined;
    const length = this.#length();
    return this.#ahead.slice(0, length).map(({ text }) => text).join("\n");
  }

  /** How many lines the next record has. */
  #length(): number {
    const first = this.#lineAhead(0)!;
    let quotes = first.split('"').length - 1;
    if (quotes % 2 === 0 || first.length > 1 << 16 || !OPEN_CELL.test(first) || /^\s*#/.test(first)) return 1;

    for (let count = 1, text; count < MOST_LINES && (text = this.#lineAhead(count)) !== undefined; count++) {
      const own = text.split('"').length - 1;
      if (text.replaceAll('""', "").includes('"') && !CELL_END.test(text)) break;
      if ((quotes += own) % 2 === 0) return count + 1;
    }
    return 1;
  }

  #lineAhead(index: number): string | undefined {
    for (let text; this.#ahead.length <= index && (text = this.#source.next()) !== undefined;) {
      this.#ahead.push({ text, unterminated: this.#source.unterminated });
    }
    return this.#ahead[index]?.text;
  }
}
