/** How far a named stage of a long call has come. */
export interface Progress {
  stage: string;
  /** From 0 to 1, roughly in proportion to time. */
  fraction: number;
}

/** What every long call accepts. The library prints nothing, so warnings arrive here too. */
export interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
}

/** Reports progress, and throws if the caller has aborted. */
export function checkpoint(run: RunOptions, stage: string, fraction: number): void {
  run.signal?.throwIfAborted();
  run.onProgress?.({ stage, fraction });
}
