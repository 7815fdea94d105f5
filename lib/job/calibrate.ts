import { calibrationForPower } from "../analysis/input_power.ts";
import type { RunOptions } from "../common/run.ts";
import { layoutFor } from "../formats/field/layout.ts";
import type { Model } from "../geometry/model.ts";
import { mismatchOf } from "../measurement/friis.ts";
import type { GainCalibration, Mismatch } from "../measurement/gain.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { JobSettings } from "./job.ts";

/** Gives the calibration of each frequency and port, once it is known whether the scan was `conjugated`. */
export type Calibrate = (conjugated: boolean) => Promise<GainCalibration[] | undefined>;

type Range = Partial<Pick<Model, "scan" | "ground">>;

/** Calibrates the range now, so that a bad standard is refused before the long work. */
export async function openCalibration(
  settings: JobSettings,
  scan: Scan,
  model: Range,
  run: RunOptions,
): Promise<Calibrate> {
  const byFrequency = await openLevels(settings, scan, model, run), mismatches = await mismatchesOf(settings, scan);
  return async (conjugated) => {
    const calibrations = await byFrequency(conjugated);
    return calibrations && scan.flatMap(({ ports }, i) => ports.map(() => calibrations[i]))
      .map((calibration, i) => mismatches[i] ? { ...calibration, mismatch: mismatches[i] } : calibration);
  };
}

/**
 * The calibration of each frequency. A standard was scanned on the same range, so it is read again if the antenna's
 * scan turns out to be in the other time convention.
 */
async function openLevels(settings: JobSettings, scan: Scan, model: Range, run: RunOptions): Promise<Calibrate> {
  const { gainStandard, standardGain, probeGain, inputPower, timeConvention, port, correct, gate } = settings;
  if (probeGain !== undefined) {
    const calibrations = await (await import("../reading/link.ts")).readLinkCalibrations(
      { ...settings, probeGain },
      scan,
      run,
    );
    return () => Promise.resolve(calibrations);
  }
  if (gainStandard === undefined) {
    const ofPower = inputPower === undefined ? undefined : calibrationForPower(inputPower);
    return () => Promise.resolve(ofPower && scan.map(() => ofPower));
  }

  const { readCalibrations } = await import("../reading/standard.ts");
  const standard = { scan: gainStandard, rating: standardGain! };
  const defaults = { defaultPort: port, defaultRadius: model.scan?.radius, ground: model.ground };
  const reading = { ...await layoutFor(gainStandard, settings), timeConvention, correct, gate, ...defaults, ...run };
  const warnings: string[] = [];
  const asRead = await readCalibrations(standard, scan, { ...reading, onWarning: (text) => warnings.push(text) });

  return async (conjugated) => {
    if (conjugated) return await readCalibrations(standard, scan, { ...reading, conjugated });
    warnings.forEach((text) => run.onWarning?.(text));
    return asRead;
  };
}

/** That of each frequency and port, where it is known. */
async function mismatchesOf(settings: JobSettings, scan: Scan): Promise<(Mismatch | undefined)[]> {
  const { s11, port, probeGain, cableLoss } = settings, fields = scan.flatMap(({ ports }) => ports);
  if (s11 !== undefined) {
    return await (await import("../reading/link.ts")).readMismatches(s11, fields, port !== undefined);
  }

  // The scan's own S11 is the antenna's only if the analyser was calibrated at the antenna's port.
  if (probeGain === undefined || cableLoss !== undefined) return [];
  return fields.map(({ reflection }) => reflection === undefined ? undefined : mismatchOf(reflection));
}
