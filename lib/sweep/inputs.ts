/** A sweep's inputs, frequency by frequency, with the fingerprints that say whether they have changed. */
import type { BandOptions } from "../analysis/band.ts";
import type { BandSet } from "../analysis/missing.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { InputError } from "../common/errors.ts";
import { readInput } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { nearestFrequency, sameFrequency } from "../common/frequency.ts";
import { traced } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import { readCase } from "../formats/case.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { type FileLayout, layoutFor } from "../formats/field/layout.ts";
import { describeField, readFields } from "../formats/field/read.ts";
import { type Case, modeller } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { meshFrequency } from "../geometry/structure.ts";
import { filesOf, withPaths } from "../job/files.ts";
import type { Job, JobSettings } from "../job/job.ts";
import { type Inputs, withModels } from "../job/read.ts";
import { readJudging } from "../job/request.ts";
import { folderLayout, holderOf, layoutOfSamples, readScanOf, refuseUnlabelled, type Stated } from "../job/scan.ts";
import { probeFile } from "../reading/probe.ts";
import { readRatings } from "../reading/standard.ts";
import { FEWEST_FREQUENCIES } from "../room/room.ts";
import { basisKey } from "./basis.ts";
import { type Channel, EDITION, FILES, SweepFolder } from "./folder.ts";
import { beforeGathering } from "./settings.ts";

/** The inputs at one frequency. */
export interface ChannelInputs {
  channel: Channel;
  model: Model;
  /** How many there are, over all its ports. */
  readings: number;
  /** The names of those in use; one that is undefined if the samples name none. */
  ports: (string | undefined)[];
}

/** The fingerprint of each set of a file, and its frequency and port if the file states them. */
type Contents = { frequency?: number; port?: string; key: string; readings?: number; missing?: BandSet[] }[];

export class SweepInputs {
  readonly #modelAt: ReturnType<typeof modeller>;
  readonly #wholeKeys = new Map<string, string>();

  private constructor(
    readonly folder: string,
    readonly job: Job,
    readonly spec: Case,
    readonly run: RunOptions,
    private readonly contents: Map<string, Contents>,
    private readonly stated: Stated,
    /** A specification is judged when the band is gathered, but its regions are needed at each frequency. */
    private readonly regions: Pick<BandOptions, "region" | "regions">,
  ) {
    this.#modelAt = modeller(spec, run);
  }

  /** A case that gives no frequency takes those of the samples. */
  static async open(folder: string, job: Job, run: RunOptions): Promise<SweepInputs> {
    const contents = new Map<string, Contents>(), stated: Stated = new Map();
    for (const file of [job.samples].flat()) {
      contents.set(file, await contentsOf(file, await layoutOfSamples(file, job)));
      stated.set(file, frequenciesOf(contents.get(file)!));
    }
    const measured = new Set([...stated.values()].flat()), { frequency: only } = job;
    if (only !== undefined) measured.add(nearestFrequency([...measured], only) ?? only);
    const spec = await readCase(job.basis!, { ...run, defaultFrequencies: [...measured] });
    const { region, regions } = await readJudging(job);
    return new SweepInputs(folder, job, spec, run, contents, stated, { region, regions });
  }

