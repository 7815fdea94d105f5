import type { RunOptions } from "../common/run.ts";
import type { Study } from "../study/result.ts";
import { checkJob } from "./check.ts";
import { deliver, type JobResult } from "./deliver.ts";
import { findFields } from "./find.ts";
import type { Job, JobOptions } from "./job.ts";
import { readInputs } from "./read.ts";
import { runStudy } from "./study.ts";

/** Runs a study, and gives its errors against the sampling step. */
export function runJob(job: Job & { command: "study" }, options?: JobOptions): Promise<Study>;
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
export function runJob(job: Job, options?: JobOptions): Promise<JobResult>;
export async function runJob(job: Job, options: JobOptions = {}): Promise<JobResult | Study> {
  checkJob(job);
  const { run, warnings } = collecting(options);
  const watched = { ...options, ...run, page: { warnings, ...options.page } };

  const inputs = await readInputs(job, run);
  if (job.command === "study") return await runStudy(job, inputs, watched);
  return await deliver(job, inputs, await findFields(job, inputs, run), watched);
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
