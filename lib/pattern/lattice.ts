/** Rectangular arrays of a far field over θ and φ, which can run on past a pole and round the circle. */
import { DEGREE } from "../common/constants.ts";
import { remembering } from "../common/remember.ts";
import { ANGLE_TOLERANCE, wrapPhi } from "./grid.ts";
import type { Interpolator } from "./interpolate.ts";
import { integrationWeights, MovingStencil, POLYNOMIAL_NODES, sumOverBoth } from "./stencil.ts";

/** Evenly spaced angles, in degrees. */
export interface Axis {
  first: number;
  step: number;
  count: number;
}

/** Directions in rows of one θ and columns of one φ. Cell i is in row ⌊i / columns⌋. */
export interface Lattice {
  theta: Axis;
  phi: Axis;
  /** The columns go all the way round. */
  fullCircle: boolean;
}

/** A lattice's field with margins wherever it goes on, so that polynomials and differences need no special cases. */
export interface Sheet extends Lattice {
  /** Re E_θ, Im E_θ, Re E_φ, Im E_φ of each cell; NaN where the field is not known. */
  values: Float64Array;
}

/** The lattice that covers these ranges of θ and φ, in degrees, with steps of at most those given. */
export function latticeOver(theta: readonly number[], phi: readonly number[], steps: readonly number[]): Lattice {
  const fullCircle = phi[1] - phi[0] >= 360 - ANGLE_TOLERANCE;
  const axis = (first: number, span: number, step: number, ends: number): Axis => {
    const intervals = Math.max(1, Math.ceil(span / step - 1e-3));
    return { first, step: span / intervals, count: intervals + ends };
  };
  return {
    theta: axis(theta[0], theta[1] - theta[0], steps[0], 1),
    phi: fullCircle ? axis(phi[0], 360, steps[1], 0) : axis(phi[0], phi[1] - phi[0], steps[1], 1),
    fullCircle,
  };
}

/** The angles and the areas of a lattice's cells, which patterns share and must not change. */
export function latticeCells({ theta, phi, fullCircle }: Lattice): { angles: Float64Array; areas: Float64Array } {
  const numbers = [theta, phi].flatMap(({ count, first, step }) => [count, first, step]);
  return cellsOf(Float64Array.of(...numbers, Number(fullCircle)));
}

const cellsOf = remembering((numbers) => {
  const [theta, phi] = [0, 3].map((at) => ({ count: numbers[at] | 0, first: numbers[at + 1], step: numbers[at + 2] }));
  const lattice = { theta, phi, fullCircle: numbers[6] > 0 };
  return { angles: latticeAngles(lattice), areas: latticeAreas(lattice) };
}, (numbers) => 3 * numbers[0] * numbers[3]);

/** θ and φ of each cell. */
export function latticeAngles({ theta, phi }: Lattice): Float64Array {
  const angles = new Float64Array(2 * theta.count * phi.count);
  for (let column = 0; column < phi.count; column++) angles[2 * column + 1] = wrapPhi(phi.first + column * phi.step);
  for (let row = 0, at = 0; row < theta.count; row++) {
    const own = Math.min(180, theta.first + row * theta.step);
    for (let column = 0; column < phi.count; column++) {
      angles[at++] = own;
      angles[at++] = angles[2 * column + 1];
    }
  }
  return angles;
}

/** The solid angle that each cell stands for, such that a sum over them integrates a smooth function to high order. */
export function latticeAreas(lattice: Lattice): Float64Array {
  const { theta, phi, fullCircle } = lattice;
  const sine = (row: number): number => Math.sin((theta.first + row * theta.step) * DEGREE);
  const rows = integrationWeights(theta.count - 1, sine, rowsPastPoles(lattice));
  const columns = fullCircle ? new Float64Array(phi.count).fill(1) : integrationWeights(phi.count - 1, () => 1);
  const cell = theta.step * phi.step * DEGREE ** 2, areas = new Float64Array(theta.count * phi.count);
  for (let row = 0, at = 0; row < theta.count; row++) {
    for (let column = 0; column < phi.count; column++) areas[at++] = cell * rows[row] * columns[column];
  }
  return areas;
}

/** The field in each cell, and NaN where it has none. At −θ it is the opposite of that at θ and φ + 180°. */
export function latticeValues({ theta, phi }: Lattice, at: Interpolator): Float64Array {
  const values = new Float64Array(4 * theta.count * phi.count);
  for (let row = 0, next = 0; row < theta.count; row++) {
    const angle = theta.first + row * theta.step, past = angle < -ANGLE_TOLERANCE || angle > 180 + ANGLE_TOLERANCE;
    const own = Math.min(Math.abs(angle), 360 - angle), sign = past ? -1 : 1;
    for (let column = 0; column < phi.count; column++) {
      const value = at(own, phi.first + column * phi.step + (past ? 180 : 0));
      for (let part = 0; part < 4; part++) values[next++] = value ? sign * value[part] : NaN;
    }
  }
  return values;
}

