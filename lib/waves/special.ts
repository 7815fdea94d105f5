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

/**
 * A function that gives the angular functions up to `degree` at an order and a θ, in arrays that it reuses.
 * It runs the recurrence in n on P/sin θ, which is stable, and regular at the poles.
 */
export function angularFunctions(degree: number): (order: number, cos: number, sin: number) => AngularFunctions {
  const table = (): Float64Array => new Float64Array(degree + 2);
  const result = { scalar: table(), pi: table(), tau: table() }, { scalar, pi, tau } = result;
  const norms = table().map((_, n) => 1 / Math.sqrt(2 * Math.PI * n * (n + 1)));
  const starts = table().fill(Math.sqrt(3) / 2);
  for (let m = 2; m <= degree; m++) starts[m] = starts[m - 1] * Math.sqrt((2 * m + 1) / (2 * m));
  // cos θ·Pₙ = couplings[n + 1]·Pₙ₊₁ + couplings[n]·Pₙ₋₁, for each order.
  const couplingsOf: Float64Array[] = [], unitNorm = 1 / Math.sqrt(2 * Math.PI);

  return (order, cos, sin) => {
    const m = Math.max(1, order), couplings = couplingsOf[m] ??= couplingsFor(m, degree);
    let before = 0, current = starts[m] * sin ** (m - 1);
    for (let n = m; n <= degree; n++) {
      const lower = couplings[n] * before, inverse = 1 / couplings[n + 1];
      scalar[n] = unitNorm * sin * current;
      pi[n] = order * norms[n] * current;
      // The slope of order 0 is −√(n(n + 1)) times the function of order 1.
      tau[n] = order ? norms[n] * (n * cos * current - (2 * n + 1) * lower) : -scalar[n];
      before = current;
      current = inverse * cos * current - inverse * lower;
    }
    if (order === 0) {
      before = 1;
      current = cos;
      for (let n = 1; n <= degree; n++) {
        scalar[n] = unitNorm * Math.sqrt(n + 0.5) * current;
        const next = ((2 * n + 1) * cos * current - n * before) / (n + 1);
        before = current;
        current = next;
      }
    }
    return result;
  };
}

function couplingsFor(m: number, degree: number): Float64Array {
  const couplings = new Float64Array(degree + 2);
  for (let n = m + 1; n <= degree + 1; n++) couplings[n] = Math.sqrt((n * n - m * m) / (4 * n * n - 1));
  return couplings;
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
