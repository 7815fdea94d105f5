import type { Surface } from "../geometry/surface.ts";

const known = new WeakMap<Surface, Surface>();

/**
 * The surface that carries n × f, which exists on closed triangles only. A function that runs from a closed skin into
 * an open sheet, such as a fin, has its open half replaced by a reversed copy of the closed one. Both n and f change
 * sign there, so the pair stands for twice the closed half, and needs no kernel of its own.
 */
export function closedHalves(surface: Surface): Surface {
  if (!known.has(surface)) known.set(surface, fold(surface));
  return known.get(surface)!;
}

function fold(surface: Surface): Surface {
  const { mesh, rwg, closed } = surface;
  const openHalves = rwg.triangles.keys().filter((half) =>
    closed[rwg.triangles[half]] < closed[rwg.triangles[half ^ 1]]
  );
  const space = { count: rwg.count, triangles: rwg.triangles.slice(), corners: rwg.corners.slice() };
  const copies: number[] = [];
  for (const half of openHalves) {
    space.triangles[half] = closed.length + copies.length / 3;
    space.corners[half] = 0;
    for (const turn of [0, 2, 1]) {
      copies.push(mesh.triangles[3 * rwg.triangles[half ^ 1] + (rwg.corners[half ^ 1] + turn) % 3]);
    }
  }
  if (copies.length === 0) return surface;

  const triangles = Uint32Array.from([...mesh.triangles, ...copies]);
  const count = triangles.length / 3;
  return { mesh: { ...mesh, triangles, parts: new Uint32Array(count) }, rwg: space, closed: new Uint8Array(count) };
}
