import { DEGREE } from "../common/constants.ts";
import type { Field } from "../pattern/field.ts";
import { type Grid, gridValues } from "../pattern/grid.ts";
import { fourierTransform } from "./fft.ts";

/**
 * The coefficients of exp(jmφ) on a grid whose columns go all the way round. Entry m + `order` holds
 * Re E_θ, Im E_θ, Re E_φ, Im E_φ for each row.
 */
export function azimuthalHarmonics(field: Field, grid: Grid, order: number): Float64Array[] {
  const rows = grid.thetas.length, columns = grid.phis.length;
  const cells = gridValues(field, grid), transform = fourierTransform(columns);
  const harmonics = Array.from({ length: 2 * order + 1 }, () => new Float64Array(4 * rows));
  for (let row = 0; row < rows; row++) {
    for (const component of [0, 2]) {
      const spectrum = transform(cells, 4 * row * columns + component, 4);
      harmonics.forEach((harmonic, i) => {
        const m = i - order, at = 2 * ((m + columns) % columns), shift = -m * grid.phis[0] * DEGREE;
        const cos = Math.cos(shift) / columns, sin = Math.sin(shift) / columns;
        harmonic[4 * row + component] = cos * spectrum[at] - sin * spectrum[at + 1];
        harmonic[4 * row + component + 1] = sin * spectrum[at] + cos * spectrum[at + 1];
      });
    }
  }
  return harmonics;
}
