/** A table as a spreadsheet takes it. */

import type { Cell, Table } from "../content.ts";

/** A number as the pages write it, and its unit. */
const QUANTITY = /^([+−-]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+−-]?\d+)?)\s?(°|%|dB[im]?|m?m|λ|σ|ns|[kMG]?Hz)?$/;

export function partsOf(cell: Cell): Exclude<Cell, string> {
  return typeof cell === "string" ? { text: cell } : cell;
}

/** A header row, then the rows. Flags and notes get a column of their own, after the one that they are in. */
export function tabulate({ header = ["Name", "Value"], rows }: Table): (string | number)[][] {
  const columns = header.flatMap((name, column) => {
    const cells = rows.map((row) => partsOf(row[column]));
    const remarks = cells.map(({ flag, note }) => [flag, note].filter(Boolean).join(": "));
    if (cells.every(({ text }) => text === "")) return [[name, ...remarks]];
    const values = columnOf(name, cells.map(({ text }) => text));
    return remarks.some(Boolean) ? [values, [`${name}, note`, ...remarks]] : [values];
  });
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

/** Numbers that share a unit are given bare, with the unit in the heading. Otherwise each keeps its own. */
function columnOf(name: string, texts: string[]): (string | number)[] {
  const quantities = texts.map((text) => QUANTITY.exec(text));
  const [unit, ...others] = new Set(quantities.flatMap((quantity) => quantity ? [quantity[2]] : []));
  const cells = texts.map((text, i) => {
    const digits = others.length === 0 && quantities[i]?.[1];
    return digits ? Number(digits.replaceAll(",", "").replaceAll("−", "-")) : text === "–" ? "" : text;
  });
  return [unit && others.length === 0 ? `${name} (${unit})` : name, ...cells];
}
