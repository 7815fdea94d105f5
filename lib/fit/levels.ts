/** What a fit of readings without phase knows of the levels, and what of the phase. */
import { DEGREE } from "../common/constants.ts";
import { type PhaseGroups, phaseGroupsOf, turnedOnto } from "../inference/phases.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Points } from "../pattern/field.ts";

/** The phase counts as found if the complex field is known to within this, which is about 10° RMS. */
export const FOUND = 0.17;

/**
 * A search that finds other solutions far off has not found them all. Their error is taken to be up to this many times
 * that of those that were found.
 */
const UNFOUND = 2.5;

/** The factor on the error of the cause "phase", given that error. */
export function unfoundFactor(error: number): number {
  return 1 + (UNFOUND - 1) * Math.min(1, (error / FOUND) ** 2);
}

/** The RMS of a phase that could be anything. */
const ANY_PHASE = Math.PI / Math.sqrt(3);

/** A draw of a posterior is a slope, and is followed only this far. */
const SLOPE = 1e-3;

/** The readings at `points` whose phase is open if none was found: each position's together if `joined`, or each alone. */
export function openPhases({ positionOf }: Points, joined: boolean): PhaseGroups {
  return phaseGroupsOf(joined ? positionOf : [...positionOf.keys()]);
}

/**
 * Draws of a field's error, without what only turns the phase of a group. Those of the cause "phase" lead to another
 * solution, which may be far off.
 */
export function withoutTurns(field: Matrix, draws: Matrix, groups: PhaseGroups, cause: string): Matrix {
  const [reach, factor] = cause === "phase"
    ? [1, unfoundFactor(draws.norm() / field.norm() / Math.sqrt(draws.cols))]
    : [SLOPE, 1 / SLOPE];
  const errors = Matrix.zeros(draws.rows, draws.cols);
  const own = field.copy("double");
  for (let j = 0; j < draws.cols; j++) {
    const other = own.copy().add(draws.columnRange(j, 1), reach);
    errors.columnRange(j, 1).assign(turnedOnto(other, own, groups).add(field, -1).scale(factor));
  }
  return errors;
}

/** In degrees: the RMS error of the phase, over the power, given that of the complex field and that of its levels. */
export function phaseErrorOf(whole: number, levels: number): number {
  return Math.min(Math.sqrt(Math.max(whole ** 2 - levels ** 2, 0)), ANY_PHASE) / DEGREE;
}
