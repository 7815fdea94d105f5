import assert from "node:assert/strict";

/** Asserts that a number is there, and within `tolerance` of what is expected. */
export function close(value: number | undefined, expected: number, tolerance: number): void {
  assert(Math.abs(value! - expected) <= tolerance, `${value} is not within ${tolerance} of ${expected}`);
}
