/** A sweep's folder is its whole state: what is to be done, and a record of each job that has ended. */
import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { BandSet } from "../analysis/missing.ts";
import { InputError } from "../common/errors.ts";
import { readInput, writeAtomically, writing } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import type { Job } from "../jobs/engine.ts";
import type { Task } from "./settings.ts";

/** One frequency of a sweep. */
export interface Channel {
  /** In Hz. */
  frequency: number;
  /** The fingerprint of everything that the basis depends on. */
  basisKey: string;
  /** The same for the fit, but for the motion that the band's alignment finds. */
  fitKey: string;
  /** Set if its inputs were refused. It then has no jobs. */
  refusal?: string;
  /** The key of a fit to other inputs, which is gathered as it stands but never judged. It then has no jobs. */
  held?: string;
}

/** What a sweep is to do. */
export interface Manifest {
  task: Task;
  channels: Channel[];
  /** What belongs to the band and has no channel or no readings: frequencies that are still to do, and empty sets. */
  absent?: BandSet[];
}

/**
 * Counts the changes in what a fit's figures mean. It is part of each fit's key, so the figures of an earlier edition,
 * whose intervals left out what the scan did not see, are made again and never gathered.
 */
export const EDITION = 2;

/** "basis" and "fit" are done for each channel; "align" and "gather" once, with index 0. */
export const STAGES = ["basis", "align", "fit", "gather"] as const;
export type Stage = typeof STAGES[number];
export type SweepJob = Job<Stage>;

export const ALIGN: SweepJob = { stage: "align", index: 0 };
export const GATHER: SweepJob = { stage: "gather", index: 0 };

/** What a job gives: the names of the files that it wrote, and plain data. */
export interface Product {
  files: string[];
  summary: Record<string, unknown>;
}

/** How a job ended. It counts only while `key` is the fingerprint of the job's present inputs. */
export interface JobRecord {
  key: string;
  /** The size of each file that it wrote, by name. */
  files: Record<string, number>;
  summary: Record<string, unknown>;
  warnings: string[];
  failure?: string;
}

/** The names of the files that jobs write: in a channel's folder, and but for the basis in the sweep's too. */
export const FILES = {
  basis: "model.basis",
  field: "farfield.csv",
  report: "report.html",
  figures: ".figures",
  source: ".source",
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
    const file = join(path, MANIFEST), text = new TextDecoder().decode(await readInput(file));
    try {
      return new SweepFolder(resolve(path), JSON.parse(text));
    } catch (cause) {
      throw new InputError("The file is damaged.", { file, remedy: "Run the sweep again.", cause });
    }
  }

  /** Writes the manifest, where the jobs will read it. */
  async save(): Promise<void> {
    await writeAtomically(join(this.path, MANIFEST), JSON.stringify(this.manifest, null, 2));
  }

  /** The channels that have jobs. */
  get indices(): number[] {
    return this.manifest.channels.flatMap(({ refusal, held }, index) => refusal ?? held ? [] : [index]);
  }

  /** The path of a file that a job writes. */
  file({ stage, index }: SweepJob, name: string): string {
    if (stage === "align" || stage === "gather") return resolve(this.path, name);
    return join(this.path, channelName(this.manifest.channels[index].frequency), name);
  }

  /** How the job ended, if it has run on its present inputs. */
  async record(job: SweepJob): Promise<JobRecord | undefined> {
    const record = await this.lastRecord(job);
    return record && record.key === await this.#key(job) ? record : undefined;
  }

  /** The job's record, if it succeeded on its present inputs and its files are still there. */
  async finished(job: SweepJob): Promise<JobRecord | undefined> {
    const record = await this.record(job);
    if (!record || record.failure !== undefined) return undefined;
    for (const [name, size] of Object.entries(record.files)) {
      if ((await Deno.stat(this.file(job, name)).catch(() => undefined))?.size !== size) return undefined;
    }
    return record;
  }

  /** The channels that have had a basis built: those that the alignment is found from. */
  async built(): Promise<number[]> {
    const built: number[] = [];
    for (const index of this.indices) {
      const record = await this.record({ stage: "basis", index });
      if (record && record.failure === undefined) built.push(index);
    }
    return built;
  }

  /**
   * Does a job unless it is finished. The old record goes first and the new one is written last, so that a job killed
   * at any point is unfinished. `warnings` is the list that the work adds to.
   */
  async perform(job: SweepJob, warnings: string[], work: () => Promise<Product>): Promise<void> {
    if (await this.finished(job)) return;
    await this.forget(job);
    const record: JobRecord = { key: await this.#key(job), files: {}, summary: {}, warnings };
    const write = (): Promise<void> => writeAtomically(this.#recordFile(job), JSON.stringify(record, null, 2));
    try {
      const { files, summary } = await work();
      record.summary = summary;
      for (const name of files) record.files[name] = (await Deno.stat(this.file(job, name))).size;
    } catch (error) {
      if (error instanceof Error && error.name === "AbortError") throw error;
      record.failure = error instanceof Error ? error.message : String(error);
      // The first error says more than a failure to record it would.
      await write().catch(() => {});
      throw error;
    }
    await write();
  }

  /** Makes a job unfinished. */
  async forget(job: SweepJob): Promise<void> {
    const file = this.#recordFile(job);
    await writing(file, () => rm(file, { force: true }));
  }

  /** How the job last ended, on whatever inputs. A damaged record only means that the job is done again. */
  async lastRecord(job: SweepJob): Promise<JobRecord | undefined> {
    const record = await Deno.readTextFile(this.#recordFile(job)).then(JSON.parse).catch(() => undefined);
    return record?.files && record.summary ? { warnings: [], ...record } : undefined;
  }

  #recordFile(job: SweepJob): string {
    return this.file(job, `${job.stage}.json`);
  }

  async #key({ stage, index }: SweepJob): Promise<string> {
    const { channels, task } = this.manifest;
    switch (stage) {
      case "basis":
        return channels[index].basisKey;
      case "align":
        return fingerprint((await this.built()).map((i) => channels[i].fitKey));
      case "fit":
        return channels[index].held ??
          fingerprint(channels[index].fitKey, task.settings.align && await this.#key(ALIGN));
      case "gather": {
        const fits = [];
        for (const index of channels.keys()) fits.push(await this.finished({ stage: "fit", index }));
        return fingerprint(this.manifest, fits);
      }
    }
  }
}
