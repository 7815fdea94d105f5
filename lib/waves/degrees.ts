/**
 * The sums over degree that take modes to the harmonics of a ring, and their adjoint. With a = te and b = tm at the
 * ring's radius, harmonic m has E_θ = Σ τ·b + j·π·a and E_φ = Σ j·π·b − τ·a, and π changes sign with m. Each is
 * rewritten as one series in Legendre's Q, whose even and odd parts give a ring and its mirror image together.
 */
import { modeIndex } from "./layout.ts";
import { type Legendre, UNIT, WEIGHTS } from "./legendre.ts";
import type { RadialFunctions } from "./special.ts";

/** The numbers of each degree in `Terms`, and where its radial parts start. */
const TERM = 12, RADIAL = 8;

/** For each degree, what multiplies its Q: E_θ and E_φ of order m, those of −m, and E_r of m and of −m. */
export type Terms = Float64Array;

/** For each m from −order: the real and imaginary parts of a ring's r, θ and φ components. */
export type Harmonics = Float64Array;

/** A θ at which the series are summed. */
export interface Latitude {
  cos: number;
  sin: number;
  /** Whether the radial component is needed. */
  radial: boolean;
  /** Where order 0 of its ring stands in an array of harmonics, and how much further that of the ring at 180° − θ. */
  middle: number;
  toMirror: number;
}

/** The sums take two degrees at a step, so these end in a zero. */
export function emptyTerms(degree: number): Terms {
  return new Float64Array(TERM * (degree + 3));
}

/** Room for Q at `count` latitudes. */
export function emptyFunctions(degree: number, count: number): Float64Array[] {
  const length = degree + 3, all = new Float64Array(count * length);
  return Array.from({ length: count }, (_, i) => all.subarray(i * length, (i + 1) * length));
}

/** Sets the terms of orders ±m. The radial ones are zero unless they are `needed`. */
export function setTerms(
  terms: Terms,
  c: Float64Array,
  { order, first, degree, weights }: Legendre,
  { te, tm, radial }: RadialFunctions,
  needed: boolean,
): void {
  terms.fill(0, TERM * (first - 1));
  for (let side = 0; side < (order ? 2 : 1); side++) {
    const sign = 1 - 2 * side;
    for (let n = first, w = 0; n <= degree; n++, w += WEIGHTS) {
      const at = modeIndex(sign * order, n), re = 2 * n, im = re + 1, to = TERM * n + 4 * side;
      const aRe = c[at] * te[re] - c[at + 1] * te[im], aIm = c[at] * te[im] + c[at + 1] * te[re];
      const bRe = c[at + 2] * tm[re] - c[at + 3] * tm[im], bIm = c[at + 2] * tm[im] + c[at + 3] * tm[re];
      const above = weights[w], below = weights[w + 1], across = sign * weights[w + 2];
      if (order) {
        addPair(terms, to + TERM, above, bRe, bIm, -aRe, -aIm);
        addPair(terms, to - TERM, below, bRe, bIm, -aRe, -aIm);
        addPair(terms, to, across, -aIm, aRe, -bIm, bRe);
      } else addPair(terms, to, -UNIT, bRe, bIm, -aRe, -aIm);
      if (!needed) continue;

      const outward = TERM * n + RADIAL + 2 * side;
      for (let part = 0; part < 2; part++) {
        const r = c[at + 2 + part] * radial[re] + (2 * part - 1) * c[at + 3 - part] * radial[im];
        if (order) terms[outward + part] = UNIT * r;
        else {
          terms[outward + part + TERM] += above * r;
          terms[outward + part - TERM] += below * r;
        }
      }
    }
  }
}

function addPair(terms: Terms, to: number, weight: number, a: number, b: number, c: number, d: number): void {
  terms[to] += weight * a;
  terms[to + 1] += weight * b;
  terms[to + 2] += weight * c;
  terms[to + 3] += weight * d;
}

