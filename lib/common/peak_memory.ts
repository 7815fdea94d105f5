import process from "node:process";

const INTERVAL_MS = 20;

let childBytes = 0;

/** Says what a child process holds on this one's behalf, as that of the GPU does. */
export function countChildMemory(bytes: number): void {
  childBytes = bytes;
}

/**
 * The system's record of the peak, in bytes. It comes in KiB, but in bytes from some versions of Deno on macOS. The
 * size that was sampled tells which, since the two are 1,024 times apart.
 */
export function recordBytes(record: number, sampled: number): number {
  return record > sampled / 2 ? record : 1024 * record;
}

/**
 * The most memory that the process holds during a job. The system's own record is exact, but may date from an earlier
 * job, or on Linux from the parent process. It counts only if the job raises it; otherwise samples stand in.
 */
export class PeakMemory implements Disposable {
  readonly #before = process.resourceUsage().maxRSS;
  readonly #timer = setInterval(() => this.#sample(), INTERVAL_MS);
  #sampled = 0;
  #inChild = 0;

  /** So far. */
  get bytes(): number {
    const record = process.resourceUsage().maxRSS;
    const own = record > this.#before ? recordBytes(record, this.#sample()) : this.#sample();
    return own + this.#inChild;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
  }

  #sample(): number {
    this.#inChild = Math.max(this.#inChild, childBytes);
    return this.#sampled = Math.max(this.#sampled, Deno.memoryUsage().rss);
  }
}
