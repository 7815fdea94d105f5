/** A family's currents of one kind as point dipoles, with those at one place together so that they share an integral. */
import { times } from "../../common/vector.ts";
import { sequence } from "../../geometry/clusters.ts";
import { elementCount, isPoint, POINT, quadraturePoints } from "../elements.ts";
import type { Family, Term } from "../family.ts";
import { weightOf } from "../integrator.ts";

/** Member i has the dipoles from `starts[i]` up to `starts[i + 1]`. */
export interface Cloud {
  kind: Term["kind"];
  /** x, y, z of each place. */
  places: Float64Array;
  starts: Uint32Array;
  /** The place of each dipole. */
  placeOf: Uint32Array;
  /** The real and then the imaginary vector of each. */
  moments: Float64Array;
}

/** Some members' dipoles, place by place. Place i has those from `starts[i]` up to `starts[i + 1]`. */
export interface Gathered {
  places: Float64Array;
  starts: Uint32Array;
  /** For each dipole, where its member is in the list. */
  owners: Uint32Array;
  moments: Float64Array;
}

/** Places that agree to this share of a metre are one. */
const SAME = 1e-10;

/** One cloud for each kind that the family has. A triangle has its three points, or if `coarse` its middle alone. */
export function cloudsOf({ count, terms }: Family, coarse: boolean): Cloud[] {
  return [...Map.groupBy(terms, ({ kind }) => kind)].map(([kind, own]) => {
    const places = new Map<string, number>(), positions: number[] = [], placeOf: number[] = [], moments: number[] = [];
    const starts = new Uint32Array(count + 1), points = own.map((term) => pointsOf(term, coarse));

    const add = (term: number, element: number, factor: number): void => {
      const { values, each } = points[term], [re, im] = times(weightOf(own[term].weights, element), [factor, 0]);
      for (let at = POINT * each * element, left = re || im ? each : 0; left > 0; left--, at += POINT) {
        const [x, y, z, a, b, c] = values.subarray(at, at + 6);
        const key = `${Math.round(x / SAME)},${Math.round(y / SAME)},${Math.round(z / SAME)}`;
        placeOf.push(places.getOrInsertComputed(key, () => positions.push(x, y, z) / 3 - 1));
        moments.push(re * a, re * b, re * c, im * a, im * b, im * c);
      }
    };
    for (let member = 0; member < count; member++) {
      own.forEach(({ mixture }, term) => {
        if (!mixture) return add(term, member, 1);
        for (let i = mixture.starts[member]; i < mixture.starts[member + 1]; i++) {
          add(term, mixture.elements[i], mixture.factors[i]);
        }
      });
      starts[member + 1] = placeOf.length;
    }
    return {
      kind,
      starts,
      places: Float64Array.from(positions),
      placeOf: Uint32Array.from(placeOf),
      moments: Float64Array.from(moments),
    };
  });
}

/** A term's quadrature points, and how many each element has. */
function pointsOf({ elements }: Term, coarse: boolean): { values: Float64Array; each: number } {
  const all = quadraturePoints(elements);
  const values = !coarse || isPoint(elements.kind) ? all : new Float64Array(all.length / 3).map((_, at) => {
    const slot = at % POINT, first = 3 * (at - slot) + slot;
    return (all[first] + all[first + POINT] + all[first + 2 * POINT]) / (slot < 3 ? 3 : 1);
  });
  return { values, each: values.length / POINT / elementCount(elements) };
}

export function gathered({ places, starts, placeOf, moments }: Cloud, members: Uint32Array): Gathered {
  const byPlace = new Map<number, number[]>();
  let total = 0;
  members.forEach((member, owner) => {
    for (let i = starts[member]; i < starts[member + 1]; i++, total++) {
      byPlace.getOrInsert(placeOf[i], []).push(i, owner);
    }
  });

  const found: Gathered = {
    places: new Float64Array(3 * byPlace.size),
    starts: new Uint32Array(byPlace.size + 1),
    owners: new Uint32Array(total),
    moments: new Float64Array(6 * total),
  };
  let place = 0, dipole = 0;
  for (const [own, pairs] of byPlace) {
    for (let axis = 0; axis < 3; axis++) found.places[3 * place + axis] = places[3 * own + axis];
    for (let at = 0; at < pairs.length; at += 2, dipole++) {
      for (let slot = 0; slot < 6; slot++) found.moments[6 * dipole + slot] = moments[6 * pairs[at] + slot];
      found.owners[dipole] = pairs[at + 1];
    }
    found.starts[++place] = dipole;
  }
  return found;
}

/** The sum of all members with these complex coefficients, as a cloud of one member with one dipole at each place. */
export function summed({ kind, places, starts, placeOf, moments }: Cloud, coefficients: Float64Array): Cloud {
  const sums = new Float64Array(2 * places.length), count = places.length / 3;
  for (let member = 0; member + 1 < starts.length; member++) {
    const re = coefficients[2 * member], im = coefficients[2 * member + 1];
    for (let i = starts[member]; i < starts[member + 1]; i++) {
      for (let axis = 0, to = 6 * placeOf[i]; axis < 3; axis++, to++) {
        const a = moments[6 * i + axis], b = moments[6 * i + 3 + axis];
        sums[to] += re * a - im * b;
        sums[to + 3] += re * b + im * a;
      }
    }
  }
  return { kind, places, starts: Uint32Array.of(0, count), placeOf: sequence(count), moments: sums };
}
