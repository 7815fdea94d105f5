/** The flags that describe a measurement, as the library's options. */
import type { FieldOptions } from "../../lib/analysis/field_radiator.ts";
import type { Vector } from "../../lib/common/vector.ts";
import { chooseSet } from "../../lib/formats/field/choose.ts";
import { listFrequencies } from "../../lib/formats/field/read.ts";
import * as measurement from "../../lib/measurement/read.ts";
import {
  type Field,
  type GainCalibration,
  type Measurement,
  type MeasurementOptions,
  type Model,
  type Modes,
  readCalibrations,
  readField,
  readMeasurements,
  type TableLayout,
} from "../../mod.ts";
import { refuseIdle, requireTogether } from "./command.ts";
import type { IsolatedFlags, JudgingFlags, ReadingFlags, StatedFlags } from "./options.ts";
import type { Session } from "./session.ts";
import { inWavelengths, type Length, metres, vectorInMetres } from "./values.ts";

export { probeFile } from "../../lib/measurement/read.ts";

/** Reads every frequency and port that the flags and the model leave. */
export async function readBand(
  path: string,
  flags: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<Measurement[]> {
  return await readMeasurements(path, await readingOf(path, flags, model, session));
}

/** Reads the samples of one port, at the model's frequency. */
export async function readMeasurement(
  path: string,
  flags: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<Measurement & { samples: Field }> {
  const band = await readBand(path, flags, model, session);
  return { ...band[0], samples: chooseSet(band.flatMap(({ ports }) => ports), path, {}) };
}

/** Reads any one field as the flags say. */
export async function readScan(
  path: string,
  flags: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<Field> {
  return await readField(path, await readingOf(path, flags, model, session));
}

async function readingOf(
  path: string,
  { scanRadius, ...flags }: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<MeasurementOptions> {
  const { port, set, columns, grid, timeConvention, probe, thetaMax } = flags;
  const frequency = model?.frequency ?? flags.frequency ?? await frequencyFor([scanRadius], path, flags);
  const radius = metres("--scan-radius", scanRadius, frequency);
  return { frequency, port, set, columns, grid, timeConvention, radius, probe, thetaMax, model, ...session.run };
}

/** The one frequency of a field file, if any of these lengths is in wavelengths and so needs it. */
export async function frequencyFor(
  lengths: (Length | undefined)[],
  path: string,
  layout?: TableLayout,
): Promise<number | undefined> {
  const frequencies = lengths.some(inWavelengths) ? await listFrequencies(path, layout) : [];
  return frequencies.length === 1 ? frequencies[0] : undefined;
}

/** What the flags state of these fields. A height in wavelengths needs them to have one frequency. */
export function statements({ ground, unmeasured }: StatedFlags, fields: Field[]): FieldOptions {
  const frequencies = new Set(fields.map(({ frequency }) => frequency));
  const z = metres("--ground", ground, frequencies.size === 1 ? fields[0].frequency : undefined);
  return { ground: z === undefined ? undefined : { z }, unmeasured };
}

/** The probe that a flag or a case names, if any. */
export function openProbe(
  probe: string | undefined,
  frequency: number | undefined,
  session: Session,
): Promise<Measurement["probe"]> {
  return measurement.openProbe(probe, frequency, session.run);
}

/** Reads the antenna alone, as `reconstruct` and `study` take it. */
export async function readIsolated(
  flags: IsolatedFlags & ReadingFlags,
  frequency: number,
  session: Session,
): Promise<{ isolated?: Field | Modes; isolatedOffset?: Vector }> {
  const { isolated: path, timeConvention } = flags;
  if (path === undefined) {
    refuseIdle(flags, ["isolatedOffset", "isolatedRadius"], "without --isolated");
    return {};
  }
  const radius = metres("--isolated-radius", flags.isolatedRadius, frequency);
  return {
    isolated: await measurement.readIsolated(path, { frequency, timeConvention, radius, ...session.run }),
    isolatedOffset: vectorInMetres("--isolated-offset", flags.isolatedOffset, frequency),
  };
}

/** The range's calibration for each measurement, if the flags name a gain standard. */
export async function readBandCalibrations(
  flags: JudgingFlags & ReadingFlags,
  band: Measurement[],
  model: Partial<Pick<Model, "scan" | "ground">> | undefined,
  session: Session,
): Promise<GainCalibration[] | undefined> {
  requireTogether(flags, ["gainStandard", "standardGain"]);
  const { gainStandard: scan, standardGain: rating, columns, grid, timeConvention, port } = flags;
  if (scan === undefined || rating === undefined) return undefined;
  const reading = {
    columns,
    grid,
    timeConvention,
    defaultPort: port,
    defaultRadius: model?.scan?.radius,
    ...session.run,
  };
  return await readCalibrations({ scan, rating }, band, { ...reading, ground: model?.ground });
}
