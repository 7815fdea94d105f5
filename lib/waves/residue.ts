/**
 * What no antenna could have left in a scan of whole rings. Waves of degree N turn only about N·sin θ times round a ring,
 * and at a pole every reading is of one vector. The other harmonics hold noise, and what a fault of the range leaves
 * there: the seam where a drifting ring closes, or the mismatch about the poles of two channels or of an echo.
 */
import { DEGREE } from "../common/constants.ts";
import type { Field } from "../pattern/field.ts";
import { type Grid, gridValues } from "../pattern/grid.ts";
import { fourierTransform } from "./fft.ts";

export interface Residue {
  /** The ring of each of those harmonics. */
  rings: number[];
  /** Their real and imaginary parts, for any readings at the scan's points. */
  of(values: Float64Array): Float64Array;
  /** The same of the readings that lie whole steps further along each great circle, for each turn in degrees. */
  turned(values: Float64Array): Generator<[turn: number, residue: Float64Array]>;
}

/** The harmonics of each ring's two circular components: Re and Im of order i mod C, of E₊ and then of E₋. */
type Harmonics = Float64Array;

/** For an antenna of this `degree`, read by a probe whose own pattern may turn the readings `more` times. */
export function residueOf(samples: Field, grid: Grid, degree: number, more: number): Residue {
  const { thetas, thetaStep, phis: { length: columns } } = grid;
  const forbidden = forbiddenHarmonics(grid, degree, more);
  const rings = forbidden.map((index) => Math.floor(index / (2 * columns)));
  const harmonicsOf = (values: Float64Array): Harmonics => circularHarmonics({ ...samples, values }, grid);

  /** Each harmonic is taken from the ring `from` its own, and beyond a pole from half a turn away with the other sign. */
  const picked = (harmonics: Harmonics, from: (row: number) => [row: number, over: boolean]): Float64Array => {
    const sources = Array.from(thetas, (_, row) => from(row)), residue = new Float64Array(2 * forbidden.length);
    forbidden.forEach((index, i) => {
      const [row, over] = sources[rings[i]], order = index % columns;
      if (row < 0 || row >= thetas.length) return;
      const sign = over && Math.min(order, columns - order) % 2 === 0 ? -1 : 1;
      const at = 2 * (index + 2 * columns * (row - rings[i]));
      residue[2 * i] = sign * harmonics[at];
      residue[2 * i + 1] = sign * harmonics[at + 1];
    });
    return residue;
  };

  return {
    rings,
    of: (values) => picked(harmonicsOf(values), (row) => [row, false]),
    *turned(values: Float64Array): Generator<[number, Float64Array]> {
      const harmonics = harmonicsOf(values);
      for (let turn = thetaStep; turn < 360 - thetaStep / 2; turn += thetaStep) {
        yield [
          turn > 180 ? turn - 360 : turn,
          picked(harmonics, (row) => {
            const further = (thetas[row] + turn) % 360, over = further > 180;
            return [Math.round(((over ? 360 - further : further) - thetas[0]) / thetaStep), over];
          }),
        ];
      }
    },
  };
}

function circularHarmonics(field: Field, grid: Grid): Harmonics {
  const cells = gridValues(field, grid), columns = grid.phis.length, transform = fourierTransform(columns);
  const harmonics = new Float64Array(cells.length);
  for (let start = 0; start < cells.length; start += 4 * columns) {
    const [theta, phi] = [transform(cells, start, 4), transform(cells, start + 2, 4)];
    for (let at = 0; at < 2 * columns; at += 2) {
      harmonics[start + at] = theta[at] - phi[at + 1];
      harmonics[start + at + 1] = theta[at + 1] + phi[at];
      harmonics[start + 2 * columns + at] = theta[at] + phi[at + 1];
      harmonics[start + 2 * columns + at + 1] = theta[at + 1] - phi[at];
    }
  }
  return harmonics;
}

/** The indices of the harmonics that waves of this degree leave empty, as the Bessel function of N·sin θ does. */
function forbiddenHarmonics({ thetas, phis: { length: columns } }: Grid, degree: number, more: number): number[] {
  const indices: number[] = [];
  thetas.forEach((theta, row) => {
    const x = (degree + 2) * Math.sin(theta * DEGREE);
    const reach = Math.min(degree + 3, x + 2.5 * Math.cbrt(x) + 0.5) + more;
    for (const hand of [0, 1]) {
      const middle = (hand ? 1 : -1) * (theta < 90 ? 1 : -1);
      for (let order = 0; order < columns; order++) {
        const turns = (order - middle + columns) % columns;
        if (Math.min(turns, columns - turns) > reach) indices.push((2 * row + hand) * columns + order);
      }
    }
  });
  return indices;
}
