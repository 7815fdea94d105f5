/** A field made ready for the plots: its scale, its first cuts, and the reference beside it. */

import { max, maxIndex } from "d3";
import { errorOf } from "../../lib/analysis/agreement/sheet.ts";
import { asGain } from "../../lib/analysis/eirp.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { type Comparison, withoutFactor } from "../../lib/pattern/compare.ts";
import { withoutPadding } from "../../lib/pattern/dense.ts";
import { decibels, directivityScale, intensities } from "../../lib/pattern/directivity.ts";
import { type Direction, directionAngles, type Field, type SphericalField } from "../../lib/pattern/field.ts";
import { patternFigures } from "../../lib/pattern/figures.ts";
import { anglesOf, detectGrid, type Grid, sphereGrid } from "../../lib/pattern/grid.ts";
import { gridInterpolator, interpolate, reachedPositions } from "../../lib/pattern/interpolate.ts";
import { sharesPhase } from "../../lib/pattern/levels.ts";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { snapCut } from "../pattern/cut.ts";
import { doubtOf } from "../pattern/doubt.ts";
import { gridded, type GriddedPattern } from "../pattern/gridded.ts";
import { type Cut, horizonOf, type PatternFacts } from "../pattern/pattern.ts";
import { levelName } from "./coverage.ts";

/** In degrees: the step of the plots, and the finest that a report carries. */
const PLOT_STEP = 1;
/** In degrees: the field of a narrower beam varies too fast for that step to be interpolated. */
const NARROWEST_BEAM = 1.5 * PLOT_STEP;

/** A thinned pattern goes on so many steps beyond its valid cone, which interpolation near the edge needs. */
const CONE_MARGIN = 6;

/** The field's grid, if it goes round from pole to pole, or to a floor, in steps of at most `coarsest` degrees. */
export function wholeGrid(field: Field, coarsest: number, floor?: boolean): Grid | undefined {
  const grid = detectGrid(field);
  const spans = grid?.fullCircle && grid.thetas[0] < 1e-2 &&
    Math.abs(grid.thetas.at(-1)! - horizonOf({ floor })) < 1e-2;
  return spans && Math.max(grid.thetaStep, grid.phiStep) <= coarsest + 1e-6 ? grid : undefined;
}

export interface PatternParts extends Pick<PatternFacts, "name" | "label" | "thetaMax"> {
  /** The standard deviation of each reading on `sphereGrid(step)`, which over a floor may end there. */
  uncertainty?: { step: number; deviations: Float64Array };
  /** To save room, a reference is thinned to the result's own step, and what lies far outside a valid cone is left out. */
  thin?: boolean;
}

/**
 * A result's far field, if it is on a grid. It has no reference if that cannot be interpolated. Where its level is
 * withheld, it is relative to its measured peak.
 */
