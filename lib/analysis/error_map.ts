/** How a far field's error is spread over the directions. */
import { type Direction, wrapDegrees } from "../pattern/field.ts";
import { inRegion, type Region } from "../pattern/region.ts";
import { type ErrorsAt, rmsErrors } from "./errors.ts";
import type { Analysis } from "./result.ts";

/** The RMS error on a coarse grid. */
export interface ErrorMap {
  /** The θ of each row in degrees, rising. The columns go evenly round from φ = 0. */
  thetas: number[];
  /** How many those are, if not 12. */
  columns?: number;
  /** Row by row, in the field's units. Absent for a field that carries no error. */
  errors?: number[];
  /** Outside these directions the data say nothing of the field. */
  known?: Region;
}

/** In degrees. An error's size changes slowly with direction, though the error itself does not. */
const STEP = 15;
const COLUMNS = 12;

/** The map from θ = 0 to `end`. The error grows fast beyond the `edges` of a scan, so each has a row. */
export async function mapErrors(errorsAt: ErrorsAt, end: number, edges: number[] = []): Promise<ErrorMap> {
  const even = Array.from({ length: end / STEP + 1 }, (_, row) => row * STEP);
  const thetas = [...new Set([...even, ...edges])].sort((a, b) => a - b);
  const draws = await errorsAt(nodesOf({ thetas }));
  return { thetas, errors: draws && rmsErrors(draws) };
}

/** The direction of each of a map's errors. */
export function nodesOf({ thetas, columns = COLUMNS }: ErrorMap): Direction[] {
  return thetas.flatMap((theta) =>
    Array.from({ length: columns }, (_, column): Direction => [theta, column * 360 / columns])
  );
}

/** The RMS error in a direction, between those of the map's nodes. It is infinite where the field is not known. */
export function mappedError(map: ErrorMap, direction: Direction): number | undefined {
  const { thetas, columns = COLUMNS, errors, known } = map;
  if (known && !inRegion(known, direction[0], direction[1])) return Infinity;
  return errors && between(thetas, columns, errors, direction[0], direction[1]);
}

/** The same in many directions, with zero for a field that carries no error. */
export function mappedErrors(
  { thetas, columns = COLUMNS, errors, known }: ErrorMap,
  angles: Float64Array,
): Float64Array {
  const found = new Float64Array(angles.length / 2);
  for (let i = 0; i < found.length; i++) {
    if (known && !inRegion(known, angles[2 * i], angles[2 * i + 1])) found[i] = Infinity;
    else if (errors) found[i] = between(thetas, columns, errors, angles[2 * i], angles[2 * i + 1]);
  }
  return found;
}

function between(thetas: number[], columns: number, errors: number[], theta: number, phi: number): number {
  // Most rows are evenly spaced, so the search starts near its end.
  let row = Math.max(0, Math.min(thetas.length - 2, theta / STEP | 0));
  while (row > 0 && thetas[row] > theta) row--;
  while (row < thetas.length - 2 && thetas[row + 1] <= theta) row++;
  const down = Math.min(1, (theta - thetas[row]) / (thetas[row + 1] - thetas[row]));
  const column = wrapDegrees(phi) * columns / 360, whole = column | 0, along = column - whole;
  const left = row * columns + whole, right = whole + 1 < columns ? left + 1 : row * columns;
  const upper = (1 - along) * errors[left] + along * errors[right];
  const lower = (1 - along) * errors[left + columns] + along * errors[right + columns];
  return (1 - down) * upper + down * lower;
}

/** The RMS error towards a direction, in the field's units. It is infinite where the data say nothing of the field. */
export function errorToward({ errorMap, error, unseen }: Analysis, direction: Direction): number | undefined {
  if (unseen?.detail) return Infinity;
  return errorMap ? mappedError(errorMap, direction) : error;
}
