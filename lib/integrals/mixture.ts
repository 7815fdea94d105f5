/** Members of a family that are sums of a term's elements, or that have none of them. */
import type { Share } from "../geometry/unknowns.ts";
import type { Matrix } from "../linalg/matrix.ts";

/** Member j is the sum of `factors[i]` times the element `elements[i]`, for i from `starts[j]` up to `starts[j + 1]`. */
export interface Mixture {
  starts: Uint32Array;
  elements: Uint32Array;
  factors: Float64Array;
}

/** The mixture of `count` members that has these shares. */
export function mixtureOf(count: number, shares: Share[]): Mixture {
  const sorted = shares.toSorted((a, b) => a.member - b.member);
  const starts = new Uint32Array(count + 1);
  for (const { member } of sorted) starts[member + 1]++;
  for (let j = 0; j < count; j++) starts[j + 1] += starts[j];

  return {
    starts,
    elements: Uint32Array.from(sorted, ({ element }) => element),
    factors: Float64Array.from(sorted, ({ factor }) => factor),
  };
}

/** The complex amplitude of each of `count` elements, from those of the members. */
export function toElements(mixture: Mixture | undefined, members: Float64Array, count: number): Float64Array {
  if (!mixture) return members;
  const { starts, elements, factors } = mixture, amplitudes = new Float64Array(2 * count);
  for (let j = 0; j + 1 < starts.length; j++) {
    for (let i = starts[j]; i < starts[j + 1]; i++) {
      amplitudes[2 * elements[i]] += factors[i] * members[2 * j];
      amplitudes[2 * elements[i] + 1] += factors[i] * members[2 * j + 1];
    }
  }
  return amplitudes;
}

/** Each member's complex reaction with a field, from those of the elements. */
export function toMembers(mixture: Mixture | undefined, reactions: Float64Array): Float64Array {
  if (!mixture) return reactions;
  const { starts, elements, factors } = mixture;
  return new Float64Array(2 * starts.length - 2).map((_, at) => {
    let sum = 0;
    for (let i = starts[at >> 1]; i < starts[(at >> 1) + 1]; i++) {
      sum += factors[i] * reactions[2 * elements[i] + at % 2];
    }
    return sum;
  });
}

/** The elements that a list of members needs, and for each share: its places in the two lists, and its factor. */
export interface Selection {
  elements: Uint32Array;
  memberAt: number[];
  elementAt: number[];
  factors: number[];
}

/** With no mixture, each member is the element of its own number. */
export function select(mixture: Mixture | undefined, members: Uint32Array): Selection {
  if (!mixture) {
    const places = [...members.keys()];
    return { elements: members, memberAt: places, elementAt: places, factors: places.map(() => 1) };
  }

  const places = new Map<number, number>();
  const memberAt: number[] = [], elementAt: number[] = [], factors: number[] = [];
  members.forEach((member, place) => {
    for (let i = mixture.starts[member]; i < mixture.starts[member + 1]; i++) {
      memberAt.push(place);
      elementAt.push(places.getOrInsert(mixture.elements[i], places.size));
      factors.push(mixture.factors[i]);
    }
  });
  return { elements: Uint32Array.from(places.keys()), memberAt, elementAt, factors };
}

/** Adds to a block between members what follows from the block between their elements. */
export function addMixed(into: Matrix, between: Matrix, rows: Selection, cols: Selection): void {
  const { memberAt, elementAt, factors } = rows;
  cols.factors.forEach((across, share) => {
    const to = into.column(cols.memberAt[share]), from = between.column(cols.elementAt[share]);
    for (let i = 0; i < factors.length; i++) {
      const factor = across * factors[i];
      to[2 * memberAt[i]] += factor * from[2 * elementAt[i]];
      to[2 * memberAt[i] + 1] += factor * from[2 * elementAt[i] + 1];
    }
  });
}
