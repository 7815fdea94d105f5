import { findEdges, inGround, triangleOf } from "./edges.ts";
import type { Mesh } from "./mesh.ts";
import type { Ground } from "./model.ts";
import { orientMesh } from "./orient.ts";
import { repairMesh } from "./repair.ts";

/**
 * Rao-Wilton-Glisson functions. Function n is l/(2A)·(r − v) on its first triangle and l/(2A)·(v − r) on its
 * second, with l the shared edge's length, A the triangle's area and v its corner opposite that edge.
 * An edge shared by m triangles carries m − 1 functions. If it lies in a floor it carries m: each names one
 * triangle twice, and has only its first half, which flows into the floor.
 */
export interface RwgSpace {
  /** The number of functions. */
  count: number;
  /** The first and the second triangle of each function. */
  triangles: Uint32Array;
  /** For each entry of `triangles`, which of that triangle's corners (0, 1 or 2) is opposite the edge. */
  corners: Uint8Array;
}

/** Whether function n carries current from its one triangle into the floor. */
export function crossesIntoGround({ triangles }: RwgSpace, n: number): boolean {
  return triangles[2 * n] === triangles[2 * n + 1];
}

/** An oriented mesh with its current functions. Every vertex is used, and no two coincide. */
export interface Surface {
  /** In metres. */
  mesh: Mesh;
  /** The functions that a current on it is expanded in. */
  rwg: RwgSpace;
  /** For each triangle, 1 if it belongs to a closed shell, whose normals then point outward. A floor may close it. */
  closed: Uint8Array;
}

/** Repairs and orients a mesh, and puts RWG functions on it. A sound mesh keeps its numbering. */
export function buildSurface(mesh: Mesh): Surface {
  return surfaceOn(orientMesh(repairMesh(mesh).mesh));
}

/** Puts RWG functions on a mesh that is already repaired and oriented. */
export function surfaceOn({ mesh, closed }: Omit<Surface, "rwg">, ground?: Ground): Surface {
  const edges = findEdges(mesh), room = new Uint32Array(2 * edges.sides.length);
  let filled = 0;
  // At a junction each function carries current from one sheet into the next, so none gathers on the edge.
  edges.sides.forEach((side, i) => {
    const from = inGround(mesh, side, ground) ? side : edges.sides[i - 1];
    if (edges.edgeOf[from] !== edges.edgeOf[side]) return;
    room[filled++] = from;
    room[filled++] = side;
  });
  return { mesh, closed, rwg: rwgSpace(room.subarray(0, filled)) };
}

/** The functions that run from the first to the second of each pair of triangle sides. */
export function rwgSpace(sides: Uint32Array): RwgSpace {
  const corners = new Uint8Array(sides.length).map((_, i) => sides[i] % 3);
  return { count: sides.length / 2, triangles: sides.map(triangleOf), corners };
}
