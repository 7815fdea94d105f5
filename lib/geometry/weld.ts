import { boundsOf, type Mesh, vertexDistance } from "./mesh.ts";

/** A hash cell is this many tolerances wide, so that most vertices need look in their own cell only. */
const CELL_TOLERANCES = 16;

/** Keeps the planes of a regular mesh off the cells' walls. */
const CELL_SHIFT = 0.381966;

/**
 * Points every corner at the first vertex within `tolerance` of it. The vertices left unused stay in the mesh.
 * A tolerance of zero merges equal positions only.
 */
export function weldVertices(mesh: Mesh, tolerance: number): Mesh {
  const { vertices } = mesh, count = vertices.length / 3, { min, max } = boundsOf(vertices);
  const extent = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  const cell = Math.max(CELL_TOLERANCES * tolerance, extent / 2 ** 30) || 1, margin = tolerance / cell;
  const mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1;
  const heads = new Int32Array(mask + 1).fill(-1), next = new Int32Array(count), target = new Uint32Array(count);

  const bucket = (i: number, j: number, k: number): number => {
    const hash = Math.imul(Math.imul(Math.imul(i, 0x9e3779b1) + j, 0x85ebca6b) + k, 0xc2b2ae35);
    return (hash ^ (hash >>> 15)) & mask;
  };
  const findTwin = (v: number, x: number, y: number, z: number): number => {
    for (let i = Math.floor(x - margin); i <= x + margin; i++) {
      for (let j = Math.floor(y - margin); j <= y + margin; j++) {
        for (let k = Math.floor(z - margin); k <= z + margin; k++) {
          for (let other = heads[bucket(i, j, k)]; other >= 0; other = next[other]) {
            if (vertexDistance(vertices, v, other) <= tolerance) return other;
          }
        }
      }
    }
    return v;
  };
  const inCells = (v: number, axis: number): number => (vertices[3 * v + axis] - min[axis]) / cell + CELL_SHIFT;

  for (let v = 0; v < count; v++) {
    const x = inCells(v, 0), y = inCells(v, 1), z = inCells(v, 2);
    target[v] = findTwin(v, x, y, z);
    if (target[v] !== v) continue;
    const home = bucket(Math.floor(x), Math.floor(y), Math.floor(z));
    next[v] = heads[home];
    heads[home] = v;
  }
  return { ...mesh, triangles: mesh.triangles.map((v) => target[v]) };
}
