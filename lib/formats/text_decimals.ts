import { InputError } from "../common/errors.ts";
import { type LineReader, parseNumber, quote } from "./text.ts";

/** A cell that marks a missing value. */
export const MISSING =
  /^(|[+-]?nan|na|n\/a|#(n\/a|div\/0!|value!|ref!|name\?|num!|null!)|null|none|nil|missing|-+|[–—?.])$/i;

/** Reads the numbers of one table, with a decimal point or a decimal comma. */
export class Decimals {
  /** The first number written with each decimal mark. */
  readonly #marks = new Map<string, { text: string; line: number }>();

  constructor(private readonly reader: LineReader) {}

  /** Whether a decimal point has been met, so that another tells nothing new. */
  get knowsPoint(): boolean {
    return this.#marks.has(".");
  }

  /** NaN if the cell marks a missing value. */
  read(cell: string, column: string): number {
    let value = parseNumber(cell);
    if (!Number.isNaN(value)) {
      if (cell.includes(".")) this.#noteMark(".", cell);
      return value;
    }
    const text = cell.normalize("NFKC").trim().replace(/^'|\s*°$/g, "");
    if (MISSING.test(text)) return NaN;
    const { digits, mark } = withoutGrouping(text);
    if (mark) this.#noteMark(mark, text);
    if (!Number.isNaN(value = parseNumber(digits))) return value;
    // A level in dB of a reading of zero.
    if (/^-inf(inity)?$/i.test(text) && /db/i.test(column)) return -Infinity;
    throw this.reader.refuse(
      `${quote(cell)} in the column ${quote(column)} is not a finite number.`,
      "Correct it, or remove the row.",
    );
  }

  #noteMark(mark: string, text: string): void {
    // A number with an exponent has no thousands, so its mark is never in doubt.
    if (!this.#marks.has(mark) && !/e/i.test(text)) this.#marks.set(mark, { text, line: this.reader.line });
  }

  /** Refuses a table that has used both decimal marks. */
  checkMarks(): void {
    const point = this.#marks.get("."), comma = this.#marks.get(",");
    if (!point || !comma) return;
    throw new InputError(
      `The decimal mark is ambiguous: ${quote(comma.text)} has a comma, ` +
        `and ${quote(point.text)} on line ${point.line} has a point.`,
      { file: this.reader.file, line: comma.line, remedy: "Use one decimal mark, and no thousands separators." },
    );
  }
}

/** A number with a point as its decimal mark and no thousands separators, and the mark that it had. */
function withoutGrouping(text: string): { digits: string; mark?: string } {
  const [, whole, separator, mark, fraction = ""] =
    /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/.exec(text) ?? [];
  // A lone comma or point is a decimal mark.
  if (whole && !/^[+-]?\d+[.,]\d+$/.test(text)) {
    return { digits: `${whole.replaceAll(separator, "")}.${fraction}`, mark };
  }
  return { digits: text.replace(",", "."), mark: /[.,]/.exec(text)?.[0] };
}
