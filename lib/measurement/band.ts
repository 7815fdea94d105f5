/** Work that is done at each frequency of a band. */
import { formatFrequency } from "../common/frequency.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";

/**
 * Does `work` for each frequency in turn, as one stage of progress. Warnings that differ only in their numbers are
 * given once, with the frequencies that they are for.
 */
export async function overBand<Result>(
  frequencies: (number | undefined)[],
  stage: string,
  run: RunOptions,
  work: (index: number, run: RunOptions) => Promise<Result>,
): Promise<Result[]> {
  if (frequencies.length === 1) {
    return [await work(0, { signal: run.signal, onProgress: run.onProgress, onWarning: run.onWarning })];
  }
  const results: Result[] = [], warnings: { message: string; frequency: number }[] = [];
  for (const [index, frequency = NaN] of frequencies.entries()) {
    checkpoint(run, stage, index / frequencies.length);
    const onWarning = (message: string): void => void warnings.push({ message, frequency });
    results.push(await work(index, { signal: run.signal, onProgress: undefined, onWarning }));
  }

  for (const alike of Map.groupBy(warnings, ({ message }) => message.replace(/\d[\d.,]*/g, "")).values()) {
    const where = [...new Set(alike.map(({ frequency }) => frequency))], { message } = alike.at(-1)!;
    const [first, last] = [where[0], where.at(-1)!].map((frequency) => formatFrequency(frequency));
    if (where.length === frequencies.length && alike.every((other) => other.message === message)) {
      run.onWarning?.(message);
    } else if (where.length === 1) run.onWarning?.(`At ${last}: ${message}`);
    else run.onWarning?.(`At ${where.length} frequencies from ${first} to ${last}; for the last: ${message}`);
  }
  return results;
}
