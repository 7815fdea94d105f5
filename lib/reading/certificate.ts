/** A gain standard's certificate: its realised gain and its efficiency against frequency. */
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { decodeText, quote, wordsOf } from "../formats/text.ts";
import { isComment, isNumeric } from "../formats/text_cells.ts";
import { Table } from "../formats/text_table.ts";
import { knotsAround, levelBetween } from "../measurement/between.ts";
import type { Rating } from "../measurement/gain.ts";
import { type CertifiedColumn, certifiedColumns, headerScore, withPlainHeader } from "./certificate_columns.ts";
import { remarkedUncertainty, uncertaintyColumns } from "./certificate_uncertainty.ts";

/** A frequency in Hz, and the level of each certified column in dB. */
interface Row {
  line: number;
  frequency: number;
  levels: number[];
  uncertaintyDb: number;
}

/** A passive antenna's efficiency is at most 0 dB. A measured one may be this much above it. */
const EFFICIENCY_TOLERANCE_DB = 0.5;

/**
 * Parses a table, or a certificate in either of Satimo's layouts. Gives the rating at a frequency in Hz, which is
 * linear in dB between the rows and unknown beyond them.
 */
export function parseCertificate(bytes: Uint8Array, file: string, run: RunOptions = {}): (frequency: number) => Rating {
  const original = decodeText(bytes).split(/\r*\n|\r/), text = withPlainHeader(original);
  const table = Table.open(new TextEncoder().encode(text.join("\n")), file, headerScore);
  const names = table?.names ?? [], place = { file, line: table?.line };
  const { frequency, certified } = certifiedColumns(names, text.join(), place, run);
  const uncertain = uncertaintyColumns(names, original, place);

  const { columns, lines } = table!.read([frequency, ...certified, ...uncertain].map(({ index }) => index));
  checkSkippedLines(text, table!.line, lines, file);
  checkSpacedRow(text[lines[0] - 1] ?? "", table!, file);

  const remarked = remarkedUncertainty(original) ?? 0;
  const uncertainties = uncertain.map(({ toDecibels }, i) => filled(columns[1 + certified.length + i].map(toDecibels)));
  const rows = Array.from(lines, (line, i): Row => ({
    line,
    frequency: frequency.hertz * columns[0][i],
    levels: certified.map(({ toDecibels }, column) => toDecibels(columns[column + 1][i])),
    uncertaintyDb: Math.max(remarked, ...uncertainties.map((column) => column[i])),
  })).sort((a, b) => a.frequency - b.frequency);
  checkRows(rows, certified, file);

  const distinct = rows.filter(({ frequency }, i) => frequency !== rows[i - 1]?.frequency);
  return (frequency) => {
    const { levels, uncertaintyDb } = rowAt(distinct, frequency, file);
    const rating: Rating = uncertaintyDb > 0 ? { uncertaintyDb } : {};
    certified.forEach(({ quantity }, column) => {
      if (quantity === "gain") rating.gainDbi = levels[column];
      else rating.efficiency = 10 ** (levels[column] / 10);
    });
    return rating;
  };
}

/** A row that leaves its uncertainty blank takes the column's greatest. */
function filled(column: Float64Array): Float64Array {
  const greatest = column.reduce((most, value) => value > most ? value : most, 0);
  return column.map((value) => Number.isNaN(value) ? greatest : value);
}

/** Refuses a line that was passed over as a remark, though it holds a number or changes a unit. */
function checkSkippedLines(text: string[], header: number, rows: Float64Array, file: string): void {
  const read = new Set(rows), heading = new Set(text.slice(0, rows[0] - 1));
  for (let line = header + 1; line <= (rows.at(-1) ?? text.length); line++) {
    const content = text[line - 1];
    if (read.has(line) || isComment(content)) continue;
    const holdsNumber = content.replaceAll('"', "").split(/[\t;,|]|\s+(?=\W|\d)/).some(isNumeric);
    const changesUnit = !heading.has(content) && /hz|db/i.test(content);
    if (!holdsNumber && !changesUnit) continue;
    throw new InputError(`${quote(content)} is not a row of plain numbers.`, {
      file,
      line,
      remedy: "Keep one header, and write numbers without brackets or units. Start a remark with #.",
    });
  }
}

/** Where only spaces divide the cells, a heading of two words would put the numbers under the wrong names. */
function checkSpacedRow(row: string, { names, line }: Table, file: string): void {
  const cells = wordsOf(row);
  if (/[\t;|]|, /.test(row) || cells.length < 2 || cells.length >= names.filter(Boolean).length) return;
  throw new InputError(`The header has ${names.length} names, but the first row has ${cells.length} cells.`, {
    file,
    line,
    remedy: "Save the table with commas or tabs between its cells.",
  });
}

function checkRows(rows: Row[], certified: CertifiedColumn[], file: string): void {
  const refuse = (problem: string, remedy: string, line?: number): never => {
    throw new InputError(problem, { file, line, remedy });
  };
  if (rows.length === 0) refuse("The table has no row of numbers.", "Give plain numbers, without units.");
  rows.forEach(({ line, frequency, levels }, i) => {
    if (!(frequency > 0)) refuse("This row lacks its frequency.", "Give it, or remove the row.", line);
    certified.forEach(({ quantity, name }, column) => {
      const level = levels[column], check = `Check it, and the unit in the heading ${quote(name)}.`;
      if (!Number.isFinite(level)) refuse(`This row lacks a possible ${quantity}.`, check, line);
      if (quantity === "efficiency" && level > EFFICIENCY_TOLERANCE_DB) {
        refuse("This efficiency is above 100 %.", check, line);
      }
      if (frequency === rows[i - 1]?.frequency && level !== rows[i - 1].levels[column]) {
        refuse(`This frequency has two ${quantity === "gain" ? "gains" : "efficiencies"}.`, "Keep one.", line);
      }
    });
  });
}

function rowAt(rows: Row[], frequency: number, file: string): Pick<Row, "levels" | "uncertaintyDb"> {
  const above = rows.findIndex((row) => row.frequency >= frequency);
  const high = rows.at(above)!, low = rows[above - 1];
  if (high.frequency === frequency || (!low && sameFrequency(high.frequency, frequency))) return high;

  if (low) {
    const near = knotsAround(rows, frequency);
    const between = low.levels.map((_, column) =>
      levelBetween(near.map(({ frequency, levels }) => ({ frequency, level: levels[column] })), frequency)
    );
    const stated = Math.max(low.uncertaintyDb, high.uncertaintyDb);
    return {
      levels: between.map(({ level }) => level),
      uncertaintyDb: Math.hypot(stated, Math.max(...between.map(({ errorDb }) => errorDb))),
    };
  }

  const [first, last] = [rows[0], rows.at(-1)!].map((row) => formatFrequency(row.frequency));
  throw new InputError(`The table runs from ${first} to ${last}, and does not reach ${formatFrequency(frequency)}.`, {
    file,
    remedy: "Use the certificate of a standard for this band, and check the unit of its frequencies.",
  });
}
