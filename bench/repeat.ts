/** The seconds of the better of two runs, since the first also pays for compiling and for the disk. */
export async function betterOfTwo(work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < 2; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}
