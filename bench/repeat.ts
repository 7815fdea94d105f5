/**
 * Seconds for one call, from the better of two runs, since the first also pays for compiling and for the disk. A brief
 * call is repeated `times` in each run, or it would slip between the pauses that a long one has to sit through.
 */
export async function betterOfTwo(work: () => unknown, times = 1): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < 2; run++) {
    const start = performance.now();
    for (let call = 0; call < times; call++) await work();
    best = Math.min(best, (performance.now() - start) / 1000 / times);
  }
  return best;
}