/** The adjoint of `setTerms`, added to the coefficients. */
export function spreadTerms(
  terms: Terms,
  c: Float64Array,
  { order, first, degree, weights }: Legendre,
  { te, tm, radial }: RadialFunctions,
): void {
  // The sums of τ times E_θ and E_φ, and of the scalar function times E_r.
  const sums = new Float64Array(6);
  for (let side = 0; side < (order ? 2 : 1); side++) {
    const sign = 1 - 2 * side;
    for (let n = first, w = 0; n <= degree; n++, w += WEIGHTS) {
      const above = weights[w], below = weights[w + 1], across = sign * weights[w + 2];
      for (let part = 0; part < 6; part++) {
        const at = TERM * n + (part < 4 ? 4 * side : RADIAL - 4 + 2 * side) + part;
        const slope = above * terms[at + TERM] + below * terms[at - TERM], plain = UNIT * terms[at];
        sums[part] = part < 4 ? (order ? slope : -plain) : order ? plain : slope;
      }

      const from = TERM * n + 4 * side;
      const aRe = across * terms[from + 1] - sums[2], aIm = -across * terms[from] - sums[3];
      const bRe = sums[0] + across * terms[from + 3], bIm = sums[1] - across * terms[from + 2];
      const rRe = sums[4], rIm = sums[5];

      const at = modeIndex(sign * order, n), re = 2 * n, im = re + 1;
      c[at] += aRe * te[re] + aIm * te[im];
      c[at + 1] += aIm * te[re] - aRe * te[im];
      c[at + 2] += bRe * tm[re] + bIm * tm[im] + rRe * radial[re] + rIm * radial[im];
      c[at + 3] += bIm * tm[re] - bRe * tm[im] + rIm * radial[re] - rRe * radial[im];
    }
  }
}

/** Sets harmonics ±m at a latitude, from its functions `q`. */
export function sumDegrees(terms: Terms, h: Harmonics, legendre: Legendre, q: Float64Array, at: Latitude): void {
  forSeries(sumSeries, terms, h, legendre, q, at);
}

/** The adjoint of `sumDegrees`, added to the terms. */
export function spreadDegrees(terms: Terms, h: Harmonics, legendre: Legendre, q: Float64Array, at: Latitude): void {
  forSeries(spreadSeries, terms, h, legendre, q, at);
}

function forSeries(
  act: typeof sumSeries,
  terms: Terms,
  h: Harmonics,
  { order, first }: Legendre,
  q: Float64Array,
  at: Latitude,
): void {
  const up = at.middle + 6 * order, down = at.middle - 6 * order;
  act(terms, 0, q, first, h, up + 2, up + 4, at, !order);
  if (order) act(terms, 4, q, first, h, down + 2, down + 4, at, false);
  if (at.radial) act(terms, RADIAL, q, first, h, up, down, at, order > 0);
}

/**
 * Sums two complex columns of the terms into the harmonics at `one` and at `other`, with or without a factor of sin θ.
 * Where those are the same place, the first holds.
 */
function sumSeries(
  terms: Terms,
  column: number,
  q: Float64Array,
  first: number,
  h: Harmonics,
  one: number,
  other: number,
  { sin, toMirror }: Latitude,
  withSine: boolean,
): void {
  let a = 0, b = 0, c = 0, d = 0, oddA = 0, oddB = 0, oddC = 0, oddD = 0;
  for (let n = first, at = TERM * n + column, last = q.length - 1; n < last; n += 2, at += 2 * TERM) {
    const even = q[n], odd = q[n + 1];
    a += even * terms[at];
    b += even * terms[at + 1];
    c += even * terms[at + 2];
    d += even * terms[at + 3];
    oddA += odd * terms[at + TERM];
    oddB += odd * terms[at + (TERM + 1)];
    oddC += odd * terms[at + (TERM + 2)];
    oddD += odd * terms[at + (TERM + 3)];
  }

  const factor = withSine ? sin : 1;
  h[other] = factor * (c + oddC);
  h[other + 1] = factor * (d + oddD);
  h[one] = factor * (a + oddA);
  h[one + 1] = factor * (b + oddB);
  if (toMirror === 0) return;
  h[other + toMirror] = factor * (c - oddC);
  h[other + toMirror + 1] = factor * (d - oddD);
  h[one + toMirror] = factor * (a - oddA);
  h[one + toMirror + 1] = factor * (b - oddB);
}

const spreadSeries: typeof sumSeries = (terms, column, q, first, h, one, other, { sin, toMirror }, withSine) => {
  const factor = withSine ? sin : 1;
  for (let parity = 0; parity < 2; parity++) {
    const image = toMirror && 1 - 2 * parity;
    const a = h[one] + image * h[one + toMirror], b = h[one + 1] + image * h[one + toMirror + 1];
    const c = h[other] + image * h[other + toMirror], d = h[other + 1] + image * h[other + toMirror + 1];
    for (let n = first + parity; n < q.length - 1; n += 2) addPair(terms, TERM * n + column, factor * q[n], a, b, c, d);
  }
};
