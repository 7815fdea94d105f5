/** The Slurm engine: job arrays for each batch, chained by dependencies. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../common/errors.ts";
import { writeAtomically } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { checkpoint } from "../common/run.ts";
import type { Batch, EngineOptions, Queued } from "./engine.ts";
import {
  asRanges,
  type JobArray,
  joinDependencies,
  shellWord,
  sortArguments,
  splitArrays,
  type UserArguments,
} from "./sbatch.ts";
import { arrayLimit, slurm } from "./slurm_client.ts";

/** The dry run's estimate may be 30 % low, and Slurm kills a job that passes its request. */
const MEMORY_MARGIN = 1.45;
/** For Deno, the libraries and the report, in bytes. */
const MEMORY_FLOOR = 2 ** 30;

/** A batch, with the estimated peak memory of its largest job in bytes. */
export type SizedBatch = Batch & { memory: number };

/** The jobs of one folder. They are known by their name, since Slurm uses job numbers again. */
export class SlurmQueue {
  readonly name: string;
  readonly logs: string;
  readonly #user: UserArguments;
  /** Holds the name of the cluster that took the jobs, if sbatch gave one. */
  readonly #clusterFile: string;

  /** `folder` is an absolute path that the compute nodes see too. */
  constructor(readonly folder: string, readonly options: EngineOptions) {
    this.name = `nearfar-${fingerprint(folder).slice(0, 12)}`;
    this.logs = join(folder, "logs");
    this.#user = sortArguments(options.sbatch ?? []);
    this.#clusterFile = join(this.logs, "cluster");
  }

  /**
   * Takes up the jobs that an earlier call left in the queue, if they have the same inputs: it waits for them, or if
   * detached gives them.
   */
  async adopt(sameInputs: boolean): Promise<Queued | undefined> {
    if (await this.#count() === 0) return undefined;
    if (!sameInputs) {
      throw new InputError("Jobs with other inputs are still in the queue for this output.", {
        file: this.folder,
        remedy: `Wait for them, or cancel them with: ${["scancel", ...await this.#ours()].join(" ")}`,
      });
    }
    this.options.onNote?.("The jobs of an earlier run are still in the queue.");
    return await this.#follow([]);
  }

  /** Submits `command`, with the stage and the index appended, for each job. It waits for them, or if detached gives them. */
  async run(command: string[], batches: SizedBatch[]): Promise<Queued | undefined> {
    if (batches.length === 0) return undefined;
    await writeAtomically(this.#clusterFile, "");
    const limit = await arrayLimit(await this.#where()), jobs: string[] = [];
    try {
      let after: string[] = [];
      for (const batch of batches) {
        const first = jobs.length;
        for (const array of splitArrays(batch.indices, limit)) {
          this.options.signal?.throwIfAborted();
          // A throttle holds within one array, so the arrays then take turns.
          jobs.push(await this.#submit(command, batch, array, this.options.throttle ? jobs.slice(-1) : after));
        }
        after = jobs.slice(first);
      }
    } catch (error) {
      if (jobs.length > 0) await this.#cancel();
      throw error;
    }
    this.options.onNote?.(`Submitted Slurm jobs ${jobs.join(", ")}; their logs go to ${this.logs}.`);
    return await this.#follow(jobs);
  }

  async #submit(command: string[], batch: SizedBatch, { offset, tasks }: JobArray, after: string[]): Promise<string> {
    const { throttle } = this.options, isArray = tasks.at(-1)! > 0;
    const index = isArray ? `$((SLURM_ARRAY_TASK_ID + ${offset}))` : offset;
    const script = `#!/bin/sh\nexec ${[...command, batch.stage].map(shellWord).join(" ")} ${index}\n`;
    // In a log's name % starts a pattern, and a backslash cannot be written. Jobs record their failures anyway.
    const log = `${this.logs.replaceAll("%", "%%")}/${batch.stage}-${isArray ? "%A_%a" : "%j"}.log`;
    const megabytes = Math.ceil((MEMORY_MARGIN * batch.memory + MEMORY_FLOOR) / 2 ** 20);
    const dependency = joinDependencies(after, this.#user.dependency);
    const reply = await slurm("sbatch", [
      "--parsable",
      `--job-name=${this.name}`,
      `--chdir=${this.folder}`,
      `--output=${log.includes("\\") ? "/dev/null" : log}`,
      ...isArray ? [`--array=${asRanges(tasks)}${throttle ? `%${throttle}` : ""}`] : [],
      ...this.#user.memory ? [] : [`--mem=${megabytes}M`],
      // Otherwise a dependency that can no longer be met leaves the job waiting for ever.
      ...dependency ? [`--dependency=${dependency}`, "--kill-on-invalid-dep=yes"] : [],
      ...await this.#where(),
      ...this.#user.rest,
    ], script);

    // "123", or "123;cluster", after whatever the site's wrapper prints.
    const [, number, cluster] = reply.match(/^(\d+)(?:;(.*))?$/m) ?? [];
    if (!number) throw new Error(`sbatch gave no job number. It said: ${reply}`);
    if (cluster) await writeAtomically(this.#clusterFile, cluster);
    return number;
  }

  /** An abort cancels the jobs. */
  async #follow(jobs: string[]): Promise<Queued | undefined> {
    if (this.options.detach) return { jobs, name: this.name, logs: this.logs };
    try {
      await this.#wait();
    } finally {
      if (this.options.signal?.aborted) await this.#cancel();
    }
  }

  /** Returns when no job is left, asking less often as time passes. */
  async #wait(): Promise<void> {
    let most = 1, failures = 0;
    for (let seconds = 0.5;; seconds = Math.min(1.1 * seconds, 30)) {
      try {
        const left = await this.#count();
        if (left === 0) return;
        most = Math.max(most, left);
        failures = 0;
        checkpoint(this.options, "Waiting for Slurm", 1 - left / most);
      } catch (error) {
        // A busy controller times out now and then.
        if (++failures === 10) throw error;
      }
      await sleep(1000 * seconds, undefined, { signal: this.options.signal });
    }
  }

  /** How many of the folder's jobs are waiting or running, in hidden partitions too. */
  async #count(): Promise<number> {
    const reply = await slurm("squeue", [
      ...await this.#ours(),
      "--me",
      "--all",
      "--noheader",
      "--array",
      "--format=%i",
    ]);
    return reply.split("\n").filter((line) => /^\d/.test(line)).length;
  }

  async #cancel(): Promise<void> {
    await slurm("scancel", [...await this.#ours(), `--user=${Deno.uid()}`]);
  }

  async #ours(): Promise<string[]> {
    return [...await this.#where(), `--name=${this.name}`];
  }

  /** Task numbers mean nothing on another cluster, so all goes to the one that took the first job. */
  async #where(): Promise<string[]> {
    const clusters = await Deno.readTextFile(this.#clusterFile).catch(() => "") || this.#user.clusters;
    return clusters ? [`--clusters=${clusters}`] : [];
  }
}
