/**
 * Readings that share an unknown phase within each group: y = exp(jψ)·f + noise.
 *
 * The likeliest ψ turns a group's readings onto the fitted ones. About that point a change of ψ moves them along j·y,
 * so the model is the usual one, with so much noise in that one direction that it tells nothing.
 */
import { Matrix } from "../linalg/matrix.ts";
import { LocalColumns } from "./local.ts";

/** The group of each reading, numbered from 0. */
export interface PhaseGroups {
  owners: Uint32Array;
  count: number;
}

export function phaseGroupsOf(names: ArrayLike<number>): PhaseGroups {
  const numbers = new Map<number, number>();
  return { owners: Uint32Array.from(names, (name) => numbers.getOrInsert(name, numbers.size)), count: numbers.size };
}

/** Of the real and imaginary parts of each reading, the share that its group's phase leaves. */
export function informativeShares({ owners, count }: PhaseGroups): Float64Array {
  const sizes = new Float64Array(count);
  for (const group of owners) sizes[group]++;
  return Float64Array.from(owners, (group) => 1 - 1 / (2 * sizes[group]));
}

/**
 * One column of readings, with each group turned to lie as near as it can to each column of `targets`. A reading that
 * has no `weight` follows its group.
 */
export function turnedOnto(
  readings: Matrix,
  targets: Matrix,
  { owners, count }: PhaseGroups,
  weights?: Float64Array,
): Matrix {
  const turned = Matrix.zeros(targets.rows, targets.cols, targets.precision);
  const y = readings.column(0);
  const turns = new Float64Array(2 * count);
  for (let j = 0; j < targets.cols; j++) {
    const [to, f] = [turned.column(j), targets.column(j)];
    turns.fill(0);
    for (let i = 0; i < owners.length; i++) {
      const weight = weights ? weights[i] || 1e-30 : 1;
      turns[2 * owners[i]] += weight * (y[2 * i] * f[2 * i] + y[2 * i + 1] * f[2 * i + 1]);
      turns[2 * owners[i] + 1] += weight * (y[2 * i] * f[2 * i + 1] - y[2 * i + 1] * f[2 * i]);
    }
    for (let i = 0; i < owners.length; i++) {
      const re = turns[2 * owners[i]], im = turns[2 * owners[i] + 1], size = Math.sqrt(re * re + im * im);
      const cos = size > 0 ? re / size : 1, sin = size > 0 ? im / size : 0;
      to[2 * i] = cos * y[2 * i] - sin * y[2 * i + 1];
      to[2 * i + 1] = cos * y[2 * i + 1] + sin * y[2 * i];
    }
  }
  return turned;
}

/** A copy of `columns`, in which each row is turned as that of `before` was to become `after`. */
export function turnedAlike(columns: Matrix, before: Matrix, after: Matrix): Matrix {
  const turns = Array.from({ length: columns.rows }, (_, i) => {
    const [[a, b], [c, d]] = [before.get(i, 0), after.get(i, 0)];
    const angle = Math.atan2(a * d - b * c, a * c + b * d);
    return [Math.cos(angle), Math.sin(angle)];
  });
  return columns.copy().multiplyRows(turns.flat());
}

/** j·y in each group of whitened readings. Each is as long as all of y, so that even a common phase is left free. */
export function phaseColumns(whitened: Matrix, { owners, count }: PhaseGroups): LocalColumns {
  const columns = LocalColumns.of(whitened.copy().scale([0, 2 * whitened.norm()]), owners, count);
  for (const column of columns.list) {
    const length = Math.sqrt(column.readings.reduce((sum, i) => sum + Math.hypot(...whitened.get(i, 0)) ** 2, 0));
    column.values = column.values.map((value) => value / (length || 1));
  }
  return columns;
}
