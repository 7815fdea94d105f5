/** The Slurm engine: a job array for each stage that has a job a frequency, chained by dependencies. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { fingerprint } from "./fingerprint.ts";
import type { Batch } from "./schedule.ts";

/** The dry run's estimate may be 30 % low, and Slurm kills a job that passes its request. */
const MEMORY_MARGIN = 1.45;
/** For Deno, the libraries and the report, in bytes. */
const MEMORY_FLOOR = 2 ** 30;

export interface SubmitOptions {
  /** The estimated peak memory of the largest job of a batch, in bytes. */
  memoryOf: (batch: Batch) => number;
  /** More arguments for every `sbatch`. They override ours. */
  sbatch?: string[];
}

/** `word` as one word of a POSIX shell, whatever it holds. */
export function shellWord(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The jobs of one sweep folder. They are known by their name, since Slurm uses job numbers again. */
export class SlurmQueue {
  readonly name: string;
  readonly logs: string;

  /** `folder` is an absolute path that the compute nodes see too. */
  constructor(readonly folder: string) {
    this.name = `nearfar-${fingerprint(folder).slice(0, 12)}`;
    this.logs = join(folder, "logs");
  }

  /** Submits `command`, with the stage and the index appended, for each job. Gives one Slurm job number a batch. */
  async submit(command: string[], batches: Batch[], options: SubmitOptions): Promise<string[]> {
    await Deno.mkdir(this.logs, { recursive: true });
    const numbers: string[] = [];
    try {
      for (const batch of batches) {
        const words = [...command, batch.stage].map(shellWord).join(" ");
        const script = `#!/bin/sh\nexec ${words} ${isArray(batch) ? '"$SLURM_ARRAY_TASK_ID"' : 0}\n`;
        const reply = await slurm("sbatch", this.#arguments(batch, numbers.at(-1), options), script);
        // "123", or "123;cluster", after whatever the site's wrapper prints.
        const number = reply.match(/^(\d+)(;.*)?$/m)?.[1];
        if (!number) throw new Error(`sbatch gave no job number. It said: ${reply}`);
        numbers.push(number);
      }
    } catch (error) {
      if (numbers.length > 0) await this.cancel();
      throw error;
    }
    return numbers;
  }

  /** How many of the folder's jobs are waiting or running. */
  async count(): Promise<number> {
    const reply = await slurm("squeue", ["--me", `--name=${this.name}`, "--noheader", "--array", "--format=%i"]);
    return reply.split("\n").filter((line) => /^\d/.test(line)).length;
  }

  /** Returns when no job is left, asking less often as time passes. */
  async wait(run: RunOptions): Promise<void> {
    let most = 1, failures = 0;
    for (let seconds = 0.5;; seconds = Math.min(1.1 * seconds, 30)) {
      try {
        const left = await this.count();
        if (left === 0) return;
        most = Math.max(most, left);
        failures = 0;
        checkpoint(run, "Waiting for Slurm", 1 - left / most);
      } catch (error) {
        // A busy controller times out now and then.
        if (++failures === 10) throw error;
      }
      await sleep(1000 * seconds, undefined, { signal: run.signal });
    }
  }

  async cancel(): Promise<void> {
    await slurm("scancel", [`--user=${Deno.uid()}`, `--name=${this.name}`]);
  }

  #arguments(batch: Batch, after: string | undefined, { memoryOf, sbatch = [] }: SubmitOptions): string[] {
    const megabytes = Math.ceil((MEMORY_MARGIN * memoryOf(batch) + MEMORY_FLOOR) / 2 ** 20);
    // In a log's name % starts a pattern, and a backslash cannot be written. Jobs record their failures anyway.
    const log = `${this.logs.replaceAll("%", "%%")}/${batch.stage}-${isArray(batch) ? "%A_%a" : "%j"}.log`;
    return [
      "--parsable",
      `--chdir=${this.folder}`,
      `--output=${log.includes("\\") ? "/dev/null" : log}`,
      ...(isArray(batch) ? [`--array=${batch.indices.join(",")}`] : []),
      // sbatch refuses --mem together with --mem-per-cpu.
      ...(sbatch.some((word) => /^--mem(=|-per-)/.test(word)) ? [] : [`--mem=${megabytes}M`]),
      ...(after ? [`--dependency=afterany:${after}`] : []),
      ...sbatch,
      `--job-name=${this.name}`,
    ];
  }
}

function isArray({ stage }: Batch): boolean {
  return stage === "basis" || stage === "fit";
}

/** Runs one of Slurm's commands and gives its output. */
async function slurm(program: string, args: string[], input = ""): Promise<string> {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped", stderr: "piped" }).spawn();
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound)) throw cause;
    const remedy = "Run this on a Slurm login node, or use --engine local.";
    throw new InputError(`Slurm's ${program} is not on the PATH.`, { remedy, cause });
  }
  // A command that refuses its arguments closes the pipe unread, and says why below.
  await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { success, stdout, stderr } = await child.output();
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr).trim()}`);
  return new TextDecoder().decode(stdout);
}
