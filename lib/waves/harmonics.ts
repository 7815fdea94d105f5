import { DEGREE } from "../common/constants.ts";
import { transformEach } from "../pattern/fft.ts";
import type { Field } from "../pattern/field.ts";
import { type Grid, gridValues } from "../pattern/grid.ts";

/** The Fourier transform of each ring of a grid: Re and Im of E_θ and of E_φ, for each order modulo the columns. */
export function ringSpectra(field: Field, grid: Grid): Float64Array {
  return transformEach(gridValues(field, grid), 4 * grid.phis.length, grid.phis.length);
}

/**
 * The coefficients of exp(jmφ) on a grid whose columns go all the way round. Entry m + `order` holds
 * Re E_θ, Im E_θ, Re E_φ, Im E_φ for each row.
 */
export function azimuthalHarmonics(field: Field, grid: Grid, order: number): Float64Array[] {
  const columns = grid.phis.length, spectra = ringSpectra(field, grid);
  return Array.from({ length: 2 * order + 1 }, (_, i) => {
    const m = i - order, shift = -m * grid.phis[0] * DEGREE, harmonic = new Float64Array(4 * grid.thetas.length);
    const cos = Math.cos(shift) / columns, sin = Math.sin(shift) / columns;
    for (let to = 0; to < harmonic.length; to += 2) {
      const from = 4 * ((to >> 2) * columns + (m + columns) % columns) + (to & 2);
      harmonic[to] = cos * spectra[from] - sin * spectra[from + 1];
      harmonic[to + 1] = sin * spectra[from] + cos * spectra[from + 1];
    }
    return harmonic;
  });
}
