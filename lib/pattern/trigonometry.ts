/** Sines and cosines of degrees. A grid has few angles and meets each many times, so recent ones are remembered. */
import { DEGREE } from "../common/constants.ts";

/** An angle, its sine and its cosine, for each 1/16 of a degree. */
const recent = new Float64Array(3 * 8192).fill(NaN);

export function sine(degrees: number): number {
  return recent[placeOf(degrees) + 1];
}

export function cosine(degrees: number): number {
  return recent[placeOf(degrees) + 2];
}

function placeOf(degrees: number): number {
  const at = 3 * (16 * degrees & 8191);
  if (recent[at] !== degrees) {
    recent[at] = degrees;
    recent[at + 1] = Math.sin(degrees * DEGREE) + 0;
    recent[at + 2] = Math.cos(degrees * DEGREE);
  }
  return at;
}
