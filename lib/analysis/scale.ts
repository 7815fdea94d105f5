/** What turns a pattern's amplitudes into levels, and how well that is known. */
import type { GainCalibration } from "../measurement/gain.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { type ErrorMap, mapErrors } from "./error_map.ts";
import { type ErrorsAt, factorInterval, type Interval, type PowerError, powerError, sumOf } from "./errors.ts";
import { type Hidden, measuredCells } from "./hidden.ts";

export interface Scale {
  /** From |F|² to a ratio to isotropic. */
  scale: number;
  /** In dB, the true scale over that. */
  interval?: Interval;
  /** Without a calibration the scale comes from the total power, and shares its error. */
  calibrated: boolean;
  /** The error of the power in the measured directions. */
  whole?: PowerError;
  /** In dB, what the other directions could do to a level that is divided by the total power. */
  ofHidden?: Interval;
  map: ErrorMap;
  hidden?: Hidden;
}

/** `end` is the greatest θ that there is, and `edges` those at which the scan ends. */
export async function scaleOf(
  pattern: DensePattern,
  { calibration, hidden, end, edges }: {
    calibration?: GainCalibration;
    hidden?: Hidden;
    end: number;
    edges?: number[];
  },
  errorsAt: ErrorsAt,
): Promise<Scale> {
  const { total } = pattern;
  const [whole, errors] = await Promise.all([
    powerError(hidden ? measuredCells(pattern, hidden) : pattern, errorsAt),
    mapErrors(errorsAt, end, edges),
  ]);
  const map: ErrorMap = { ...errors, known: hidden?.measured };
  const ofHidden: Interval | undefined = hidden &&
    [decibels(total / (hidden.measuredPower + hidden.power)), Math.max(0, decibels(total / hidden.measuredPower))];
  const known = { whole, ofHidden, map, hidden };
  if (calibration) {
    const { scale, uncertaintyDb } = calibration;
    return { ...known, scale, calibrated: true, interval: uncertaintyDb ? [-uncertaintyDb, uncertaintyDb] : undefined };
  }
  return { ...known, scale: 4 * Math.PI / total, calibrated: false, interval: overTotal(known) };
}

/** In dB, what the error of the total power does to a level that is divided by it. */
export function overTotal({ whole, ofHidden }: Pick<Scale, "whole" | "ofHidden">): Interval | undefined {
  return sumOf(factorInterval(whole?.relative), ofHidden);
}