export function farPattern(given: Analysis, parts: PatternParts): GriddedPattern | undefined {
  const result = shownLevels(given);
  const { figures, gainDbi, floor, valid, unseen, comparison, sparse } = result;
  const { uncertainty, thin, ...facts } = parts, { directivityDbi } = figures;
  const whole = withoutPadding(result.pattern), ownGrid = detectGrid(whole);
  if (!ownGrid || result.cuts) return undefined;
  const reach = valid && directionAngles(valid.axis)[0] + valid.halfAngle + CONE_MARGIN * ownGrid.thetaStep;
  const field = thin ? withinCone(whole, reach) : whole, grid = detectGrid(field)!;

  const level = gainDbi ?? directivityDbi, isRelative = level.withheld !== undefined;
  const aim: Direction = [figures.peakTheta.value, figures.peakPhi.value];
  const measured = isRelative || aim.some(Number.isNaN) ? measuredPeak(field, { ...result, ...facts }) : undefined;
  const scale = isRelative ? 1 / measured!.power : result.scale, unit = Math.sqrt(scale);
  const efficiencyDb = gainDbi && gainDbi.value - directivityDbi.value;
  const hasDirectivity = !isRelative && !directivityDbi.withheld;

  const error = errorOf(result);

  const sphere = { rows: 180 / PLOT_STEP + 1, columns: 360 / PLOT_STEP, floor };
  const reference = result.reference && inPhase(result.reference, comparison);
  const referenceGrid = reference && interpolableGrid(reference, whole, ownGrid);
  const referenceStep = thin ? Math.max(PLOT_STEP, Math.min(grid.thetaStep, grid.phiStep)) : PLOT_STEP;
  return {
    ...facts,
    ...sphere,
    valid,
    unseen,
    narrow: [figures.beamwidthTheta, figures.beamwidthPhi].some((width) => width && width.value < NARROWEST_BEAM),
    ...levelFacts(given, isRelative),
    peak: isRelative ? 0 : level.value,
    efficiencyDb: hasDirectivity ? efficiencyDb : undefined,
    error: error && unit * error,
    cuts: principalCuts(sphere, aim.some(Number.isNaN) ? measured!.direction : aim, figures.beamPlane || 0),
    field: { ...gridded(field, grid, unit, PLOT_STEP), sparse },
    reference: referenceGrid && {
      field: gridded(reference, referenceGrid, unit, referenceStep),
      levelsOnly: comparison?.levelsOnly || unseen?.phase !== undefined,
      totalOnly: !sharesPhase(reference) && (!result.levelsOf || reference.components !== field.components),
      offsetDb: hasDirectivity && !given.eirp
        ? wholeGrid(reference, Infinity, floor) && decibels(directivityScale(reference) / scale)
        : undefined,
    },
    uncertainty: uncertainty && {
      rows: 180 / uncertainty.step + 1,
      columns: 360 / uncertainty.step,
      values: Float32Array.from(uncertainty.deviations, (deviation) => unit * deviation),
    },
  };
}

/** A result whose power is known, and not its gain, is drawn as EIRP. */
export function shownLevels(result: Analysis): Analysis {
  return result.eirp && !result.calibration ? asGain(result) : result;
}

/** What a result's levels are, and into which components they can be parted. */
export function levelFacts(
  result: Analysis,
  isRelative: boolean,
): Pick<PatternFacts, "quantity" | "unit" | "scaleDb" | "coPolarisation" | "polarAxis" | "held"> {
  const { levelsOf, figures: { coPolarisation, polarAxis } } = result, { scaleInterval } = shownLevels(result);
  const held = levelsOf && (levelsOf === "total" || levelsOf === "unnamed" ? [] : [coPolarisation]);
  if (isRelative) return { quantity: "Relative level", unit: "dB", coPolarisation, polarAxis, held };

  const scaleDb = scaleInterval && (scaleInterval[1] - scaleInterval[0]) / 2;
  return { ...levelName(result), scaleDb, coPolarisation, polarAxis, held };
}

/** A phase that was retrieved has no origin, so the reference takes the result's. */
export function inPhase(reference: Field, comparison?: Comparison): Field {
  const { factor } = comparison ?? {};
  return factor
    ? { ...reference, values: withoutFactor(reference.values, { db: -factor.db, deg: -factor.deg }) }
    : reference;
}

/** The strongest of a field's points that can be trusted, or of all if none can. */
function measuredPeak(
  field: SphericalField,
  facts: Parameters<typeof doubtOf>[0],
): { direction: Direction; power: number } {
  const powers = intensities(field), doubt = doubtOf(facts);
  const sound = maxIndex(powers, (power, i) => doubt?.covers(...anglesOf(field, i)) ? undefined : power);
  const top = sound < 0 ? maxIndex(powers) : sound;
  return { direction: anglesOf(field, top), power: powers[top] };
}

