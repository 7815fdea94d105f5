import { max, maxIndex } from "d3";
import { decibels, directivityScale, intensities } from "../../lib/pattern/directivity.ts";
import type { Field, SphericalField } from "../../lib/pattern/field.ts";
import { anglesOf, detectGrid, type Grid, sphereGrid } from "../../lib/pattern/grid.ts";
import { gridInterpolator, interpolate } from "../../lib/pattern/interpolate.ts";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import { snapCut } from "../pattern/cut.ts";
import type { Cut, Pattern, Sphere } from "../pattern/pattern.ts";

/** A field with its grid, which runs from pole to pole. */
export interface WholeField {
  field: SphericalField;
  grid: Grid;
}

/** The field with its grid, if it covers the sphere in steps of at most `coarsest` degrees. */
export function asWhole(field: Field | undefined, coarsest: number): WholeField | undefined {
  const grid = field && detectGrid(field);
  const fits = grid?.wholeSphere && Math.max(grid.thetaStep, grid.phiStep) <= coarsest + 1e-6;
  return fits ? { field: field as SphericalField, grid } : undefined;
}

/** A field on the grid that a report carries: its own, unless that is finer than 1° or lacks φ = 0° or 180°. */
function resample({ field, grid }: WholeField, factor: number): Sphere {
  const rows = Math.min(181, grid.thetas.length),
    columns = Math.min(360, grid.phis.length * (grid.phis.length % 2 + 1));
  return { rows, columns, values: valuesOn({ rows, columns }, field, grid, factor) };
}

function valuesOn({ rows, columns }: Omit<Sphere, "values">, field: Field, grid: Grid, factor: number): Float32Array {
  const at = gridInterpolator(field, grid), values = new Float32Array(4 * rows * columns).fill(NaN);
  for (let cell = 0; cell < rows * columns; cell++) {
    const value = at(180 * Math.floor(cell / columns) / (rows - 1), 360 * (cell % columns) / columns);
    if (value) { for (let part = 0; part < 4; part++) values[4 * cell + part] = factor * value[part]; }
  }
  return values;
}

export interface PatternParts extends Pick<Pattern, "name" | "thetaMax" | "coPolarisation"> {
  /** Realised gain over |F|². */
  gainScale?: number;
  reference?: Field;
  /** The standard deviation of each reading on `sphereGrid(step)`. */
  uncertainty?: { step: number; deviations: Float64Array };
}

/** What the report's plots are drawn from. It has no reference if that cannot be interpolated to its grid. */
export function patternOf(whole: WholeField, { gainScale, reference, uncertainty, ...rest }: PatternParts): Pattern {
  const { field } = whole, near = field.zone === "near", powers = intensities(field);
  const scale = near ? 1 : gainScale ?? directivityScale(field), factor = Math.sqrt(scale);
  const sphere = resample(whole, factor), grid = reference && interpolableGrid(reference, whole);
  const ownDirectivity = grid?.wholeSphere && !near && gainScale === undefined;
  return {
    ...sphere,
    ...rest,
    quantity: near ? "Level" : gainScale === undefined ? "Directivity" : "Realised gain",
    unit: near ? "dB V/m" : "dBi",
    peak: decibels(scale * max(powers)!),
    cuts: principalCuts(sphere, anglesOf(field, maxIndex(powers)), rest.coPolarisation),
    reference: grid && {
      values: valuesOn(sphere, reference, grid, factor),
      offsetDb: ownDirectivity ? decibels(directivityScale(reference) / scale) : 0,
    },
    uncertainty: uncertainty && {
      rows: 180 / uncertainty.step + 1,
      columns: 360 / uncertainty.step,
      values: Float32Array.from(uncertainty.deviations, (deviation) => factor * deviation),
    },
  };
}

/** The reference's grid, if it lies on the field's sphere and is fine enough to be interpolated. */
function interpolableGrid(reference: Field, { field, grid: own }: WholeField): Grid | undefined {
  const grid = detectGrid(reference);
  if (!grid || (reference.zone !== "unstated" && (reference.zone === "near") !== (field.zone === "near"))) {
    return undefined;
  }
  if (grid.thetaStep <= own.thetaStep * 1.001 && grid.phiStep <= own.phiStep * 1.001) return grid;
  // The field is the reference's likeness: if that grid can carry the one, it can carry the other.
  const trial = sphereGrid(20).angles.map((angle) => 0.97 * angle + 0.5);
  const exact = gridInterpolator(field, own), through = gridInterpolator(interpolate(field, reference), grid);
  let lost = 0, total = 0;
  for (let i = 0; i < trial.length; i += 2) {
    const wanted = exact(trial[i], trial[i + 1])!;
    through(trial[i], trial[i + 1])?.forEach((value, part) => {
      lost += (value - wanted[part]) ** 2;
      total += wanted[part] ** 2;
    });
  }
  return total > 0 && lost <= 1e-5 * total ? grid : undefined;
}

/** For a beam on the z axis its E and H planes, and otherwise the great circle and the cone through the peak. */
function principalCuts(sphere: Sphere, [theta, phi]: [number, number], coPolarisation: CoPolarisation): [Cut, Cut] {
  const fromPole = Math.min(theta, 180 - theta),
    plane = typeof coPolarisation === "number" ? principalPlane(coPolarisation) : 0;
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
