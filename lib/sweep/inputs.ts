/** A sweep's inputs, frequency by frequency, with the fingerprints that say whether they have changed. */
import type { BandSet } from "../analysis/missing.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { InputError } from "../common/errors.ts";
import { readInput } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { readCase } from "../formats/case.ts";
import type { TableLayout } from "../formats/field/csv_layout.ts";
import { describeField, readFields } from "../formats/field/read.ts";
import { buildModel, type Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { probeFile } from "../measurement/read.ts";
import { readRatings } from "../measurement/standard.ts";
import { type Channel, EDITION } from "./folder.ts";
import { fitSettings, type Task } from "./settings.ts";

/** The inputs at one frequency. */
export interface ChannelInputs {
  channel: Channel;
  model: Model;
  samplesFile: string;
  /** The names of those in use; one that is undefined if the samples name none. */
  ports: (string | undefined)[];
}

/** The fingerprint of each set of a file, and its frequency and port if the file states them. */
type Contents = { frequency?: number; port?: string; key: string; missing?: BandSet[] }[];

export class SweepInputs {
  private constructor(
    readonly task: Task,
    readonly spec: Case,
    readonly run: RunOptions,
    private readonly contents: Map<string, Contents>,
  ) {}

  /** A case that gives no frequency takes those of the samples. */
  static async open(task: Task, run: RunOptions): Promise<SweepInputs> {
    const contents = new Map<string, Contents>(), { frequency: only } = task.settings;
    for (const file of task.sampleFiles) contents.set(file, await contentsOf(file, task.settings));
    const stated = new Set([...contents.values()].flat().flatMap(({ frequency }) => frequency ?? []));
    if (only !== undefined) stated.add(nearest([...stated], only) ?? only);
    const spec = await readCase(task.caseFile, { ...run, defaultFrequencies: [...stated] });
    return new SweepInputs(task, spec, run, contents);
  }

  /** The sets that the samples name and hold no readings of, at the frequencies and ports that are swept. */
  get emptySets(): BandSet[] {
    const sets = this.task.sampleFiles.flatMap((file) => this.contents.get(file)!);
    const { port: only } = this.task.settings;
    const isSwept = ({ frequency }: BandSet): boolean =>
      frequency === undefined || nearest(this.spec.frequencies, frequency) !== undefined;
    const isFilled = ({ frequency, port }: BandSet): boolean =>
      sets.some((set) => set.port === port && set.frequency === frequency);

    // A sweep of all that the samples hold is meant to have the frequencies that they lack, too.
    const whole = sets.every(isSwept);
    return this.task.sampleFiles.flatMap((file) => this.contents.get(file)![0]?.missing ?? [])
      .filter((set) => (whole || isSwept(set)) && (only ?? set.port) === (set.port ?? only) && !isFilled(set));
  }

  /** Only a file's data at this frequency count, so a band can be extended, or measured again in part. */
  async at(frequency: number): Promise<ChannelInputs> {
    const settings = fitSettings(this.task.settings);
    const model = await buildModel(this.spec, { frequency, ...this.run });
    const samplesFile = this.#samplesAt(frequency), probe = probeFile(settings, model);
    const data = {
      samples: await this.#keyAt(samplesFile, frequency),
      gainStandard: await this.#keyAt(settings.gainStandard, frequency),
      standardGain: await this.#ratingAt(frequency),
      isolated: await this.#keyAt(settings.isolated, frequency),
      reference: await this.#keyAt(settings.reference, frequency),
      probe: probe ? await this.#keyAt(probe, frequency, true) : settings.probe,
      at: settings.at && fingerprint(await readInput(settings.at)),
    };
    const basisKey = fingerprint(solveKey(model, settings), model.scan);
    const fitKey = fingerprint(EDITION, basisKey, { ...settings, ...data });
    const ports = new Set(this.#setsAt(samplesFile, frequency).map(({ port }) => settings.port ?? port));
    return { channel: { frequency, basisKey, fitKey }, model, samplesFile, ports: [...ports] };
  }

  #samplesAt(frequency: number): string {
    const { sampleFiles } = this.task;
    if (sampleFiles.length === 1) return sampleFiles[0];
    const stated = sampleFiles.map((file) =>
      this.contents.get(file)!.map((set) => set.frequency ?? refuseUnlabelled(file))
    );
    const found = nearest(stated.flat(), frequency);
    const holders = sampleFiles.filter((_, i) => stated[i].includes(found!));
    if (holders.length === 1) return holders[0];
    const problem = holders.length === 0 ? "No file of samples holds" : `${holders.join(" and ")} each hold`;
    throw new InputError(`${problem} ${formatFrequency(frequency)}.`, {
      remedy: "Give one scan for each frequency of the case, with all its ports in one file.",
    });
  }

  /** A file that states no frequency serves a whole band only if it is `broadband`, as a probe's pattern may be. */
  async #keyAt(file: string | undefined, frequency: number, broadband = false): Promise<string | undefined> {
    if (file === undefined) return undefined;
    const { settings } = this.task, layout = file === settings.gainStandard ? settings : {};
    if (!this.contents.has(file)) this.contents.set(file, await contentsOf(file, layout));
    const contents = this.contents.get(file)!;
    const single = this.spec.frequencies.length === 1 || settings.frequency !== undefined;
    if (!broadband && !single && contents.some((set) => set.frequency === undefined)) refuseUnlabelled(file);
    // What a file lacks at this frequency may be interpolated from its others.
    const own = this.#setsAt(file, frequency);
    return fingerprint((own.length > 0 ? own : contents).map(({ key }) => key));
  }

  /** Between the standard's own frequencies, its rating at those counts too. */
  async #ratingAt(frequency: number): Promise<unknown> {
    const { gainStandard, standardGain } = this.task.settings;
    if (standardGain === undefined) return undefined;
    const ratings = await readRatings(standardGain, [frequency], this.run);
    const between = typeof standardGain === "string" && this.#setsAt(gainStandard!, frequency).length === 0;
    return between ? await readInput(standardGain) : ratings;
  }

  #setsAt(file: string, frequency: number): Contents {
    return this.contents.get(file)!.filter((set) => sameFrequency(set.frequency ?? frequency, frequency));
  }
}

/** A job may wait in a queue for hours, and must not file new inputs under the fingerprint of the old. */
export function changedInput(): InputError {
  return new InputError("An input changed after the sweep began.", { remedy: "Run the sweep again." });
}

/** The one of these frequencies that is meant by `wanted`, if any. */
export function nearest(frequencies: number[], wanted: number): number | undefined {
  return frequencies.filter((frequency) => sameFrequency(frequency, wanted))
    .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted)).at(0);
}

async function contentsOf(file: string, { columns, grid }: TableLayout = {}): Promise<Contents> {
  try {
    return (await readFields(file, { columns, grid })).map(({ missing, ...field }) => ({
      frequency: field.frequency,
      port: field.port,
      key: fingerprint(field),
      missing,
    }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Modes, and fields that cannot be read without a frequency, count as a whole. A bad file fails again here.
    const { frequencies } = await describeField(file, { columns, grid }), key = fingerprint(await readInput(file));
    return frequencies.length > 0 ? frequencies.map((frequency) => ({ frequency, key })) : [{ key }];
  }
}

function refuseUnlabelled(file: string): never {
  throw new InputError("The file does not say which frequency its data are at.", {
    file,
    remedy: "Add a column frequency_hz; `nearfar convert` writes one, given the option `frequency`.",
  });
}
