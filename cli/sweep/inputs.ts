/** A sweep's inputs, frequency by frequency: what `reconstruct` is given, and the fingerprints that say if it changed. */
import { readInput } from "../../lib/common/files.ts";
import { agree } from "../../lib/formats/field/choose.ts";
import { describeField, readFields } from "../../lib/formats/field/read.ts";
import { fingerprint } from "../../lib/sweep/fingerprint.ts";
import type { Channel } from "../../lib/sweep/folder.ts";
import { parseGainCurve } from "../../lib/sweep/gain_curve.ts";
import { buildModel, type Case, InputError, type Model, VERSION } from "../../mod.ts";
import type { ReconstructFlags } from "../reconstruct.ts";
import { probeFile } from "../support/measurement.ts";
import { SOLVER_FLAGS, TRUNCATION_FLAGS } from "../support/options.ts";
import type { Session } from "../support/session.ts";
import { buildOptions, openCase } from "../support/source.ts";
import { hertz } from "../support/text.ts";

/** The flags of `sweep` that decide its results. The standard's gain is in dBi, or the path of a table. */
export type ResultSettings = Omit<ReconstructFlags, "output" | "standardGain"> & { standardGain?: number | string };

/** What the jobs are told. Paths are absolute. */
export interface Settings {
  caseFile: string;
  sampleFiles: string[];
  flags: ResultSettings;
}

/** The inputs at one frequency. */
export interface ChannelInputs {
  channel: Channel;
  model: Model;
  /** The fingerprint of the solve alone, which a change to the case's [scan] leaves as it was. */
  solveKey: string;
  samplesFile: string;
  /** For `reconstruct`, on a basis that is already built. */
  flags: Omit<ReconstructFlags, "output">;
}

/** The fingerprint of each set of a file, and its frequency if the file states one. */
type Contents = { frequency?: number; key: string }[];

export class SweepInputs {
  readonly #contents = new Map<string, Promise<Contents>>();

  private constructor(readonly settings: Settings, readonly spec: Case, readonly session: Session) {}

  static async open(settings: Settings, session: Session): Promise<SweepInputs> {
    return new SweepInputs(settings, await openCase(settings.caseFile, session), session);
  }

  /** Only a file's data at this frequency count, so a band can be extended, or measured again in part. */
  async at(frequency: number): Promise<ChannelInputs> {
    const { report: _report, title: _title, frequency: _only, ...given } = this.settings.flags;
    const model = await buildModel(this.spec, { frequency, ...this.session.run });
    const flags = { ...given, standardGain: await this.#standardGain(frequency) };
    for (const name of [...SOLVER_FLAGS, ...TRUNCATION_FLAGS]) delete flags[name];

    const samplesFile = await this.#samplesAt(frequency), probe = probeFile(flags, model);
    const data = {
      samples: await this.#keyAt(samplesFile, frequency),
      gainStandard: await this.#keyAt(flags.gainStandard, frequency),
      isolated: await this.#keyAt(flags.isolated, frequency),
      reference: await this.#keyAt(flags.reference, frequency),
      probe: probe ? await this.#keyAt(probe, frequency, true) : flags.probe,
      at: flags.at && fingerprint(await readInput(flags.at)),
    };
    const { scan, sources: _sources, ...geometry } = model;
    const solveKey = fingerprint(VERSION, geometry, { ...buildOptions(given), memory: undefined });
    const basisKey = fingerprint(solveKey, scan);
    const channel = { frequency, basisKey, fitKey: fingerprint(basisKey, { ...flags, ...data }) };
    return { channel, model, solveKey, samplesFile, flags };
  }

  async #standardGain(frequency: number): Promise<number | undefined> {
    const { standardGain: gain } = this.settings.flags;
    return typeof gain === "string" ? parseGainCurve(await readInput(gain), gain)(frequency) : gain;
  }

  async #samplesAt(frequency: number): Promise<string> {
    const { sampleFiles } = this.settings, holders: string[] = [];
    if (sampleFiles.length === 1) return sampleFiles[0];
    for (const file of sampleFiles) {
      const contents = await this.#read(file);
      if (contents.some((set) => set.frequency === undefined)) throw unlabelled(file);
      if (contents.some((set) => agree(set.frequency!, frequency))) holders.push(file);
    }
    if (holders.length === 1) return holders[0];
    const problem = holders.length === 0 ? "No file of samples holds" : `${holders.join(" and ")} each hold`;
    throw new InputError(`${problem} ${hertz(frequency)}.`, {
      remedy: "Give one scan for each frequency of the case.",
    });
  }

  /** A file that states no frequency serves a whole band only if it is `broadband`, as a probe's pattern may be. */
  async #keyAt(file: string | undefined, frequency: number, broadband = false): Promise<string | undefined> {
    if (file === undefined) return undefined;
    const contents = await this.#read(file);
    const single = this.spec.frequencies.length === 1 || this.settings.flags.frequency !== undefined;
    if (!broadband && !single && contents.some((set) => set.frequency === undefined)) throw unlabelled(file);
    return fingerprint(contents.filter((set) => agree(set.frequency ?? frequency, frequency)));
  }

  #read(file: string): Promise<Contents> {
    if (!this.#contents.has(file)) this.#contents.set(file, contentsOf(file));
    return this.#contents.get(file)!;
  }
}

async function contentsOf(file: string): Promise<Contents> {
  try {
    return (await readFields(file)).map((field) => ({ frequency: field.frequency, key: fingerprint(field) }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Modes, and fields that cannot be read without a frequency, count as a whole. A bad file fails again here.
    const { frequencies } = await describeField(file), key = fingerprint(await readInput(file));
    return frequencies.length > 0 ? frequencies.map((frequency) => ({ frequency, key })) : [{ key }];
  }
}

function unlabelled(file: string): InputError {
  return new InputError("The file does not say which frequency its data are at.", {
    file,
    remedy: "Add a column frequency_hz; `nearfar convert --frequency` writes one.",
  });
}
