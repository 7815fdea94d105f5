import { nameInCell } from "./text_cells.ts";
import { NumberList } from "./text_numbers.ts";

/** A column with more names than this numbers its rows, or measures something. */
export const MOST_LABELS = 4096;

/** A column of names, kept as the distinct ones and each row's index among them. */
export class Labels {
  readonly #names: string[] = [];
  /** By the cell as it is written, and by its name in one form of Unicode. */
  readonly #ofCell = new Map<string, number>();
  readonly #ofName = new Map<string, number>();
  readonly #rows = new NumberList();

  constructor(private readonly most = MOST_LABELS) {}

  /** Adds a row. Past the limit nothing more is kept. */
  push(cell: string): void {
    if (this.overflowed) return;
    if (!this.#ofCell.has(cell)) {
      const name = nameInCell(cell.replace(/[^\P{C}\n]/gu, " "));
      this.#ofCell.set(
        cell,
        this.#ofName.getOrInsertComputed(name.normalize("NFKC"), () => this.#names.push(name) - 1),
      );
    }
    this.#rows.push(this.#ofCell.get(cell)!);
  }

  get overflowed(): boolean {
    return this.#names.length > this.most;
  }

  /** The last row's name, if it says that the row sums up the others. */
  get closingTotal(): string | undefined {
    const last = this.#names.at(-1) ?? "", rows = this.indexOf;
    const alone = rows.length > 2 && rows.indexOf(this.#names.length - 1) === rows.length - 1;
    return alone && /^(grand )?(total|sum|mean|average)s?:?$/i.test(last) ? last : undefined;
  }

  /** In the order in which they first appear. */
  get names(): string[] {
    return this.#names;
  }

  /** For each row, the index of its name. */
  get indexOf(): Float64Array {
    return this.#rows.array;
  }
}
