/** What is compared of one frequency and port: its figures and its pattern. */
import { cutsInterpolator } from "../../pattern/cuts.ts";
import { densePattern } from "../../pattern/dense.ts";
import { spiralOver } from "../../pattern/directions.ts";
import { decibels, intensities } from "../../pattern/directivity.ts";
import type { Figure } from "../../pattern/figures.ts";
import { detectGrid } from "../../pattern/grid.ts";
import { gridInterpolator, type Interpolator } from "../../pattern/interpolate.ts";
import { inCone, inRegion } from "../../pattern/region.ts";
import { figuresFor } from "../catalogue.ts";
import { errorToward } from "../error_map.ts";
import type { Analysis } from "../result.ts";

/** Where a pattern is known, and how well. */
export interface Reach extends Pick<Analysis, "floor" | "valid" | "unseen"> {
  /** The RMS error of the field there, in the field's own units. */
  error?: number;
}

/** A far field, at any scale. */
export interface SheetPattern extends Reach {
  /** θ and φ of its own points, in degrees. */
  angles: Float64Array;
  /** Those points lie on a few cuts. */
  onCuts?: boolean;
  at: Interpolator;
}

/** A measurement's data sheet at one frequency and port. */
export interface Sheet {
  /** In Hz, where known. */
  frequency?: number;
  /** The name of the port, where there is one. */
  port?: string;
  /** By their keys in the catalogue. None is withheld. */
  figures: Record<string, Pick<Figure, "value" | "interval">>;
  /** It is made when it is asked for, since a band has many. */
  pattern?(): SheetPattern;
}

/** With no calibration, this is all that tells a weaker unit from a stronger on the same range. */
export const AS_READ = { key: "peak_level_db", label: "Peak level as read", unit: "dB" };

/** The key of the φ of the plane in which the first beamwidth lies. It is not compared. */
export const BEAM_PLANE = "beam_plane_deg";

/** Enough for the mean of an error that changes slowly with direction. */
const ERROR_DIRECTIONS = 200;

export function sheetOf(result: Analysis): Sheet {
  const { frequency, port, floor, valid, unseen, sparse, cuts, pattern: field } = result;
  const figures: Sheet["figures"] = {};
  for (const { key, of } of figuresFor(result)) {
    const figure = of(result);
    if (figure && !Number.isNaN(figure.value)) figures[key] = figure;
  }
  figures[BEAM_PLANE] = { value: result.figures.beamPlane };
  const top = cuts && intensities(field).reduce((a, b) => Math.max(a, b));
  const asRead = top ? decibels(top) : result.figures.directivityDbi.value - decibels(result.scale);
  if (!result.calibration && !result.eirp && Number.isFinite(asRead)) figures[AS_READ.key] = { value: asRead };

  const pattern = (): SheetPattern => {
    // Cuts keep no phase from one angle to the next.
    if (cuts) return { floor, error: result.error, angles: field.angles, at: cutsInterpolator(cuts), onCuts: true };
    const at = sparse ? densePattern(field, { sparse }).at : gridInterpolator(field, detectGrid(field)!);
    return { floor, valid, unseen, error: errorOf(result), angles: field.angles, at };
  };
  return { frequency, port, figures, pattern };
}

/** Whether a direction was measured, and can be trusted. */
export function reaches({ floor, valid, unseen }: Reach, theta: number, phi: number): boolean {
  if (floor && theta > 90) return false;
  return (!valid || inCone(valid, theta, phi)) && (!unseen?.beyond || inRegion(unseen.beyond, theta, phi));
}

/** A result's RMS error where it reaches, with that of any budget. */
export function errorOf(result: Analysis): number | undefined {
  const errors = spiralOver({ theta: [0, 180] }, ERROR_DIRECTIONS)
    .flatMap((direction) => reaches(result, ...direction) ? errorToward(result, direction) ?? [] : []);
  return errors.length > 0 ? Math.hypot(...errors) / Math.sqrt(errors.length) : result.error;
}
