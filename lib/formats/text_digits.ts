/** Writes numbers straight into bytes, since a string for each would take most of the time of writing a table. */

/** The powers of ten that are exact in double precision. */
export const EXACT_TENS: Float64Array = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The most bytes that a number takes. */
export const LONGEST_NUMBER = 25;

/** Codes in ASCII. */
export const PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48, LOWER_E = 101;

const number = new Float64Array(1), words = new Uint32Array(number.buffer);

/** Puts text that is all ASCII from `at` on, and gives where it ends. */
export function putAscii(bytes: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** The same for `values[index].toExponential(9)`. */
export function putExponential(bytes: Uint8Array, start: number, values: Float64Array, index: number): number {
  const value = values[index], size = number[0] = Math.abs(value);

  // The binary exponent gives the decimal one, or one less.
  let power = Math.floor(((words[1] >>> 20) - 1023) * (Math.LN2 * Math.LOG10E));
  if (!(power > -14 && power < 9)) return putAscii(bytes, start, value.toExponential(9));
  if (size * EXACT_TENS[9 - power] >= 1e10) power++;

  // The product is rounded, so it cannot decide a near tie.
  const scaled = size * EXACT_TENS[9 - power], digits = Math.round(scaled);
  if (Math.abs(scaled - digits) > 0.4999 || digits >= 1e10) return putAscii(bytes, start, value.toExponential(9));

  let at = start;
  if (value < 0) bytes[at++] = MINUS;
  const lead = Math.floor(digits / 1e9);
  bytes[at] = ZERO + lead;
  bytes[at + 1] = POINT;
  for (let place = at + 10, rest = digits - 1e9 * lead | 0; place > at + 1; place--) {
    const tens = rest / 10 | 0;
    bytes[place] = ZERO + rest - 10 * tens;
    rest = tens;
  }

  at += 11;
  bytes[at++] = LOWER_E;
  bytes[at++] = power < 0 ? MINUS : PLUS;
  if (power <= -10) bytes[at++] = ZERO + 1;
  bytes[at++] = ZERO + Math.abs(power) % 10;
  return at;
}