  get #files(): string[] {
    return [this.job.samples].flat();
  }

  /** The sets that the samples name and hold no readings of, at the frequencies and ports that are swept. */
  get emptySets(): BandSet[] {
    const sets = this.#files.flatMap((file) => this.contents.get(file)!);
    const { port: only } = this.job;
    const isSwept = ({ frequency }: BandSet): boolean =>
      frequency === undefined || nearestFrequency(this.spec.frequencies, frequency) !== undefined;
    const isFilled = ({ frequency, port }: BandSet): boolean =>
      sets.some((set) => set.port === port && set.frequency === frequency);

    // A sweep of all that the samples hold is meant to have the frequencies that they lack, too.
    const whole = sets.every(isSwept);
    return this.#files.flatMap((file) => this.contents.get(file)![0]?.missing ?? [])
      .filter((set) => (whole || isSwept(set)) && (only ?? set.port) === (set.port ?? only) && !isFilled(set));
  }

  /** Only a file's data at this frequency count, so that what was found from them can be told to be stale. */
  async at(frequency: number, meshedFor?: number): Promise<ChannelInputs> {
    meshedFor ??= await this.#storedMesh(frequency) ?? meshFrequency(this.spec.frequencies, frequency);
    const model = await this.#modelAt(frequency, meshedFor), job = beforeGathering(this.job);
    const samples = this.#files.length === 1 ? this.#files[0] : holderOf(frequency, this.#files, this.stated);
    const probe = probeFile(job, model);
    const data = {
      basis: basisKey(model, job),
      region: this.regions,
      samples: await this.#keyAt(samples, frequency),
      gainStandard: await this.#keyAt(job.gainStandard, frequency),
      standardGain: await this.#ratingAt(frequency),
      isolated: await this.#keyAt(job.isolated, frequency),
      reference: await this.#keyAt(job.reference, frequency),
      probe: probe ? await this.#keyAt(probe, frequency, true) : job.probe,
    };
    const rest = await this.#byContent({ ...job, ...Object.fromEntries(Object.keys(data).map((name) => [name])) });

    const sets = this.#setsAt(samples, frequency);
    return {
      channel: { frequency, meshedFor, basisKey: data.basis, fitKey: fingerprint(EDITION, { ...rest, ...data }) },
      model,
      ports: [...new Set(sets.map(({ port }) => job.port ?? port))],
      readings: sets.reduce((sum, { readings = 0 }) => sum + readings, 0),
    };
  }

  /** Reads and checks the files at these models' frequencies. It needs no basis. */
  async read(models: Model[]): Promise<Inputs> {
    const job = { ...beforeGathering(this.job), output: FILES.field };
    const inputs = await withModels(job, await readScanOf(models, job, this.run, this.stated), models, this.run);
    return { ...inputs, judging: { ...inputs.judging, ...this.regions } };
  }

  /** The settings with each input's content in place of its path. Of an output it matters only that it is wanted. */
  async #byContent(settings: JobSettings): Promise<JobSettings> {
    for (const file of filesOf(settings).inputs) {
      if (!this.#wholeKeys.has(file)) this.#wholeKeys.set(file, fingerprint(await readInput(file)));
    }
    return withPaths(settings, (file) => this.#wholeKeys.get(file)!, () => "wanted");
  }

  /** What the folder's basis was meshed for, if it is still this case's. It then stays, though the band has changed. */
  async #storedMesh(frequency: number): Promise<number | undefined> {
    const record = await SweepFolder.at(this.folder, this.job, { frequency }).lastRecord({ stage: "basis", index: 0 });
    const { solve_key: key, meshed_for: meshedFor = frequency } = record?.summary ?? {};
    if (key === undefined || typeof meshedFor !== "number") return undefined;
    const model = await this.#modelAt(frequency, meshedFor).catch(() => undefined);
    return model && solveKey(model, this.job) === key ? meshedFor : undefined;
  }

  /** A file that states no frequency serves a whole band only if it is `broadband`, as a probe's pattern may be. */
  async #keyAt(file: string | undefined, frequency: number, broadband = false): Promise<string | undefined> {
    if (file === undefined) return undefined;
    const { job } = this;
    if (!this.contents.has(file)) {
      const layout = await (file === job.gainStandard ? layoutFor : folderLayout)(file, job);
      this.contents.set(file, await contentsOf(file, layout));
    }
    const contents = this.contents.get(file)!;
    const single = this.spec.frequencies.length === 1 || job.frequency !== undefined;
    if (!broadband && !single && contents.some((set) => set.frequency === undefined)) refuseUnlabelled(file);
    // What a file lacks at this frequency may be interpolated from its others, and delays are told by them all.
    const own = this.#setsAt(file, frequency);
    const isSwept = job.gate !== undefined || frequenciesOf(contents).length >= FEWEST_FREQUENCIES;
    return fingerprint((own.length > 0 && !isSwept ? own : contents).map(({ key }) => key));
  }

  /** Between the standard's own frequencies, its rating at those counts too. */
  async #ratingAt(frequency: number): Promise<unknown> {
    const { gainStandard, standardGain } = this.job;
    if (standardGain === undefined) return undefined;
    const ratings = await readRatings(standardGain, [frequency], this.run);
    const between = typeof standardGain === "string" && this.#setsAt(gainStandard!, frequency).length === 0;
    return between ? await readInput(standardGain) : ratings;
  }

  #setsAt(file: string, frequency: number): Contents {
    return this.contents.get(file)!.filter((set) => sameFrequency(set.frequency ?? frequency, frequency));
  }
}

async function contentsOf(file: string, layout: FileLayout): Promise<Contents> {
  try {
    return (await readFields(file, layout)).map(({ missing, ...field }) => ({
      frequency: field.frequency,
      port: field.port,
      key: fingerprint(field),
      readings: field.positionOf.length,
      missing,
    }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Modes, and fields that cannot be read without a frequency, count as a whole. A bad file fails again here.
    const { frequencies, key } = await traced({}, async (record) => (
      { ...await describeField(file, layout), key: fingerprint(record().inputs) }
    ));
    return frequencies.length > 0 ? frequencies.map((frequency) => ({ frequency, key })) : [{ key }];
  }
}
