/** The pattern of the names in a folder, such as "cut_{theta_deg}deg.s2p". */
import { InputError } from "../../common/errors.ts";
import { quote } from "../text.ts";
import { identifyColumn } from "./csv_columns.ts";

/** A part of a name that varies. */
export interface Slot {
  /** As a column would be named; "*" for text that means nothing. */
  name: string;
  /** What `identifyColumn` makes of it. */
  key?: string;
  isNumber: boolean;
}

/** A number as file names spell it: -10, m10 or neg10, and 2.5, 2,5 or 2p5. */
const NUMBER = String.raw` *(?:[-−+mnp]|neg|minus|pos|plus)?\d+(?:[.,p]\d+)?(?:e[-+]\d+)?`;
const NEGATIVE = /^ *[-−mn]/i;

/** An angle or a word, so that a copy such as "V (1)" is a stray and no polarisation. */
const POLARISATION = String.raw`[-+]?\d+(?:[.,]\d+)?(?:deg|°)?|[a-zθφ]+(?:[-_](?:pol|theta|phi))?`;

/** The keys whose values are names. */
const LABELS = ["port", "pol", "group"];

export class NamePattern {
  readonly slots: Slot[] = [];
  /** How many folders deep the files lie. */
  readonly depth: number;
  /** Fixed text and slots by turns. */
  readonly #pieces: (string | Slot)[];
  readonly #expression: RegExp;

  constructor(readonly text: string) {
    const path = text.normalize("NFC").replaceAll("\\", "/");
    this.depth = path.split("/").length - 1;
    this.#pieces = path.split(/(\{[^{}]*\}|\*+)/).map((piece, i) => i % 2 ? this.#slot(piece) : piece);
    if (!this.slots.length) {
      throw new InputError(`The option \`names\`, ${quote(text)}, has no field.`, {
        remedy: 'Put a field in braces for each coordinate, as in "cut_{theta_deg}deg.s2p".',
      });
    }

    const source = this.#pieces.map((piece, i) => {
      if (typeof piece === "string") return RegExp.escape(piece);
      if (this.#pieces.indexOf(piece) < i) return `(?:\\${this.slots.indexOf(piece) + 1})`;
      if (piece.key === "pol") return `(${POLARISATION})`;
      return piece.isNumber ? `(${NUMBER})` : piece.key ? "([^/]+?)" : "([^/]*?)";
    });
    this.#expression = new RegExp(`^${source.join("")}$`, "i");
  }

  /** What a name has in each slot; nothing if it is not of this pattern. */
  match(name: string): string[] | undefined {
    return this.#expression.exec(name.normalize("NFC"))?.slice(1);
  }

  /** The name that has these texts in its slots. */
  nameOf(texts: string[]): string {
    return this.#pieces.map((piece) => typeof piece === "string" ? piece : texts[this.slots.indexOf(piece)]).join("");
  }

  #slot(piece: string): Slot {
    // A format such as Python's, in {theta_deg:03d}, says nothing that is needed.
    const name = piece[0] === "*" ? "*" : piece.slice(1, -1).split(":")[0].trim();
    const key = identifyColumn(name)?.key;
    if (name !== "*" && (!key || key.includes(".") || key === "frequency")) {
      throw new InputError(`The option \`names\` has the field ${quote(name)}, which is no coordinate.`, {
        remedy: "Name it as a column, such as {theta_deg}, {phi_deg}, {x_mm}, {pol} or {port}. A * passes over text.",
      });
    }

    const earlier = key && this.slots.find((slot) => slot.name === name);
    if (earlier) return earlier;
    this.slots.push({ name, key, isNumber: key !== undefined && !LABELS.includes(key) });
    return this.slots.at(-1)!;
  }
}

/** The number that a name spells. */
export function numberInName(text: string): number {
  const size = Number(text.replace(/^\D*/, "").replace(/[,p]/i, "."));
  return NEGATIVE.test(text) ? 0 - size : size;
}

/** A number spelt as the others of its slot are. */
export function spelling(value: number, others: string[]): string {
  const alike = others.filter((text) => NEGATIVE.test(text) === value < 0);
  const distance = (text: string): number => Math.abs(numberInName(text) - value);
  const nearest = alike.toSorted((a, b) => distance(a) - distance(b))[0] ?? (value < 0 ? "-0" : "0");
  const [, sign, , mark = ".", decimals = ""] = /^(\D*)(\d+)(?:([.,p])(\d+))?/i.exec(nearest)!;

  const width = alike.map((text) => /^\D*(0\d+)/.exec(text)?.[1].length).find(Boolean) ?? 1;
  const [whole, fraction = ""] = String(Number(Math.abs(value).toFixed(9))).split(".");
  const isFixed = alike.every((text) => /\d[.,p]\d/i.test(text));
  const digits = isFixed ? fraction.padEnd(decimals.length, "0") : fraction;
  return sign + whole.padStart(width, "0") + (digits && mark + digits);
}
