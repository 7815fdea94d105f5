/** From a gain standard's files to a range's calibration over a band. */
import { InputError } from "../common/errors.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import { chooseSet, frequenciesOf, type ReadOptions } from "../formats/field/choose.ts";
import { fieldOf, openField } from "../formats/field/open.ts";
import type { Ground } from "../geometry/model.ts";
import { commonRadius } from "../pattern/grid.ts";
import { overBand } from "./band.ts";
import { parseCertificate, type Rating } from "./certificate.ts";
import { calibrateGain, type GainCalibration } from "./gain.ts";
import type { Measurement } from "./measurement.ts";

/** An antenna of known gain, and its scan on the range to be calibrated. */
export interface GainStandard {
  /** The path of its scan, taken with the source power, receiver and probe of the antenna under test. */
  scan: string;
  /** Its peak realised gain in dBi, or the path of a table or certificate of gain or efficiency by frequency. */
  rating: number | string;
}

/**
 * Calibrates a range at each frequency of a band. The standard is taken to have been scanned as the antenna was: with
 * its probe and `thetaMax`, and at its radius unless the file gives one.
 *
 * @param standard The standard's scan and rating.
 * @param band The measurements of the antenna under test, one for each frequency.
 * @param options How to read the standard's scan, such as its `timeConvention`; and the model's `ground`, if any.
 * @returns A calibration for each measurement.
 * @example
 * ```ts
 * import { readCalibrations, readMeasurements } from "nearfar";
 *
 * await Deno.writeTextFile("dipole.csv", "frequency_ghz,gain_dbi,efficiency_db\n2,1.76,0\n4,1.76,0\n");
 * const band = await readMeasurements("scan.csv");
 * const [calibration] = await readCalibrations({ scan: "standard.csv", rating: "dipole.csv" }, band);
 * console.log(calibration.scale);
 * ```
 */
export async function readCalibrations(
  { scan, rating }: GainStandard,
  band: Measurement[],
  options: ReadOptions & { ground?: Ground } = {},
): Promise<GainCalibration[]> {
  const frequencies = band.map(({ ports }) => ports[0].frequency);
  const ratings = await readRatings(rating, frequencies, options);
  const { sets } = await openField(scan, options);
  if (band.length > 1 && frequenciesOf(sets).length === 0) {
    throw new InputError("The gain standard's scan does not say which frequency it is at.", {
      file: scan,
      remedy: "Give a scan of every frequency of the band, or choose one with the option `frequency`.",
    });
  }

  return await overBand(frequencies, "Calibrating", options, (index, run) => {
    const { ports: [samples], probe, thetaMax } = band[index];
    const radius = samples.zone === "near" ? commonRadius(samples, 1e-4) : undefined;
    const reading = { ...options, frequency: samples.frequency, defaultRadius: radius ?? options.defaultRadius };
    const field = fieldOf(chooseSet(sets, scan, reading), scan, reading);
    if (field.zone === "unstated" && samples.zone === "far") field.zone = "far";
    return calibrateGain(field, ratings[index], { probe, thetaMax, ground: options.ground, ...run });
  });
}

/** A standard's rating at each of these frequencies, in Hz. */
export async function readRatings(
  rating: GainStandard["rating"],
  frequencies: (number | undefined)[],
  options: ReadOptions = {},
): Promise<Rating[]> {
  if (typeof rating === "number") return frequencies.map(() => ({ gainDbi: rating }));
  const ratingAt = parseCertificate(await readInput(rating, TYPED_FILE), rating, options);
  return frequencies.map((frequency) => {
    if (frequency !== undefined) return ratingAt(frequency);
    throw new InputError("A certificate needs the frequency of the scan.", {
      file: rating,
      remedy: "Give the option `frequency`.",
    });
  });
}
