/** Gain from transmission alone, by Friis's formula: |S21|² = G₁·G₂/(2kR)², with realised gains. */
import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { GainCalibration, Mismatch } from "./gain.ts";

/** What lies between the antenna's port and the readings, at one frequency. */
export interface Link {
  /** In Hz. */
  frequency: number;
  /** The probe's realised gain on boresight, in its own polarisation. */
  probeGainDbi: number;
  /** The loss of the cables that the analyser's calibration left in the readings. By default none. */
  cableLossDb?: number;
  /** In metres, for S21 that was read in the far field and is analysed as it is. Not for a fit or a transform. */
  distance?: number;
}

/** The transmission between two antennas that face each other, in like polarisation. */
export interface Pair {
  /** 20·log₁₀|S21| from port to port, without the cables. */
  transmissionDb: number;
  /** Between their phase centres, in metres. */
  distance: number;
}

/**
 * Calibrates a range whose readings are S21 from the antenna's port to the probe's. The far field F of such readings
 * is R·S21 at a great distance R, so the gain is (2k)²·|F|² over the probe's.
 *
 * @param link The frequency, the probe's gain, and any loss of cables.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { calibrationForProbe } from "nearfar";
 *
 * // Two antennas of 10 dBi, 3 m apart at 3 GHz, have an S21 of −31.53 dB.
 * const { scale } = calibrationForProbe({ frequency: 3e9, probeGainDbi: 10, distance: 3 });
 * assert.equal((10 * Math.log10(scale) - 31.53).toFixed(1), "10.0");
 * ```
 */
export function calibrationForProbe(link: Link): GainCalibration {
  const { frequency, probeGainDbi, cableLossDb = 0, distance = 1 } = link;
  const scale = 10 ** ((pathLossDb(frequency, distance) + cableLossDb - probeGainDbi) / 10);
  if (!(scale > 0 && scale < Infinity)) {
    throw new InputError("The probe's gain or the cables' loss cannot be used.", { remedy: "Give each in dB." });
  }
  return { scale, reading: 10 ** (-cableLossDb / 20) };
}

/**
 * The realised gains in dBi of antennas that were measured against each other, with no standard.
 *
 * @param frequency In Hz.
 * @param pairs One, of two like antennas, gives the gain of each. Three, in the order A with B, A with C and B with C,
 * give those of A, B and C.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { gainsFromPairs } from "nearfar";
 *
 * const pairs = [-31.53, -36.53, -36.53].map((transmissionDb) => ({ transmissionDb, distance: 3 }));
 * assert.deepEqual(gainsFromPairs(3e9, pairs).map(Math.round), [10, 10, 5]);
 * ```
 */
export function gainsFromPairs(frequency: number, pairs: Pair[]): number[] {
  checkPairCount(pairs.length);
  const sums = pairs.map(({ transmissionDb, distance }) => transmissionDb + pathLossDb(frequency, distance));
  if (sums.length === 1) return [sums[0] / 2];

  const [ab, ac, bc] = sums;
  return [(ab + ac - bc) / 2, (ab + bc - ac) / 2, (ac + bc - ab) / 2];
}

export function checkPairCount(count: number): void {
  if (count === 1 || count === 3) return;
  throw new InputError(`${count} pairs do not give the gains.`, {
    remedy: "Give one pair of like antennas; or three pairs, in the order A with B, A with C, B with C.",
  });
}

function pathLossDb(frequency: number, distance: number): number {
  if (frequency > 0 && distance > 0) return 20 * Math.log10(2 * wavenumber(frequency) * distance);
  throw new InputError("The frequency and the distance must be above zero.", { remedy: "Give them in Hz and metres." });
}

/**
 * In dB, about how far the sum of two gains is off because the antennas are not infinitely far apart.
 *
 * The apertures' share is that of two Gaussian beams, whose Rayleigh ranges are G/4k. Small antennas have a reactive
 * field too, which changes |S21|² by 1/(kR)².
 */
export function proximityDb(frequency: number, distance: number, gainsDbi: number[]): number {
  const kr = wavenumber(frequency) * distance;
  const ranges = gainsDbi.reduce((sum, gain) => sum + 10 ** (gain / 10) / 4, 0);
  return 10 * Math.log10(1 + (ranges ** 2 + 1) / kr ** 2);
}

/** That of a port with this |S11|. A passive antenna reflects less than all, so there is none from 1 up. */
export function mismatchOf(reflection: number): Mismatch | undefined {
  return reflection < 1 ? { lossDb: Math.abs(10 * Math.log10(1 - reflection ** 2)) } : undefined;
}
