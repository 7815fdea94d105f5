/** Submits the jobs of a basis in parts, and collects their result. */
import { join } from "node:path";
import type { BandBasis } from "../basis/band/band.ts";
import { divided, type Span } from "../basis/band/span.ts";
import type { Basis } from "../basis/basis.ts";
import { boxUnknowns } from "../basis/columns.ts";
import { type BasisOptions, basisSettings, planBasis } from "../basis/estimate.ts";
import { loadBasis } from "../basis/file.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import type { Model } from "../geometry/model.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import { memoryShortfall } from "../scatter/options.ts";
import { type BandTask, BandWork, BIND } from "./band_work.ts";
import { type PartJob, Parts, type PartsTask, taskFile, workFolder } from "./basis_parts.ts";
import { type EngineOptions, jobCommand, type Queued } from "./engine.ts";
import { LOCK, lockFolder } from "./lock.ts";
import { type SizedBatch, SlurmQueue } from "./slurm.ts";

const JOIN: PartJob = { stage: "join", index: 0 };

/** Runs whatever is unfinished of the basis at `path`, which is absolute. */
export async function solveOnSlurm(
  path: string,
  model: Model,
  count: number,
  options: BasisOptions & EngineOptions,
): Promise<{ basis?: Basis; queued?: Queued }> {
  const settings = basisSettings(options), memory = checkParts(model, count, options);
  const parts = new Parts(path, { model, settings, parts: count }, options);
  const { result: basis, queued } = await runOnSlurm(path, parts.task, options, {
    result: () => joined(parts),
    ended: () => parts.record(JOIN),
    async batches(): Promise<SizedBatch[]> {
      await parts.checkpoint.tidy();
      return await unfinished(parts, memory, options);
    },
    remove: () => parts.checkpoint.remove(),
  });
  return queued ? { queued } : { basis };
}

/** The same for a band, with a job for each of about `count` runs of its frequencies. */
export async function solveBandOnSlurm(
  path: string,
  whole: Span[],
  count: number,
  options: BasisOptions & EngineOptions,
): Promise<{ band?: BandBasis; queued?: Queued }> {
  const memory = Math.max(...whole.map(({ model }) => checkParts(model, 1, options)));
  const task: BandTask = { spans: divided(whole, count), settings: basisSettings(options) };
  const work = new BandWork(path, task.spans, options);

  const { result: band, queued } = await runOnSlurm(path, task, options, {
    result: () => work.bound(),
    ended: () => work.ended(BIND),
    async batches(): Promise<SizedBatch[]> {
      const spans = { stage: "span", indices: await work.unfinished(), memory };
      return [spans, { stage: BIND.stage, indices: [BIND.index], memory }].filter(({ indices }) => indices.length > 0);
    },
    remove: () => work.remove(),
  });
  return queued ? { queued } : { band };
}

/** What a basis's jobs leave in its folder. */
interface Work<Result> {
  /** What the last job saved, if it has. */
  result(): Promise<Result | undefined>;
  /** How that job ended. */
  ended(): Promise<{ failure?: string; warnings: string[] } | undefined>;
  /** The jobs that are still needed. */
  batches(): Promise<SizedBatch[]>;
  remove(): Promise<void>;
}

/** Takes up the jobs that are in the queue, or else submits those that are needed, and clears away after them. */
async function runOnSlurm<Result>(
  path: string,
  task: PartsTask | BandTask,
  options: EngineOptions,
  work: Work<Result>,
): Promise<{ result?: Result; queued?: Queued }> {
  const folder = workFolder(path), queue = new SlurmQueue(folder, options);
  using lock = new DisposableStack();
  lock.use(await lockFolder(folder, "solve"));

  let queued = await queue.adopt(fingerprint(await loadSnapshot(taskFile(path))) === fingerprint(task));
  if (!queued && !await work.result()) {
    await saveSnapshot(taskFile(path), task);
    queued = await queue.run(jobCommand("basis", path), await work.batches());
  }
  if (queued) return { queued };

  const result = await work.result(), ended = await work.ended();
  if (!result) {
    const reason = ended?.failure ?? "The parts were not joined.";
    throw new Error(`${reason}\nRun it again to take up what is unfinished. The jobs' logs are in ${queue.logs}.`);
  }
  new Set(ended!.warnings).forEach((text) => options.onWarning?.(text));
  lock.dispose();
  for (const name of [taskFile(path), queue.logs, join(folder, LOCK)]) await Deno.remove(name, { recursive: true });
  await work.remove();
  return { result };
}

/** Gives the estimated peak memory of a job, in bytes. The nodes are not limited by this machine's memory. */
function checkParts(model: Model, count: number, options: BasisOptions): number {
  const plan = planBasis(model, { ...options, memory: options.memory ?? Number.MAX_SAFE_INTEGER });
  const shortfall = memoryShortfall(model, plan), most = options.rank ?? 2 * boxUnknowns(model);
  if (shortfall) throw shortfall;
  if (!model.platform) {
    const remedy = "Choose the local engine.";
    throw new InputError("The case has no platform, so there is nothing to solve.", { file: model.file, remedy });
  }
  if (Number.isInteger(count) && count >= 1 && count <= most) return plan.peakMemoryBytes;
  throw new InputError(`The solve cannot be shared among ${count} parts.`, {
    remedy: `Give a whole number from 1 to ${most}, the most right-hand sides that it can have.`,
  });
}

/** The basis, if the file is the one that the last job saved. */
async function joined(parts: Parts): Promise<Basis | undefined> {
  const record = (await parts.record(JOIN))?.record;
  const basis = record && await loadBasis(parts.path).catch(() => undefined);
  return basis && fingerprint(basis.record) === fingerprint(record) ? basis : undefined;
}

/** The jobs to submit. If a join has failed with every part done, a checkpoint is damaged, and each job checks its own. */
async function unfinished(parts: Parts, memory: number, { onNote }: EngineOptions): Promise<SizedBatch[]> {
  let left: PartJob[] = [];
  for (const job of parts.jobs) if (!(await parts.record(job))?.record) left.push(job);
  if (left.length === 0) left = parts.jobs;
  if (left.length < parts.jobs.length) onNote?.(`Resuming the solve that is kept in ${parts.checkpoint.folder}.`);

  const jobs = [...left, JOIN];
  for (const job of jobs) await Deno.remove(parts.recordFile(job)).catch(() => {});
  const batches = Map.groupBy(jobs, ({ stage }) => stage);
  return Array.from(batches, ([stage, those]) => ({ stage, indices: those.map(({ index }) => index), memory }));
}
