import { add, cross, distance, norm, scale, subtract, unit, vectorAt } from "../../common/vector.ts";
import type { Spheres } from "../../geometry/clusters.ts";
import type { Surface } from "../../geometry/surface.ts";

/** A surface by triangle, in flat arrays. Each triangle's sphere is centred on its centroid. */
export interface Triangles extends Spheres {
  /** x, y, z of the three corners. */
  corners: Float64Array;
  normals: Float64Array;
  areas: Float64Array;
  /** The halves of RWG functions on triangle t are numbered from `firstHalf[t]` up to `firstHalf[t + 1]`. */
  firstHalf: Uint32Array;
  /** Half h is `amplitude[h]·(r − v)/(2A)`, v being corner `corner[h]`, and belongs to the function `owner[h]`. */
  owner: Uint32Array;
  corner: Uint8Array;
  amplitude: Float64Array;
  /** The first and the second half of each function. */
  halfOf: Uint32Array;
}

const known = new WeakMap<Surface, Triangles>();

/** A surface's triangles, worked out once. */
export function trianglesOf(surface: Surface): Triangles {
  if (!known.has(surface)) known.set(surface, describe(surface));
  return known.get(surface)!;
}

function describe({ mesh, rwg }: Surface): Triangles {
  const count = mesh.triangles.length / 3;
  const corners = new Float64Array(9 * count), areas = new Float64Array(count), radii = new Float64Array(count);
  const normals = new Float64Array(3 * count), centres = new Float64Array(3 * count);
  for (let t = 0; t < count; t++) {
    const [a, b, c] = vectorAt(mesh.triangles, t).map((vertex) => vectorAt(mesh.vertices, vertex));
    const twiceArea = cross(subtract(b, a), subtract(c, a)), centre = scale(add(add(a, b), c), 1 / 3);
    corners.set([...a, ...b, ...c], 9 * t);
    normals.set(unit(twiceArea), 3 * t);
    centres.set(centre, 3 * t);
    areas[t] = norm(twiceArea) / 2;
    radii[t] = Math.max(distance(a, centre), distance(b, centre), distance(c, centre));
  }
  const firstHalf = new Uint32Array(count + 1), halves = 2 * rwg.count;
  for (const t of rwg.triangles) firstHalf[t + 1]++;
  for (let t = 0; t < count; t++) firstHalf[t + 1] += firstHalf[t];
  const owner = new Uint32Array(halves), corner = new Uint8Array(halves), amplitude = new Float64Array(halves);
  const next = firstHalf.slice(), halfOf = new Uint32Array(halves);
  rwg.triangles.forEach((t, side) => {
    const half = halfOf[side] = next[t]++, free = rwg.corners[side];
    const length = distance(vectorAt(corners, 3 * t + (free + 1) % 3), vectorAt(corners, 3 * t + (free + 2) % 3));
    owner[half] = side >> 1;
    corner[half] = free;
    amplitude[half] = side % 2 === 0 ? length : -length;
  });
  return { corners, normals, areas, centres, radii, firstHalf, owner, corner, amplitude, halfOf };
}
