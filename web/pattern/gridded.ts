/** A pattern on the grid that it came on. A band's page carries these, and expands the one that the reader chooses. */

import { max } from "d3";
import { densePattern } from "../../lib/pattern/dense.ts";
import { type Field, sphericalPoints } from "../../lib/pattern/field.ts";
import { detectGrid, type Grid, gridValues } from "../../lib/pattern/grid.ts";
import { gridInterpolator, type Interpolator } from "../../lib/pattern/interpolate.ts";
import { type Lattice, latticeAngles, latticeOver, latticeValues } from "../../lib/pattern/lattice.ts";
import { levelGroups, sharesPhase } from "../../lib/pattern/levels.ts";
import type { Pattern, PatternFacts, ReferenceFacts, Sphere } from "./pattern.ts";

/** Re E_θ, Im E_θ, Re E_φ, Im E_φ on any part of a sphere, row after row, in multiples of `unit`. */
export interface GriddedField extends Lattice, Pick<Field, "phaseSlope" | "components"> {
  unit: number;
  values: Float32Array | Int16Array;
  /** The grid is too coarse for the field, so only its power is interpolated. */
  sparse?: boolean;
  /** It has no phase, but for that within groups of this many readings. */
  grouped?: 1 | 2;
}

/** `rows` and `columns` are those of the grid to which it expands. */
export interface GriddedPattern extends PatternFacts, Omit<Sphere, "values"> {
  field: GriddedField;
  reference?: ReferenceFacts & { field: GriddedField };
}

/** A field times `unit`, on its own grid or, if that has steps under `finest` degrees, on a coarser one. */
export function gridded(field: Field, grid: Grid, unit: number, finest: number): GriddedField {
  const { thetas, phis, thetaStep, phiStep, fullCircle } = grid;
  const lattice = latticeOver(
    [thetas[0], thetas.at(-1)!],
    [phis[0], fullCircle ? phis[0] + 360 : phis.at(-1)!],
    [Math.max(thetaStep, finest), Math.max(phiStep, finest)],
  );
  const same = lattice.theta.count === thetas.length && lattice.phi.count === phis.length;
  const values = same ? gridValues(field, grid) : latticeValues(lattice, gridInterpolator(field, grid));
  const { phaseSlope, components } = field, grouped = field.phaseGroups && (sharesPhase(field) ? 2 : 1);
  return { ...lattice, unit, values: new Float32Array(values), phaseSlope, components, grouped };
}

/** The same in 16 bits, whose rounding lies about 100 dB below the peak. */
function compacted(field: GriddedField): GriddedField {
  const step = (max(field.values, Math.abs) || 1) / 32_767, values = new Int16Array(field.values.length);
  for (let i = 0; i < values.length; i++) values[i] = Math.round(field.values[i] / step);
  return { ...field, unit: field.unit * step, values };
}

/** The field in any direction that its grid reaches. */
export function interpolatorOf(stored: GriddedField): Interpolator {
  const { unit, values, sparse, phaseSlope, components, grouped } = stored;
  const field = {
    ...sphericalPoints(latticeAngles(stored)),
    values: new Float64Array(values).map((x) => unit * x),
    phaseSlope,
    components,
    phaseGroups: grouped && levelGroups(values.length / 2).map((reading) => Math.floor(reading / grouped)),
  };
  return sparse ? densePattern(field, { sparse }).at : gridInterpolator(field, detectGrid(field)!);
}

/** What the plots are drawn from. */
export function expand({ field, reference, ...facts }: GriddedPattern): Pattern {
  const { rows, columns, floor } = facts;
  const sphere = latticeOver([0, 180], [0, 360], [180 / (rows - 1), 360 / columns]);
  const onSphere = (stored: GriddedField): Float32Array => {
    const values = new Float32Array(latticeValues(sphere, interpolatorOf(stored)));
    return floor ? values.fill(NaN, 4 * columns * Math.floor((rows + 1) / 2)) : values;
  };
  return {
    ...facts,
    values: onSphere(field),
    reference: reference && { ...reference, values: onSphere(reference.field) },
  };
}

/** In half the room. */
export function compactPattern({ field, reference, ...facts }: GriddedPattern): GriddedPattern {
  return {
    ...facts,
    field: compacted(field),
    reference: reference && { ...reference, field: compacted(reference.field) },
  };
}
