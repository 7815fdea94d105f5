import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { remembering } from "../common/remember.ts";
import { vectorAt } from "../common/vector.ts";
import {
  directionAngles,
  type Field,
  type Points,
  type SphericalPoints,
  sphericalPoints,
  wrapDegrees,
} from "./field.ts";

/** Angles closer than this, in degrees, are one angle: files round them to as few as two decimals. */
export const ANGLE_TOLERANCE = 0.006;

const MAX_GRID_POSITIONS = 10_000_000;

/** Points evenly spaced in θ and φ, on a sphere or a part of one. Angles are in degrees. */
export interface Grid {
  /** Of each row, rising. */
  thetas: Float64Array;
  /** Of each column, rising from a value in [0, 360); a sector across φ = 0 runs past 360. */
  phis: Float64Array;
  thetaStep: number;
  phiStep: number;
  /** The columns go all the way round. */
  fullCircle: boolean;
  /** They do, in more than one cut, and the rows run from pole to pole. */
  wholeSphere: boolean;
  /** In metres, for near points. */
  radius?: number;
  /** For each position, row × columns + column. A cell may be repeated; only at a pole may one be missing. */
  cellOf: Uint32Array;
}

/**
 * A grid with θ from 0 to 180 inclusive as the outer loop, and φ from 0 up to 360.
 *
 * @param step In degrees, for both angles or as [θ, φ]. It must divide 180 and 360.
 * @param radius In metres, for near points. Without it they are far-field directions.
 * @example
 * ```ts
 * import { sphereGrid } from "nearfar";
 *
 * console.log(sphereGrid(15, 0.5).angles.length / 2); // 312
 * ```
 */
export function sphereGrid(step: number | readonly [number, number], radius?: number): SphericalPoints {
  const [intervals, columns] = gridDivisions(step);
  const angles = new Float64Array(2 * (intervals + 1) * columns);
  for (let row = 0, at = 0; row <= intervals; row++) {
    for (let column = 0; column < columns; column++) {
      angles[at++] = 180 * row / intervals;
      angles[at++] = 360 * column / columns;
    }
  }
  return sphericalPoints(angles, radius);
}

/** How many steps there are in θ and in φ. Refuses a step that does not divide them, or that is too fine. */
export function gridDivisions(step: number | readonly [number, number]): [number, number] {
  const [thetaStep, phiStep] = typeof step === "number" ? [step, step] : step;
  const intervals = divisions(180, thetaStep), columns = divisions(360, phiStep);
  if ((intervals + 1) * columns <= MAX_GRID_POSITIONS) return [intervals, columns];
  throw new InputError(`A step of ${thetaStep}° gives over ${MAX_GRID_POSITIONS / 1e6} million points.`, {
    remedy: "Use a larger step, or list the points that you need in a file.",
  });
}

function divisions(span: number, step: number): number {
  const count = Math.round(span / step);
  if (count >= 1 && Math.abs(count * step / span - 1) < 1e-4) return count;
  throw new InputError(`A step of ${step}° does not divide ${span}°.`, {
    remedy: "Use a step such as 0.5, 1, 2, 3, 5 or 15.",
  });
}

/** The radius that all positions share (1 for directions), if they share one within a relative `tolerance`. */
export function commonRadius({ positions }: Points, tolerance = 1e-6): number | undefined {
  const [least, most] = rangeOfRadii(positions);
  return most > 0 && most - least <= tolerance * most ? (least + most) / 2 : undefined;
}

/** The least and the greatest distance of x, y, z triples from the origin. */
export function rangeOfRadii(positions: Float64Array): [number, number] {
  let least = Infinity, most = 0, sum = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at], y = positions[at + 1], z = positions[at + 2], square = x * x + y * y + z * z;
    if (square < least) least = square;
    if (square > most) most = square;
    sum += square;
  }
  return Number.isNaN(sum) ? [NaN, NaN] : [Math.sqrt(least), Math.sqrt(most)];
}

/** θ and φ of a position in degrees: as stated, or else those of its direction from the origin. */
export function anglesOf({ angles, positions }: Points, position: number): [number, number] {
  if (angles) return [angles[2 * position], angles[2 * position + 1]];
  const [theta, phi] = directionAngles(vectorAt(positions, position));
  return [theta, wrapPhi(phi)];
}

/** The same φ in [0, 360), with what a file rounds to 360 taken as 0. */
export function wrapPhi(phi: number): number {
  const wrapped = wrapDegrees(phi);
  return wrapped > 360 - ANGLE_TOLERANCE ? 0 : wrapped;
}

/** Whether θ, in degrees, is 0 or 180. */
export function isPole(theta: number): boolean {
  return theta < ANGLE_TOLERANCE || theta > 180 - ANGLE_TOLERANCE;
}

/** The grid of at least two rows and two columns that the points fill, in any order, if there is one. */
export function detectGrid(points: Points): Grid | undefined {
  const grid = points.angles && gridOfAngles(points.angles), radius = grid && commonRadius(points);
  return radius === undefined ? undefined : { ...grid!, radius: points.zone === "near" ? radius : undefined };
}

const gridOfAngles = remembering((angles): Grid | undefined => {
  const count = angles.length / 2, [rows, around] = anglesMet(angles), thetas = evenlySpaced(rows);
  const circle = evenlySpaced([...around, around[0] + 360]), phis = circle?.slice(0, -1) ?? evenlySpaced(around);
  if (!thetas || !phis || phis.length < 2 || (thetas.length - 2) * phis.length > count) return undefined;

  const columns = phis.length, filled = new Uint8Array(thetas.length * columns);
  const cellOf = cellsOf(angles, thetas, phis, filled);
  const inner = filled.subarray(isPole(thetas[0]) ? columns : 0, isPole(thetas.at(-1)!) ? -columns : undefined);
  if (inner.includes(0)) return undefined;

  const fullCircle = circle !== undefined;
  const wholeSphere = fullCircle && columns > 2 && isPole(thetas[0]) && isPole(thetas.at(-1)!);
  return {
    thetas,
    phis,
    thetaStep: thetas[1] - thetas[0],
    phiStep: phis[1] - phis[0],
    fullCircle,
    wholeSphere,
    cellOf,
  };
});

