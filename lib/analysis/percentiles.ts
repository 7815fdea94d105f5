/** Order statistics, without the whole sort that would take most of the time of a coverage curve. */

/**
 * Of a list's numbers that are zero or more, those that 0, 1, … 100 % of them exceed. None if it has no such number.
 * They are put in bins of equal width, and only the bins that hold a result are sorted.
 */
export function percentiles(all: Float64Array): number[] {
  const bins = (all.length >> 1) + 1, binOf = new Int32Array(all.length), starts = new Int32Array(bins + 1);
  countInBins(all, Math.min(Number.MAX_VALUE, (bins - 1) / greatestFinite(all)), binOf, starts);
  const count = accumulate(starts), binned = new Float64Array(count);
  putInBins(all, binOf, starts, binned);

  const found: number[] = [];
  for (let percent = 0, bin = bins; count > 0 && percent <= 100; percent++) {
    const at = Math.max(0, count - 1 - Math.floor(count * percent / 100));
    if (starts[bin] > at) {
      while (starts[bin] > at) bin--;
      if (starts[bin + 1] - starts[bin] > 1) binned.subarray(starts[bin], starts[bin + 1]).sort();
    }
    found.push(binned[at]);
  }
  return found;
}

function greatestFinite(all: Float64Array): number {
  let most = 0;
  for (let i = 0; i < all.length; i++) if (all[i] > most && all[i] < Infinity) most = all[i];
  return most;
}

function countInBins(all: Float64Array, perUnit: number, binOf: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < all.length; i++) {
    if (all[i] >= 0) counts[binOf[i] = all[i] < Infinity ? all[i] * perUnit | 0 : counts.length - 2]++;
  }
}

/** Turns the counts into where each bin ends, and gives their sum. */
function accumulate(counts: Int32Array): number {
  let sum = 0;
  for (let bin = 0; bin < counts.length; bin++) counts[bin] = sum += counts[bin];
  return sum;
}

/** Each bin is filled from its end, which so becomes its start. */
function putInBins(all: Float64Array, binOf: Int32Array, ends: Int32Array, binned: Float64Array): void {
  for (let i = 0; i < all.length; i++) if (all[i] >= 0) binned[ends[binOf[i]] -= 1] = all[i];
}
