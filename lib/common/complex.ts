/** Arithmetic on single complex numbers, for formulas that are evaluated once for a material. */
import { type Complex, times } from "./vector.ts";

export const ZERO: Complex = [0, 0];
export const ONE: Complex = [1, 0];

export function plus(a: Complex, b: Complex): Complex {
  return [a[0] + b[0], a[1] + b[1]];
}

export function minus(a: Complex, b: Complex): Complex {
  return [a[0] - b[0], a[1] - b[1]];
}

export function scaled(a: Complex, factor: number): Complex {
  return [a[0] * factor, a[1] * factor];
}

export function over(a: Complex, b: Complex): Complex {
  return scaled(times(a, [b[0], -b[1]]), 1 / (b[0] ** 2 + b[1] ** 2));
}

export function magnitude(a: Complex): number {
  return Math.hypot(a[0], a[1]);
}

/** The root whose real part is not negative. */
export function squareRoot(a: Complex): Complex {
  const angle = Math.atan2(a[1], a[0]) / 2;
  return scaled([Math.cos(angle), Math.sin(angle)], Math.sqrt(magnitude(a)));
}

export function exponential([re, im]: Complex): Complex {
  return scaled([Math.cos(im), Math.sin(im)], Math.exp(re));
}
