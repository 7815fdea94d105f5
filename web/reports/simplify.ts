import { meshArea, meshOf } from "../../lib/geometry/mesh.ts";
import type { Solid } from "../plots/scene.tsx";

/** More than a picture can show, and few enough to keep a report small and quick to turn. */
const MOST_TRIANGLES = 36_000;

/** A small part keeps at least this many. */
const FEWEST_TRIANGLES = 1000;

/**
 * The solid itself if it is small enough for its `share` of a picture, else a coarser one, made by merging the vertices
 * in each cell of a grid.
 */
export function simplify(solid: Solid, share = 1): Solid {
  const most = Math.max(FEWEST_TRIANGLES, share * MOST_TRIANGLES);
  let coarse = solid;
  if (solid.triangles.length <= 3 * most) return coarse;
  let cell = Math.sqrt(2 * meshArea(meshOf(solid.vertices, solid.triangles, solid.name)) / most);
  while (coarse.triangles.length > 3 * most) coarse = cluster(solid, cell *= 1.25);
  return coarse;
}

function cluster(solid: Solid, cell: number): Solid {
  const clusters = new Map<string, number>(), sums: number[] = [], sizes: number[] = [];
  const clusterOf = Uint32Array.from({ length: solid.vertices.length / 3 }, (_, i) => {
    const position = solid.vertices.subarray(3 * i, 3 * i + 3), key = position.map((x) => Math.round(x / cell)).join();
    if (!clusters.has(key)) {
      clusters.set(key, sizes.push(0) - 1);
      sums.push(0, 0, 0);
    }
    const index = clusters.get(key)!;
    sizes[index]++;
    position.forEach((x, axis) => sums[3 * index + axis] += x);
    return index;
  });
  const triangles: number[] = [], levels: number[] = [];
  for (let t = 0; t < solid.triangles.length / 3; t++) {
    const a = clusterOf[solid.triangles[3 * t]],
      b = clusterOf[solid.triangles[3 * t + 1]],
      c = clusterOf[solid.triangles[3 * t + 2]];
    if (a === b || b === c || c === a) continue;
    triangles.push(a, b, c);
    if (solid.levels) levels.push(solid.levels[t]);
  }
  return {
    ...solid,
    vertices: Float32Array.from(sums, (sum, i) => sum / sizes[Math.floor(i / 3)]),
    triangles: Uint32Array.from(triangles),
    levels: solid.levels && Float32Array.from(levels),
  };
}
