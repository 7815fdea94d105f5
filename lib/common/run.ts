/** How far a named stage of a long call has come. */
export interface Progress {
  /** What is being done, in words. */
  stage: string;
  /** From 0 to 1, roughly in proportion to time. */
  fraction: number;
}

/** What every long call accepts. The library prints nothing, so warnings arrive here too. */
export interface RunOptions {
  /** Stops the call, which then rejects. */
  signal?: AbortSignal;
  /** Receives each step of progress. */
  onProgress?: (progress: Progress) => void;
  /** Receives each doubt about the input or the result, as a sentence. */
  onWarning?: (message: string) => void;
}

/** Reports progress, and throws if the caller has aborted. */
export function checkpoint(run: RunOptions, stage: string, fraction: number): void {
  run.signal?.throwIfAborted();
  run.onProgress?.({ stage, fraction });
}
