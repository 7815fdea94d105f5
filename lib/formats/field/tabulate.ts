import { InputError } from "../../common/errors.ts";
import type { Field, Points, SphericalField } from "../../pattern/field.ts";
import {
  ANGLE_TOLERANCE,
  commonRadius,
  detectGrid,
  type Grid,
  gridValues,
  isPole,
  wrapPhi,
} from "../../pattern/grid.ts";
import { asSpherical } from "../../pattern/spherical.ts";

/** A field at every pair of some θ and some φ, in degrees, which is what other programs' formats hold. */
export interface Tabulated {
  field: SphericalField;
  thetas: number[];
  phis: number[];
  wholeSphere: boolean;
  /** In metres, for a near field. */
  radius?: number;
  /** Re E_θ, Im E_θ, Re E_φ, Im E_φ. */
  at(row: number, column: number): Float64Array;
}

/** Sorts a field into rows and columns. A full circle repeats its start if `closeSeam`, or if the field does. */
export function tabulate(source: Field, file: string, closeSeam = false): Tabulated {
  const field = asSpherical(source), grid = field && (detectGrid(field) ?? unevenGrid(field));
  if (!field || !grid) {
    throw new InputError("This format holds both polarisations on a grid of θ and φ, and these points are not that.", {
      file,
      remedy:
        "Write them as CSV, or convert them to .sph and convert that, which puts their spherical waves on a grid.",
    });
  }
  const cells = gridValues(field, grid), thetas = [...grid.thetas], phis = [...grid.phis], columns = phis.length;
  const repeated = grid.cellOf.length === thetas.length * (columns + 1);
  if (grid.fullCircle && (closeSeam || repeated)) phis.push(phis[0] + 360);
  const at = (row: number, column: number): Float64Array => {
    const start = 4 * (row * columns + column % columns);
    return cells.subarray(start, start + 4);
  };
  return { field, thetas, phis, wholeSphere: grid.wholeSphere, radius: grid.radius, at };
}

/** As `tabulate`, for a format that has no place for a radius. */
export function tabulateFar(source: Field, file: string, closeSeam = false): Tabulated {
  if (source.zone !== "near") return tabulate(source, file, closeSeam);
  throw new InputError("This format holds far fields only, and this is a near field.", {
    file,
    remedy: "Write it as CSV, or transform it with `nearfar swe` or `nearfar reconstruct`.",
  });
}

/** Whether angles have one step. */
export function isEven(angles: number[]): boolean {
  const step = (angles.at(-1)! - angles[0]) / Math.max(1, angles.length - 1);
  return angles.every((angle, i) => Math.abs(angle - angles[0] - i * step) <= ANGLE_TOLERANCE);
}

/** A single cut, or cuts at any angles. Its steps are not defined. */
function unevenGrid(points: Points): Grid | undefined {
  const angles = points.angles!, count = angles.length / 2, radius = commonRadius(points);
  const [[thetas, rowOf], [phis, columnOf]] = [0, 1].map((axis) => {
    const keys = Array.from(
      { length: count },
      (_, i) => +(axis ? wrapPhi(angles[2 * i + 1]) : angles[2 * i]).toFixed(6),
    );
    const distinct = Float64Array.from(new Set(keys)).sort(), index = new Map([...distinct].map((key, i) => [key, i]));
    return [distinct, keys.map((key) => index.get(key)!)] as const;
  });
  if (radius === undefined || thetas.length * phis.length > 4 * count) return undefined;
  const cellOf = Uint32Array.from(rowOf, (row, i) => row * phis.length + columnOf[i]);
  const filled = new Uint8Array(thetas.length * phis.length);
  for (const cell of cellOf) filled[cell] = 1;
  const needed = (row: number): boolean => !isPole(thetas[row]) || (row > 0 && row < thetas.length - 1);
  if (filled.some((present, cell) => !present && needed(Math.floor(cell / phis.length)))) return undefined;
  const fullCircle = phis.length > 2 && isEven([...phis, phis[0] + 360]);
  const grid = { thetas, phis, thetaStep: NaN, phiStep: NaN, fullCircle, wholeSphere: false, cellOf };
  return points.zone === "near" ? { ...grid, radius } : grid;
}
