/** Most rows hold only plain decimal numbers and simple names. These are read without being split into cells. */
import type { Separator } from "./text_cells.ts";
import { EXACT_TENS, LOWER_E, MINUS, PLUS, POINT, ZERO } from "./text_digits.ts";

const SPACE = 32;

/** Reads the rows of a table that need no judgement, and declines any other. */
export class PlainRow {
  /** Those of the last row, by column. */
  readonly numbers: Float64Array;
  /** Whether one of them had a decimal point and no exponent. */
  hasPoint = false;
  /** Where each cell starts and ends. */
  readonly #bounds: Int32Array;
  readonly #isNumber: Uint8Array;
  /** The code of the separator, which for spacing is that of a space. */
  readonly #between: number;

  private constructor(between: number, count: number, wanted: number[]) {
    this.numbers = new Float64Array(count);
    this.#bounds = new Int32Array(2 * count);
    this.#isNumber = new Uint8Array(count).map((_, column) => Number(wanted.includes(column)));
    this.#between = between;
  }

  /** For rows of `count` cells, of which the `wanted` ones are numbers. Nothing if the separator is an unusual one. */
  static of(separator: Separator, count: number, wanted: number[]): PlainRow | undefined {
    if (wanted.length === 0 || wanted.some((column) => !(column >= 0 && column < count))) return undefined;
    if (typeof separator === "string") return new PlainRow(separator.charCodeAt(0), count, wanted);
    return separator.source === "\\s+" && wanted.length === count ? new PlainRow(SPACE, count, wanted) : undefined;
  }

  /** Whether the line is such a row. */
  read(line: string): boolean {
    const bounds = this.#bounds, count = this.numbers.length;
    this.hasPoint = false;
    let at = -1;
    for (let column = 0; column < count; column++) {
      if (column > 0 && (at >= line.length || line.charCodeAt(at) !== this.#between)) return false;
      bounds[2 * column] = ++at;
      at = this.#isNumber[column] ? this.#number(line, at, column) : this.#name(line, at);
      if (at < 0) return false;
      bounds[2 * column + 1] = at;
    }
    return at === line.length;
  }

  /** A cell of the last row, which was this `line`. */
  cell(line: string, column: number): string {
    return line.slice(this.#bounds[2 * column], this.#bounds[2 * column + 1]);
  }

  /** Where the name ends, or −1 if it has a quotation mark or could start a comment. */
  #name(line: string, start: number): number {
    let at = start;
    for (; at < line.length && line.charCodeAt(at) !== this.#between; at++) {
      if (line[at] === '"' || line[at] === "#") return -1;
    }
    return at;
  }

  /** Keeps the number, and gives where it ends, or −1 if there is none. */
  #number(line: string, start: number, column: number): number {
    const length = line.length;
    let at = start;
    while (at < length && line.charCodeAt(at) === SPACE) at++;
    const sign = at < length ? line.charCodeAt(at) : 0;
    if (sign === MINUS || sign === PLUS) at++;

    const first = at;
    let whole = 0, point = -1, code = 0;
    for (; at < length; at++) {
      code = line.charCodeAt(at) - ZERO;
      if (code >= 0 && code <= 9) whole = 10 * whole + code;
      else if (code === POINT - ZERO && point < 0) point = at;
      else break;
    }
    if (at - first < (point < 0 ? 1 : 2)) return -1;

    let power = point < 0 ? 0 : point + 1 - at;
    if (at < length && (code + ZERO | 32) === LOWER_E) {
      const way = ++at < length ? line.charCodeAt(at) : 0;
      if (way === MINUS || way === PLUS) at++;
      const digits = at;
      let exponent = 0;
      for (; at < length && at < digits + 4 && (code = line.charCodeAt(at) - ZERO) >= 0 && code <= 9; at++) {
        exponent = 10 * exponent + code;
      }
      if (at === digits) return -1;
      power += way === MINUS ? -exponent : exponent;
    } else if (point >= 0) this.hasPoint = true;

    // One product or quotient of two exact numbers is rounded correctly (Clinger, 1990).
    const size = whole >= 2 ** 53 || Math.abs(power) >= EXACT_TENS.length
      ? Number(line.slice(first, at))
      : power < 0
      ? whole / EXACT_TENS[-power]
      : whole * EXACT_TENS[power];
    this.numbers[column] = sign === MINUS ? -size : size;
    return size < Infinity ? at : -1;
  }
}
