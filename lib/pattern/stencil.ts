/** Interpolation and integration over evenly spaced nodes. */

/** The weights of consecutive nodes, from node `first` on. */
export interface Stencil {
  first: number;
  /** A plain array, as a small typed one takes longer to make than to use. */
  weights: number[];
}

/** The nodes of a local polynomial. */
export const POLYNOMIAL_NODES = 8;

/** Gauss's three nodes on the interval from 0 to 1, with their weights. */
const GAUSS = [[0.5 - Math.sqrt(0.15), 5 / 18], [0.5, 8 / 18], [0.5 + Math.sqrt(0.15), 5 / 18]];

/** For the point `x` among nodes at 0, 1, … `count` − 1, which it may overrun by `slack` unless they are periodic. */
export function stencil(x: number, count: number, periodic: boolean, slack: number): Stencil | undefined {
  if (!periodic && !(x >= -slack && x <= count - 1 + slack)) return undefined;
  const node = Math.round(x);
  if (Math.abs(x - node) < 1e-9) return { first: (node + count) % count, weights: [1] };
  if (periodic) return { first: 0, weights: Array.from({ length: count }, (_, i) => periodicSinc(x - i, count)) };

  // Lagrange's polynomial in barycentric form: node i has a weight in proportion to (−1)ⁱ·C(n − 1, i)/(x − i).
  const length = Math.min(POLYNOMIAL_NODES, count), weights = new Array<number>(length);
  const first = Math.max(0, Math.min(count - length, Math.ceil(x - length / 2)));
  let sum = 0;
  for (let i = 0, binomial = 1; i < length; i++, binomial *= (i - length) / i) {
    sum += weights[i] = binomial / (x - first - i);
  }
  for (let i = 0; i < length; i++) weights[i] /= sum;
  return { first, weights };
}

/** The trigonometric polynomial of period `count` that is 1 at x = 0 and 0 at the other whole numbers. */
export function periodicSinc(x: number, count: number): number {
  const half = Math.PI * x / count;
  if (Math.abs(Math.sin(half)) < 1e-12) return 1;
  return Math.sin(count * half) / (count * (count % 2 ? Math.sin(half) : Math.tan(half)));
}

/** Adds to `sum` a weighted sum of consecutive cells of four numbers, from `cells[start]` on, times `factor`. */
export function addWeighted(
  sum: number[],
  cells: Float64Array,
  start: number,
  weights: number[],
  factor: number,
): void {
  let a = 0, b = 0, c = 0, d = 0;
  for (let i = 0, at = start; i < weights.length; i++, at += 4) {
    a += weights[i] * cells[at];
    b += weights[i] * cells[at + 1];
    c += weights[i] * cells[at + 2];
    d += weights[i] * cells[at + 3];
  }
  sum[0] += factor * a;
  sum[1] += factor * b;
  sum[2] += factor * c;
  sum[3] += factor * d;
}

/**
 * Weights w for nodes at 0, 1, … `last`, such that Σ w·f is ∫ f(x)·density(x) dx of the local polynomials through f.
 * At each end f is taken to be even for `mirrored` more nodes.
 */
export function integrationWeights(
  last: number,
  density: (x: number) => number,
  mirrored: readonly [before: number, after: number] = [0, 0],
): Float64Array {
  const [before, after] = mirrored, sums = new Float64Array(last + 1);
  for (let interval = 0; interval < last; interval++) {
    for (const [offset, share] of GAUSS) {
      const x = interval + offset, { first, weights } = stencil(x + before, before + last + 1 + after, false, 0)!;
      weights.forEach((weight, i) => {
        const node = Math.abs(first + i - before);
        sums[Math.min(node, 2 * last - node)] += share * density(x) * weight;
      });
    }
  }
  return sums;
}
