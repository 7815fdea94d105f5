/** What the stated terms do to one result. Terms that act alike share one evaluation, at their combined size. */
import type { ByFigure } from "../analysis/budget.ts";
import { patternOf } from "../analysis/pattern.ts";
import type { Analysis } from "../analysis/result.ts";
import { NEPER_DB } from "../common/constants.ts";
import { greatestReading } from "../measurement/gain.ts";
import { intensities } from "../pattern/directivity.ts";
import { detectGrid } from "../pattern/grid.ts";
import type { Line } from "./combine.ts";
import { type Bending, compressed, crossPolarErrors, straySignals, turningErrors } from "./errors.ts";
import { times } from "./measured.ts";
import type { Sensitivity } from "./sensitivity.ts";
import type { Action, Influence } from "./stated.ts";

/** What the stated terms come to. */
export interface Effects {
  lines: Line[];
  /** What a dB of the calibration does to each figure. */
  perDb: ByFigure;
  /** The sets of errors of the far field. Each set's mean square is that of the terms which act so. */
  fieldErrors: Float64Array[][];
}

/** Turning an antenna changes no other figures but in name, as the planes of a beam's widths. */
const TURNED = /^peak_(theta|phi)|^region|coverage\.|^phase_centre/;

/** In a far-field range the readings are the pattern. */
export const bendPattern: Bending = ({ pattern, calibration }, slope) => {
  const { values } = compressed(pattern, slope, calibration?.reading ?? greatestReading(pattern));
  return Promise.resolve(values.map((value, at) => value - pattern.values[at]));
};

export async function effectsOf(
  influences: Influence[],
  result: Analysis,
  sensitivity: Sensitivity,
  bend: Bending,
): Promise<Effects> {
  const perDb = await sensitivity.toLevel(), fieldErrors: Float64Array[][] = [];

  const perUnit = async (action: Action, size: number): Promise<ByFigure> => {
    if (action === "level") return perDb;
    if (action === "s11") return await toReflection(result, sensitivity, size);
    if (action === "figures" || size === 0) return {};
    if (action === "pointing" && result.cuts) return { peak_theta_deg: 1, peak_phi_deg: 1 };

    const errors = await errorsOf(action, size, result, bend), changes = await sensitivity.toField(errors);
    fieldErrors.push(errors);
    const reached = Object.entries(changes).filter(([key]) => action !== "pointing" || TURNED.test(key));
    return times(Object.fromEntries(reached), 1 / size);
  };

  const lines = new Map<Influence, Line>();
  for (const [action, alike] of Map.groupBy(influences, ({ action }) => action)) {
    const unit = await perUnit(action, Math.hypot(...alike.map(({ standard }) => standard)));
    for (const influence of alike) {
      const { term, name, size, distribution, divisor, degreesOfFreedom, standard, figures } = influence;
      const line = { term: term.key, name, status: "stated" as const, size, distribution, divisor, degreesOfFreedom };
      lines.set(influence, { ...line, standard: { ...times(unit, standard), ...figures } });
    }
  }
  return { lines: influences.map((influence) => lines.get(influence)!), perDb, fieldErrors };
}

async function errorsOf(action: Action, size: number, result: Analysis, bend: Bending): Promise<Float64Array[]> {
  const { pattern: field, cuts } = result;
  if (action === "polarisation") return crossPolarErrors(field, size);
  if (action === "linearity") return [await bend(result, size)];

  // The three axes' errors add, so each is √3 times as great in a set whose mean square counts.
  const pattern = cuts ? undefined : patternOf(result);
  if (action === "pointing") return turningErrors(field, pattern!, Math.sqrt(3) * size);

  const { peakTheta, peakPhi, beamwidthTheta, beamwidthPhi } = result.figures;
  const top = pattern?.at(peakTheta.value || 0, peakPhi.value || 0) ?? [0];
  const peak = Math.max(Math.hypot(...top), Math.sqrt(intensities(field).reduce((a, b) => Math.max(a, b))));
  const beamwidth = Math.min(beamwidthTheta?.value || 180, beamwidthPhi?.value || 180), grid = detectGrid(field);
  const steps = cuts?.map(({ angles }) => angles[1] - angles[0]) ?? [grid!.thetaStep, grid!.phiStep];
  return straySignals(field, size * peak, beamwidth, Math.max(...steps));
}

/** The mismatch is −10·log₁₀(1 − |S11|²), so it moves by 8.686·|S11|/(1 − |S11|²) dB for each unit of |S11|. */
async function toReflection({ calibration }: Analysis, sensitivity: Sensitivity, size: number): Promise<ByFigure> {
  if (!calibration?.mismatch) return {};
  const { lossDb } = calibration.mismatch, accepted = 10 ** (-lossDb / 10);
  const perDb = await sensitivity.toMismatch();

  // At a perfect match only the error's own square is left.
  return times(perDb, NEPER_DB * Math.hypot(Math.sqrt(1 - accepted), Math.sqrt(3) / 2 * size) / accepted);
}
