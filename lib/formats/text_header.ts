import { LineReader } from "./text.ts";
import { isComment, isNumeric, type Separator, splitCells } from "./text_cells.ts";

/** A table's header, with a reader that stands at the first row. */
interface Header {
  names: string[];
  line: number;
  separator: Separator;
  score: number;
  reader: LineReader;
}

/** Runs of two spaces come before single ones, so that an aligned header may have spaces inside its names. */
const SEPARATORS = ["\t", ";", ",", "|", /\s{2,}/, /\s+/, /\s+(?!(?:re|im|real|imag|amp|mag|phase)\b)/i];

const MOST_TITLE_LINES = 1000;
const UNIT = /^[[(]?(|-|deg(\.|rees?)?|°|rad(ians?)?|[kmg]?hz|[cm]?m|in|db\w*|[mµu]?v(\/m)?)[\])]?$/i;

/** Of the lines before a table's numbers, the one with the highest positive `score`. */
export function findHeader(bytes: Uint8Array, file: string, score: (names: string[]) => number): Header | undefined {
  const first = nextHeader(new LineReader(bytes, file), score);
  if (!first) return undefined;
  // Settings may stand above the table as a header of their own, with one row.
  const reader = new LineReader(bytes, file);
  while (reader.line <= first.reader.line || reader.peek() === "") if (reader.next() === undefined) break;
  const second = isRow(reader.peek() ?? "", first.separator) ? undefined : nextHeader(reader, score);
  return withRowSeparator(second && second.score > first.score ? second : first);
}

function nextHeader(reader: LineReader, score: (names: string[]) => number): Header | undefined {
  let best: Header | undefined;
  for (let text; reader.line < MOST_TITLE_LINES && (text = reader.peek()) !== undefined; reader.next()) {
    if (best && isRow(text, best.separator)) break;
    const bare = text.replace(/^\s*(#+|%|!|\/\/) */, "").slice(0, 1 << 16);
    if (best && !isComment(text)) addUnits(best.names, splitCells(bare, best.separator));
    // A header may be a comment, as NumPy writes it, but a comment never displaces a header.
    const handicap = bare === text ? 0 : 0.5;
    for (const separator of SEPARATORS) {
      const names = splitNames(bare, separator), points = score(names) - handicap;
      if (points > (best?.score ?? 0)) best = { names, line: reader.line + 1, separator, score: points, reader };
    }
  }
  return best;
}

/** Tabs that only line the columns up show as gaps that differ between the header and the first row. */
function withRowSeparator(header: Header): Header {
  const row = header.reader.peek() ?? "", separator = rowSeparator(row, header.separator);
  const cells = splitCells(row, separator), names = header.names.filter(Boolean);
  const aligned = separator === "\t" && cells.filter(Boolean).length === names.length &&
    header.names.some((name, i) => name && !cells[i]) && !(header.names[0] === "" && cells[0]);
  return aligned ? { ...header, names, separator: /\t+/ } : { ...header, separator };
}

function isRow(text: string, separator: Separator): boolean {
  return !isComment(text) && splitCells(text, rowSeparator(text, separator)).filter(isNumeric).length >= 2;
}

/** The header's separator, unless the rows have only spaces between their numbers. */
function rowSeparator(row: string, header: Separator): Separator {
  if (typeof header === "string" && row.includes(header)) return header;
  return typeof header !== "string" && /\d, /.test(row) ? "," : /\s+/;
}

function addUnits(names: string[], cells: string[]): void {
  if (cells.length > names.length || !cells.every((cell) => UNIT.test(cell.trim()))) return;
  cells.forEach((cell, i) => names[i] += /[^\s\-[\]()]/.test(cell) ? ` [${cell.replace(/[[\]()\s]/g, "")}]` : "");
}

function splitNames(text: string, separator: Separator): string[] {
  const cells = splitCells(text, separator).map((cell) => cell.trim());
  if (typeof separator === "string") return cells;
  const names: string[] = [];
  for (const cell of cells) {
    if (names.length && /^[[(]/.test(cell)) names[names.length - 1] += ` ${cell}`;
    else names.push(cell);
  }
  return names;
}
