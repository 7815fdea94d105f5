import type { Batch } from "../engine/engine.ts";
import { bandLeaders } from "./basis.ts";
import { GATHER, type Stage, type SweepFolder, type SweepTask } from "./folder.ts";
import { isIntact } from "./outputs.ts";

/** The tasks that a sweep still needs. A group that is to be fitted needs every one of its bases. */
export async function schedule(folder: SweepFolder): Promise<Batch<Stage>[]> {
  const bases: number[] = [], groups: number[] = [];
  for (const group of new Set(folder.manifest.channels.flatMap(({ group }) => group ?? []))) {
    const members = folder.membersOf(group);
    if ((await unfitted(folder, members)).length === 0) continue;
    groups.push(group);
    for (const index of members) if (!await isDone(folder, { stage: "basis", index })) bases.push(index);
  }
  if (await isDone(folder, GATHER) && groups.length === 0) return [];

  const batches: Batch<Stage>[] = [
    { stage: "band", indices: bandLeaders(folder, bases) },
    { stage: "basis", indices: bases },
    { stage: "fit", indices: groups },
  ];
  return [...batches.filter(({ indices }) => indices.length > 0), { stage: "gather", indices: [0] }];
}

/** Those of these channels that lack the result of fitting just them together. Any result serves one on its own. */
export async function unfitted(folder: SweepFolder, indices: number[]): Promise<number[]> {
  const together = folder.keyOf(indices), left: number[] = [];
  for (const index of indices) {
    const task: SweepTask = { stage: "fit", index };
    const isSame = !folder.fitsTogether || (await folder.record(task))?.summary.together === together;
    if (!await isDone(folder, task) || !isSame) left.push(index);
  }
  return left;
}

/**
 * The record of a task whose files are damaged is dropped, or the task would take itself for finished. So is that of a
 * failure, or a task that is killed this time would show the last run's reason.
 */
async function isDone(folder: SweepFolder, task: SweepTask): Promise<boolean> {
  if (task.stage === "basis" ? await folder.finished(task) : await isIntact(folder, task)) return true;
  const record = await folder.record(task);
  // That of a basis that was deleted still says which mesh the frequency's result is of.
  if (record && (task.stage !== "basis" || record.failure !== undefined)) await folder.forget(task);
  return false;
}