/** The distinct θ, and the distinct φ off the poles, each rising. */
function anglesMet(angles: Float64Array): [number[], number[]] {
  const thetaSet = new Set<number>(), phiSet = new Set<number>();
  for (let i = 0; 2 * i < angles.length; i++) {
    // Most grids come row by row, each with the φ of the row before.
    if (i === 0 || angles[2 * i] !== angles[2 * i - 2]) thetaSet.add(angles[2 * i]);
    const above = 2 * (i - phiSet.size), isRepeat = above < 2 * i && angles[above + 1] === angles[2 * i + 1];
    if (!isPole(angles[2 * i]) && !(isRepeat && !isPole(angles[above]))) phiSet.add(wrapPhi(angles[2 * i + 1]));
  }
  return [distinct(thetaSet), startAfterWidestGap(distinct(phiSet))];
}

/** The cell of each position, which is marked as `filled`. */
function cellsOf(angles: Float64Array, thetas: Float64Array, phis: Float64Array, filled: Uint8Array): Uint32Array {
  const thetaStep = thetas[1] - thetas[0], phiStep = phis[1] - phis[0], columns = phis.length;
  const cellOf = new Uint32Array(angles.length / 2);
  for (let i = 0; i < cellOf.length; i++) {
    const row = Math.round((angles[2 * i] - thetas[0]) / thetaStep);
    const column = Math.round(wrapPhi(angles[2 * i + 1] - phis[0] + phiStep / 2) / phiStep - 0.5);
    filled[cellOf[i] = row * columns + Math.max(0, Math.min(column, columns - 1))] = 1;
  }
  return cellOf;
}

/** Angles in rising order, with those that differ only by rounding given once. */
export function distinct(values: Set<number>): number[] {
  return [...values].sort((a, b) => a - b).filter((value, i, all) => !i || value - all[i - 1] > ANGLE_TOLERANCE / 10);
}

function startAfterWidestGap(phis: number[]): number[] {
  let start = 0, widest = phis[0] + 360 - phis.at(-1)! + 4 * ANGLE_TOLERANCE;
  for (let i = 1; i < phis.length; i++) {
    if (phis[i] - phis[i - 1] > widest) [start, widest] = [i, phis[i] - phis[i - 1]];
  }
  return [...phis.slice(start), ...phis.slice(0, start).map((phi) => phi + 360)];
}

/** Rising angles without their rounding, if they are evenly spaced. */
export function evenlySpaced(values: number[]): Float64Array | undefined {
  if (values.length < 2) return undefined;
  const span = values.at(-1)! - values[0];
  const even = Float64Array.from(values, (_, i) => values[0] + span * i / (values.length - 1));
  return even.every((value, i) => Math.abs(value - values[i]) <= ANGLE_TOLERANCE) ? even : undefined;
}

/**
 * Re E_θ, Im E_θ, Re E_φ, Im E_φ for each cell, row after row. Repeats are averaged, and the cells missing at a
 * pole are filled from the vector that was read there.
 */
export function gridValues(field: Field, { thetas, phis, cellOf }: Grid): Float64Array {
  if (isInOrder(field.angles!, cellOf, thetas.length, phis)) return field.values.slice();

  const columns = phis.length, cells = new Float64Array(4 * thetas.length * columns);
  const counts = new Uint32Array(thetas.length * columns);
  const addTo = (cell: number, position: number): void => {
    const theta = thetas[Math.floor(cell / columns)];
    // At a pole θ̂ and φ̂ turn with φ, one way in the north and the other in the south.
    const turn = isPole(theta) ? (phis[cell % columns] - field.angles![2 * position + 1]) * DEGREE : 0;
    const cos = turn ? Math.cos(turn) : 1, sin = turn && Math.sin(theta < 90 ? turn : -turn);
    for (let part = 0; part < 2; part++) {
      const alongTheta = field.values[4 * position + part], alongPhi = field.values[4 * position + 2 + part];
      cells[4 * cell + part] += cos * alongTheta + sin * alongPhi;
      cells[4 * cell + 2 + part] += cos * alongPhi - sin * alongTheta;
    }
    counts[cell]++;
  };
  for (let position = 0; position < cellOf.length; position++) addTo(cellOf[position], position);
  for (const row of [0, thetas.length - 1]) {
    const gaps = [...phis.keys()].map((column) => row * columns + column).filter((cell) => !counts[cell]);
    if (!gaps.length) continue;
    cellOf.forEach((cell, position) => {
      if (Math.floor(cell / columns) === row) gaps.forEach((gap) => addTo(gap, position));
    });
  }
  for (let at = 0; at < cells.length; at++) if (counts[at >> 2] !== 1) cells[at] /= counts[at >> 2];
  return cells;
}

/** Whether the positions are the cells, row after row, and those of the first and last rows have their columns' φ. */
function isInOrder(angles: Float64Array, cellOf: Uint32Array, rows: number, phis: Float64Array): boolean {
  if (cellOf.length !== rows * phis.length) return false;
  for (let i = 0; i < cellOf.length; i++) if (cellOf[i] !== i) return false;

  const last = cellOf.length - phis.length;
  return phis.every((phi, i) => Math.abs(angles[2 * i + 1] - phi) + Math.abs(angles[2 * (last + i) + 1] - phi) < 1e-12);
}
