/** What was measured, as the flags and the case describe it. */
import { isAbsolute } from "node:path";
import { describeField, listFrequencies } from "../../lib/formats/field/read.ts";
import { checkOutside } from "../../lib/geometry/clearance.ts";
import type { GainCalibration } from "../../lib/measurement/gain.ts";
import type { Vector } from "../../lib/common/vector.ts";
import { commonRadius } from "../../lib/pattern/grid.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import {
  calibrateGain,
  type Dipole,
  type Field,
  InputError,
  type Model,
  type Modes,
  readField,
  readModes,
  readProbe,
} from "../../mod.ts";
import { refuseIdle, requireTogether } from "./command.ts";
import type { IsolatedFlags, JudgingFlags, ReadingFlags } from "./options.ts";
import type { Session } from "./session.ts";
import { inWavelengths, type Length, metres, vectorInMetres } from "./values.ts";

/** Samples, and how they were taken. */
export interface Measurement {
  samples: Field;
  probe?: Dipole[];
  thetaMax?: number;
}

/** Reads samples and their probe. The flags come first, then the model's `[scan]`. */
export async function readMeasurement(
  path: string,
  flags: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<Measurement> {
  const samples = await readScan(path, flags, model, session);
  if (samples.zone === "unstated") {
    throw new InputError("The file gives no scan radius.", {
      file: path,
      remedy: `Give --scan-radius${model ? ", or `radius` under [scan] in the case" : ""}, or add a column r_m.`,
    });
  }
  if (samples.frequency === undefined && samples.zone === "near") {
    throw new InputError("The file gives no frequency.", { file: path, remedy: "Give --frequency." });
  }
  const thetaMax = flags.thetaMax ?? model?.scan.thetaMax;
  if (model && samples.zone === "near") checkOutside(model, withinCone(samples, thetaMax).positions, path, session.run);
  return { samples, thetaMax, probe: await openProbe(flags.probe ?? model?.scan.probe, samples.frequency, session) };
}

/** Reads a field as the flags say. With a model it is at the model's frequency, and by default at its scan radius. */
export async function readScan(
  path: string,
  flags: ReadingFlags,
  model: Model | undefined,
  session: Session,
): Promise<Field> {
  const frequency = model?.frequency ?? flags.frequency ?? await frequencyFor([flags.scanRadius], path);
  return await readField(path, {
    frequency,
    port: flags.port,
    set: flags.set,
    timeConvention: flags.timeConvention,
    radius: metres("--scan-radius", flags.scanRadius, frequency),
    defaultRadius: model?.scan.radius,
    ...session.run,
  });
}

/** The one frequency of a field file, if any of these lengths is in wavelengths and so needs it. */
export async function frequencyFor(lengths: (Length | undefined)[], path: string): Promise<number | undefined> {
  const frequencies = lengths.some(inWavelengths) ? await listFrequencies(path) : [];
  return frequencies.length === 1 ? frequencies[0] : undefined;
}

/** The probe that a flag or a case names, if any. */
export async function openProbe(
  probe: string | undefined,
  frequency: number | undefined,
  session: Session,
): Promise<Dipole[] | undefined> {
  if (probe === undefined) return undefined;
  if (frequency === undefined) throw new InputError("A probe needs a frequency.", { remedy: "Give --frequency." });
  return await readProbe(probe, frequency, session.run);
}

/** The probe's pattern file, unless it is the name of a waveguide. */
export function probeFile(flags: ReadingFlags, model?: Model): string | undefined {
  const probe = flags.probe ?? model?.scan.probe;
  return probe !== undefined && (isAbsolute(probe) || /\.[a-z]+$/i.test(probe)) ? probe : undefined;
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
  const isolatedOffset = vectorInMetres("--isolated-offset", flags.isolatedOffset, frequency);
  if ((await describeField(path)).kind === "modes") {
    refuseIdle(flags, ["isolatedRadius"], "on a file of spherical waves");
    return { isolated: await readModes(path, { frequency, ...session.run }), isolatedOffset };
  }
  const radius = metres("--isolated-radius", flags.isolatedRadius, frequency);
  return { isolated: await readField(path, { frequency, timeConvention, radius, ...session.run }), isolatedOffset };
}

/** The range's calibration from the gain standard, whose scan is read as the samples were. */
export async function readCalibration(
  flags: JudgingFlags & ReadingFlags,
  { samples, probe, thetaMax }: Measurement,
  model: Model | undefined,
  session: Session,
): Promise<GainCalibration | undefined> {
  requireTogether(flags, ["gainStandard", "standardGain"]);
  if (flags.gainStandard === undefined) return undefined;
  const { frequency } = samples;
  const standard = await readField(flags.gainStandard, {
    frequency,
    timeConvention: flags.timeConvention,
    defaultRadius: (samples.zone === "near" ? commonRadius(samples, 1e-4) : undefined) ?? model?.scan.radius,
    ...session.run,
  });
  return await calibrateGain(standard, flags.standardGain!, { probe, thetaMax, ...session.run });
}
