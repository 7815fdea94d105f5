import { InputError } from "../common/errors.ts";
import { ANGLE_TOLERANCE, detectGrid } from "../pattern/grid.ts";
import type { Points } from "../pattern/field.ts";
import { thinnedPositions } from "../pattern/select.ts";

/** A scan thinned to one step. */
export interface Thinning {
  /** In degrees. */
  step: number;
  /** Indices into the positions that any of the thinnings uses. */
  positions: number[];
}

const COARSEST_DEFAULT_STEP = 60;
const COARSEST_STEP = 90;

/** The steps that the scan can be thinned to and that divide 180°, from the last that meets `nyquistStep` to 60°. */
export function defaultSteps(scan: Points, nyquistStep: number): number[] {
  const grid = detectGrid(scan), steps: number[] = [];
  const isMultiple = (value: number, of: number): boolean =>
    Math.abs(value - of * Math.round(value / of)) < ANGLE_TOLERANCE;
  for (let factor = 1; grid && factor * grid.thetaStep < COARSEST_DEFAULT_STEP + ANGLE_TOLERANCE; factor++) {
    const step = +(factor * grid.thetaStep).toFixed(6);
    if (isMultiple(step, grid.phiStep) && isMultiple(180, step)) steps.push(step);
  }
  if (steps.length > 0) return steps.slice(Math.max(0, steps.findLastIndex((step) => step <= nyquistStep)));
  throw new InputError("A study needs a scan on a regular grid, with a step in θ and φ that divides 180°.", {
    file: scan.file,
    remedy: "Give a full regular scan, or name the steps with the option `steps`.",
  });
}

/** The positions of the scan that any step keeps, and what each step keeps of those, by rising step. */
export function thinnings(scan: Points, steps: number[]): { used: number[]; each: Thinning[] } {
  const rising = [...new Set(steps)].sort((a, b) => a - b);
  if (rising.length === 0 || !rising.every((step) => step > 0 && step <= COARSEST_STEP)) {
    throw new InputError(`The steps "${steps.join()}" cannot be used.`, {
      remedy: `Give one or more, above 0 and up to ${COARSEST_STEP}°, such as 6,9,15.`,
    });
  }
  const kept = rising.map((step) => thinnedPositions(scan, step));
  const used = [...new Set(kept.flat())].sort((a, b) => a - b),
    place = new Map(used.map((position, i) => [position, i]));
  const each = rising.map((step, i) => ({ step, positions: kept[i].map((position) => place.get(position)!) }));
  return { used, each };
}
