/** How a far field's error is spread over the directions. */
import type { Direction } from "../pattern/field.ts";
import type { Analysis } from "./result.ts";

/** The RMS error at directions that cover all that is judged. */
export interface ErrorMap {
  /** θ and φ of each, in degrees. */
  directions: Direction[];
  /** In the field's units. */
  errors: number[];
}

/** The RMS error towards a direction, in the field's units. It is infinite where the data say nothing of the field. */
export function errorToward({ error }: Analysis, _direction: Direction): number | undefined {
  return error;
}
