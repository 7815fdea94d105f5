/** A sweep's folder is its whole state: what is to be done, and a record of each task that has ended. */
import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { BandSet } from "../analysis/missing.ts";
import { InputError } from "../common/errors.ts";
import { readInput, writeAtomically, writing } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { type InputFile, traced } from "../common/provenance.ts";
import type { Task } from "../engine/engine.ts";
import type { Job } from "../job/job.ts";

/** One frequency of a sweep. */
export interface Channel {
  /** In Hz. */
  frequency: number;
  /** The frequency that its meshes are sized for. */
  meshedFor?: number;
  /** The fingerprint of everything that the basis depends on. */
  basisKey: string;
  /** The same for the fit, but for the frequencies that it is fitted with. */
  fitKey: string;
  /** The index of the first of the channels that are fitted together with it. Absent if it has no tasks. */
  group?: number;
  /** Set if its inputs were refused. */
  refusal?: string;
  /** The key of a fit to other inputs, which is gathered as it stands but never judged. */
  held?: string;
}

/** What a sweep is to do. */
export interface Manifest {
  job: Job;
  /** All that the sweep read, for its reports. */
  inputs?: InputFile[];
  /** The fingerprint of its specification. */
  limitsKey?: string;
  channels: Channel[];
  /** What belongs to the band and has no channel or no readings: frequencies that are still to do, and empty sets. */
  absent?: BandSet[];
}

/**
 * Counts the changes in how a fit is made and in what its figures mean. It is part of each fit's key, so the results of
 * an earlier edition are made again and never gathered.
 */
export const EDITION = 4;

/**
 * A basis is a task for each channel, unless "band" has first done all those on one mesh. A fit is one for each group.
 * Both have a record for each channel.
 */
export const STAGES = ["band", "basis", "fit", "gather"] as const;
export type Stage = typeof STAGES[number];
export type SweepTask = Task<Stage>;

export const GATHER: SweepTask = { stage: "gather", index: 0 };

/** What a task gives: the names of the files that it wrote, and plain data. */
export interface Product {
  files: string[];
  summary: Record<string, unknown>;
}

/** How a task ended. It counts only while `key` is the fingerprint of the task's present inputs. */
export interface TaskRecord {
  key: string;
  /** The size of each file that it wrote, by name. */
  files: Record<string, number>;
  summary: Record<string, unknown>;
  warnings: string[];
  failure?: string;
}

/** The names of the files that tasks write: in a channel's folder, and but for the basis in the sweep's too. */
export const FILES = {
  basis: "model.basis",
  field: "farfield.csv",
  report: "report.html",
  figures: ".figures",
  source: ".source",
  components: ".components.csv",
} as const;

const MANIFEST = "sweep.json";

/** The name of a frequency's folder, such as "3.5GHz". */
function channelName(frequency: number): string {
  return `${Number((frequency / 1e9).toPrecision(12))}GHz`;
}

export class SweepFolder {
  /** `path` is absolute. */
  constructor(readonly path: string, readonly manifest: Manifest) {}

  static async open(path: string): Promise<SweepFolder> {
    // The manifest is no input of a result.
    const file = join(path, MANIFEST);
    const text = new TextDecoder().decode(await traced({ inputs: [] }, () => readInput(file)));
    try {
      return new SweepFolder(resolve(path), JSON.parse(text));
    } catch (cause) {
      throw new InputError("The file is damaged.", { file, remedy: "Run the sweep again.", cause });
    }
  }

  /** A folder as it would be with one frequency alone, to read that frequency's records from. */
  static at(path: string, job: Job, channel: Partial<Channel> & { frequency: number }): SweepFolder {
    return new SweepFolder(path, { job, channels: [{ basisKey: "", fitKey: "", ...channel }] });
  }

  /** Writes the manifest, where the tasks will read it. */
  async save(): Promise<void> {
    await writeAtomically(join(this.path, MANIFEST), JSON.stringify(this.manifest, null, 2));
  }

  /** A sweep of one frequency fits it alone, unless it must share the band's motion. */
  get fitsTogether(): boolean {
    return this.manifest.job.frequency === undefined || this.manifest.job.align === true;
  }

  /** The channels of a group. */
  membersOf(group: number): number[] {
    return this.manifest.channels.flatMap((channel, index) => channel.group === group ? index : []);
  }

  /** The fingerprint of all that a fit of these channels together depends on. */
  keyOf(indices: number[]): string {
    return fingerprint(indices.map((index) => this.manifest.channels[index].fitKey));
  }

  /** The path of a file that a task writes. */
  file({ stage, index }: SweepTask, name: string): string {
    if (stage === "gather") return resolve(this.path, name);
    return join(this.path, channelName(this.manifest.channels[index].frequency), name);
  }

  /** How the task ended, if it has run on its present inputs. */
  async record(task: SweepTask): Promise<TaskRecord | undefined> {
    const record = await this.lastRecord(task);
    return record && record.key === await this.#key(task) ? record : undefined;
  }

  /** The task's record, if it succeeded on its present inputs and its files are still there. */
  async finished(task: SweepTask): Promise<TaskRecord | undefined> {
    const record = await this.record(task);
    if (!record || record.failure !== undefined) return undefined;
    for (const [name, size] of Object.entries(record.files)) {
      if ((await Deno.stat(this.file(task, name)).catch(() => undefined))?.size !== size) return undefined;
    }
    return record;
  }

  /**
   * Does a task unless it is finished. The old record goes first and the new one is written last, so that a task killed
   * at any point is unfinished. `warnings` is the list that the work adds to.
   */
  async perform(task: SweepTask, warnings: string[], work: () => Promise<Product>): Promise<void> {
    if (await this.finished(task)) return;
    await this.forget(task);
    const record: TaskRecord = { key: await this.#key(task), files: {}, summary: {}, warnings };
    const write = (): Promise<void> => writeAtomically(this.#recordFile(task), JSON.stringify(record, null, 2));
    try {
      const { files, summary } = await work();
      record.summary = summary;
      for (const name of files) record.files[name] = (await Deno.stat(this.file(task, name))).size;
    } catch (error) {
      if (isAbort(error)) throw error;
      record.failure = error instanceof Error ? error.message : String(error);
      // The first error says more than a failure to record it would.
      await write().catch(() => {});
      throw error;
    }
    await write();
  }

  /** Makes a task unfinished. */
  async forget(task: SweepTask): Promise<void> {
    const file = this.#recordFile(task);
    await writing(file, () => rm(file, { force: true }));
  }

  /** How the task last ended, on whatever inputs. A damaged record only means that the task is done again. */
  async lastRecord(task: SweepTask): Promise<TaskRecord | undefined> {
    const record = await Deno.readTextFile(this.#recordFile(task)).then(JSON.parse).catch(() => undefined);
    return record?.files && record.summary ? { warnings: [], ...record } : undefined;
  }

  #recordFile(task: SweepTask): string {
    return this.file(task, `${task.stage}.json`);
  }

  async #key({ stage, index }: SweepTask): Promise<string> {
    const { channels } = this.manifest;
    if (stage === "basis") return channels[index].basisKey;
    if (stage === "fit") return channels[index].held ?? channels[index].fitKey;

    const fits = [];
    for (const index of channels.keys()) fits.push(await this.finished({ stage: "fit", index }));
    return fingerprint(this.manifest, fits);
  }
}

export function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === "AbortError";
}

/** A task may wait in a queue for hours, and must not file new inputs under the fingerprint of the old. */
export function changedInput(): InputError {
  return new InputError("An input changed after the sweep began.", { remedy: "Run the sweep again." });
}
