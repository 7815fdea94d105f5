import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../common/run.ts";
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
import { checkMayBeFar } from "./zone.ts";

/** A field at every pair of some θ and some φ, in degrees, which is what other programs' formats hold. */
export interface Tabulated {
  field: SphericalField;
  thetas: number[];
  phis: number[];
  /** The columns go all the way round, and whether the field also has a column that closes the circle. */
  fullCircle: boolean;
  hasSeam: boolean;
  wholeSphere: boolean;
  /** In metres, for a near field. */
  radius?: number;
  /** Re E_θ, Im E_θ, Re E_φ, Im E_φ. */
  at(row: number, column: number): Float64Array;
}

/** Sorts a field into rows and columns. φ stays under 360°, so a sector across φ = 0 starts below zero. */
export function tabulate(source: Field, file: string): Tabulated {
  const field = asSpherical(source), grid = field && (detectGrid(field) ?? unevenGrid(field));
  if (!field || !grid) {
    throw new InputError("This format holds both polarisations on a grid of θ and φ, and these points are not that.", {
      file,
      remedy:
        "Write them as CSV, or convert them to .sph and convert that, which puts their spherical waves on a grid.",
    });
  }
  const { fullCircle, wholeSphere, radius } = grid, thetas = [...grid.thetas], own = [...grid.phis];
  const phis = fullCircle ? own : afterWidestGap(own, 360), columns = columnsAt(own, phis);
  const hasSeam = fullCircle && grid.cellOf.length === thetas.length * (phis.length + 1);
  let cells: Float64Array | undefined;
  const at = (row: number, column: number): Float64Array => {
    const start = 4 * (row * phis.length + columns[column % phis.length]);
    return (cells ??= gridValues(field, grid)).subarray(start, start + 4);
  };
  return { field, thetas, phis, fullCircle, hasSeam, wholeSphere, radius, at };
}

/** Angles, taken modulo `turn`, in rising order from the end of their widest gap. */
function afterWidestGap(angles: number[], turn: number): number[] {
  const sorted = angles.map((angle) => wrapPhi(angle) % turn).sort((a, b) => a - b);
  let start = 0, widest = sorted[0] + turn - sorted.at(-1)! + 4 * ANGLE_TOLERANCE;
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] > widest) [start, widest] = [i, sorted[i] - sorted[i - 1]];
  }
  return start ? [...sorted.slice(start).map((angle) => angle - turn), ...sorted.slice(0, start)] : sorted;
}

/** The index among `phis` of each wanted φ, or −1. */
function columnsAt(phis: number[], wanted: number[]): number[] {
  const key = (phi: number): number => Math.round(wrapPhi(phi) / ANGLE_TOLERANCE);
  const index = new Map(phis.flatMap((phi, i) => [[key(phi) - 1, i], [key(phi) + 1, i]]));
  phis.forEach((phi, i) => index.set(key(phi), i));
  return wanted.map((phi) => index.get(key(phi)) ?? -1);
}

/** The table with φ = 0 repeated at 360°, if it goes all the way round from there. */
export function withSeam(table: Tabulated): Tabulated {
  return startsAtZero(table) ? { ...table, phis: [...table.phis, 360] } : table;
}

/** Whether the columns go all the way round from φ = 0. */
export function startsAtZero({ fullCircle, phis }: Tabulated): boolean {
  return fullCircle && phis.length > 2 && Math.abs(phis[0]) < ANGLE_TOLERANCE;
}

/** A few cuts through the pole, joined to their opposites with a signed θ. Any other table stays as it is. */
export function withSignedCuts(table: Tabulated): Tabulated {
  const { thetas: own, phis: halves } = table;
  if (halves.length > 2 && isEven(halves)) return table;
  const below = [...own.keys()].filter((row) => own[row] > ANGLE_TOLERANCE).reverse();
  const thetas = [...below.map((row) => -own[row]), ...own];
  const phis = afterWidestGap(halves.filter((phi) => wrapPhi(phi) < 180 - ANGLE_TOLERANCE), 180);
  const front = columnsAt(halves, phis), back = columnsAt(halves, phis.map((phi) => phi + 180));
  if (2 * phis.length !== halves.length || [...front, ...back].includes(-1) || !isEven(thetas)) return table;
  const at = (row: number, column: number): Float64Array =>
    row < below.length
      ? table.at(below[row], back[column]).map((part) => -part)
      : table.at(row - below.length, front[column]);
  return { ...table, thetas, phis, fullCircle: false, hasSeam: false, at };
}

/** Warns if the table has no place for some of the field's positions, since they repeat others. */
export function warnOfRepeats({ field, thetas, phis }: Tabulated, file: string, { onWarning }: RunOptions): void {
  const { angles } = field;
  let offPole = 0;
  for (let at = 0; at < angles.length; at += 2) offPole += Number(!isPole(angles[at]));
  const merged = Math.max(
    angles.length / 2 - thetas.length * phis.length,
    offPole - thetas.filter((theta) => !isPole(Math.abs(theta))).length * phis.length,
  );
  if (merged > 0) onWarning?.(`${file}: ${merged} position(s) repeat others, and are written as their mean.`);
}

/** As `tabulate`, for a format that has no place for a radius. */
export function tabulateFar(source: Field, file: string): Tabulated {
  checkMayBeFar(source);
  if (source.zone !== "near") return tabulate(source, file);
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
