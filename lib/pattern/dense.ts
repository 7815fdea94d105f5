/** A far field at the resolution that its figures need, whatever grid it came on. */
import { InputError } from "../common/errors.ts";
import { once } from "../common/once.ts";
import type { SphericalField } from "./field.ts";
import { ANGLE_TOLERANCE, detectGrid, type Grid, isPole } from "./grid.ts";
import { gridInterpolator, type Interpolator } from "./interpolate.ts";
import {
  type Lattice,
  latticeCells,
  latticeOver,
  latticeValues,
  powerInterpolator,
  powerOf,
  sheetInterpolator,
  sheetOf,
} from "./lattice.ts";
import { levelInterpolator, levelReach, levelRoughness } from "./level_grid.ts";
import { withoutSlope, withSlope } from "./phase_slope.ts";
import { refinedValues } from "./refine.ts";
import { type Cone, inCone, phiSpan, type Region } from "./region.ts";
import { differences, type Roughness, roughnessOf } from "./roughness.ts";
import { withinCone } from "./select.ts";
import { cellAreas } from "./weights.ts";

/** A far field in cells so close that no lobe falls between them. */
export interface DensePattern {
  /** Absent for points that are on no grid: the cells are then those points, and `at` gives nothing. */
  lattice?: Lattice;
  /** θ and φ of each cell, in degrees. */
  angles: Float64Array;
  /** Re F_θ, Im F_θ, Re F_φ, Im F_φ of each cell. */
  values: Float64Array;
  /** The solid angle of each cell. */
  areas: Float64Array;
  /** |F|² of each cell, or NaN where it is not judged. */
  powers: Float64Array;
  /** ∫|F|² dΩ, over every direction in which the field is known. */
  total: number;
  /** The field in any direction that is judged. */
  at: Interpolator;
  /** The grid was too coarse for the field, so only the power is interpolated. */
  sparse: boolean;
  /** What its own grid leaves in doubt, unless the options said whether that is too coarse. */
  roughness?: Roughness;
}

/** What is known of a field beside its values. */
export interface DenseOptions {
  /** Only these directions are judged. */
  valid?: Cone;
  /** Whether the grid is too coarse for the field. By default the values tell. */
  sparse?: boolean;
}

/** In degrees. Even the smoothest pattern gets cells this close, for the contours and the sums over them. */
const COARSEST_STEP = 6;

/** With fourth differences under this share of the peak, a lobe's top is within 0.4 dB of a cell's on each axis. */
const SMOOTH = 0.02;

/** Dividing a Nyquist step by this gives six cells to the shortest period that there can be. */
const MOST_DIVISIONS = 3;

/** Steps are divided only while the cells stay this few, which is about 500 MB. */
const MOST_CELLS = 4e6;

/** Interpolates a far field as finely as its own roughness asks. */
export function densePattern(padded: SphericalField, options: DenseOptions = {}): DensePattern {
  const field = withoutPadding(padded), grid = detectGrid(field);
  const pattern = grid ? (field.phaseGroups ? fromLevels : fromGrid)(field, grid, options) : fromPoints(field);
  if (!(pattern.total > 0)) {
    const whose = field.port === undefined ? "" : ` of port ${field.port}`;
    throw new InputError(`The field${whose} is zero everywhere, so it has no directivity.`, {
      file: field.file,
      remedy: "Check that the file holds the readings, and that the sources are not zero.",
    });
  }
  return options.valid ? withinValid(pattern, options.valid) : pattern;
}

/** The same field on a lattice that has the region's edges, and at least 40 cells across. */
export function patternOver({ lattice, at, sparse }: DensePattern, region: Region): DensePattern {
  const start = region.phi?.[0] ?? 0, span = phiSpan(region), [top, bottom] = region.theta;
  const steps = [Math.min(lattice!.theta.step, (bottom - top) / 40), Math.min(lattice!.phi.step, span / 40)];
  return onLattice(latticeOver(region.theta, [start, start + span], steps), at, sparse);
}

/** The field without the rows of zeros that stand for a floor or a blocked cone. Interpolation would ring across them. */
export function withoutPadding(field: SphericalField): SphericalField {
  const { angles, values } = field;
  let lastRead = 0, lastZero = 0;
  for (let i = 0; i < angles.length / 2; i++) {
    if (powerOf(values, 4 * i) > 0) lastRead = Math.max(lastRead, angles[2 * i]);
    else if (!isPole(angles[2 * i])) lastZero = Math.max(lastZero, angles[2 * i]);
  }
  return lastRead > 0 && lastZero > lastRead + ANGLE_TOLERANCE ? withinCone(field, lastRead) : field;
}

