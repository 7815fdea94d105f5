/**
 * The sums over degree that take modes to the harmonics of a ring, and their adjoint. With a = te and b = tm at the
 * ring's radius, harmonic m has E_θ ± j·E_φ = Σ (τ ∓ π)·(b ∓ j·a), and π changes sign with m.
 */
import { modeIndex } from "./layout.ts";
import type { AngularFunctions, RadialFunctions } from "./special.ts";

/** The numbers of each degree in `Terms`. */
const TERM = 12;

/** The modes of orders m and then −m, for each degree: b − j·a, b + j·a and the radial part, each complex. */
export type Terms = Float64Array;

/** For each m from −order: the real and imaginary parts of a ring's r, θ and φ components. */
export type Harmonics = Float64Array;

export function emptyTerms(degree: number): Terms {
  return new Float64Array(TERM * (degree + 1));
}

/** Sets the terms of orders ±m. */
export function setTerms(terms: Terms, c: Float64Array, m: number, { te, tm, radial }: RadialFunctions): void {
  for (let n = Math.max(1, m); TERM * n < terms.length; n++) {
    for (let to = TERM * n, at = modeIndex(m, n); to < TERM * (n + 1); to += 6, at -= 8 * m) {
      const re = 2 * n, im = re + 1;
      const aRe = c[at] * te[re] - c[at + 1] * te[im], aIm = c[at] * te[im] + c[at + 1] * te[re];
      const bRe = c[at + 2] * tm[re] - c[at + 3] * tm[im], bIm = c[at + 2] * tm[im] + c[at + 3] * tm[re];
      terms[to] = bRe + aIm;
      terms[to + 1] = bIm - aRe;
      terms[to + 2] = bRe - aIm;
      terms[to + 3] = bIm + aRe;
      terms[to + 4] = c[at + 2] * radial[re] - c[at + 3] * radial[im];
      terms[to + 5] = c[at + 2] * radial[im] + c[at + 3] * radial[re];
    }
  }
}

/** The adjoint of `setTerms`, added to the coefficients. */
export function spreadTerms(terms: Terms, c: Float64Array, m: number, { te, tm, radial }: RadialFunctions): void {
  for (let n = Math.max(1, m); TERM * n < terms.length; n++) {
    for (let from = TERM * n, at = modeIndex(m, n); from < TERM * n + (m ? 12 : 6); from += 6, at -= 8 * m) {
      const re = 2 * n, im = re + 1, rRe = terms[from + 4], rIm = terms[from + 5];
      const aRe = terms[from + 3] - terms[from + 1], aIm = terms[from] - terms[from + 2];
      const bRe = terms[from] + terms[from + 2], bIm = terms[from + 1] + terms[from + 3];
      c[at] += aRe * te[re] + aIm * te[im];
      c[at + 1] += aIm * te[re] - aRe * te[im];
      c[at + 2] += bRe * tm[re] + bIm * tm[im] + rRe * radial[re] + rIm * radial[im];
      c[at + 3] += bIm * tm[re] - bRe * tm[im] + rIm * radial[re] - rRe * radial[im];
    }
  }
}

/** Sets harmonics ±m. Their radial components are left alone unless they are `needed`. */
export function sumDegrees(terms: Terms, h: Harmonics, m: number, angular: AngularFunctions, needed: boolean): void {
  const { scalar, pi, tau } = angular, first = Math.max(1, m), end = terms.length / TERM;
  let upRe = 0, upIm = 0, upOtherRe = 0, upOtherIm = 0, downRe = 0, downIm = 0, downOtherRe = 0, downOtherIm = 0;
  for (let n = first, at = TERM * n; n < end; n++, at += TERM) {
    const less = tau[n] - pi[n], more = tau[n] + pi[n];
    upRe += less * terms[at];
    upIm += less * terms[at + 1];
    upOtherRe += more * terms[at + 2];
    upOtherIm += more * terms[at + 3];
    downRe += more * terms[at + 6];
    downIm += more * terms[at + 7];
    downOtherRe += less * terms[at + 8];
    downOtherIm += less * terms[at + 9];
  }

  const up = h.length / 2 - 3 + 6 * m, down = up - 12 * m;
  h[up + 2] = (upRe + upOtherRe) / 2;
  h[up + 3] = (upIm + upOtherIm) / 2;
  h[up + 4] = (upIm - upOtherIm) / 2;
  h[up + 5] = (upOtherRe - upRe) / 2;
  h[down + 2] = (downRe + downOtherRe) / 2;
  h[down + 3] = (downIm + downOtherIm) / 2;
  h[down + 4] = (downIm - downOtherIm) / 2;
  h[down + 5] = (downOtherRe - downRe) / 2;
  for (let part = 0; needed && part < 4; part++) {
    let sum = 0;
    for (let n = first, at = TERM * n + (part < 2 ? 4 : 8) + part; n < end; n++, at += TERM) {
      sum += scalar[n] * terms[at];
    }
    h[(part < 2 ? up : down - 2) + part] = sum;
  }
}

/** The adjoint of `sumDegrees`, added to the terms. */
export function spreadDegrees(terms: Terms, h: Harmonics, m: number, { scalar, pi, tau }: AngularFunctions): void {
  for (let sign = 1; sign >= (m ? -1 : 1); sign -= 2) {
    const from = h.length / 2 - 3 + 6 * sign * m, rRe = h[from], rIm = h[from + 1];
    const re = (h[from + 2] - h[from + 5]) / 2, im = (h[from + 3] + h[from + 4]) / 2;
    const otherRe = (h[from + 2] + h[from + 5]) / 2, otherIm = (h[from + 3] - h[from + 4]) / 2;
    for (let n = Math.max(1, m), at = TERM * n + 3 - 3 * sign; at < terms.length; n++, at += TERM) {
      const less = tau[n] - sign * pi[n], more = tau[n] + sign * pi[n];
      terms[at] += less * re;
      terms[at + 1] += less * im;
      terms[at + 2] += more * otherRe;
      terms[at + 3] += more * otherIm;
      terms[at + 4] += scalar[n] * rRe;
      terms[at + 5] += scalar[n] * rIm;
    }
  }
}
