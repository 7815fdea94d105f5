/**
 * The θ factors of the modes of one order m ≥ 0. All are made of Qₙ = Pₙ/sin θ, of order max(1, m), which is regular at
 * the poles and has a stable recurrence. P is the Legendre function with ∫P² d(cos θ) = 1 and no Condon-Shortley sign.
 *
 *     m > 0:  τₙ = above·Qₙ₊₁ + below·Qₙ₋₁,  πₙ = across·Qₙ,  scalar = UNIT·sin θ·Qₙ
 *     m = 0:  τₙ = −UNIT·sin θ·Qₙ,           πₙ = 0,          scalar = above·Qₙ₊₁ + below·Qₙ₋₁
 */
import { remembering } from "../common/remember.ts";

export const UNIT = 1 / Math.sqrt(2 * Math.PI);

/** The numbers of each degree in `weights`: above, below and across. */
export const WEIGHTS = 3;

export class Legendre {
  /** The lowest degree. Under it Q is zero, and from it Q is in turn even and odd about the equator. */
  readonly first: number;
  /** From the first degree on. */
  readonly weights: Float64Array;
  /** cos θ·Qₙ = cₙ₊₁·Qₙ₊₁ + cₙ·Qₙ₋₁. These are 1/cₙ₊₁ and cₙ/cₙ₊₁, from the first degree on. */
  readonly #steps: Float64Array;
  readonly #start: number;

  constructor(readonly order: number, readonly degree: number) {
    const m = this.first = Math.max(1, order), count = Math.max(0, degree + 1 - m);
    const weights = this.weights = new Float64Array(WEIGHTS * count);
    const steps = this.#steps = new Float64Array(2 * count);

    let square = 0.75;
    for (let n = 2; n <= m; n++) square *= (2 * n + 1) / (2 * n);
    this.#start = Math.sqrt(square);

    for (let i = 0, n = m, coupling = 0; i < count; i++, n++) {
      const next = Math.sqrt(((n + 1) * (n + 1) - m * m) / ((2 * n + 1) * (2 * n + 3)));
      steps[2 * i] = 1 / next;
      steps[2 * i + 1] = coupling / next;

      // For order 0, (2n + 1)·Pₙ = P′ₙ₊₁ − P′ₙ₋₁ of the plain polynomials, and Q is in proportion to P′.
      const norm = UNIT / Math.sqrt(n * (n + 1));
      weights[WEIGHTS * i] = norm * next * (order ? n : n + 1);
      weights[WEIGHTS * i + 1] = -norm * coupling * (order ? n + 1 : n);
      weights[WEIGHTS * i + 2] = norm * order;
      coupling = next;
    }
  }

  /** Sets `q` by degree, from one under the first to one over the last. */
  evaluate(cos: number, sin: number, q: Float64Array): void {
    const steps = this.#steps;
    let n = this.first, before = 0, current = this.#start * sin ** (n - 1);
    q[n - 1] = before;
    q[n] = current;
    for (let at = 0; at < steps.length; at += 2) {
      const next = steps[at] * cos * current - steps[at + 1] * before;
      before = current;
      q[++n] = current = next;
    }
  }
}

/** Gives the functions of each order up to `degree`, and makes each once. */
export function legendreOrders(degree: number): (order: number) => Legendre {
  const orders = ordersTo(Float64Array.of(degree));
  return (order) => orders[order] ??= new Legendre(order, degree);
}

const ordersTo = remembering((): Legendre[] => [], ([degree]) => 3 * degree * degree);
