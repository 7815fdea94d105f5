import { nameInCell } from "./text_cells.ts";
import { NumberList } from "./text_numbers.ts";

/** A column with more names than this numbers its rows, or measures something. */
export const MOST_LABELS = 4096;

/** A column of names, kept as the distinct ones and each row's index among them. */
export class Labels {
  readonly #indices = new Map<string, number>();
  readonly #rows = new NumberList();

  /** Adds a row. Past the limit nothing more is kept. */
  push(cell: string): void {
    if (this.overflowed) return;
    const name = nameInCell(cell);
    this.#rows.push(this.#indices.getOrInsert(name, this.#indices.size));
  }

  get overflowed(): boolean {
    return this.#indices.size > MOST_LABELS;
  }

  /** In the order in which they first appear. */
  get names(): string[] {
    return [...this.#indices.keys()];
  }

  /** For each row, the index of its name. */
  get indexOf(): Float64Array {
    return this.#rows.array;
  }
}
