/** Interpolation and integration over evenly spaced nodes. */

/** The weights of consecutive nodes, from node `first` on. */
export interface Stencil {
  first: number;
  /** A plain array, as a small typed one takes longer to make than to use. */
  weights: number[];
}

/** The nodes of a local polynomial. */
export const POLYNOMIAL_NODES = 8;

/** A point this near a node, in steps, is on it. */
const ON_NODE = 1e-9;

/** Gauss's three nodes on the interval from 0 to 1, with their weights. */
const GAUSS = [[0.5 - Math.sqrt(0.15), 5 / 18], [0.5, 8 / 18], [0.5 + Math.sqrt(0.15), 5 / 18]];

/** For the point `x` among nodes at 0, 1, … `count` − 1, which it may overrun by `slack` unless they are periodic. */
export function stencil(x: number, count: number, periodic: boolean, slack: number): Stencil | undefined {
  if (periodic && Math.abs(x - Math.round(x)) >= ON_NODE) {
    return { first: 0, weights: Array.from({ length: count }, (_, i) => periodicSinc(x - i, count)) };
  }
  if (!local.moveTo(x, count, periodic ? Infinity : slack)) return undefined;
  const weights: number[] = [];
  for (let i = 0; i < local.length; i++) weights.push(local.weights[i]);
  return { first: local.first, weights };
}

/** The stencil of a local polynomial, which is moved from point to point so that nothing is allocated. */
export class MovingStencil {
  first = 0;
  length = 0;
  readonly weights: Float64Array = new Float64Array(POLYNOMIAL_NODES);

  /** As `stencil`. False if the point lies outside. */
  moveTo(x: number, count: number, slack: number): boolean {
    if (!(x >= -slack && x <= count - 1 + slack)) return false;
    const node = Math.round(x), weights = this.weights;
    if (Math.abs(x - node) < ON_NODE) {
      this.first = ((node | 0) + count) % count;
      this.length = weights[0] = 1;
      return true;
    }

    // Lagrange's polynomial in barycentric form: node i has a weight in proportion to (−1)ⁱ·C(n − 1, i)/(x − i).
    const length = this.length = Math.min(POLYNOMIAL_NODES, count), binomials = SIGNED_BINOMIALS[length - 1];
    const first = this.first = Math.max(0, Math.min(count - length, Math.ceil(x - length / 2))) | 0;
    let sum = 0;
    for (let i = 0; i < length; i++) sum += weights[i] = binomials[i] / (x - first - i);
    for (let i = 0, inverse = 1 / sum; i < length; i++) weights[i] *= inverse;
    return true;
  }
}

const local = new MovingStencil();

/** (−1)ⁱ·C(order, i), which are the weights of a difference of that order. */
export function signedBinomials(order: number): Float64Array {
  const binomials = new Float64Array(order + 1).fill(1);
  for (let i = 1; i <= order; i++) binomials[i] = binomials[i - 1] * (i - 1 - order) / i;
  return binomials;
}

const SIGNED_BINOMIALS = Array.from({ length: POLYNOMIAL_NODES }, (_, order) => signedBinomials(order));

/** The sum of cells of four numbers, in rows of `columns` cells, with the weights of one stencil down and one along. */
export function sumOverBoth(cells: Float64Array, columns: number, down: MovingStencil, along: MovingStencil): number[] {
  const { weights, length } = along;
  let a = 0, b = 0, c = 0, d = 0;
  for (let row = 0; row < down.length; row++) {
    const factor = down.weights[row];
    for (let i = 0, at = 4 * ((down.first + row) * columns + along.first); i < length; i++, at += 4) {
      const weight = factor * weights[i];
      a += weight * cells[at];
      b += weight * cells[at + 1];
      c += weight * cells[at + 2];
      d += weight * cells[at + 3];
    }
  }
  return [a, b, c, d];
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
