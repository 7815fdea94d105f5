/** A sweep's job, as its tasks are told it. */
import { join, resolve } from "node:path";
import { refuseIdle } from "../common/errors.ts";
import type { EngineOptions } from "../engine/engine.ts";
import { checkJob } from "../job/check.ts";
import { withPaths } from "../job/files.ts";
import { solveSettings } from "../job/bases.ts";
import type { Job, JobSettings } from "../job/job.ts";
import { FILES } from "./folder.ts";

/** The settings of `reconstruct`, and where the work is done. The field and the next points go into the folder. */
export interface SweepOptions extends JobSettings, EngineOptions {}

/** Its paths are absolute, since tasks may run elsewhere. */
export function jobOf(caseFile: string, samples: string[], folder: string, options: SweepOptions): Job {
  const { engine: _e, sbatch: _s, throttle: _t, detach: _d, ...rest } = options;
  const { signal: _signal, onProgress: _progress, onWarning: _warning, onNote: _note, ...settings } = rest;
  refuseIdle(settings, ["output", "nextPoints", "currents", "set"], "in a sweep");
  solveSettings(settings);

  const job = withPaths<Job>(
    { ...settings, command: "reconstruct", basis: caseFile, samples },
    (path) => resolve(path),
  );
  checkJob(inFolder(job, folder));
  return job;
}

/** The job with the outputs that every sweep has. */
export function inFolder(job: Job, folder: string): Job {
  return { ...job, output: join(folder, FILES.field), report: job.report ?? join(folder, FILES.report) };
}

/** These choose the frequencies or judge the band as a whole, and change nothing that is kept of one frequency. */
const OF_THE_BAND = [
  "frequency",
  "memory",
  "report",
  "title",
  "label",
  "saveJob",
  "limits",
  "weights",
  "delayDirection",
  "table",
  "figures",
];

/** The part of the job that is done before the frequencies are gathered. */
export function beforeGathering(job: Job): Job {
  return { ...job, ...Object.fromEntries(OF_THE_BAND.map((name) => [name, undefined])) };
}
