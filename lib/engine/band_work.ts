/**
 * A band's basis while it is built. Each solve is a basis file in the work folder, so a stopped run loses at most one.
 * On Slurm each "span" is a job, and "bind" then writes the band's file.
 */
import { join } from "node:path";
import type { BandBasis } from "../basis/band/band.ts";
import { type SolvedSpan, solveSpan, type Span } from "../basis/band/span.ts";
import { saveBandFile } from "../basis/band/stored.ts";
import type { Basis } from "../basis/basis.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { type BasisSettings, planBasis } from "../basis/estimate.ts";
import { loadBandBasis, saveBasis } from "../basis/file.ts";
import { parseBasis } from "../basis/stored.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency } from "../common/frequency.ts";
import { traced } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import type { Model } from "../geometry/model.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import { memoryShortfall } from "../scatter/options.ts";
import { type HereOptions, solveHere } from "./basis_here.ts";
import { type PartRecord, readTask, workFolder } from "./basis_parts.ts";
import type { Task } from "./engine.ts";
import { LOCK, lockFolder } from "./lock.ts";

export const BAND_STAGES = ["span", "bind"] as const;

export type BandJob = Task<typeof BAND_STAGES[number]>;

export const BIND: BandJob = { stage: "bind", index: 0 };

/** What the jobs are told. */
export interface BandTask {
  spans: Span[];
  settings: BasisSettings;
}

/** How a job ended. A span's has its entries. */
type Ended = PartRecord & Partial<SolvedSpan>;

/** The names of a band's files in its folder, of their drafts, and of their own folders of checkpoints. */
const OURS = /^\.?band-[0-9a-f]{16}\.(basis|ended)(\.work|\.\w+\.part)?$/;

/** The work on the band's file at `path`. */
export class BandWork {
  readonly #folder: string;

  constructor(readonly path: string, readonly spans: Span[], readonly options: HereOptions) {
    this.#folder = workFolder(path);
  }

  static async open(path: string, run: RunOptions): Promise<BandWork> {
    const { spans, settings } = await readTask<BandTask>(path);
    return new BandWork(path, spans, { ...settings, ...run });
  }

  /** Does it all on this machine. */
  async doAll(): Promise<BandBasis> {
    const { protect = (save) => save() } = this.options, solved: SolvedSpan[] = [];
    for (const { model } of this.spans) {
      const shortfall = memoryShortfall(model, planBasis(model, this.options));
      if (shortfall) throw shortfall;
    }

    using lock = new DisposableStack();
    lock.use(await lockFolder(this.#folder, "solve"));
    for (const span of this.spans) solved.push(await this.#solveSpan(span));
    await protect(async () => {
      await saveBandFile(this.path, solved, (frequency) => this.#fileAt(frequency));
      lock.dispose();
      await Deno.remove(join(this.#folder, LOCK));
      await this.remove();
    });
    return await this.#load();
  }

  /** Does a job, and records how it ended. `warnings` is the list that the options add to. */
  async perform(job: BandJob, warnings: string[]): Promise<void> {
    try {
      const made = await (job.stage === "bind" ? this.#bind(warnings) : this.#solveSpan(this.spans[job.index]));
      await saveSnapshot(this.#endedFile(job), { ...made, warnings });
    } catch (error) {
      await saveSnapshot(this.#endedFile(job), { failure: (error as Error).message, warnings }).catch(() => {});
      throw error;
    }
  }

  ended(job: BandJob): Promise<Ended | undefined> {
    return loadSnapshot(this.#endedFile(job));
  }

  /** The spans that still need a job. What their last jobs and the last binding said is forgotten. */
  async unfinished(): Promise<number[]> {
    const left: BandJob[] = [];
    for (const index of this.spans.keys()) {
      const { entries } = await this.ended({ stage: "span", index }) ?? {};
      if (!entries || !await this.#areKept(entries)) left.push({ stage: "span", index });
    }
    for (const job of [...left, BIND]) await Deno.remove(this.#endedFile(job)).catch(() => {});
    return left.map(({ index }) => index);
  }

  /** The band, if the file is the one that the last job saved. */
  async bound(): Promise<BandBasis | undefined> {
    const { record } = await this.ended(BIND) ?? {};
    const band = record && await this.#load().catch(() => undefined);
    return band && fingerprint(band.record.seconds) === fingerprint(record!.seconds) ? band : undefined;
  }

  /** Removes the files of every band, and the folder if nothing else is in it. */
  async remove(): Promise<void> {
    for (const { name } of await Array.fromAsync(Deno.readDir(this.#folder))) {
      if (OURS.test(name)) await Deno.remove(join(this.#folder, name), { recursive: true });
    }
    await Deno.remove(this.#folder).catch(() => {});
  }

  /** What was just written is no input of the run. */
  #load(): Promise<BandBasis> {
    return traced({ inputs: [] }, () => loadBandBasis(this.path));
  }

  #solveSpan(span: Span): Promise<SolvedSpan> {
    return solveSpan(span, async (model) => {
      const file = this.#fileAt(model.frequency), kept = await this.#kept(model.frequency);
      this.options.onNote?.(`${formatFrequency(model.frequency)}: ${kept ? "solved by an earlier run" : "solving"}`);
      if (!kept) return await solveHere(file, model, this.options);

      // The currents still hold if the case's [scan] has changed.
      const basis = { ...kept, model };
      await saveBasis(file, basis);
      return basis;
    }, this.options);
  }

  async #bind(warnings: string[]): Promise<Pick<Ended, "record">> {
    const solved: SolvedSpan[] = [];
    for (const index of this.spans.keys()) {
      const name = `Part ${index + 1} of ${this.spans.length}`, ended = await this.ended({ stage: "span", index });
      if (!ended) throw new Error(`${name} did not finish. It may have run out of memory or time.`);
      if (ended.failure !== undefined) throw new Error(`${name} failed: ${ended.failure}`);
      if (!await this.#areKept(ended.entries!)) throw new Error(`${name} has a solve that is missing or damaged.`);
      solved.push(ended as SolvedSpan);
      warnings.push(...ended.warnings);
    }
    return { record: await saveBandFile(this.path, solved, (frequency) => this.#fileAt(frequency)) };
  }

  async #areKept(entries: SolvedSpan["entries"]): Promise<boolean> {
    for (const { frequency, blend } of entries) if (!blend && !await this.#kept(frequency)) return false;
    return true;
  }

  /** A solve's basis, if its file is there and whole. */
  #kept(frequency: number): Promise<Basis | undefined> {
    return Deno.readFile(this.#fileAt(frequency)).then(parseBasis).catch(() => undefined);
  }

  /** A file is named by all that it depends on, so that no other band can take it for its own. */
  #fileAt(frequency: number): string {
    const { model } = this.spans.find(({ frequencies }) => frequencies.includes(frequency))!;
    return join(this.#folder, `band-${solveKey({ ...model, frequency }, this.options).slice(0, 16)}.basis`);
  }

  #endedFile({ stage, index }: BandJob): string {
    const keyOf = (model: Model): unknown[] => [solveKey(model, this.options), model.scan, model.sources];
    const spans = stage === "bind" ? this.spans : [this.spans[index]];
    const key = fingerprint(stage, spans.map(({ model, frequencies }) => [keyOf(model), frequencies]));
    return join(this.#folder, `band-${key.slice(0, 16)}.ended`);
  }
}
