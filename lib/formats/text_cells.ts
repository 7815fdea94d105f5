/** What divides the cells of a table. A pattern stands for spacing, which cannot mark an empty cell. */
export type Separator = string | RegExp;

/** A `#` that does not start a spreadsheet's error. */
const COMMENT = /#(?!N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)/;

/** Whether a whole line is a comment. */
export function isComment(text: string): boolean {
  return /^\s*"?#/.test(text) && text.search(COMMENT) === text.indexOf("#");
}

/** Whether a cell is meant as a number, in whatever spelling. */
export function isNumeric(cell: string): boolean {
  return /^\s*'?[+\-−–＋－]?[.,]?[\d０-９]/.test(cell) && !/[a-cf-z]{2}|:/i.test(cell);
}

/** What a spreadsheet would run as a formula, with any apostrophes that already shield it. */
const FORMULA = /^'*(?![+-][\d.]+$)[=+\-@]/;

/** A user's text as a cell that stays text in a spreadsheet, and that `splitCells` and `nameInCell` give back. */
export function textCell(text: string): string {
  const shielded = (FORMULA.test(text) ? "'" : "") + text.replace(/\r\n?/g, "\n");
  return /[",;|#\s]/.test(shielded) ? `"${shielded.replaceAll('"', '""')}"` : shielded;
}

/** The name that a cell holds. */
export function nameInCell(cell: string): string {
  const text = cell.trim();
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

/** The cells of a line, without their quotes or a closing comment. */
export function splitCells(line: string, separator: Separator): string[] {
  const text = typeof separator === "string" ? line : line.trim();
  if (!text.includes('"')) return (text.includes("#") ? text.split(COMMENT)[0] : text).split(separator);
  // Even pieces lie outside the quotes. An empty one between two quoted pieces is a doubled quote.
  const cells = [""], pieces = text.split('"');
  for (const [i, piece] of pieces.entries()) {
    if (i % 2 === 0 && i > 0 && i < pieces.length - 1 && piece === "") cells[cells.length - 1] += '"';
    const comment = i % 2 ? -1 : piece.search(COMMENT);
    const parts = i % 2 ? [piece] : (comment < 0 ? piece : piece.slice(0, comment)).split(separator);
    cells[cells.length - 1] += parts[0];
    for (const part of parts.slice(1)) cells.push(part);
    if (comment >= 0) break;
  }
  return cells;
}
