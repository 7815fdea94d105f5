import { type Provenance, traced } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import type { Study } from "../study/result.ts";
import { checkJob } from "./check.ts";
import { deliver, type JobResult } from "./deliver.ts";
import { findFields } from "./find.ts";
import type { Job, JobOptions } from "./job.ts";
import { readInputs } from "./read.ts";

/** What a job's result has beside its findings. */
export interface Traced {
  /** The version, the settings, and each file that was read with its SHA-256. */
  provenance: Provenance;
}

/** Runs a study, and gives its errors against the sampling step. */
export function runJob(job: Job & { command: "study" }, options?: JobOptions): Promise<Study & Traced>;
/**
 * Does what a command does, at every frequency and port: reads, fits or transforms, calibrates, judges and writes. All
 * that the job names is checked before the long work.
 *
 * @param job The command, its paths, and its options in camel case. It writes only the files that it names.
 * @param options For progress, warnings and cancellation.
 * @returns Each field, and the band's figures with the verdict on any limits.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { runJob } from "nearfar";
 *
 * const { band } = await runJob({ command: "reconstruct", basis: "band.toml", samples: "band.csv" });
 * assert.deepEqual(band.results.map(({ frequency }) => frequency), [2.8e9, 3e9, 3.2e9]);
 * ```
 */
export function runJob(job: Job, options?: JobOptions): Promise<JobResult & Traced>;
export async function runJob(job: Job, options: JobOptions = {}): Promise<(JobResult | Study) & Traced> {
  checkJob(job);
  const { run, warnings } = collecting(options);
  const watched = { ...options, ...run, page: { warnings, ...options.page } };

  return await recorded(job, async () => {
    const inputs = await readInputs(job, run);
    if (job.command === "study") return await (await import("./study.ts")).runStudy(job, inputs, watched);
    return await deliver(job, inputs, await findFields(job, inputs, run), watched);
  });
}

/** Does a job's work with a record of what it reads, and then saves the job if asked to. A sweep has a `folder`. */
export function recorded<Result>(
  job: Job,
  work: (record: () => Provenance) => Promise<Result>,
  folder?: string,
): Promise<Result & Traced> {
  const { command, ...options } = job;
  return traced({ command: folder ? "sweep" : command, options }, async (record) => {
    const result = { ...await work(record), provenance: record() };
    if (job.saveJob) await (await import("./saved.ts")).saveJob(job, result.provenance, folder);
    return result;
  });
}

/** Passes each distinct warning on once, and lists it. */
export function collecting(
  { signal, onProgress, onWarning: passOn }: RunOptions,
): { run: RunOptions & { onWarning(text: string): void }; warnings: string[] } {
  const warnings: string[] = [];
  const onWarning = (text: string): void => {
    if (warnings.includes(text)) return;
    warnings.push(text);
    passOn?.(text);
  };
  return { run: { signal, onProgress, onWarning }, warnings };
}
