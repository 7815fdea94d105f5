/** What a result's data say of its level in one direction, and when they say nothing. */
import type { Direction } from "../pattern/field.ts";
import { COVERAGE_FACTOR } from "../pattern/figures.ts";
import { errorToward } from "./error_map.ts";
import type { Analysis } from "./result.ts";

const ONE_POLARISATION = "Only one polarisation was measured. Measure the other too, or state with the option " +
  "`unmeasured` that nothing radiates there.";

/** Why a result's field is known in no direction, if so. */
export function blindness({ unseen }: Analysis): string | undefined {
  return unseen?.detail ?? unseen?.sphere ?? (unseen?.polarisation ? ONE_POLARISATION : undefined);
}

/** The interval of an amplitude towards a direction, where the data carry an error. It is open where they are blind. */
export function amplitudeRange(
  result: Analysis,
  direction: Direction,
  amplitude: number,
): [number, number] | undefined {
  const error = errorToward(result, direction);
  if (error === undefined) return undefined;
  if (error === Infinity) return [0, Infinity];
  return [Math.max(0, amplitude - COVERAGE_FACTOR * error), amplitude + COVERAGE_FACTOR * error];
}
