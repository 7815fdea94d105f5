import { InputError } from "../common/errors.ts";
import type { LineReader } from "./text.ts";
import { isComment, isNumeric, type Separator, splitCells } from "./text_cells.ts";
import { MISSING } from "./text_decimals.ts";
import { RecordReader } from "./text_records.ts";

/** A table's header, with a reader that stands at the first row. */
export interface Header {
  names: string[];
  /** The same without the units of a row of their own. */
  bare: string[];
  /** 0 if the user gave the names. */
  line: number;
  /** What divides the rows, and what divides the names. */
  separator: Separator;
  betweenNames: Separator;
  score: number;
  reader: LineReader;
  /** The lines between it and the first row that have digits, which a rule or a row of units has not. */
  passed?: { text: string; line: number }[];
}

/** How much a line's cells look like the header that is sought; 0 if not at all. */
export type Score = (names: string[]) => number;

/** Runs of two spaces come before single ones, so that an aligned header may have spaces inside its names. */
const SEPARATORS = ["\t", ";", ",", "|", /\s{2,}/, /\s+/, /\s+(?!(?:re|im|real|imag|amp|mag|phase)\b)/i];

const MOST_TITLE_LINES = 1000;
const UNIT =
  /^[[(]?(|-|deg(\.|rees?)?|°|rad(ians?)?|[kmgt]?hz|[cmµμu]?m|in|m?s|%|lin(ear)?|db[\wµμ/]*|[kmµμunp]?v(\/m)?)[\])]?$/i;

/** Of the lines before a table's numbers, the one with the highest positive `score`. */
export function findHeader(bytes: Uint8Array, file: string, score: Score): Header | undefined {
  const first = nextHeader(new RecordReader(bytes, file), score);
  if (!first) return undefined;
  // Settings may stand above the table as a header of their own, with one row.
  const reader = new RecordReader(bytes, file);
  while (reader.line <= first.reader.line || reader.peek() === "") if (reader.next() === undefined) break;
  const second = isRow(reader.peek() ?? "", first.separator) ? undefined : nextHeader(reader, score);
  return withRowSeparator(second && second.score > first.score ? second : first);
}

function nextHeader(reader: LineReader, score: Score): Header | undefined {
  let best: Header | undefined;
  for (let text; reader.line < MOST_TITLE_LINES && (text = reader.peek()) !== undefined; reader.next()) {
    if (best && isRow(text, best.separator)) break;
    const bare = uncommented(text);
    if (best && !isComment(text)) best.names = withUnits(best.names, splitCells(bare, best.separator)) ?? best.names;
    if (best && !isComment(text) && /\p{N}/u.test(text)) (best.passed ??= []).push({ text, line: reader.line + 1 });
    // A header may be a comment, as NumPy writes it, but a comment never displaces a header.
    const handicap = bare === text ? 0 : 0.5;
    for (const separator of SEPARATORS) {
      const names = splitNames(bare, separator), points = score(names) - handicap;
      if (points > (best?.score ?? 0)) {
        best = { names, bare: names, line: reader.line + 1, separator, betweenNames: separator, score: points, reader };
      }
    }
  }
  return best;
}

function uncommented(text: string): string {
  return text.replace(/^\s*(#+|%|!|\/\/) */, "").slice(0, 1 << 16);
}

/**
 * The header that holds after `text`, a line among the rows that was just read: `header` itself if the line repeats
 * it, a new one if the line gives other names or units, and nothing if it is neither.
 */
export function changedHeader(header: Header, text: string, score: Score): Header | undefined {
  const { reader, betweenNames } = header, line = reader.line;
  const cells = splitNames(uncommented(text), betweenNames);
  let bare = header.bare, names = isComment(text) ? undefined : withUnits(bare, cells);
  if (!names) {
    const points = score(cells);
    if (points === 0 || (isComment(text) && points < header.score)) return undefined;
    bare = cells;
    names = withUnits(bare, splitCells(reader.peek() ?? "", betweenNames));
    if (names) reader.next();
  }
  const same = names ? names.join() === header.names.join() : bare.join() === header.bare.join();
  return same ? header : { ...header, names: names ?? bare, bare, line, passed: [] };
}

/** The user's names, for a file whose rows start at the first line that has a value for each. */
export function givenHeader(bytes: Uint8Array, file: string, names: string[]): Header {
  const reader = new RecordReader(bytes, file);
  const isValue = (cell: string): boolean => MISSING.test(cell.trim()) || (isNumeric(cell) && !/\S\s+\S/.test(cell));
  for (let text; reader.line < MOST_TITLE_LINES && (text = reader.peek()) !== undefined; reader.next()) {
    for (const separator of isComment(text) ? [] : ["\t", ";", "|", /\s+/, ","]) {
      const cells = splitCells(text, separator);
      const fills = cells.findLastIndex((cell) => cell.trim()) + 1 === names.length;
      if (fills && 2 * cells.slice(0, names.length).filter((cell) => cell && isValue(cell)).length > names.length) {
        const between = typeof separator !== "string" && /\d, /.test(text) ? "," : separator;
        return { names, bare: names, line: 0, separator: between, betweenNames: between, score: 0, reader };
      }
    }
  }
  throw new InputError(`No line has a number for each of the ${names.length} columns that are named.`, {
    file,
    remedy: "Name every column in order, with - for one that is to be left out.",
  });
}

/** Tabs that only line the columns up show as gaps that differ between the header and the first row. */
function withRowSeparator(header: Header): Header {
  const row = header.reader.peek() ?? "", separator = rowSeparator(row, header.separator);
  const cells = splitCells(row, separator), names = header.names.filter(Boolean);
  const aligned = separator === "\t" && cells.filter(Boolean).length === names.length &&
    header.names.some((name, i) => name && !cells[i]) && !(header.names[0] === "" && cells[0]);
  return aligned
    ? { ...header, names, bare: header.bare.filter(Boolean), separator: /\t+/, betweenNames: /\t+/ }
    : { ...header, separator };
}

function isRow(text: string, separator: Separator): boolean {
  return !isComment(text) && splitCells(text, rowSeparator(text, separator)).filter(isNumeric).length >= 2;
}

/** The header's separator, unless the rows have only spaces between their numbers. */
function rowSeparator(row: string, header: Separator): Separator {
  if (typeof header === "string" && row.includes(header)) return header;
  return typeof header !== "string" && /\d, /.test(row) ? "," : /\s+/;
}

/** The names with their units, if the cells are a row of units. */
function withUnits(names: string[], cells: string[]): string[] | undefined {
  if (cells.length > names.length || !cells.every((cell) => UNIT.test(cell.trim()))) return undefined;
  const units = cells.map((cell) => cell.replace(/[[\]()\s-]/g, ""));
  return units.some(Boolean) ? names.map((name, i) => units[i] ? `${name} [${units[i]}]` : name) : undefined;
}

function splitNames(text: string, separator: Separator): string[] {
  const cells = splitCells(text, separator).map((cell) => cell.trim().replaceAll("\n", " "));
  if (typeof separator === "string") return cells;
  const names: string[] = [];
  for (const cell of cells) {
    if (names.length && /^[[(]/.test(cell)) names[names.length - 1] += ` ${cell}`;
    else names.push(cell);
  }
  return names;
}
