import { ETA } from "../common/constants.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { type Elements, POINT, quadraturePoints, rwgElements } from "./elements.ts";
import type { Operator } from "./integrator.ts";

/** Electric or magnetic currents, one for each member of a family. Magnetic currents are M/η. */
export interface Term {
  kind: Dipole["kind"];
  elements: Elements;
  /** The complex factor of each element; 1 if absent. */
  weights?: Float64Array;
  /** The surface that RWG elements lie on. */
  surface?: Surface;
}

/** Numbered current distributions. Member i is the sum of element i of each term. */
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
