import { legendreOrders, UNIT, WEIGHTS } from "./legendre.ts";

/** Past this size a Hankel function only tells that its mode does not reach the far field, so it stops growing. */
const HANKEL_CEILING = 1e140;

/** The θ factors of the modes of one order |m|, indexed by degree n from max(1, |m|). */
export interface AngularFunctions {
  /** P/√(2π), P being the Legendre function with ∫P² d(cos θ) = 1 and no Condon-Shortley sign. */
  scalar: Float64Array;
  /** |m|·P/sin θ over √(2πn(n + 1)). */
  pi: Float64Array;
  /** dP/dθ over √(2πn(n + 1)). */
  tau: Float64Array;
}

/** A function that gives the angular functions up to `degree` at an order and a θ, in arrays that it reuses. */
export function angularFunctions(degree: number): (order: number, cos: number, sin: number) => AngularFunctions {
  const [scalar, pi, tau, q] = [0, 1, 2, 3].map(() => new Float64Array(degree + 2));
  const result = { scalar, pi, tau }, ofOrder = legendreOrders(degree);

  return (order, cos, sin) => {
    const legendre = ofOrder(order), { first, weights } = legendre;
    legendre.evaluate(cos, sin, q);
    for (let n = first, at = 0; n <= degree; n++, at += WEIGHTS) {
      const plain = UNIT * sin * q[n], slope = weights[at] * q[n + 1] + weights[at + 1] * q[n - 1];
      scalar[n] = order ? plain : slope;
      pi[n] = weights[at + 2] * q[n];
      tau[n] = order ? slope : -plain;
    }
    return result;
  };
}

/** What multiplies a mode's far field to give its near field, real and imaginary, indexed by degree. */
export interface RadialFunctions {
  /** k·hₙ(x)/jⁿ⁺¹, with x = kr and h the outgoing spherical Hankel function. */
  te: Float64Array;
  /** k·(x·hₙ)′/(x·jⁿ), for the tangential part. */
  tm: Float64Array;
  /** k·√(n(n + 1))·hₙ/(x·jⁿ), for the radial part. */
  radial: Float64Array;
}

/** The radial functions at a wavenumber and radius. Without a radius they are those of the far field: 1, 1 and 0. */
export function radialFunctions(degree: number, k: number, radius?: number): RadialFunctions {
  const [te, tm, radial] = [0, 1, 2].map(() => new Float64Array(2 * degree + 2));
  if (radius === undefined) {
    for (let n = 0; n <= degree; n++) te[2 * n] = tm[2 * n] = 1;
    return { te, tm, radial };
  }
  // With gₙ = k·hₙ/jⁿ⁺¹, g₋₁ = g₀ = exp(−jx)/r and gₙ = gₙ₋₂ − j·(2n − 1)/x·gₙ₋₁.
  const x = k * radius;
  let olderRe = te[0] = Math.cos(x) / radius, olderIm = te[1] = -Math.sin(x) / radius;
  for (let n = 1; n <= degree; n++) {
    const lastRe = te[2 * n - 2], lastIm = te[2 * n - 1];
    const growth = Math.abs(lastRe) + Math.abs(lastIm) < HANKEL_CEILING ? (2 * n - 1) / x : 0;
    const re = te[2 * n] = olderRe + growth * lastIm, im = te[2 * n + 1] = olderIm - growth * lastRe;
    tm[2 * n] = lastRe + n / x * im;
    tm[2 * n + 1] = lastIm - n / x * re;
    radial[2 * n] = -Math.sqrt(n * (n + 1)) / x * im;
    radial[2 * n + 1] = Math.sqrt(n * (n + 1)) / x * re;
    olderRe = lastRe;
    olderIm = lastIm;
  }
  return { te, tm, radial };
}

/** The rule for ∫ d(cos θ), by Newton's method on the Legendre polynomial. */
export function gaussLegendre(count: number): { theta: number; weight: number }[] {
  return Array.from({ length: count }, (_, i) => {
    let x = Math.cos(Math.PI * (i + 0.75) / (count + 0.5)), slope = 0;
    for (let iteration = 0; iteration < 6; iteration++) {
      let before = 1, value = x;
      for (let n = 1; n < count; n++) {
        const next = ((2 * n + 1) * x * value - n * before) / (n + 1);
        before = value;
        value = next;
      }
      slope = count * (before - x * value) / (1 - x * x);
      x -= value / slope;
    }
    return { theta: Math.acos(x), weight: 2 / ((1 - x * x) * slope * slope) };
  });
}
