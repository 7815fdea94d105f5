/** The work of each stage of a sweep. Both engines reach it by `nearfar sweep run-job -o DIR STAGE INDEX`. */
import { InputError } from "../common/errors.ts";
import { traced } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import { readCase } from "../formats/case.ts";
import { modeller } from "../geometry/case.ts";
import type { Job, JobOptions } from "../job/job.ts";
import { basesOnMesh, basisOf } from "./basis.ts";
import { fitGroup } from "./fit.ts";
import type { SweepFolder, SweepTask } from "./folder.ts";
import { gather } from "./gather.ts";

/** What a task works in. `run` adds each warning to `warnings`. */
export interface TaskContext {
  folder: SweepFolder;
  run: RunOptions;
  warnings: string[];
  /** How a report words a job's settings. */
  pageFor(job: Job): JobOptions["page"];
}

/** Does a task, unless it is finished. Its warnings and any failure go into its records. */
export function runTask(task: SweepTask, context: TaskContext): Promise<void> {
  const { job: { command: _command, ...options }, inputs = [] } = context.folder.manifest;
  return traced({ command: "sweep", options, inputs }, () => perform(task, context));
}

async function perform(task: SweepTask, context: TaskContext): Promise<void> {
  const { folder, run, warnings } = context, { stage, index } = task;
  const { job, channels: { [index]: channel } } = folder.manifest;
  if (!channel) throw new InputError(`The sweep has no frequency number ${index}.`, { remedy: "They count from 0." });

  if (stage === "fit") return await fitGroup(index, context);
  if (stage === "gather") return await folder.perform(task, warnings, () => gather(context));
  const defaultFrequencies = folder.manifest.channels.map(({ frequency }) => frequency);
  const modelAt = modeller(await readCase(job.basis!, { ...run, defaultFrequencies }), run);
  if (stage === "band") return await basesOnMesh(index, modelAt, context);
  await basisOf(index, await modelAt(channel.frequency, channel.meshedFor), context);
}
