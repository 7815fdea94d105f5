/** The whole far field of a symmetric antenna, from the sector of φ that its solver wrote. */
import { type SphericalField, sphericalPoints } from "./field.ts";
import { detectGrid, gridValues, wrapPhi } from "./grid.ts";

/** A component with under this share of the other's power is zero but for rounding, or for a solver's mesh. */
const VANISHING = 1e-6;

/** A beam that is steered across an edge leaves more of a kink there than this share of the RMS field. */
const SMOOTH = 0.003;

/** The columns on each side of an edge that its kink is judged from. */
const SIDE = 8;

/**
 * The field mirrored all the way round, if both edges of its sector are planes of symmetry. On such a plane E_φ is
 * zero, and the image is (E_θ, −E_φ); or E_θ is, and the image is (−E_θ, E_φ). A component can vanish
 * there by its polarisation alone, so the other must also meet its image smoothly.
 */
export function unfolded(field: SphericalField): SphericalField | undefined {
  const grid = detectGrid(field);
  if (!grid || grid.fullCircle) return undefined;
  const { thetas, phis, phiStep } = grid, cells = gridValues(field, grid);
  const width = phis.length - 1, pairs = Math.round(180 / (width * phiStep));
  const parities = phis.map((_, column) => parity(cells, column, phis.length));
  const first = parities[0], last = parities[width];
  // A component that is zero in the whole sector, as that of upright wires is, says nothing of its edges.
  if (parities.every((own) => own === first)) return undefined;
  if (Math.abs(pairs * width * phiStep - 180) > phiStep / 100 || (first * last) ** pairs !== 1) return undefined;

  const angles: number[] = [], values: number[] = [];
  thetas.forEach((theta, row) => {
    for (let column = 0; column < 2 * pairs * width; column++) {
      const within = column % (2 * width), mirrored = within > width;
      const sign = (first * last) ** Math.floor(column / (2 * width)) * (mirrored ? last : 1);
      const at = 4 * (row * phis.length + (mirrored ? 2 * width - within : within));
      angles.push(theta, wrapPhi(phis[0] + column * phiStep));
      for (let part = 0; part < 4; part++) values.push((mirrored && part > 1 ? -sign : sign) * cells[at + part]);
    }
  });
  if (kinkAtEdges(values, 2 * pairs * width, width) > SMOOTH) return undefined;
  const { frequency, port, file } = field;
  return { ...sphericalPoints(Float64Array.from(angles)), values: Float64Array.from(values), frequency, port, file };
}

/** How far the two edges of the first sector differ from what the columns beside them predict, over the RMS field. */
function kinkAtEdges(values: number[], columns: number, width: number): number {
  // The central difference of order 2·SIDE, scaled to a weight of 1 in the middle.
  const weights = [1];
  for (let i = 1; i <= SIDE; i++) weights.push(-weights[i - 1] * (SIDE - i + 1) / (SIDE + i));

  let kinks = 0, count = 0;
  for (let start = 0; start < values.length; start += 4 * columns) {
    for (const edge of [0, width]) {
      for (let part = 0; part < 4; part++, count++) {
        const at = (column: number): number => values[start + 4 * ((column % columns + columns) % columns) + part];
        kinks += weights.reduce((sum, weight, i) => sum + weight * (i ? at(edge + i) + at(edge - i) : at(edge)), 0) **
          2;
      }
    }
  }
  return Math.sqrt(kinks / count / (values.reduce((sum, value) => sum + value * value, 0) / values.length));
}

/** 1 if E_φ vanishes down a column, −1 if E_θ does, and else 0. */
function parity(cells: Float64Array, column: number, columns: number): number {
  const powers = [0, 0];
  for (let at = 4 * column; at < cells.length; at += 4 * columns) {
    for (let part = 0; part < 4; part++) powers[part >> 1] += cells[at + part] ** 2;
  }
  return powers[1] < VANISHING * powers[0] ? 1 : powers[0] < VANISHING * powers[1] ? -1 : 0;
}
