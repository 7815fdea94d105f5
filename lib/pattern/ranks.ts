/** Order statistics, without the whole sort that would take most of the time of a coverage curve. */

/** The numbers of a list that are zero or more, in bins of equal width, which are sorted only when they are needed. */
export class Ranked {
  /** How many there are. */
  readonly length: number;
  readonly #binned: Float64Array;
  /** Where each bin starts, and then the last one's end. */
  readonly #starts: Int32Array;
  readonly #sorted: Uint8Array;
  readonly #perUnit: number;

  constructor(all: Float64Array) {
    const bins = (all.length >> 1) + 1, starts = new Int32Array(bins + 1), top = greatestFinite(all);
    this.#perUnit = bins / top < Infinity ? bins / top : 1;
    this.#sorted = new Uint8Array(bins);
    for (let i = 0; i < all.length; i++) if (all[i] >= 0) starts[this.#binOf(all[i])]++;
    for (let bin = 0; bin < bins; bin++) starts[bin + 1] += starts[bin];

    const binned = new Float64Array(starts[bins]);
    for (let i = 0; i < all.length; i++) if (all[i] >= 0) binned[--starts[this.#binOf(all[i])]] = all[i];
    this.length = binned.length;
    this.#binned = binned;
    this.#starts = starts;
  }

  /** The one that has `rank` others before it, from the greatest down. */
  fromTop(rank: number): number {
    const at = this.length - 1 - rank, bin = this.#binOf(this.#binned[at]);
    if (!this.#sorted[bin]) this.#binned.subarray(this.#starts[bin], this.#starts[bin + 1]).sort();
    this.#sorted[bin] = 1;
    return this.#binned[at];
  }

  #binOf(value: number): number {
    return Math.min(this.#sorted.length - 1, value * this.#perUnit) | 0;
  }
}

function greatestFinite(all: Float64Array): number {
  let most = 0;
  for (let i = 0; i < all.length; i++) if (all[i] > most && all[i] < Infinity) most = all[i];
  return most;
}
