/** Over a metal floor, spherical waves are taken about the point of the floor that lies under the origin. */
import { scale, times, unit, vectorAt } from "../common/vector.ts";
import type { Field, Points } from "../pattern/field.ts";

/** The same points, seen from height `z`. A probe keeps its aim. */
export function seenFrom<P extends Points>(z: number, points: P): P {
  const { zone, positions, positionOf } = points;
  if (z === 0 || zone !== "near") return points;
  const inward = (): number[] => Array.from(positionOf).flatMap((i) => scale(unit(vectorAt(positions, i)), -1));
  return {
    ...points,
    angles: undefined,
    positions: positions.map((value, at) => at % 3 === 2 ? value - z : value),
    boresights: points.boresights ?? Float64Array.from(inward()),
  };
}

/** The same field, seen from height `z`. `k` is the wavenumber. */
export function fieldSeenFrom(z: number, k: number, field: Field): Field {
  return { ...seenFrom(z, field), values: raised(-z, k, field, field.values) };
}

/** The readings at these points once their sources have been raised by `z`, which turns the phase of a far field. */
export function raised(
  z: number,
  k: number,
  { zone, positions, positionOf }: Points,
  values: Float64Array,
): Float64Array {
  if (z === 0 || zone === "near") return values;
  const turned = new Float64Array(values.length);
  positionOf.forEach((position, i) => {
    const phase = k * z * positions[3 * position + 2];
    turned.set(times([values[2 * i], values[2 * i + 1]], [Math.cos(phase), Math.sin(phase)]), 2 * i);
  });
  return turned;
}
