import { add, cross, distance, norm, scale, subtract, type Vector, vectorAt } from "../common/vector.ts";

/** A surface of flat triangles. */
export interface Mesh {
  /** x, y, z of each vertex; in metres once the case's units have been applied. */
  vertices: Float64Array;
  /** Three vertex indices for each triangle, anticlockwise seen from the side its normal points to. */
  triangles: Uint32Array;
  /** For each triangle, an index into `partNames`. */
  parts: Uint32Array;
  /** The names that the file gave its parts. */
  partNames: string[];
  /** A file's line elements, but for those that are sides of its triangles. */
  lines?: Line[];
}

/** A straight line element of a mesh file. */
export interface Line {
  /** One end. */
  from: Vector;
  /** The other. */
  to: Vector;
  /** The name that the file gave its part. */
  name: string;
}

/** The corners of a triangle. */
export type Triangle = readonly [Vector, Vector, Vector];

/** A box along the axes. */
export interface Bounds {
  /** The corner with the least x, y and z. */
  min: Vector;
  /** The opposite one. */
  max: Vector;
}

/** No mesh may have more triangles, as read or as refined. */
export const MAX_TRIANGLES = 5_000_000;

/** A mesh of one part. */
export function meshOf(vertices: ArrayLike<number>, triangles: ArrayLike<number>, name: string): Mesh {
  return {
    vertices: Float64Array.from(vertices),
    triangles: Uint32Array.from(triangles),
    parts: new Uint32Array(triangles.length / 3),
    partNames: [name],
  };
}

/** Several meshes as one. Their parts stay apart, and no vertices are merged. */
export function joinMeshes(meshes: Mesh[]): Mesh {
  const total = (key: "vertices" | "parts"): number => meshes.reduce((sum, mesh) => sum + mesh[key].length, 0);
  const vertices = new Float64Array(total("vertices")), triangles = new Uint32Array(3 * total("parts"));
  const parts = new Uint32Array(total("parts")), partNames: string[] = [];
  let vertex = 0, triangle = 0;
  for (const mesh of meshes) {
    vertices.set(mesh.vertices, 3 * vertex);
    triangles.set(mesh.triangles.map((index) => index + vertex), 3 * triangle);
    parts.set(mesh.parts.map((part) => part + partNames.length), triangle);
    for (const name of mesh.partNames) partNames.push(name);
    vertex += mesh.vertices.length / 3;
    triangle += mesh.parts.length;
  }
  return { vertices, triangles, parts, partNames };
}

export function triangleAt({ vertices, triangles }: Mesh, index: number): Triangle {
  const first = 3 * index;
  return [
    vectorAt(vertices, triangles[first]),
    vectorAt(vertices, triangles[first + 1]),
    vectorAt(vertices, triangles[first + 2]),
  ];
}

/** The triangle's normal, with twice its area for a length. */
export function areaVector([a, b, c]: Triangle): Vector {
  return cross(subtract(b, a), subtract(c, a));
}

export function meshArea(mesh: Mesh): number {
  let area = 0;
  for (let t = 0; t < mesh.parts.length; t++) area += norm(areaVector(triangleAt(mesh, t))) / 2;
  return area;
}

/** The distance between two vertices. */
export function vertexDistance(vertices: ArrayLike<number>, a: number, b: number): number {
  const x = vertices[3 * a] - vertices[3 * b], y = vertices[3 * a + 1] - vertices[3 * b + 1];
  const z = vertices[3 * a + 2] - vertices[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The bounds of x, y, z triples. */
export function boundsOf(points: ArrayLike<number>): Bounds {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    min[i % 3] = Math.min(min[i % 3], points[i]);
    max[i % 3] = Math.max(max[i % 3], points[i]);
  }
  return { min, max };
}

/** The mesh with only the triangles that `keep` accepts, and only their vertices, all in the same order. */
export function selectTriangles(mesh: Mesh, keep: (triangle: number) => boolean): Mesh {
  const triangles = new Uint32Array(mesh.triangles.length), parts = new Uint32Array(mesh.parts.length);
  const used = new Uint8Array(mesh.vertices.length / 3);
  let count = 0;
  for (let t = 0; t < mesh.parts.length; t++) {
    if (!keep(t)) continue;
    for (let c = 0; c < 3; c++) used[triangles[3 * count + c] = mesh.triangles[3 * t + c]] = 1;
    parts[count++] = mesh.parts[t];
  }
  const renumbered = new Uint32Array(used.length), vertices = new Float64Array(mesh.vertices.length);
  let kept = 0;
  for (let v = 0; v < used.length; v++) {
    if (!used[v]) continue;
    for (let axis = 0; axis < 3; axis++) vertices[3 * kept + axis] = mesh.vertices[3 * v + axis];
    renumbered[v] = kept++;
  }
  return {
    vertices: vertices.slice(0, 3 * kept),
    triangles: triangles.subarray(0, 3 * count).map((v) => renumbered[v]),
    parts: parts.slice(0, count),
    partNames: mesh.partNames,
  };
}

/** The middle of the bounds of x, y, z triples. */
export function middleOf(points: ArrayLike<number>): Vector {
  const { min, max } = boundsOf(points);
  return scale(add(min, max), 0.5);
}

/** The distance from a centre to the furthest of some x, y, z triples. */
export function reachFrom(centre: Vector, points: ArrayLike<number>): number {
  let radius = 0;
  for (let i = 0; i < points.length / 3; i++) radius = Math.max(radius, distance(vectorAt(points, i), centre));
  return radius;
}
