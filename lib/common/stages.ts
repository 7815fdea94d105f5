import { checkpoint, type RunOptions } from "./run.ts";

/** What a stage's work uses to report its progress and to notice an abort. */
export interface Watch {
  signal?: AbortSignal;
  onFraction?: (fraction: number) => void;
}

/** A watch that reports as the named stage. */
export function watchStage(run: RunOptions, stage: string): Watch {
  return { signal: run.signal, onFraction: (fraction) => checkpoint(run, stage, fraction) };
}

/** A watch on the part of some work that lies between two fractions of it. */
export function watchSpan(watch: Watch, from: number, to: number): Watch {
  return { signal: watch.signal, onFraction: (fraction) => watch.onFraction?.((1 - fraction) * from + fraction * to) };
}

/** A watch on step `index` of `count` equal steps. */
export function watchStep(watch: Watch, index: number, count: number): Watch {
  return watchSpan(watch, index / count, (index + 1) / count);
}

/** Reports progress, and throws if the caller has aborted. */
export function advance(watch: Watch, fraction: number): void {
  watch.signal?.throwIfAborted();
  watch.onFraction?.(fraction);
}

/** Where plain data that was slow to make can outlive the process. */
export interface Store {
  /** Gives what was kept under `name` and tells the user `note`; or else makes it. */
  keep<T>(name: string, note: string, make: () => Promise<T>): Promise<T>;
}

const NO_STORE: Store = { keep: (_name, _note, make) => make() };

/** Runs the stages of a job, and adds up the time that each kind takes. */
export class Stages {
  readonly #seconds: Record<string, number> = {};
  readonly #start = performance.now();

  constructor(readonly options: RunOptions, readonly store: Store = NO_STORE) {}

  /** Does `work` under a label for people, and counts its time under `key`. */
  async run<T>(key: string, label: string, work: (watch: Watch) => Promise<T>): Promise<T> {
    const start = performance.now(), watch = watchStage(this.options, label);
    advance(watch, 0);
    try {
      const result = await work(watch);
      advance(watch, 1);
      return result;
    } finally {
      this.#seconds[key] = (this.#seconds[key] ?? 0) + (performance.now() - start) / 1000;
    }
  }

  /** Seconds so far, in all and for each key. */
  get seconds(): Record<string, number> {
    return { total: (performance.now() - this.#start) / 1000, ...this.#seconds };
  }
}
