import { findEdges, triangleOf } from "./edges.ts";
import type { Mesh } from "./mesh.ts";
import { orientMesh } from "./orient.ts";
import { repairMesh } from "./repair.ts";

/**
 * Rao-Wilton-Glisson functions. Function n is l/(2A)·(r − v) on its first triangle and l/(2A)·(v − r) on its
 * second, with l the shared edge's length, A the triangle's area and v its corner opposite that edge.
 * An edge shared by m triangles carries m − 1 functions.
 */
export interface RwgSpace {
  count: number;
  /** The first and the second triangle of each function. */
  triangles: Uint32Array;
  /** For each entry of `triangles`, which of that triangle's corners (0, 1 or 2) is opposite the edge. */
  corners: Uint8Array;
}

/** An oriented mesh with its current functions. Every vertex is used, and no two coincide. */
export interface Surface {
  mesh: Mesh;
  rwg: RwgSpace;
  /** For each triangle, 1 if it belongs to a closed shell without junctions, whose normals then point outward. */
  closed: Uint8Array;
}

/** Repairs and orients a mesh, and puts RWG functions on it. A sound mesh keeps its numbering. */
export function buildSurface(mesh: Mesh): Surface {
  return surfaceOn(orientMesh(repairMesh(mesh).mesh));
}

/** Puts RWG functions on a mesh that is already repaired and oriented. */
export function surfaceOn({ mesh, closed }: Omit<Surface, "rwg">): Surface {
  const edges = findEdges(mesh), count = edges.sides.length - edges.count;
  const sides = new Uint32Array(2 * count);
  // At a junction each function carries current from one sheet into the next, so none gathers on the edge.
  for (let i = 1, filled = 0; i < edges.sides.length; i++) {
    if (edges.edgeOf[edges.sides[i]] !== edges.edgeOf[edges.sides[i - 1]]) continue;
    sides[filled++] = edges.sides[i - 1];
    sides[filled++] = edges.sides[i];
  }
  const corners = new Uint8Array(sides.length).map((_, i) => sides[i] % 3);
  return { mesh, closed, rwg: { count, triangles: sides.map(triangleOf), corners } };
}
