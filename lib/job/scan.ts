/** A job's scan, from its files. */
import type { FieldOptions } from "../analysis/field_radiator.ts";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../common/frequency.ts";
import { parseLength, parseScalableLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { vectorAt } from "../common/vector.ts";
import type { IsolatedOptions } from "../fit/isolated.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { type FileLayout, isFolder, layoutFor, layoutOf } from "../formats/field/layout.ts";
import { listFrequencies, readPartOfBand } from "../formats/field/read.ts";
import type { Model } from "../geometry/model.ts";
import type { Scan } from "../measurement/measurement.ts";
import { type MeasurementOptions, portsByFrequency, readIsolated, readMeasurements } from "../reading/scan.ts";
import { usableSamples } from "../measurement/samples.ts";
import type { Job, JobSettings } from "./job.ts";

/** The frequencies that each of a job's files of samples states. */
export type Stated = Map<string, number[]>;

export async function statedFrequencies(job: Job): Promise<Stated> {
  const stated: Stated = new Map();
  for (const file of [job.samples].flat()) {
    stated.set(file, await listFrequencies(file, await layoutOfSamples(file, job)));
  }
  return stated;
}

/** The scan at the frequency of each model, in their order. `stated` is needed if there are several files. */
export async function readScanOf(models: Model[], job: Job, run: RunOptions, stated?: Stated): Promise<Scan> {
  const files = [job.samples].flat(), scan: Scan = [];
  const sourceOf = ({ frequency }: Model): [string, number | undefined] => [
    files.length === 1 ? files[0] : holderOf(frequency, files, stated!),
    metres(job, "scanRadius", frequency),
  ];
  // Each file is parsed once, unless its radius is in wavelengths.
  for (const own of Map.groupBy(models, (model) => sourceOf(model).join()).values()) {
    const [file, radius] = sourceOf(own[0]);
    const read = await readMeasurements(file, {
      ...await readingOf(file, job, run),
      frequency: undefined,
      radius,
      model: own,
    });
    own.forEach((model, i) => scan[models.indexOf(model)] = read[i]);
  }

  // What a fit would refuse is refused before a basis is paid for.
  for (const [i, { ports, thetaMax }] of scan.entries()) {
    for (const port of ports) usableSamples({ model: models[i] }, port, { thetaMax });
  }
  return scan;
}

/** The one file of several that holds a frequency. */
export function holderOf(frequency: number, files: string[], stated: Stated): string {
  for (const file of files) if (stated.get(file)!.length === 0) refuseUnlabelled(file);
  const found = nearestFrequency([...stated.values()].flat(), frequency);
  const holders = files.filter((file) => stated.get(file)!.includes(found!));
  if (holders.length === 1) return holders[0];

  const problem = holders.length === 0 ? "No file of samples holds" : `${holders.join(" and ")} each hold`;
  throw new InputError(`${problem} ${formatFrequency(frequency)}.`, {
    remedy: "Give one scan for each frequency of the case, with all its ports in one file.",
  });
}

export function refuseUnlabelled(file: string): never {
  throw new InputError("The file does not say which frequency its data are at.", {
    file,
    remedy: "Add a column frequency_hz; `nearfar convert` writes one, given the option `frequency`.",
  });
}

/** A scan with no model, at every frequency and port that the job leaves. */
export async function readScan(job: Job, run: RunOptions): Promise<Scan> {
  const [file, ...more] = [job.samples].flat();
  if (more.length > 0) {
    throw new InputError("Only a fit takes its samples from several files.", { remedy: "Join them in one." });
  }
  if (job.command === "transform") return await readMeasurements(file, await bareReading(file, job, run));
  const { fields, whole } = await readPartOfBand(file, await readingOf(file, job, run));
  const groups = portsByFrequency(fields, file);
  return groups.map((ports) => ({ ports, thetaMax: job.thetaMax, ...whole.frequencies > groups.length && { whole } }));
}

/** How to read a file that goes with no model. */
export async function bareReading(file: string, settings: JobSettings, run: RunOptions): Promise<MeasurementOptions> {
  const frequency = settings.frequency ?? await frequencyFor([settings.scanRadius], file, settings);
  return { ...await readingOf(file, settings, run), frequency, radius: metres(settings, "scanRadius", frequency) };
}

async function readingOf(file: string, settings: JobSettings, run: RunOptions): Promise<MeasurementOptions> {
  const { frequency, port, set, timeConvention, probe, thetaMax } = settings;
  return { frequency, port, set, ...await layoutOfSamples(file, settings), timeConvention, probe, thetaMax, ...run };
}

/** The options that describe a folder may be meant for another input than the samples. */
export async function layoutOfSamples(file: string, settings: JobSettings): Promise<FileLayout> {
  const others = [settings.gainStandard, settings.isolated, settings.reference].filter((path) => path !== undefined);
  const [isOwn, ...areOthers] = await Promise.all([file, ...others].map(isFolder));
  const isForAnother = !isOwn && areOthers.includes(true);
  return layoutOf(isForAnother ? { ...settings, names: undefined, parameter: undefined } : settings);
}

/** A reference and the antenna alone take only the options that describe a folder, and only if they are one. */
export function folderLayout(path: string, { names, parameter }: FileLayout): Promise<FileLayout> {
  return layoutFor(path, { names, parameter });
}

/** The one frequency of a field file, if any of these lengths is in wavelengths and so needs it. */
export async function frequencyFor(
  lengths: (number | string | undefined)[],
  file: string,
  settings: JobSettings,
): Promise<number | undefined> {
  const isNeeded = lengths.some((length) => length !== undefined && typeof parseScalableLength(length) !== "number");
  const frequencies = isNeeded ? await listFrequencies(file, await layoutOfSamples(file, settings)) : [];
  return frequencies.length === 1 ? frequencies[0] : undefined;
}

/** The frequency of a scan that has no other. */
export function loneFrequency(scan: Scan): number | undefined {
  const frequencies = frequenciesOf(scan.map(({ ports }) => ports[0]));
  return frequencies.length === 1 ? frequencies[0] : undefined;
}

/** What the settings state of a scan with no model. */
export function statementsOf(settings: JobSettings, scan: Scan): FieldOptions {
  const z = metres(settings, "ground", loneFrequency(scan));
  return { ground: z === undefined ? undefined : { z }, unmeasured: settings.unmeasured };
}

/** The antenna alone at one frequency, as a fit and a study take it. For a band, its file must state that. */
export async function readAlone(
  settings: JobSettings,
  frequency: number,
  run: RunOptions,
  isBand: boolean,
): Promise<IsolatedOptions> {
  const { isolated, isolatedOffset, timeConvention } = settings;
  if (isolated === undefined) return {};
  const layout = await folderLayout(isolated, settings);
  if (isBand && (await listFrequencies(isolated, layout)).length === 0) refuseUnlabelled(isolated);

  const radius = metres(settings, "isolatedRadius", frequency);
  const offset = isolatedOffset?.map((length) => parseLength(length, wavelength(frequency)));
  return {
    isolated: await readIsolated(isolated, { frequency, timeConvention, radius, ...layout, ...run }),
    isolatedOffset: offset && vectorAt(offset, 0),
  };
}

/** The length that a setting gives, in metres. One in wavelengths needs the frequency. */
export function metres(
  settings: JobSettings,
  name: "scanRadius" | "isolatedRadius" | "minimumRadius" | "ground",
  frequency: number | undefined,
): number | undefined {
  const length = settings[name];
  try {
    return length === undefined ? undefined : parseLength(length, frequency && wavelength(frequency));
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new InputError(`The option \`${name}\`: ${cause.problem}`, { remedy: cause.remedy, cause });
  }
}
