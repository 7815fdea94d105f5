/** A sweep's job, as its tasks are told it. */
import { join, resolve } from "node:path";
import type { EngineOptions } from "../engine/engine.ts";
import { checkJob, READ, refuseIdle, WRITTEN } from "../job/check.ts";
import { checkIsCase, solveSettings } from "../job/bases.ts";
import type { Job, JobSettings } from "../job/job.ts";
import { readJudging } from "../job/request.ts";
import { probeFile } from "../reading/probe.ts";
import { FILES } from "./folder.ts";

/** The settings of `reconstruct`, and where the work is done. The field and the next points go into the folder. */
export interface SweepOptions extends JobSettings, EngineOptions {}

/** Its paths are absolute, since tasks may run elsewhere. Its region is the specification's, if that gives one. */
export async function jobOf(caseFile: string, samples: string[], folder: string, options: SweepOptions): Promise<Job> {
  const { engine: _e, sbatch: _s, throttle: _t, detach: _d, ...rest } = options;
  const { signal: _signal, onProgress: _progress, onWarning: _warning, onNote: _note, ...settings } = rest;
  refuseIdle(settings, ["output", "nextPoints", "currents", "set"], "in a sweep");
  solveSettings(settings);
  await checkIsCase(caseFile);

  for (const name of [...READ, ...WRITTEN, ...probeFile(settings) ? ["probe"] as const : []]) {
    const path = settings[name];
    if (path && typeof path === "string") settings[name] = resolve(path);
  }
  const job: Job = {
    ...settings,
    command: "reconstruct",
    basis: resolve(caseFile),
    samples: samples.map((file) => resolve(file)),
    region: (await readJudging(settings)).region,
  };
  checkJob(inFolder(job, folder));
  return job;
}

/** The job with the outputs that every sweep has. */
export function inFolder(job: Job, folder: string): Job {
  return { ...job, output: join(folder, FILES.field), report: job.report ?? join(folder, FILES.report) };
}

/** These choose the frequencies or judge the band as a whole, and change nothing that is kept of one frequency. */
const OF_THE_BAND = ["frequency", "memory", "report", "title", "limits", "weights", "delayDirection", "table"];

/** The part of the job that is done before the frequencies are gathered. */
export function beforeGathering(job: Job): Job {
  return { ...job, ...Object.fromEntries(OF_THE_BAND.map((name) => [name, undefined])) };
}
