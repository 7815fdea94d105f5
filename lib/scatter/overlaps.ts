/** Integrals of products of the unknowns' functions, a triangle at a time. They need no Green's function. */
import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../common/vector.ts";
import type { CurrentName } from "../geometry/sheet_law.ts";
import { blockOf, type Carrier, type Unknowns } from "../geometry/unknowns.ts";
import { unfoldJoint } from "../integrals/joint.ts";
import { mixtureOf } from "../integrals/mixture.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";

/** An unknown's function on one triangle: `mean` + (r − centre)·`divergence`/2. */
export interface Shape {
  member: number;
  block: CurrentName;
  mean: Vector;
  divergence: number;
}

/** One of the platform's triangles, with the functions on it. */
export interface Facet {
  triangle: number;
  area: number;
  normal: Vector;
  /** The mean of |r − centre|². */
  spread: number;
  shapes: Shape[];
}

/** The triangles that carry current in a region. */
export function* facetsIn(unknowns: Unknowns, region: number, triangleCount: number): Generator<Facet> {
  const readers = unknowns.carriers.filter((own) => own.region === region).map((own) => readerOf(own, unknowns));
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const [first, second] = readers.flatMap((read) => read(triangle) ?? []);
    if (first) yield second ? { ...first, shapes: [...first.shapes, ...second.shapes] } : first;
  }
}

function readerOf({ surface, origins, shares }: Carrier, unknowns: Unknowns): (triangle: number) => Facet | undefined {
  const { corners, centres, normals, areas, firstHalf, owner, corner, amplitude } = trianglesOf(unfoldJoint(surface));
  const places = origins && new Map(Array.from(origins, (triangle, place) => [triangle, place]));
  const users = shares && mixtureOf(
    surface.rwg.count,
    shares.map(({ member, element, factor }) => ({ member: element, element: member, factor })),
  );

  return (triangle) => {
    const t = places ? places.get(triangle) : triangle;
    if (t === undefined) return undefined;
    const arms = [0, 1, 2].map((i) => subtract(vectorAt(centres, t), vectorAt(corners, 3 * t + i)));

    const shapes: Shape[] = [];
    for (let half = firstHalf[t]; half < firstHalf[t + 1]; half++) {
      const n = owner[half];
      for (let i = users?.starts[n] ?? n; i < (users?.starts[n + 1] ?? n + 1); i++) {
        const member = users?.elements[i] ?? n, divergence = (users?.factors[i] ?? 1) * amplitude[half] / areas[t];
        const mean = scale(arms[corner[half]], divergence / 2), same = shapes.find((shape) => shape.member === member);
        if (same) Object.assign(same, { mean: add(same.mean, mean), divergence: same.divergence + divergence });
        else shapes.push({ member, block: blockOf(unknowns, member), mean, divergence });
      }
    }
    const spread = arms.reduce((sum, arm) => sum + dot(arm, arm), 0) / 12;
    return { triangle, area: areas[t], normal: vectorAt(normals, t), spread, shapes };
  };
}

/** ∫f·g. */
export function overlap({ area, spread }: Facet, f: Shape, g: Shape): number {
  return area * (dot(f.mean, g.mean) + f.divergence * g.divergence * spread / 4);
}

/** ∫f·(n × g). */
export function twist({ area, normal }: Facet, f: Shape, g: Shape): number {
  return area * dot(f.mean, cross(normal, g.mean));
}
