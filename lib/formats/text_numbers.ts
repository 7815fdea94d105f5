import { LineReader, parseNumber, quote, wordsOf } from "./text.ts";

/** The remedy for a file that a program wrote and something has since damaged. */
export const EXPORT_AGAIN = "The file is damaged or cut off. Copy or export it again.";

/** Where numbers have no fixed layout, nothing shows whether the last one is whole. */
export const NO_LAST_BREAK = "The last row has no line break: check that the file was not cut off.";

const ROWS_REMEMBERED = 32;

/** A list of numbers that grows as they are read, so that no count in a header is trusted for allocation. */
export class NumberList {
  length = 0;
  #data: Float64Array;

  /** Room that is never written costs no memory, while a copy does, so the list starts and grows generously. */
  constructor(room = 16) {
    this.#data = new Float64Array(room);
  }

  push(value: number): void {
    if (this.length === this.#data.length) {
      const larger = new Float64Array(4 * this.length + 16);
      larger.set(this.#data);
      this.#data = larger;
    }
    this.#data[this.length++] = value;
  }

  /** Appends `values[start]` up to but not including `values[end]`. */
  append(values: ArrayLike<number>, start = 0, end: number = values.length): void {
    for (let i = start; i < end; i++) this.push(values[i]);
  }

  /** A view of the numbers so far. */
  get array(): Float64Array {
    return this.#data.subarray(0, this.length);
  }
}

/** The cells of a line that spaces or commas divide, as Fortran's free format allows, or semicolons, as HFSS's does. */
export function cellsOf(text: string): string[] {
  // Between semicolons, a comma is the decimal mark.
  if (text.includes(";")) return wordsOf(text.replace(/(?<=\d),(?=\d)/g, ".").replace(/[;,]/g, " "));
  return wordsOf(text.includes(",") ? text.replaceAll(",", " ") : text);
}

/** The numbers of a line, with NaN for anything else. */
export function splitNumbers(text: string): number[] {
  return cellsOf(text).map(parseNumber);
}

/** Whether a line holds numbers alone, and one of the given counts of them. */
export function holdsNumbers(text: string | undefined, ...counts: number[]): boolean {
  const numbers = splitNumbers(text ?? "");
  return counts.includes(numbers.length) && !numbers.some(Number.isNaN);
}

/** Tells a file that stops inside its last number, by the fixed layout of the same number in the rows before. */
export class RowEndings {
  readonly #recent: string[] = [];
  #count = 0;

  /** Remembers the last number of a row. */
  add(last: string): void {
    this.#recent[this.#count++ % ROWS_REMEMBERED] = last;
  }

  /** Whether `last` stops short of the layout that all recent rows share. Short numbers have none to go by. */
  isCutOff(last: string): boolean {
    const layout = (text: string): string => text.trim().replace(/^[+-]?\d*/, "").replace(/[\d+-]/g, "0");
    const [full = "", ...others] = this.#recent.map(layout), found = layout(last);
    return others.length > 1 && others.every((other) => other === full) && /^[.,]0{3}/.test(full) &&
      found.length < full.length && full.startsWith(found);
  }
}

/** Reads files that are mostly lines of numbers. Blank lines and comments are passed over. */
export class NumberReader extends LineReader {
  /** For each kind of row. */
  readonly #endings = new Map<string, RowEndings>();

  constructor(bytes: Uint8Array, file: string, private readonly comment?: RegExp) {
    super(bytes, file);
  }

  /** The next line that holds something, which is left unread. */
  upcoming(): string | undefined {
    for (let text; (text = this.peek()) !== undefined; this.next()) {
      if (text && !this.comment?.test(text)) return text;
    }
    return undefined;
  }

  /** The next line that holds something; `what` names it if the file ends first. */
  text(what: string): string {
    if (this.upcoming() === undefined) throw this.refuse(`The file ends before ${what}.`, EXPORT_AGAIN);
    return this.next()!.trim();
  }

  /** The next line, which must be `what`: from `least` to `most` numbers. */
  numbers(what: string, least: number, most: number = least): number[] {
    const text = this.text(what), cells = cellsOf(text), numbers = cells.map(parseNumber);
    const wrong = numbers.findIndex(Number.isNaN);
    if (wrong >= 0) throw this.refuse(`${quote(cells[wrong])} is not a number, in ${what}.`, EXPORT_AGAIN);
    if (numbers.length < least || numbers.length > most) {
      throw this.refuse(`Expected ${what}, with ${least} numbers, but found ${quote(text)}.`, EXPORT_AGAIN);
    }
    if (!this.#endings.has(what)) this.#endings.set(what, new RowEndings());
    const endings = this.#endings.get(what)!, last = cells[cells.length - 1];
    if (this.unterminated && endings.isCutOff(last)) {
      throw this.refuse(`The file is cut off in the number ${quote(last)}.`, EXPORT_AGAIN);
    }
    endings.add(last);
    return numbers;
  }

  /** `value`, which must be a whole number of at least `least`. */
  count(value: number, what: string, least = 1): number {
    if (Number.isInteger(value) && value >= least) return value;
    throw this.refuse(`${what} must be a whole number of at least ${least}, not ${value}.`, EXPORT_AGAIN);
  }

  /** Refuses anything after the rows that the header announced. */
  expectEnd(): void {
    if (this.upcoming() === undefined) return;
    throw this.refuse(`${quote(this.next()!)} follows the last row that the header announces.`, EXPORT_AGAIN);
  }
}
