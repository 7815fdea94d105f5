import type { Complex } from "../../common/vector.ts";
import type { Points } from "../../pattern/field.ts";
import { scaled } from "./components.ts";
import type { FieldSet, Interpretation } from "./format.ts";

/** The numbers of one frequency, as a file gives them. */
export interface Readings {
  frequency?: number;
  /** Real and imaginary parts. */
  values: Float64Array;
  /** What turns the file's unit into V or V/m. */
  factor?: (interpretation: Interpretation) => Complex;
}

/** A set of readings at any points. */
export function freeSet(points: Points, readings: Readings): FieldSet {
  const count = points.positions.length / 3, power = new Float64Array(count);
  points.positionOf.forEach((position, i) => {
    power[position] += readings.values[2 * i] ** 2 + readings.values[2 * i + 1] ** 2;
  });
  return {
    frequency: readings.frequency,
    points: count,
    peak: Math.sqrt(power.reduce((a, b) => Math.max(a, b), 0)),
    field: (interpretation) => ({
      ...points,
      values: scaled(readings.values, interpretation.conjugate, readings.factor?.(interpretation)),
    }),
  };
}

/** Near points with the same number of readings at each position, one position after another. */
export function nearPoints(positions: Float64Array, polarisations: Float64Array): Points {
  const each = polarisations.length / positions.length;
  const positionOf = new Uint32Array(polarisations.length / 3).map((_, reading) => Math.floor(reading / each));
  return { zone: "near", positions, positionOf, polarisations };
}

/** The components along x, y and z, or along the axes of these indices, at each position. */
export function cartesianSet(positions: Float64Array, readings: Readings, axes: number[] = [0, 1, 2]): FieldSet {
  const polarisations = new Float64Array(axes.length * positions.length)
    .map((_, at) => Number(at % 3 === axes[Math.floor(at / 3) % axes.length]));
  return freeSet(nearPoints(positions, polarisations), readings);
}

/** The `count` numbers from `start` of each row of `width`. */
export function takeColumns(rows: Float64Array, width: number, start: number, count: number): Float64Array {
  const taken = new Float64Array(rows.length / width * count);
  for (let from = start, to = 0; to < taken.length; from += width) {
    for (let i = 0; i < count; i++) taken[to++] = rows[from + i];
  }
  return taken;
}
