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
  return /^\s*'?[+\-−–]?[.,]?\d/.test(cell) && !/[a-cf-z]{2}|:/i.test(cell);
}

/** The cells of a line, without their quotes or a closing comment. */
export function splitCells(line: string, separator: Separator): string[] {
  const text = typeof separator === "string" ? line : line.trim();
  if (!text.includes('"')) return (text.includes("#") ? text.split(COMMENT)[0] : text).split(separator);
  // Even pieces lie outside the quotes. A doubled quote vanishes, which no name or number misses.
  const cells = [""];
  for (const [i, piece] of text.split('"').entries()) {
    const comment = i % 2 ? -1 : piece.search(COMMENT);
    const parts = i % 2 ? [piece] : (comment < 0 ? piece : piece.slice(0, comment)).split(separator);
    cells[cells.length - 1] += parts[0];
    for (const part of parts.slice(1)) cells.push(part);
    if (comment >= 0) break;
  }
  return cells;
}
