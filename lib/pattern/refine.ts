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
  const width = 4 * columns, steps = cells.length / width - 1, fineSteps = times * steps;
  const values = new Float64Array(width * (fineSteps + 1));

  // Several great circles at once make the transform's inner loops long.
  const together = [5, 4, 3, 2, 1].find((count) => columns / 2 % count === 0)!, strip = 4 * together;
  const circles = new Float64Array(2 * steps * strip), refine = refiner(2 * steps, times);
  for (let start = 0, other = width / 2; start < width / 2; start += strip, other += strip) {
    copyRows(cells, start, width, circles, 0, strip, strip, steps + 1, 1);
    copyRows(cells, other + width, width, circles, circles.length - strip, -strip, strip, steps - 1, -1);

    const fine = refine(circles);
    copyRows(fine, 0, strip, values, start, width, strip, fineSteps + 1, 1);
    copyRows(fine, fine.length - strip, -strip, values, other + width, width, strip, fineSteps - 1, -1);
    // The two readings of a pole need not agree, and each is kept.
    copyRows(cells, other, steps * width, values, other, fineSteps * width, strip, 2, 1);
  }
  return values;
}

/** Copies `rows` runs of `length` numbers, times a sign. Each array has its own start, and its step from run to run. */
function copyRows(
  source: Float64Array,
  from: number,
  sourceStep: number,
  target: Float64Array,
  to: number,
  targetStep: number,
  length: number,
  rows: number,
  sign: number,
): void {
  for (let row = 0; row < rows; row++, from += sourceStep, to += targetStep) {
    for (let i = 0; i < length; i++) target[to + i] = sign * source[from + i];
  }
}
