/** A grid's field on a lattice whose steps divide its own. Round a full circle that takes only FFTs. */
import { refiner } from "./fft.ts";
import type { Field } from "./field.ts";
import { type Grid, gridValues } from "./grid.ts";
import type { Interpolator } from "./interpolate.ts";
import { type Lattice, latticeValues } from "./lattice.ts";

/** As `latticeValues`, for the field that `exact` interpolates. The lattice starts at the grid's first column. */
export function refinedValues(field: Field, grid: Grid, lattice: Lattice, exact: Interpolator): Float64Array {
  const columns = grid.phis.length, times = lattice.phi.count / columns;
  if (!grid.fullCircle || columns < 3 || times % 1 || field.phaseGroups) return latticeValues(lattice, exact);

  const down = (lattice.theta.count - 1) / (grid.thetas.length - 1);
  const rings = grid.wholeSphere && columns % 2 === 0 && down % 1 === 0
    ? throughPoles(gridValues(field, grid), columns, down)
    : latticeValues({ ...lattice, phi: { first: grid.phis[0], step: grid.phiStep, count: columns } }, exact);
  if (times === 1) return rings;

  const values = new Float64Array(times * rings.length), refine = refiner(columns, times);
  for (let at = 0; at < rings.length; at += 4 * columns) {
    values.set(refine(rings.subarray(at, at + 4 * columns)), times * at);
  }
  return values;
}

/** Divides the steps in θ. Beyond a pole, a meridian goes on half a turn away with the opposite sign. */
function throughPoles(cells: Float64Array, columns: number, times: number): Float64Array {
  if (times === 1) return cells;
  const width = 4 * columns, half = width / 2, steps = cells.length / width - 1, fineSteps = times * steps;
  const values = new Float64Array(width * (fineSteps + 1));
  const circle = new Float64Array(8 * steps), refine = refiner(2 * steps, times);
  for (let start = 0; start < half; start += 4) {
    for (let at = 0; at < circle.length; at++) {
      const row = at >> 2, from = start + (at & 3);
      circle[at] = row <= steps ? cells[row * width + from] : -cells[(2 * steps - row) * width + half + from];
    }

    const fine = refine(circle);
    for (let row = 0; row <= fineSteps; row++) {
      for (let part = 0, to = row * width + start; part < 4; part++, to++) {
        values[to] = fine[4 * row + part];
        // The two readings of a pole need not agree, and each is kept.
        values[to + half] = row % fineSteps
          ? -fine[fine.length - 4 * row + part]
          : cells[row / times * width + half + start + part];
      }
    }
  }
  return values;
}
