import { cross, dot, norm, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import { type Edges, findEdges, sideEnd, sideStart, triangleOf, valence } from "./edges.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";

/** The cosine of a milliradian: a fold smaller than that is rounding. */
export const COPLANAR = 1 - 5e-7;

/** Each sweep is linear, and the first few do nearly all the good. */
const MAX_SWEEPS = 6;

/** Whether an edge only divides a flat face of one part, so that moving it changes no shape. */
export function isInsideFace(mesh: Mesh, edges: Edges, edge: number): boolean {
  if (valence(edges, edge) !== 2) return false;
  const first = triangleOf(edges.sides[edges.starts[edge]]), second = triangleOf(edges.sides[edges.starts[edge] + 1]);
  const normal = (t: number): Vector => unit(areaVector(triangleAt(mesh, t)));
  return mesh.parts[first] === mesh.parts[second] && dot(normal(first), normal(second)) > COPLANAR;
}

/** Flips edges inside the flat faces of an oriented mesh towards Delaunay's triangulation, which has fewer slivers. */
export function flipEdges(original: Mesh): Mesh {
  const mesh = { ...original, triangles: original.triangles.slice() }, { vertices, triangles } = mesh;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const edges = findEdges(mesh), changed = new Uint8Array(mesh.parts.length);
    for (let edge = 0; edge < edges.count; edge++) {
      if (valence(edges, edge) !== 2) continue;
      const one = edges.sides[edges.starts[edge]], other = edges.sides[edges.starts[edge] + 1];
      const t = triangleOf(one), u = triangleOf(other);
      if (changed[t] || changed[u]) continue;
      const a = sideStart(mesh, one), b = sideEnd(mesh, one), c = triangles[one], d = triangles[other];
      // The cotangents of the two angles that face the edge sum to less than zero if the angles exceed 180°.
      if (cotangent(vertices, c, a, b) + cotangent(vertices, d, a, b) > -1e-3 || !isInsideFace(mesh, edges, edge)) {
        continue;
      }
      triangles.set([c, a, d], 3 * t);
      triangles.set([d, b, c], 3 * u);
      changed[t] = changed[u] = 1;
    }
    if (!changed.includes(1)) break;
  }
  return mesh;
}

function cotangent(vertices: Float64Array, apex: number, a: number, b: number): number {
  const from = vectorAt(vertices, apex),
    u = subtract(vectorAt(vertices, a), from),
    v = subtract(vectorAt(vertices, b), from);
  return dot(u, v) / norm(cross(u, v));
}
