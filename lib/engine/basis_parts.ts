/**
 * The jobs of a basis in parts. "fields" reduces the incident fields, each "solve" finds the currents of its share of
 * them, and "join" saves the basis. They meet only through the files of one checkpoint.
 */
import { join } from "node:path";
import { solveBasis } from "../basis/build.ts";
import { Checkpoint } from "../basis/checkpoint.ts";
import { type BasisRecord, sumOfRecords } from "../basis/basis.ts";
import type { BasisSettings } from "../basis/estimate.ts";
import { saveBasis } from "../basis/file.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import type { RunOptions } from "../common/run.ts";
import type { Model } from "../geometry/model.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import type { Task } from "./engine.ts";

export const PART_STAGES = ["fields", "solve", "join"] as const;

export type PartJob = Task<typeof PART_STAGES[number]>;

/** What the jobs are told. */
export interface PartsTask {
  model: Model;
  settings: BasisSettings;
  parts: number;
}

/** How a job ended. */
export interface PartRecord {
  /** Of its own work; of the whole basis for "join". */
  record?: BasisRecord;
  failure?: string;
  warnings: string[];
}

/** The folder that holds the checkpoints of a basis file. */
export function workFolder(path: string): string {
  return `${path}.work`;
}

export function taskFile(path: string): string {
  return join(workFolder(path), "task");
}

/** What the jobs of the basis file at `path` were told. */
export async function readTask<Told>(path: string): Promise<Told> {
  const task = await loadSnapshot<Told>(taskFile(path));
  if (task) return task;
  throw new InputError("The file is missing or damaged.", { file: taskFile(path), remedy: "Build the basis again." });
}

/** The work on the basis file at `path`. */
export class Parts {
  readonly checkpoint: Checkpoint;

  constructor(readonly path: string, readonly task: PartsTask, readonly run: RunOptions = {}) {
    this.checkpoint = new Checkpoint(workFolder(path), task.model, { ...task.settings, ...run, shared: true });
  }

  static async open(path: string, run: RunOptions): Promise<Parts> {
    return new Parts(path, await readTask(path), run);
  }

  /** Those that "join" needs. */
  get jobs(): PartJob[] {
    const solves = Array.from({ length: this.task.parts }, (_, index): PartJob => ({ stage: "solve", index }));
    return [{ stage: "fields", index: 0 }, ...solves];
  }

  recordFile({ stage, index }: PartJob): string {
    const { parts, model } = this.task;
    return this.checkpoint.file(`${stage}-${index}-${fingerprint(parts, model.scan, model.sources).slice(0, 8)}`);
  }

  record(job: PartJob): Promise<PartRecord | undefined> {
    return loadSnapshot(this.recordFile(job));
  }

  /** Does a job, and records how it ended. `warnings` is the list that `run` adds to. */
  async perform(job: PartJob, warnings: string[]): Promise<void> {
    try {
      const record = await (job.stage === "join" ? this.#join(warnings) : this.#solve(job));
      await saveSnapshot(this.recordFile(job), { record, warnings });
    } catch (error) {
      await saveSnapshot(this.recordFile(job), { failure: (error as Error).message, warnings }).catch(() => {});
      throw error;
    }
  }

  async #solve({ stage, index }: PartJob): Promise<BasisRecord> {
    const { model, settings, parts } = this.task;
    // Each part would otherwise find singular vectors of its own.
    if (stage === "solve") await this.#recordsOf(this.jobs.slice(0, 1));
    const share = stage === "solve" ? { index, parts } : "none";
    return (await solveBasis(model, { ...settings, ...this.run }, this.checkpoint, share)).record;
  }

  async #join(warnings: string[]): Promise<BasisRecord> {
    const { model, settings } = this.task, ended = await this.#recordsOf(this.jobs);
    const basis = await solveBasis(model, { ...settings, ...this.run }, this.checkpoint, "kept");
    const record = sumOfRecords(ended[1].record!, ended.map(({ record }) => record!));
    await saveBasis(this.path, { ...basis, record });
    await this.checkpoint.remove();
    warnings.push(...ended.flatMap((each) => each.warnings));
    return record;
  }

  /** Throws unless all these jobs have succeeded. */
  async #recordsOf(jobs: PartJob[]): Promise<PartRecord[]> {
    const records: PartRecord[] = [];
    for (const job of jobs) {
      const ended = await this.record(job);
      const name = job.stage === "solve" ? `Part ${job.index + 1} of ${this.task.parts}` : "The incident fields' job";
      if (!ended) throw new Error(`${name} did not finish. It may have run out of memory or time.`);
      if (ended.failure !== undefined) throw new Error(`${name} failed: ${ended.failure}`);
      records.push(ended);
    }
    return records;
  }
}