/** A near field on a sphere. It is drawn at its own step, which may be too coarse to interpolate. */
export function nearPattern(
  field: SphericalField,
  grid: Grid,
  { name, reference, ...wanted }: { name: string; coPolarisation?: CoPolarisation; reference?: Field },
): GriddedPattern {
  const { coPolarisation, polarAxis, beamPlane } = patternFigures(field, wanted);
  const powers = intensities(field), referenceGrid = reference && interpolableGrid(reference, field, grid);
  const sphere = {
    rows: Math.min(180 / PLOT_STEP + 1, grid.thetas.length),
    columns: Math.min(360 / PLOT_STEP, grid.phis.length * (grid.phis.length % 2 + 1)),
  };
  return {
    ...sphere,
    name,
    coPolarisation,
    polarAxis,
    quantity: "Level",
    unit: "dB V/m",
    peak: decibels(max(powers)!),
    cuts: principalCuts(sphere, anglesOf(field, maxIndex(powers)), beamPlane),
    field: gridded(field, grid, 1, PLOT_STEP),
    ...field.phaseGroups &&
      {
        unseen: { phase: "The readings have no phase." },
        held: field.components ? [] : sharesPhase(field) ? undefined : ["theta"],
        coPolarisation: "theta",
      },
    reference: referenceGrid && {
      field: gridded(reference, referenceGrid, 1, PLOT_STEP),
      levelsOnly: (field.phaseGroups ?? reference.phaseGroups) !== undefined,
      totalOnly: sharesPhase(field) && !sharesPhase(reference),
    },
  };
}

/** The reference's grid, if it lies on the field's sphere and is fine enough to be interpolated. */
function interpolableGrid(reference: Field, field: Field, own: Grid): Grid | undefined {
  const grid = detectGrid(reference);
  if (!grid || (reference.zone !== "unstated" && (reference.zone === "near") !== (field.zone === "near"))) {
    return undefined;
  }
  if (grid.thetaStep <= own.thetaStep * 1.001 && grid.phiStep <= own.phiStep * 1.001) return grid;
  // The field is the reference's likeness: if that grid can carry the one, it can carry the other.
  const trial = sphereGrid(20).angles.map((angle) => 0.97 * angle + 0.5);
  if (reachedPositions(field, reference).length < reference.positions.length / 3) return undefined;
  const exact = gridInterpolator(field, own), through = gridInterpolator(interpolate(field, reference), grid);
  let lost = 0, total = 0;
  for (let i = 0; i < trial.length; i += 2) {
    const wanted = exact(trial[i], trial[i + 1]);
    if (!wanted) continue;
    through(trial[i], trial[i + 1])?.forEach((value, part) => {
      lost += (value - wanted[part]) ** 2;
      total += wanted[part] ** 2;
    });
  }
  return total > 0 && lost <= 1e-5 * total ? grid : undefined;
}

/** For a beam on the z axis its E and H planes, and otherwise the great circle and the cone through the peak. */
function principalCuts(
  sphere: Pick<GriddedPattern, "rows" | "columns" | "floor">,
  [theta, phi]: Direction,
  ePlane: number,
): [Cut, Cut] {
  const fromPole = Math.min(theta, 180 - theta),
    plane = principalPlane(ePlane);
  const cuts: Cut[] = fromPole <= 2
    ? [{ fixed: "φ", angle: plane }, { fixed: "φ", angle: (plane + 90) % 180 }]
    : [{ fixed: "φ", angle: phi }, fromPole < 15 ? { fixed: "φ", angle: phi + 90 } : { fixed: "θ", angle: theta }];
  return [snapCut(sphere, cuts[0]), snapCut(sphere, cuts[1])];
}

/** The φ of a polarisation angle's plane, below 180°. One within 2° of an axis is taken to be on it. */
function principalPlane(angle: number): number {
  const axis = 90 * Math.round(angle / 90);
  return ((Math.abs(angle - axis) <= 2 ? axis : angle) % 180 + 180) % 180;
}
