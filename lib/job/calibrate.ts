import { calibrationForPower } from "../analysis/input_power.ts";
import type { RunOptions } from "../common/run.ts";
import type { Model } from "../geometry/model.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Scan } from "../measurement/measurement.ts";
import { readCalibrations } from "../reading/standard.ts";
import type { JobSettings } from "./job.ts";

/** Gives the calibration of each frequency and port, once it is known whether the scan was `conjugated`. */
export type Calibrate = (conjugated: boolean) => Promise<GainCalibration[] | undefined>;

/**
 * Calibrates the range now, so that a bad standard is refused before the long work. The standard was scanned on the
 * same range, so it is read again if the antenna's scan turns out to be in the other time convention.
 */
export async function openCalibration(
  settings: JobSettings,
  scan: Scan,
  model: Partial<Pick<Model, "scan" | "ground">>,
  run: RunOptions,
): Promise<Calibrate> {
  const { gainStandard, standardGain, inputPower, columns, grid, timeConvention, port } = settings;
  if (gainStandard === undefined) {
    const ofPower = inputPower === undefined ? undefined : calibrationForPower(inputPower);
    return () => Promise.resolve(ofPower && scan.flatMap(({ ports }) => ports.map(() => ofPower)));
  }

  const standard = { scan: gainStandard, rating: standardGain! };
  const defaults = { defaultPort: port, defaultRadius: model.scan?.radius, ground: model.ground };
  const reading = { columns, grid, timeConvention, correct: settings.correct, ...defaults, ...run };
  const warnings: string[] = [];
  const asRead = await readCalibrations(standard, scan, { ...reading, onWarning: (text) => warnings.push(text) });

  return async (conjugated) => {
    if (!conjugated) warnings.forEach((text) => run.onWarning?.(text));
    const calibrations = conjugated ? await readCalibrations(standard, scan, { ...reading, conjugated }) : asRead;
    return scan.flatMap(({ ports }, i) => ports.map(() => calibrations[i]));
  };
}
