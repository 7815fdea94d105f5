import { type LineReader, parseNumber, quote } from "../text.ts";
import { type Place, refuseAt } from "./builder.ts";

/** A bulk-data entry with its continuations. `fields[0]` is the one after the name; a blank field is "". */
export interface Card extends Place {
  name: string;
  fields: string[];
}

/** No card that is used has more fields; the rest of a longer one is dropped. */
const MAX_FIELDS = 32;

const MAX_PATH = 4096;

/** The cards of a Nastran deck in small, large or free field. Comment lines go to `onComment`. */
export function* readCards(reader: LineReader, onComment: (comment: string) => void): Generator<Card> {
  let card: Card | undefined;
  for (let line; (line = reader.next()) !== undefined;) {
    const comment = line.indexOf("$");
    if (comment === 0) onComment(line);
    const text = comment < 0 ? line : line.slice(0, comment);
    if (text.trim() === "") continue;
    const { head, fields } = /^\s*include\b/i.test(text) ? readInclude(text, reader) : splitLine(text);
    if (head !== "" && head[0] !== "+" && head[0] !== "*") {
      if (card) yield card;
      card = { name: head.replace("*", "").trim().toUpperCase(), fields, file: reader.file, line: reader.line };
    } else if (card && card.fields.length < MAX_FIELDS) card.fields = card.fields.concat(fields);
  }
  if (card) yield card;
}

/** A real field, in which `6.123-14` is 6.123e-14. A blank is zero. */
export function realField(card: Card, index: number): number {
  const text = card.fields[index];
  if (!text) return 0;
  const value = parseNumber(text.replaceAll(" ", "").replace(/(?<=[\d.])(?=[+-]\d)/, "e"));
  if (Number.isNaN(value)) throw refuseAt(card, `${quote(text)} in a ${card.name} card is not a finite number.`);
  return value;
}

/** An integer field. A blank is `fallback`, or else an error. */
export function integerField(card: Card, index: number, fallback?: number): number {
  const text = card.fields[index], value = text ? Number(text) : fallback;
  if (value !== undefined && Number.isSafeInteger(value)) return value;
  throw refuseAt(
    card,
    text ? `${quote(text)} in a ${card.name} card is not a whole number.` : `A ${card.name} card is incomplete.`,
  );
}

/** The path is the one field. In quotes, it may run on over several lines. */
function readInclude(line: string, reader: LineReader): { head: string; fields: string[] } {
  let path = line.trim().slice("include".length).trim();
  while (/^('[^']*|"[^"]*)$/.test(path)) {
    if (path.length > MAX_PATH || reader.peek() === undefined) {
      throw refuseAt(reader, "INCLUDE's quotes are not closed.");
    }
    path += reader.next()!.trim();
  }
  return { head: "INCLUDE", fields: [path.replace(/^(['"])(.*?)\1.*/, "$2")] };
}

/** The first field, and the eight data fields of a line, or the four of a large one. */
function splitLine(line: string): { head: string; fields: string[] } {
  const text = line.includes("\t") ? expandTabs(line) : line;
  if (text.includes(",")) {
    const [head, ...fields] = text.split(",").map((field) => field.trim()), count = head.includes("*") ? 4 : 8;
    // One field beyond the line's own is a continuation mark, unless the whole card is on this line.
    const number = count === 4 ? /^-?\d|^[+-]?\d*\./ : /^[+-]?\d*\./;
    const runsOn = fields.length > count + 1 || number.test(fields[count] ?? "");
    return { head, fields: runsOn ? fields : Array.from({ length: count }, (_, i) => fields[i] ?? "") };
  }
  const head = text.slice(0, 8).trim();
  // Hand-written decks part their fields with spaces, which shows as data in the name's columns.
  if (/^[a-z]\w*\*? +[\d+-]/i.test(head)) {
    const [name, ...fields] = text.trim().split(/ +/);
    return {
      head: name,
      fields: name.toUpperCase() === "GRID" && fields[1]?.includes(".") ? fields.toSpliced(1, 0, "") : fields,
    };
  }
  const width = head.includes("*") ? 16 : 8, fields: string[] = [];
  for (let start = 8; start < 72; start += width) fields.push(text.slice(start, start + width).trim());
  return { head, fields };
}

function expandTabs(line: string): string {
  return line.split("\t", 12).reduce((text, piece) => text.padEnd(8 * Math.floor(text.length / 8) + 8) + piece);
}
