/**
 * What steps in φ may have missed. A pattern that turns ν times round a great circle comes from sources ν/k apart, and
 * those can turn it ν·sin θ times round a ring. A ring of C readings takes orders m and m − C for one, so a symmetric
 * antenna looks smooth in φ though it is not. Only the steps in θ show that it is large enough to do that.
 */
import { DEGREE } from "../common/constants.ts";
import type { SphericalField } from "../pattern/field.ts";
import { detectGrid, type Grid, gridValues } from "../pattern/grid.ts";
import { powerOf } from "../pattern/lattice.ts";
import { fourierTransform } from "../pattern/fft.ts";

/** The RMS error at a θ in degrees, in the field's units. */
export type RingError = (theta: number) => number;

/** The error that aliased orders could leave in a field on a grid, if `columns` steps round a ring are too few for it. */
export function unseenOrders(field: SphericalField, columns: number): RingError | undefined {
  const grid = detectGrid(field), held = (columns - 1) >> 1;
  if (!grid?.fullCircle || held >= 180 / grid.thetaStep - 1.001) return undefined;

  const cells = gridValues(field, grid), { thetas, thetaStep, phis } = grid;
  const spectrum = meridianSpectrum(cells, grid), whole = spectrum.reduce((sum, { power }) => sum + power, 0);
  const levels = thetas.map((theta, row) => {
    const sine = Math.sin(theta * DEGREE);
    // E_θ and E_φ turn once round a pole even where the field does not change.
    const beyond = spectrum.reduce(
      (sum, { turns, power }) => 1 + (turns - 1) * sine > held + 0.5 ? sum + power : sum,
      0,
    );
    let power = 0;
    for (let column = 0; column < phis.length; column++) power += powerOf(cells, 4 * (row * phis.length + column));
    return power / phis.length * beyond / whole;
  });
  if (!levels.some((level) => level > 0)) return undefined;

  // The orders that were kept may have a null where the others have none, so each ring takes its neighbours' level.
  const reach = Math.ceil(90 / (held + 1) / thetaStep / 2);
  const spread = levels.map((own, row) =>
    own && Math.max(...levels.subarray(Math.max(0, row - reach), row + reach + 1))
  );
  return (theta) => Math.sqrt(spread[Math.round((theta - thetas[0]) / thetaStep)] ?? 0);
}

/** The power of a grid's great circles at each number of turns, above the noise. */
function meridianSpectrum(cells: Float64Array, grid: Grid): { turns: number; power: number }[] {
  const { thetas, thetaStep, phis, wholeSphere } = grid, columns = phis.length, rows = thetas.length;
  // Through a pole a meridian goes on half a turn away, with the opposite sign.
  const through = columns % 2 === 0 && thetas[0] < thetaStep / 100, closed = through && wholeSphere;
  const length = closed ? 2 * rows - 2 : through ? 2 * rows - 1 : rows, start = through ? 1 - rows : 0;
  const transform = fourierTransform(length), powers = new Float64Array((length >> 1) + 1);
  const line = new Float64Array(4 * length);
  for (let column = 0; column < (through ? columns / 2 : columns); column++) {
    for (let i = 0; i < length; i++) {
      const row = start + i, cell = Math.abs(row) * columns + (row < 0 ? column + columns / 2 : column);
      const weight = (row < 0 ? -1 : 1) * (closed ? 1 : Math.sin(Math.PI * (i + 0.5) / length) ** 4);
      for (let part = 0; part < 4; part++) line[4 * i + part] = weight * cells[4 * cell + part];
    }
    transform(line).forEach((x, at) => powers[Math.min(at >> 2, length - (at >> 2))] += x * x);
  }

  const top = powers.subarray(-Math.ceil(powers.length / 8)), noise = top.reduce((a, b) => a + b) / top.length;
  // The window spreads each term over two more on either side.
  return Array.from(powers, (power, bin) => ({
    turns: Math.max(0, closed ? bin : bin - 2) * 360 / (length * thetaStep),
    power: power > 2 * noise ? power - noise : 0,
  }));
}
