import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { type Mesh, meshOf } from "../geometry/mesh.ts";
import { EditableMesh } from "../geometry/remesh/editable.ts";
import { moveVertex } from "../geometry/remesh/edits.ts";
import { remesh } from "../geometry/remesh/remesh.ts";
import { ontoSkin, type Solid } from "./solid.ts";

/** A cube as six tetrahedra round its diagonal. Bits 0, 1 and 2 of a corner are its x, y and z. */
const TETRAHEDRA = [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];

/** A closed mesh of a solid, with near-equilateral triangles whose edges are about `edge` long. */
export function meshSolid(solid: Solid, edge: number, partName: string): Mesh {
  const mesh = new EditableMesh(contour(solid, Math.min(edge, solid.thinnest / 2), partName));
  const shape = { tolerance: Infinity, project: (point: Vector): Vector => ontoSkin(solid, point) };
  for (const _ of remesh(mesh, shape, { at: () => edge, atBorders: edge })) {
    for (const vertex of mesh.vertices) moveVertex(vertex, shape.project(vertex.point), shape);
  }
  for (const vertex of mesh.vertices) vertex.point = shape.project(vertex.point);
  return mesh.toMesh();
}

/** A rough mesh of a solid's skin by marching tetrahedra, which is always closed and has two faces at each edge. */
function contour(solid: Solid, spacing: number, partName: string): Mesh {
  const origin = subtract(solid.low, [spacing, spacing, spacing]);
  const [nx, ny, nz] = subtract(solid.high, solid.low).map((extent) => Math.ceil(extent / spacing) + 3);
  const place = (node: number): Vector =>
    add(origin, scale([node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))], spacing));
  const heights = new Float32Array(nx * ny * nz).map((_, node) => solid.distance(place(node)));

  const vertices: number[] = [], triangles: number[] = [], crossings = new Map<number, number>();
  const crossing = (inner: number, outer: number): number => {
    const key = inner * heights.length + outer;
    if (!crossings.has(key)) {
      // Keeping clear of the nodes avoids faces of no area.
      const share = Math.min(0.9, Math.max(0.1, heights[inner] / (heights[inner] - heights[outer])));
      crossings.set(key, vertices.length / 3);
      vertices.push(...add(scale(place(inner), 1 - share), scale(place(outer), share)));
    }
    return crossings.get(key)!;
  };
  const cut = (nodes: number[]): void => {
    const inner = nodes.filter((node) => heights[node] < 0), outer = nodes.filter((node) => heights[node] >= 0);
    const ring = inner.flatMap((i, turn) => (turn === 1 ? outer.toReversed() : outer).map((o) => crossing(i, o)));
    for (let corner = 2; corner < ring.length; corner++) {
      const face = [ring[0], ring[corner - 1], ring[corner]];
      const [a, b, c] = face.map((vertex) => vectorAt(vertices, vertex));
      const outward = dot(cross(subtract(b, a), subtract(c, a)), subtract(a, place(inner[0]))) > 0;
      triangles.push(...outward ? face : face.reverse());
    }
  };

  const corners = Array.from({ length: 8 }, (_, bits) => (bits & 1) + nx * ((bits >> 1 & 1) + ny * (bits >> 2)));
  for (let node = 0; node + corners[7] < heights.length; node++) {
    // A cube that wraps round the grid has all its corners in the margin, so it is skipped too.
    if (corners.every((corner) => heights[node + corner] < 0 === heights[node] < 0)) continue;
    for (const tetrahedron of TETRAHEDRA) cut(tetrahedron.map((corner) => node + corners[corner]));
  }
  return meshOf(vertices, triangles, partName);
}