/** The `inner` values of a lattice, with margins. Those are copies, unless half a turn is no whole number of columns. */
export function sheetOf(lattice: Lattice, inner: Float64Array, at: Interpolator): Sheet {
  const widened = ({ first, step, count }: Axis, [before, after]: readonly number[]): Axis => ({
    first: first - before * step,
    step,
    count: before + count + after,
  });
  if (!lattice.fullCircle) return { ...lattice, values: inner };
  const past = rowsPastPoles(lattice), last = lattice.theta.count - 1, width = 4 * lattice.phi.count;
  const theta = widened(lattice.theta, past), phi = widened(lattice.phi, [POLYNOMIAL_NODES, POLYNOMIAL_NODES]);
  if (width % 8) return { ...lattice, theta, phi, values: latticeValues({ ...lattice, theta, phi }, at) };

  const values = new Float64Array(4 * theta.count * phi.count), length = 4 * phi.count;
  for (let row = -past[0], start = 0; row <= last + past[1]; row++, start += length) {
    const own = Math.min(Math.abs(row), 2 * last - row), ring = inner.subarray(own * width, (own + 1) * width);
    let from = (POLYNOMIAL_NODES * (width - 4) + (own === row ? 0 : width >> 1)) % width;
    for (let done = 0; done < length; done += width - from, from = 0) {
      values.set(ring.subarray(from, from + length - done), start + done);
    }
    for (let at = start; own !== row && at < start + length; at++) values[at] *= -1;
  }
  return { ...lattice, theta, phi, values };
}

/** Interpolates by local polynomials. With six cells to the shortest period, they err by 0.15 % of that term. */
export function sheetInterpolator(sheet: Sheet): Interpolator {
  const { theta, phi, values } = sheet, down = new MovingStencil(), along = new MovingStencil();
  return (atTheta, atPhi) =>
    down.moveTo(rowOn(sheet, atTheta), theta.count, ANGLE_TOLERANCE / theta.step) &&
      along.moveTo(columnOn(sheet, atPhi), phi.count, ANGLE_TOLERANCE / phi.step)
      ? sumOverBoth(values, phi.count, down, along)
      : undefined;
}

/** For cells too far apart to follow the phase: the nearest one's field, with its power interpolated linearly. */
export function powerInterpolator(sheet: Sheet): Interpolator {
  const { theta, phi, values } = sheet;
  return (atTheta, atPhi) => {
    const row = rowOn(sheet, atTheta), column = columnOn(sheet, atPhi);
    if (row < -1e-3 || row > theta.count - 1 + 1e-3 || column > phi.count - 1 + 1e-3) return undefined;
    let power = 0, strongest = 0, nearest = 0;
    for (const i of [Math.floor(row), Math.floor(row) + 1]) {
      for (const j of [Math.floor(column), Math.floor(column) + 1]) {
        if (i < 0 || j < 0 || i >= theta.count || j >= phi.count) continue;
        const cell = 4 * (i * phi.count + j);
        const share = (1 - Math.abs(row - i)) * (1 - Math.abs(column - j)) * powerOf(values, cell);
        if (share > strongest) [strongest, nearest] = [share, cell];
        power += share;
      }
    }
    return [0, 1, 2, 3].map((part) => power && values[nearest + part] * Math.sqrt(power / powerOf(values, nearest)));
  };
}

/** |E|² of the four numbers from `at` on. */
export function powerOf(values: ArrayLike<number>, at = 0): number {
  const a = values[at], b = values[at + 1], c = values[at + 2], d = values[at + 3];
  return a * a + b * b + c * c + d * d;
}

/** The fractional row of a θ. */
function rowOn({ theta }: Sheet, angle: number): number {
  return (angle - theta.first) / theta.step;
}

/** The fractional column of a φ, clear of a full circle's margins. */
function columnOn({ phi, fullCircle }: Sheet, angle: number): number {
  const margin = fullCircle ? POLYNOMIAL_NODES : 0;
  return margin + wrapPhi(angle - phi.first - margin * phi.step) / phi.step;
}

function rowsPastPoles({ theta, fullCircle }: Lattice): [number, number] {
  const margin = fullCircle ? Math.min(POLYNOMIAL_NODES, theta.count - 1) : 0;
  const last = theta.first + (theta.count - 1) * theta.step;
  return [theta.first < ANGLE_TOLERANCE ? margin : 0, last > 180 - ANGLE_TOLERANCE ? margin : 0];
}
