import { InputError } from "../common/errors.ts";
import { type LineReader, parseNumber, quote } from "./text.ts";
import { isComment, isNumeric, nameInCell, type Separator, splitCells } from "./text_cells.ts";
import { findHeader } from "./text_header.ts";
import { EXPORT_AGAIN, NumberList, RowEndings } from "./text_numbers.ts";

const MISSING = /^(|[+-]?nan|na|n\/a|#(n\/a|div\/0!|value!|ref!|name\?|num!|null!)|null|none|nil|missing|-+|[–—?.])$/i;

/** A column of names: the distinct ones in the order in which they first appear, and each row's index among them. */
export interface Labels {
  names: string[];
  indexOf: Float64Array;
}

/** The chosen columns of a table. */
export interface Rows {
  /** One array for each column asked for; NaN marks a missing value. */
  columns: Float64Array[];
  /** One for each column of names asked for. */
  labels: Labels[];
  /** The line of the file that each row came from. */
  lines: Float64Array;
  /** Lines among the rows that hold words and no numbers. */
  remarks: number[];
  /** Whether the last row has no line break. */
  unterminated: boolean;
}

/**
 * A table as people save them: any usual separator, quotes, decimal commas, title lines, a row of units, blank rows,
 * `#` comments and extra columns.
 */
export class Table {
  /** The first number written with each decimal mark. */
  readonly #marks = new Map<string, { text: string; line: number }>();
  #numbersInRow?: number;

  private constructor(
    private readonly reader: LineReader,
    /** The header's cells, each followed by its unit if those have a row of their own. */
    readonly names: string[],
    /** The header's line. */
    readonly line: number,
    private readonly separator: Separator,
  ) {}

  /** Nothing if no line before the numbers has a positive `score`. */
  static open(bytes: Uint8Array, file: string, score: (names: string[]) => number): Table | undefined {
    const header = findHeader(bytes, file, score);
    return header && new Table(header.reader, header.names, header.line, header.separator);
  }

  /** Reads every row of the columns of numbers and of names at these indices, with room for `expected` rows. */
  read(wanted: number[], expected?: number, named: number[] = []): Rows {
    const { reader, names } = this;
    const columns = wanted.map(() => new NumberList(expected)),
      lines = new NumberList(expected),
      remarks: number[] = [];
    const labels = named.map((column) => ({
      column,
      seen: new Map<string, number>(),
      indexOf: new NumberList(expected),
    }));
    const width = Math.max(...wanted) + 1;
    const endings = new RowEndings();
    let unterminated = false;
    for (let text; (text = reader.next()) !== undefined;) {
      if (!text || isComment(text)) continue;
      const cells = splitCells(text, this.separator);
      if (!wanted.some((index) => isNumeric(cells[index] ?? "")) && !reader.unterminated) {
        if (/\p{L}/u.test(text) && !names[wanted[0]].startsWith(cells[wanted[0]]?.trim() || "\n")) {
          remarks.push(reader.line);
        }
        continue;
      }
      if (reader.unterminated && !/\d/.test(text) && text !== "-") continue;
      this.#checkWidth(cells);
      this.#checkGap(cells, width);
      const last = cells[width - 1];
      unterminated = reader.unterminated;
      if (unterminated && (last === undefined || (last && endings.isCutOff(last)))) {
        throw reader.refuse("The file is cut off in this row.", EXPORT_AGAIN);
      }
      if (last) endings.add(last);
      for (let i = 0; i < wanted.length; i++) columns[i].push(this.#number(cells[wanted[i]] ?? "", wanted[i]));
      for (const { column, seen, indexOf } of labels) {
        const name = nameInCell(cells[column] ?? "");
        if (!seen.has(name)) seen.set(name, seen.size);
        indexOf.push(seen.get(name)!);
      }
      lines.push(reader.line);
    }
    this.#checkMarks();
    return {
      columns: columns.map((column) => column.array),
      labels: labels.map(({ seen, indexOf }) => ({ names: [...seen.keys()], indexOf: indexOf.array })),
      lines: lines.array,
      remarks,
      unterminated,
    };
  }

  #checkWidth(cells: string[]): void {
    const count = this.names.length;
    if (cells.length <= count || !cells.slice(count).some(isNumeric)) return;
    throw this.reader.refuse(
      `The row has ${cells.length} cells, but the header on line ${this.line} has ${count}.`,
      this.separator === ","
        ? "If commas are also its decimal marks, save the table with semicolons or tabs. Otherwise name every column."
        : "Give every column one name.",
    );
  }

  /** Spaces cannot mark an empty cell, so in a short row the numbers after it stand under the wrong names. */
  #checkGap(cells: string[], width: number): void {
    if (typeof this.separator === "string" || width >= this.names.length || cells.length < width) return;
    const text = cells.findIndex((cell, i) => i >= width && !isNumeric(cell) && !MISSING.test(cell));
    const numbers = text < 0 ? cells.length : text;
    if (numbers === (this.#numbersInRow ??= numbers)) return;
    throw this.reader.refuse(
      `The row has ${numbers} cells and the first has ${this.#numbersInRow}, so it is not clear which cell is empty.`,
      "Write NaN in empty cells, or save the table with commas or tabs.",
    );
  }

  #number(cell: string, column: number): number {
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
    if (/^-inf(inity)?$/i.test(text) && /db/i.test(this.names[column])) return -Infinity;
    throw this.reader.refuse(
      `${quote(cell)} in the column ${quote(this.names[column])} is not a finite number.`,
      "Correct it, or leave the cell empty to skip the row.",
    );
  }

  #noteMark(mark: string, text: string): void {
    // A number with an exponent has no thousands, so its mark is never in doubt.
    if (!this.#marks.has(mark) && !/e/i.test(text)) this.#marks.set(mark, { text, line: this.reader.line });
  }

  #checkMarks(): void {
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