function fromPoints(field: SphericalField): DensePattern {
  const { angles, values } = field;
  return withPowers({ angles, values, areas: cellAreas(field), at: () => undefined, sparse: false });
}

/** A power's lobes are as wide as the field's, so two cells to a step that follows them are enough. */
function fromLevels(field: SphericalField, grid: Grid, options: DenseOptions): DensePattern {
  const { phis, thetaStep, phiStep, fullCircle } = grid, at = levelInterpolator(field, grid);
  const phiRange = [phis[0], fullCircle ? phis[0] + 360 : phis.at(-1)!], steps = [thetaStep, phiStep];
  const own = latticeOver([grid.thetas[0], grid.thetas.at(-1)!], phiRange, steps);
  const finer = steps.map((step) => step / Math.max(step > 2 ? 2 : 1, Math.ceil(step / COARSEST_STEP - 1e-3)));
  const pattern = onLattice(latticeOver(levelReach(grid), phiRange, finer), at, false);
  return { ...pattern, roughness: options.sparse === undefined ? levelRoughness(own, at) : undefined };
}

function fromGrid(field: SphericalField, grid: Grid, options: DenseOptions): DensePattern {
  const { thetas, phis, thetaStep, phiStep, fullCircle } = grid, flat = withoutSlope(field);
  // Most whole spheres have no need of it.
  const interpolator = once(() => gridInterpolator(flat, grid));
  const exact: Interpolator = (theta, phi) => interpolator()(theta, phi);
  const reaches = (pole: number): boolean => grid.wholeSphere || !!exact(pole, phis[0]);
  const thetaRange = [reaches(0) ? 0 : thetas[0], reaches(180) ? 180 : thetas.at(-1)!];
  const phiRange = [phis[0], fullCircle ? phis[0] + 360 : phis.at(-1)!];
  const steps = [thetaStep, phiStep], coarse = latticeOver(thetaRange, phiRange, steps);
  const ownValues = refinedValues(flat, grid, coarse, exact), own = sheetOf(coarse, ownValues, exact);
  const roughness = options.sparse === undefined ? roughnessOf(own) : undefined;
  const sparse = options.sparse ?? roughness!.phaseLost;

  const affordable = Math.max(1, Math.floor(Math.sqrt(MOST_CELLS / (thetas.length * phis.length))));
  const divisions = steps.map((step, axis) => {
    const needed = sparse ? 1 : Math.ceil((differences(own, axis, 4, options.valid).most / SMOOTH) ** (1 / 4));
    return Math.max(Math.ceil(step / COARSEST_STEP - 1e-3), Math.min(needed, MOST_DIVISIONS, affordable));
  });
  const lattice = latticeOver(thetaRange, phiRange, steps.map((step, axis) => step / divisions[axis]));
  if (sparse) return { ...onLattice(lattice, powerInterpolator(own), true), roughness };

  const divided = Math.max(...divisions) > 1, values = divided ? refinedValues(flat, grid, lattice, exact) : ownValues;
  const at = withSlope(sheetInterpolator(divided ? sheetOf(lattice, values, exact) : own), field.phaseSlope);
  return { ...onLattice(lattice, at, false, field.phaseSlope ? undefined : values), roughness };
}

function onLattice(
  lattice: Lattice,
  at: Interpolator,
  sparse: boolean,
  values = latticeValues(lattice, at),
): DensePattern {
  return withPowers({ lattice, ...latticeCells(lattice), values, at, sparse });
}

function withPowers(pattern: Omit<DensePattern, "powers" | "total">): DensePattern {
  const { values, areas } = pattern, powers = new Float64Array(areas.length);
  return { ...pattern, powers, total: setPowers(powers, values, areas) };
}

/** Gives their integral. */
function setPowers(powers: Float64Array, values: Float64Array, areas: Float64Array): number {
  let total = 0;
  for (let i = 0; i < areas.length; i++) total += areas[i] * ((powers[i] = powerOf(values, 4 * i)) || 0);
  return total;
}

function withinValid(pattern: DensePattern, valid: Cone): DensePattern {
  const { angles, powers, at } = pattern;
  return {
    ...pattern,
    powers: powers.map((power, i) => inCone(valid, angles[2 * i], angles[2 * i + 1]) ? power : NaN),
    at: (theta, phi) => inCone(valid, theta, phi) ? at(theta, phi) : undefined,
  };
}
