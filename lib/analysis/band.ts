import { checkpoint } from "../common/run.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { analyse, type AnalyseOptions } from "./analyse.ts";
import type { Analysis, Band } from "./result.ts";

/** What is asked of a band. */
export interface BandOptions extends Omit<AnalyseOptions, "calibration" | "reference"> {
  /** One for each radiator. */
  calibrations?: (GainCalibration | undefined)[];
  /** One for each radiator. */
  references?: (Field | undefined)[];
}

/** The figures of an antenna at every frequency and port. */
export async function analyseBand(radiators: Radiator[], options: BandOptions = {}): Promise<Band> {
  const results: Analysis[] = [];
  for (const [i, radiator] of radiators.entries()) {
    checkpoint(options, "Figures", i / radiators.length);
    const own = { calibration: options.calibrations?.[i], reference: options.references?.[i] };
    results.push(await analyse(radiator, { ...options, ...own }));
  }
  return await joinBand(results, options);
}

/** Makes a band of results that were analysed apart. */
export function joinBand(results: Analysis[], _options: BandOptions = {}): Promise<Band> {
  return Promise.resolve({ results, combinations: [], overBand: [] });
}
