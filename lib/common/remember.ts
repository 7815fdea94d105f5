/** The frequencies of a band have the same points, so what depends only on those is worked out once. */

/** A job goes back and forth among a few grids: the scan's, those of its figures, and the output's. */
const ENTRIES = 4;

/** Results of more numbers are not kept, so that little memory stays in use. */
const LONGEST = 1 << 18;

/**
 * The same function, but it keeps its last few results, which callers must not change. A list is known by its numbers,
 * since a script may change them in place. `sizeOf` tells about how many numbers its result has.
 */
export function remembering<Result>(
  make: (numbers: Float64Array) => Result,
  sizeOf = (numbers: Float64Array): number => numbers.length,
): (numbers: Float64Array) => Result {
  let entries: { numbers: Float64Array; result: Result }[] = [];
  return (numbers) => {
    if (sizeOf(numbers) > LONGEST) return make(numbers);

    const entry = entries.find((known) => sameNumbers(known.numbers, numbers)) ??
      { numbers: numbers.slice(), result: make(numbers) };
    entries = [entry, ...entries.filter((other) => other !== entry)].slice(0, ENTRIES);
    return entry.result;
  };
}

/** Whether two lists agree, to within a `tolerance`. */
export function sameNumbers(a: Float64Array | Uint32Array, b: Float64Array | Uint32Array, tolerance = 0): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i] && !(Math.abs(a[i] - b[i]) < tolerance)) return false;
  return true;
}
