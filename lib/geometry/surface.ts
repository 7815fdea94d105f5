import type { Mesh } from "./mesh.ts";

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

/** An oriented mesh with its current functions. */
export interface Surface {
  mesh: Mesh;
  rwg: RwgSpace;
  /** For each triangle, 1 if it belongs to a closed shell without junctions, whose normals then point outward. */
  closed: Uint8Array;
}
