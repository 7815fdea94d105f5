/** Levels in dBm, of a field whose absolute size is known. */
import { ETA } from "../common/constants.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { mapFigure } from "./catalogue.ts";
import type { PowerCalibration } from "./input_power.ts";
import { solidAngleOf } from "./region.ts";
import type { Analysis, Eirp, RegionLevels } from "./result.ts";
import { readingsOf } from "./without_phase.ts";

/** The EIRP in watts of a far field F in peak volts is this times |F|². */
export const WATTS_OF_VOLTS = 2 * Math.PI / ETA;

/** The note beside a power that rests on readings in V/m. */
const STRENGTHS = {
  peak: "The readings in V/m are taken as peak values. If they are RMS, every power is 3.01 dB higher.",
  rms: "The readings in dB over V/m are taken as RMS values, as a receiver gives them.",
};

/** What turns a radiator's |F|² into gain, and into EIRP in mW, as far as those are known. */
export function scalesOf(
  source: Radiator,
  given: PowerCalibration | undefined,
): { calibration?: GainCalibration; ofEirp?: GainCalibration; note?: string } {
  const { unit, zone } = readingsOf(source) ?? {};
  // A file's own gain stands, and a power then says only what was sent to the antenna.
  const calibration = unit === "gain" && (!given || given.watts) ? { ...given, scale: WATTS_OF_VOLTS } : given;
  if (calibration?.watts) {
    const { scale, watts, uncertaintyDb } = calibration;
    return { calibration, ofEirp: { scale: 1e3 * watts * scale, uncertaintyDb } };
  }
  if (unit === "eirp") return { calibration, ofEirp: { scale: 1e3 * WATTS_OF_VOLTS } };
  if (zone !== "near" || (unit !== "peak" && unit !== "rms")) return { calibration };
  return { calibration, ofEirp: { scale: (unit === "rms" ? 2e3 : 1e3) * WATTS_OF_VOLTS }, note: STRENGTHS[unit] };
}

/** An EIRP in dBm is the gain in dBi for an input of 1 mW, and the TRP in mW is the efficiency then. */
export function eirpOf(result: Analysis): Eirp {
  const { scale, scaleInterval, gainDbi, efficiency, floor } = result;
  return {
    scale,
    scaleInterval,
    peakDbm: gainDbi!,
    trpDbm: mapFigure(efficiency!, decibels),
    ...withPowers(result, floor),
  };
}

/** The inverse: the result as that of an antenna whose gain is its EIRP. */
export function asGain(result: Analysis): Analysis {
  const { scale, scaleInterval, peakDbm, region, coverage, regions } = result.eirp!;
  return { ...result, scale, scaleInterval, calibration: { scale }, gainDbi: peakDbm, region, coverage, regions };
}

/** Levels in dBm, with the power in each region: its mean EIRP times its share of the sphere. */
export function withPowers(
  levels: Pick<Analysis, keyof RegionLevels | "regions">,
  floor?: boolean,
): Pick<Eirp, keyof RegionLevels | "regions"> {
  const withPower = ({ region, coverage }: RegionLevels): RegionLevels => {
    if (!region) return { coverage };
    const [top, bottom] = region.region.theta;
    const share = solidAngleOf({ ...region.region, theta: [top, Math.min(bottom, floor ? 90 : 180)] }) / (4 * Math.PI);
    return { region: { ...region, powerDbm: mapFigure(region.meanDbi, (mean) => mean + decibels(share)) }, coverage };
  };
  const regions = Object.entries(levels.regions ?? {}).map(([name, own]) => [name, withPower(own)]);
  return { ...withPower(levels), regions: levels.regions && Object.fromEntries(regions) };
}
