/**
 * What no antenna could have left in a scan of whole rings. Waves of degree N turn only about N·sin θ times round a ring,
 * and at a pole every reading is of one vector. The other harmonics hold noise, and what a fault of the range leaves
 * there: the seam where a drifting ring closes, or the mismatch about the poles of two channels or of an echo.
 */
import { DEGREE } from "../common/constants.ts";
import type { Field } from "../pattern/field.ts";
import type { Grid } from "../pattern/grid.ts";
import { ringSpectra } from "./harmonics.ts";

export interface Residue {
  /** The ring of each of those harmonics. */
  rings: number[];
  /** Their real and imaginary parts, for any readings at the scan's points. */
  of(values: Float64Array): Float64Array;
  /** The same of the readings that lie whole steps further along each great circle, for each turn in degrees, in one array. */
  turned(values: Float64Array): Generator<[turn: number, residue: Float64Array]>;
}

/** For an antenna of this `degree`, read by a probe whose own pattern may turn the readings `more` times. */
export function residueOf(samples: Field, grid: Grid, degree: number, more: number): Residue {
  const { thetas, thetaStep, phis: { length: columns } } = grid;
  const forbidden = forbiddenHarmonics(grid, degree, more);
  const rings = forbidden.flatMap((own, row) => own.map(() => row));

  /** Each harmonic is taken from the ring a `turn` on, and beyond a pole from half a turn away with the other sign. */
  const pick = (spectra: Float64Array, turn: number, residue: Float64Array): Float64Array => {
    for (let ring = 0, to = 0; ring < forbidden.length; to += 2 * forbidden[ring++].length) {
      const further = (thetas[ring] + turn) % 360, over = turn > 0 && further > 180, own = forbidden[ring];
      const row = Math.round(((over ? 360 - further : further) - thetas[0]) / thetaStep);
      if (row < 0 || row >= thetas.length) residue.fill(0, to, to + 2 * own.length);
      else {
        for (let i = 0; i < own.length; i++) {
          const order = own[i] >> 1, hand = own[i] & 1 ? -1 : 1, at = 4 * (row * columns + order);
          const sign = over && (Math.min(order, columns - order) & 1) === 0 ? -1 : 1;
          residue[to + 2 * i] = sign * (spectra[at] - hand * spectra[at + 3]);
          residue[to + 2 * i + 1] = sign * (spectra[at + 1] + hand * spectra[at + 2]);
        }
      }
    }
    return residue;
  };

  return {
    rings,
    of: (values) => pick(ringSpectra({ ...samples, values }, grid), 0, new Float64Array(2 * rings.length)),
    *turned(values: Float64Array): Generator<[number, Float64Array]> {
      const spectra = ringSpectra({ ...samples, values }, grid), residue = new Float64Array(2 * rings.length);
      for (let turn = thetaStep; turn < 360 - thetaStep / 2; turn += thetaStep) {
        yield [turn > 180 ? turn - 360 : turn, pick(spectra, turn, residue)];
      }
    },
  };
}

/**
 * The harmonics of each ring that waves of this degree leave empty, as the Bessel function of N·sin θ does. Each is
 * twice its order modulo the columns, and 1 more for E_θ − j·E_φ than for E_θ + j·E_φ.
 */
function forbiddenHarmonics({ thetas, phis: { length: columns } }: Grid, degree: number, more: number): number[][] {
  return Array.from(thetas, (theta) => {
    const x = (degree + 2) * Math.sin(theta * DEGREE), indices: number[] = [];
    const reach = Math.min(degree + 3, x + 2.5 * Math.cbrt(x) + 0.5) + more;
    for (const hand of [0, 1]) {
      const middle = (hand ? 1 : -1) * (theta < 90 ? 1 : -1);
      for (let order = 0; order < columns; order++) {
        const turns = (order - middle + columns) % columns;
        if (Math.min(turns, columns - turns) > reach) indices.push(2 * order + hand);
      }
    }
    return indices;
  });
}
