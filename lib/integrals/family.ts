import { ETA } from "../common/constants.ts";
import { distance, type Vector, vectorAt } from "../common/vector.ts";
import type { Spheres } from "../geometry/clusters.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { type Elements, POINT, quadraturePoints, rwgElements, rwgSpheres } from "./elements.ts";
import type { Operator } from "./integrator.ts";
import type { Mixture } from "./mixture.ts";

/** Electric or magnetic currents, one for each member of a family. Magnetic currents are M/η. */
export interface Term {
  kind: Dipole["kind"];
  elements: Elements;
  /** The complex factor of each element; 1 if absent. */
  weights?: Float64Array;
  /** The surface that RWG elements lie on. */
  surface?: Surface;
  /** How the members are made of the elements. If absent, member i has element i. */
  mixture?: Mixture;
}

/** Numbered current distributions. Each member is the sum of what it has in each term. */
export interface Family {
  count: number;
  terms: Term[];
}

/** The operator and the sign that give the reaction ∫(J·E − M·H)/η between two terms. */
export function coupling(test: Pick<Term, "kind">, source: Pick<Term, "kind">): { operator: Operator; sign: number } {
  if (test.kind !== source.kind) return { operator: "K", sign: 1 };
  return { operator: "L", sign: test.kind === "electric" ? 1 : -1 };
}

/** A surface's RWG functions as currents of one kind. */
export function rwgFamily(surface: Surface, kind: Term["kind"]): Family {
  return { count: surface.rwg.count, terms: [{ kind, elements: rwgElements(surface), surface }] };
}

/** A sphere round each member of a family that lies on surfaces. One that has no elements has no radius. */
export function memberSpheres({ count, terms }: Family): Spheres {
  if (!terms[0].mixture) return rwgSpheres(terms[0].elements);

  const centres = new Float64Array(3 * count), radii = new Float64Array(count);
  for (const { elements, mixture } of terms) {
    const own = rwgSpheres(elements), { starts } = mixture!;
    for (let member = 0; member < count; member++) {
      const parts = [...mixture!.elements.subarray(starts[member], starts[member + 1])];
      if (parts.length === 0 || radii[member] > 0) continue;

      const mean = (axis: number): number =>
        parts.reduce((sum, n) => sum + own.centres[3 * n + axis], 0) / parts.length;
      const centre: Vector = [mean(0), mean(1), mean(2)];
      const corners = parts.flatMap((n) => [0, 1, 2, 3].map((corner) => vectorAt(elements.data, 4 * n + corner)));
      centres.set(centre, 3 * member);
      radii[member] = Math.max(...corners.map((corner) => distance(corner, centre)));
    }
  }
  return { centres, radii };
}

/** RWG functions as the six dipoles of their quadrature rule. */
export function asDipoles({ count, terms: [{ kind, elements }] }: Family): Family {
  const points = quadraturePoints(elements);
  const terms = Array.from({ length: 6 }, (_, point): Term => {
    const data = new Float64Array(6 * count).map((_, at) => points[POINT * (6 * Math.floor(at / 6) + point) + at % 6]);
    return { kind, elements: { kind: "dipole", data } };
  });
  return { count, terms };
}

/** The factor from a dipole's moment, in A·m or V·m, to a term's weight. */
export function momentScale({ kind }: Dipole): number {
  return kind === "electric" ? 1 : 1 / ETA;
}

/** A family of one: these dipoles together. */
export function dipoleFamily(dipoles: Dipole[]): Family {
  const terms = dipoles.map((dipole): Term => ({
    kind: dipole.kind,
    elements: { kind: "dipole", data: Float64Array.of(...dipole.position, ...dipole.direction) },
    weights: Float64Array.from(dipole.amplitude, (part) => part * momentScale(dipole)),
  }));
  return { count: 1, terms };
}
