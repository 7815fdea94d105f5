/** Sine and cosine of a phase in turns, right to 1e-10 and several times as fast as `Math.sin` and `Math.cos`. */

/** The nearest whole number, for |x| < 2⁵¹. Adding 1.5·2⁵² pushes the fraction out of the mantissa. */
function nearest(x: number): number {
  return (x + 6755399441055744) - 6755399441055744;
}

/** cos 2πx. With y = πx folded to |y| ≤ π/2, it is 1 − 2·sin²y, and Taylor's series gives sin y. */
export function cosTurns(x: number): number {
  const y = Math.PI * (x - nearest(x)), u = y * y;
  const tail = 1 / 362880 + u * (-1 / 39916800 + u * (1 / 6227020800 - u * (1 / 1307674368000)));
  const sine = y * (1 + u * (-1 / 6 + u * (1 / 120 + u * (-1 / 5040 + u * tail))));
  return 1 - 2 * sine * sine;
}

/** sin 2πx. */
export function sinTurns(x: number): number {
  return cosTurns(x - 0.25);
}
