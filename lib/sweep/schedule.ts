import type { Batch } from "../jobs/engine.ts";
import { ALIGN, GATHER, type Stage, type SweepFolder, type SweepJob } from "./folder.ts";
import { isIntact } from "./outputs.ts";

/**
 * The jobs that a sweep still needs. A fit builds its own basis if there is none, so without alignment there is one
 * job a frequency. An alignment needs every basis first, and changes every fit.
 */
export async function schedule(folder: SweepFolder): Promise<Batch<Stage>[]> {
  const { indices } = folder;
  const unfinished = async (stage: "basis" | "fit"): Promise<Batch<Stage>> => {
    const left: number[] = [];
    for (const index of indices) if (!await isDone(folder, { stage, index })) left.push(index);
    return { stage, indices: left };
  };
  const aligned = !folder.manifest.task.settings.align ||
    ((await folder.built()).length === indices.length && await isDone(folder, ALIGN));
  const fits = await unfinished("fit");
  const batches: Batch<Stage>[] = aligned
    ? [fits]
    : [await unfinished("basis"), { stage: "align", indices: [0] }, { stage: "fit", indices }];
  const work = batches.filter(({ indices }) => indices.length > 0);
  if (await isDone(folder, GATHER) && work.length === 0) return [];
  return [...work, { stage: "gather", indices: [0] }];
}

/**
 * The record of a job whose files are damaged is dropped, or the job would take itself for finished. So is that of a
 * failure, or a job that is killed this time would show the last run's reason.
 */
async function isDone(folder: SweepFolder, job: SweepJob): Promise<boolean> {
  const hasFigures = job.stage === "fit" || job.stage === "gather";
  if (hasFigures ? await isIntact(folder, job) : await folder.finished(job)) return true;
  if (await folder.record(job)) await folder.forget(job);
  return false;
}
