import { InputError } from "../common/errors.ts";
import { quote } from "./text.ts";
import { isComment, isNumeric, splitCells } from "./text_cells.ts";
import { Decimals, MISSING } from "./text_decimals.ts";
import { changedHeader, findHeader, givenHeader, type Header, type Score } from "./text_header.ts";
import type { Labels } from "./text_labels.ts";
import { EXPORT_AGAIN, NumberList, RowEndings } from "./text_numbers.ts";
import { PlainRow } from "./text_plain.ts";

/** The chosen columns of a table. */
export interface Rows {
  /** One array for each column asked for; NaN marks a missing value. */
  columns: Float64Array[];
  /** The line of the file that each row came from. */
  lines: Float64Array;
  /** Lines among the rows that say something and were not understood. A comment is one only if it speaks of units. */
  remarks: number[];
  /** The first line among the rows that is a comment or repeats the header. */
  interruption?: number;
  /** Whether the last row has no line break. */
  unterminated: boolean;
  /** What follows a header with other names or units. */
  rest?: Table;
}

/** What to take from a table besides its numbers. */
export interface RowOptions {
  /** How many rows to make room for from the start. */
  expected?: number;
  /** Columns of names by index, and where to keep them. */
  labels?: [column: number, Labels][];
  /** Sees each line that is not a plain row, and says whether it has taken it as a setting. */
  takeSetting?(text: string, line: number): boolean;
  /** Whether the caller goes on to `rest`. Otherwise a header that changes is refused. */
  inSections?: boolean;
  /** How many lines of the file were left out between the header and these rows. */
  linesOmitted?: number;
}

/**
 * A table as people save them: any usual separator, quotes, decimal commas, title lines, a row of units, blank rows,
 * `#` comments and extra columns.
 */
export class Table {
  /** The header's cells, each followed by its unit if those have a row of their own. */
  readonly names: string[];
  /** The header's line; 0 if the user gave the names. */
  readonly line: number;
  /** How many lines stand before the first row. */
  readonly preamble: number;
  #numbersInRow?: number;

  private constructor(
    private readonly header: Header,
    private readonly score: Score,
    private readonly decimals = new Decimals(header.reader),
  ) {
    this.names = header.names;
    this.line = header.line;
    this.preamble = header.reader.line;
  }

  /** Nothing if no line before the numbers has a positive `score`. */
  static open(bytes: Uint8Array, file: string, score: Score): Table | undefined {
    const header = findHeader(bytes, file, score);
    return header && new Table(header, score);
  }

  /** A table whose columns the user names. */
  static named(bytes: Uint8Array, file: string, names: string[]): Table {
    return new Table(givenHeader(bytes, file, names), () => 0);
  }

  /** Reads every row of the columns at these indices. */
  read(wanted: number[], options: RowOptions = {}): Rows {
    const { expected, labels = [], takeSetting, linesOmitted = 0 } = options;
    const { header: { reader, separator, passed = [] }, names, decimals } = this;
    const columns = wanted.map(() => new NumberList(expected));
    const lines = new NumberList(expected);
    const remarks = passed.filter(({ text, line }) => !takeSetting?.(text, line)).map(({ line }) => line);
    const found: Omit<Rows, "columns" | "lines"> = { remarks, unterminated: false };
    const width = Math.max(...wanted) + 1;
    const endings = new RowEndings(), plain = PlainRow.of(separator, names.length, wanted);
    const takePlain = (text: string): boolean => {
      if (reader.unterminated || !plain?.read(text) || (plain.hasPoint && !decimals.knowsPoint)) return false;
      for (let i = 0; i < wanted.length; i++) columns[i].push(plain.numbers[wanted[i]]);
      for (let i = 0; i < labels.length; i++) labels[i][1].push(plain.cell(text, labels[i][0]));
      endings.add(plain.cell(text, width - 1));
      lines.push(reader.line);
      return true;
    };
    const nextUnusual = (): string | undefined => {
      let text;
      while ((text = reader.next()) !== undefined && takePlain(text));
      return text;
    };

    reader.line += linesOmitted;
    for (let text; !found.rest && (text = nextUnusual()) !== undefined;) {
      if (!text || takeSetting?.(text, reader.line)) continue;
      const cells = isComment(text) ? [] : splitCells(text, separator);
      const isRow = wanted.some((index) => isNumeric(cells[index] ?? "")) ||
        wanted.every((index) => /nan/i.test(cells[index] ?? ""));
      if (!isRow && !(reader.unterminated && cells.length && /\d|^-$/.test(text))) {
        this.#passOver(text, found, options);
        continue;
      }
      this.#checkWidth(cells);
      this.#checkGap(cells, width);
      const last = cells[width - 1];
      found.unterminated = reader.unterminated;
      if (reader.unterminated && (last === undefined || (last && endings.isCutOff(last)))) {
        throw reader.refuse("The file is cut off in this row.", EXPORT_AGAIN);
      }
      if (last) endings.add(last);
      for (let i = 0; i < wanted.length; i++) columns[i].push(decimals.read(cells[wanted[i]] ?? "", names[wanted[i]]));
      for (const [column, list] of labels) list.push(cells[column] ?? "");
      lines.push(reader.line);
    }
    decimals.checkMarks();
    const total = labels.map(([, list]) => list.closingTotal).find(Boolean);
    if (total) {
      const place = { file: reader.file, line: lines.array.at(-1), remedy: "Remove it, or start it with #." };
      throw new InputError(`The row ${quote(total)} sums up the others, and is not one of them.`, place);
    }
    return { ...found, columns: columns.map((column) => column.array), lines: lines.array };
  }

  /** Takes note of a line that is not a row. */
  #passOver(text: string, found: Pick<Rows, "remarks" | "interruption" | "rest">, { inSections }: RowOptions): void {
    const { reader } = this.header, line = reader.line;
    const header = changedHeader(this.header, text, this.score);
    if (header || isComment(text)) found.interruption ??= line;
    if (!header && (isComment(text) ? /\bunits?\b/i : /[\p{L}\p{N}]/u).test(text)) found.remarks.push(line);
    if (!header || header === this.header) return;
    if (!inSections) throw reader.refuse("The names or the units of the columns change here.", "Keep one header.");
    found.rest = new Table(header, this.score, this.decimals);
  }

  #checkWidth(cells: string[]): void {
    const count = this.names.length;
    if (cells.length <= count || !cells.slice(count).some(isNumeric)) return;
    throw this.header.reader.refuse(
      `The row has ${cells.length} cells, but ${
        this.line ? `the header on line ${this.line}` : "the list of columns"
      } has ${count}.`,
      this.header.separator === ","
        ? "If commas are also its decimal marks, save the table with semicolons or tabs. Otherwise name every column."
        : "Give every column one name.",
    );
  }

  /** Spaces cannot mark an empty cell, so in a short row the numbers after it stand under the wrong names. */
  #checkGap(cells: string[], width: number): void {
    if (typeof this.header.separator === "string" || width >= this.names.length || cells.length < width) return;
    const text = cells.findIndex((cell, i) => i >= width && !isNumeric(cell) && !MISSING.test(cell));
    const numbers = text < 0 ? cells.length : text;
    if (numbers === (this.#numbersInRow ??= numbers)) return;
    throw this.header.reader.refuse(
      `The row has ${numbers} cells and the first has ${this.#numbersInRow}, so it is not clear which cell is empty.`,
      "Write NaN in empty cells, or save the table with commas or tabs.",
    );
  }
}
