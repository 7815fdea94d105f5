import { ETA } from "../common/constants.ts";
import type { GainCalibration } from "../measurement/gain.ts";

/** A calibration that may know the power that was sent to the antenna, in `watts`. It then gives EIRP too. */
export type PowerCalibration = GainCalibration & { watts?: number };

/**
 * The calibration of a far field in peak volts, as a solver gives it: G = 4π·|F|²/(2ηP).
 *
 * @param watts The power P that was sent to the antenna.
 * @example
 * ```ts
 * import { analyse, calibrationForPower, readField } from "nearfar";
 *
 * const { gainDbi } = await analyse(await readField("reference.csv"), { calibration: calibrationForPower(1) });
 * console.log(gainDbi?.value);
 * ```
 */
export function calibrationForPower(watts: number): PowerCalibration {
  return { scale: 2 * Math.PI / (ETA * watts), watts };
}
