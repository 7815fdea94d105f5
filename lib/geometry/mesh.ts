/** A surface of flat triangles. */
export interface Mesh {
  /** x, y, z of each vertex; in metres once the case's units have been applied. */
  vertices: Float64Array;
  /** Three vertex indices for each triangle, anticlockwise seen from the side its normal points to. */
  triangles: Uint32Array;
  /** For each triangle, an index into `partNames`. */
  parts: Uint32Array;
  partNames: string[];
}
