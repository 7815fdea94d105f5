import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import type { Alignment } from "../fit/result.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import type { RegionLike } from "../pattern/region.ts";

/** How large a plan is, where it may go, and what it assumes. */
export interface PlanOptions extends Omit<ResponseOptions, "probe"> {
  /** How many positions to choose; with `cuts`, the most. Give this or `target`. */
  count?: number;
  /** The expected far-field error at which to stop. */
  target?: number;
  /** The RMS reading over the RMS noise, in dB. By default 40. */
  snr?: number;
  /**
   * The RMS of the field that the model may lack, relative to the whole. If it is given, the expected error and the
   * target include it. By default the points are chosen for 0.05, and the error is that of a model which is right.
   */
  modelError?: number;
  /** The range reads levels alone. The errors are then of the far field less one complex factor. */
  noPhase?: boolean;
  /** In metres: the RMS error, along each axis, with which the probe's positions are known. By default none. */
  positionError?: number;
  /** The directions that the error is for, such as "60:90". By default all. */
  region?: RegionLike;
  /** The points that the positioner can reach. By default a fine grid on the scan sphere. */
  candidates?: Points;
  /** In degrees. By default the case's. */
  thetaMax?: number;
  /** Chooses whole cuts of constant φ. */
  cuts?: boolean;
  /** Of the scan, in metres, where the candidates give none. By default the case's. */
  radius?: number;
  /** One probe, or one for each basis. By default the one that the case names. */
  probe?: Dipole[] | (Dipole[] | undefined)[];
  /** Points that are measured already; the plan adds to them. */
  measured?: Points;
  /** The motion that takes the model to the range's frame, if it is known. */
  motion?: Alignment;
}

export const DEFAULT_SNR = 40;
/** The most positions that a plan for a target holds. */
export const MOST_POSITIONS = 5000;
/** A bent panel, a mast or a fitting that the mesh lacks gives about this much. */
export const USUAL_MODEL_ERROR = 0.05;

export function checkPlanOptions(band: Basis[], options: PlanOptions): void {
  const { count, target, snr, modelError, positionError = 0 } = options;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { remedy });
  };
  if (band.length === 0) refuse("There is no basis to plan for.", "Give at least one.");
  if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
    refuse(`A count of ${count} cannot be planned.`, "Give a whole number of positions, such as 80.");
  }
  if (target !== undefined && !(target > 0 && target < 1)) {
    refuse(`A target error of ${target} cannot be planned for.`, "Give a fraction, such as 0.01.");
  }
  if (modelError !== undefined && !(modelError >= 0 && modelError < 1)) {
    refuse(`A model error of ${modelError} cannot be planned for.`, "Give a fraction, such as 0.05, or 0 for none.");
  }
  if (modelError && !band[0].model.platform) {
    refuse("A model error is an error of the platform, and this model has none.", "Leave the model error out.");
  }
  if (!(positionError >= 0 && positionError < Infinity)) {
    refuse(`An error of position of ${positionError} m cannot be planned for.`, "Give a length, or 0 for none.");
  }
  if (Number.isNaN(snr)) refuse("The SNR is not a number.", "Give it in dB, such as 40.");
}
