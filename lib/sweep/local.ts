/** The local engine: each job in turn, in a process of its own, so that a crash loses one frequency and no more. */
import type { Job } from "./folder.ts";
import type { Batch } from "./schedule.ts";

export interface LocalOptions {
  signal?: AbortSignal;
  onStart?: (job: Job) => void;
  /** Called for a job that a signal ended, which could not record its own failure. */
  onKilled?: (job: Job, signal: string) => void;
}

/** Runs `command`, with the stage and the index appended, for each job. Jobs write on this process's standard error. */
export async function runLocally(command: string[], batches: Batch[], options: LocalOptions = {}): Promise<void> {
  const { signal, onStart, onKilled } = options;
  for (const { stage, indices } of batches) {
    for (const index of indices) {
      signal?.throwIfAborted();
      onStart?.({ stage, index });
      await using child = new Deno.Command(command[0], {
        args: [...command.slice(1), stage, String(index)],
        // Nothing is sent. The pipe closes when this process dies, even by SIGKILL, and the job then ends itself.
        stdin: "piped",
        stdout: "null",
        env: { NEARFAR_JOB_ATTACHED: "1" },
        signal,
      }).spawn();
      const status = await child.status;
      await child.stdin.close().catch(() => {});
      signal?.throwIfAborted();
      if (status.signal) onKilled?.({ stage, index }, status.signal);
    }
  }
}

/** In a job that `runLocally` started, calls `onOrphaned` if the sweep dies. The watch keeps the process alive. */
export function watchSweep(onOrphaned: () => void): void {
  if (Deno.env.get("NEARFAR_JOB_ATTACHED")) Deno.stdin.read(new Uint8Array(1)).then(onOrphaned, onOrphaned);
}
