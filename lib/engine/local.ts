/** The local engine: each job in a process of its own, so that a crash loses that job and no more. */
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { Progress, RunOptions } from "../common/run.ts";
import type { Task } from "./engine.ts";

const ATTACHED = "NEARFAR_JOB_ATTACHED";

/** Starts each line of a job's output that reports its progress. */
const PROGRESS = "progress ";

/** Runs `command` with the job's stage and index appended, and passes its progress on. Says why it failed, if it did. */
export async function runLocally(command: string[], job: Task, run: RunOptions): Promise<string | undefined> {
  const { signal, onProgress } = run;
  signal?.throwIfAborted();
  await using child = new Deno.Command(command[0], {
    args: [...command.slice(1), job.stage, String(job.index)],
    // Nothing is sent. The pipe closes when this process dies, even by SIGKILL, and the job then ends itself.
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    env: { [ATTACHED]: "1" },
    signal,
  }).spawn();
  const complaints = new Response(child.stderr).text();
  for await (const line of createInterface({ input: Readable.from(child.stdout) })) {
    if (line.startsWith(PROGRESS)) onProgress?.(JSON.parse(line.slice(PROGRESS.length)));
  }
  const status = await child.status;
  await child.stdin.close().catch(() => {});
  const said = (await complaints).trim();
  signal?.throwIfAborted();
  if (status.success) return undefined;
  return status.signal ? `The job was ended by ${status.signal}. It may have run out of memory.` : said;
}

/**
 * In a job that `runLocally` started, gives the function that reports progress to the caller, and calls `onOrphaned`
 * if the caller dies. That watch keeps the process alive.
 */
export function attach(print: (line: string) => void, onOrphaned: () => void): RunOptions["onProgress"] {
  if (!Deno.env.get(ATTACHED)) return undefined;
  Deno.stdin.read(new Uint8Array(1)).then(onOrphaned, onOrphaned);
  return (progress: Progress) => print(PROGRESS + JSON.stringify(progress));
}
