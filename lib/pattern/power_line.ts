/**
 * Interpolates powers along a line of angles. A power is smooth where an amplitude has a cusp and a level a pole, but
 * polynomials ring beside a floor or a steep flank. So they may leave the range of two nodes only at a top or a dip.
 */
import { ANGLE_TOLERANCE } from "./grid.ts";

/** Where an angle lies among the nodes. */
export interface Span {
  /** The node before it, and how far it is towards the next, from 0 to 1. */
  node: number;
  share: number;
  /** The polynomials through up to eight nodes, and through up to four. */
  polynomials: { first: number; weights: number[] }[];
}

/** Nodes that a line needs past each end, to be interpolated there as it is elsewhere. */
export const MARGIN = 4;

/** A node this many times as strong as those beside an angle would swamp the polynomial there. */
const SWAMPING = 100;

/** Nothing if the angle is outside the rising `nodes`. All are in degrees. */
export function spanAt(nodes: number[], angle: number): Span | undefined {
  const last = nodes.length - 1;
  if (!(angle >= nodes[0] - ANGLE_TOLERANCE && angle <= nodes[last] + ANGLE_TOLERANCE)) return undefined;

  let node = 0;
  for (let stride = 2 ** Math.floor(Math.log2(last + 1)); stride >= 1; stride /= 2) {
    if (nodes[node + stride] <= angle + 1e-7) node += stride;
  }
  if (node === last || angle - nodes[node] < 1e-7) return { node, share: 0, polynomials: [] };

  const polynomials = [2 * MARGIN, MARGIN].map((count) => {
    // A polynomial that leans to one side is unstable, unless it is short.
    const reach = Math.min(count / 2, Math.max(2, Math.min(node + 1, last - node)));
    const first = Math.max(0, Math.min(node + 1 - reach, last + 1 - 2 * reach)),
      own = nodes.slice(first, first + 2 * reach);
    const weights = own.map((a) => own.reduce((product, b) => a === b ? product : product * (angle - b) / (a - b), 1));
    return { first, weights };
  });
  return { node, share: (angle - nodes[node]) / (nodes[node + 1] - nodes[node]), polynomials };
}

/** The power there. `powerOf` gives each node's, and NaN or nothing beyond the ends. */
export function powerIn({ node, share, polynomials }: Span, powerOf: (node: number) => number): number {
  const left = powerOf(node);
  if (share === 0) return left;

  const before = powerOf(node - 1), right = powerOf(node + 1), after = powerOf(node + 2);
  const low = Math.min(left, right), high = Math.max(left, right);
  let value = 0;
  for (const { first, weights } of polynomials) {
    let strongest = value = 0;
    for (let i = 0; i < weights.length; i++) {
      const power = powerOf(first + i);
      value += weights[i] * power;
      strongest = Math.max(strongest, power);
    }
    if (strongest <= SWAMPING * high) break;
  }

  const isTop = before < left && after < right, isDip = before > left && after > right;
  // A dip that goes below zero keeps its nulls, and is not flattened into a band of them.
  if (isDip && value < low) return Math.min(low, Math.abs(value));
  return Math.max(low, Math.min(isTop ? 2 * high : high, value));
}

/** The powers of two components, and the real and imaginary parts of conj(first)·second. */
export type Coherency = number[];

/** Of the two complex components from `at` on. */
export function coherencyOf(values: ArrayLike<number>, at: number): Coherency {
  const a = values[at], b = values[at + 1], c = values[at + 2], d = values[at + 3];
  return [a * a + b * b, c * c + d * d, a * c + b * d, a * d - b * c];
}

/** The coherency in a span. The product gives only the phase between the components, and is taken as linear. */
export function coherencyIn(span: Span, of: (node: number) => Coherency | undefined): Coherency {
  const { node, share } = span, left = of(node)!;
  if (share === 0) return left;
  const right = of(node + 1)!;
  return left.map((own, part) =>
    part < 2 ? powerIn(span, (i) => of(i)?.[part] ?? NaN) : own + share * (right[part] - own)
  );
}

/** The mean of several. */
export function meanCoherency(all: Coherency[]): Coherency {
  return all[0].map((_, part) => all.reduce((sum, each) => sum + each[part], 0) / all.length);
}
