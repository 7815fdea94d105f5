import { vectorAt } from "../common/vector.ts";
import { crossesIntoGround, type Surface } from "../geometry/surface.ts";

const known = new WeakMap<Surface, Surface>();

/**
 * The surface with a mirrored triangle under each edge that stands on the floor, numbered after its own triangles.
 * A function that crosses into the floor is then a whole RWG function, which needs no kernel of its own. It is its own
 * image, so it must be given half its weight.
 */
export function unfoldJoint(surface: Surface): Surface {
  if (!known.has(surface)) known.set(surface, unfold(surface));
  return known.get(surface)!;
}

function unfold(surface: Surface): Surface {
  const { mesh, rwg, closed } = surface;
  const crossing = [...Array(rwg.count).keys()].filter((n) => crossesIntoGround(rwg, n));
  if (crossing.length === 0) return surface;

  const vertices = grown(mesh.vertices, 3 * crossing.length), triangles = grown(mesh.triangles, 3 * crossing.length);
  const space = { count: rwg.count, triangles: rwg.triangles.slice(), corners: rwg.corners.slice() };
  crossing.forEach((n, i) => {
    const [free, a, b] = [0, 1, 2].map((turn) =>
      mesh.triangles[3 * rwg.triangles[2 * n] + (rwg.corners[2 * n] + turn) % 3]
    );
    const [x, y, z] = vectorAt(mesh.vertices, free), floor = mesh.vertices[3 * a + 2];
    const vertex = mesh.vertices.length / 3 + i, triangle = mesh.parts.length + i;
    vertices.set([x, y, 2 * floor - z], 3 * vertex);
    triangles.set([vertex, b, a], 3 * triangle);
    space.triangles[2 * n + 1] = triangle;
    space.corners[2 * n + 1] = 0;
  });
  const parts = grown(mesh.parts, crossing.length);
  return { mesh: { ...mesh, vertices, triangles, parts }, rwg: space, closed: grown(closed, crossing.length) };
}

/** A copy with zeros added to its end. */
function grown<T extends Float64Array | Uint32Array | Uint8Array>(array: T, extra: number): T {
  const longer = new (array.constructor as new (length: number) => T)(array.length + extra);
  longer.set(array);
  return longer;
}
