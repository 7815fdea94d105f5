import { add, distance, dot, scale, type Vector, vectorAt } from "../common/vector.ts";
import { findEdges, rimSides, sideEnd, sideStart } from "./edges.ts";
import { boundsOf, type Mesh } from "./mesh.ts";
import type { Ground } from "./model.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** An open box whose rim was brought onto the platform or the floor. */
export interface Standing {
  mesh: Mesh;
  /** How far each rim vertex that found the skin moved: positive if its wall grew. */
  drops: number[];
  /** How many rim vertices have no skin within reach, and stay where they were. */
  overhanging: number;
}

/** A wall is never cut down to less than this fraction of its height. */
const SHORTEST_WALL = 0.02;

/**
 * Stretches or shortens each column of an open box along `down`, the outward normal of its open side, so that the
 * rim lies on the first skin or floor beneath the lid. The lid stays where it is. The skin is sought as far beyond the
 * rim as half the box's diagonal, which is enough for a box as wide as the fuselage under it.
 */
export function standOnPlatform(box: Mesh, down: Vector, platform?: TriangleTree, ground?: Ground): Standing {
  const depths = Array.from({ length: box.vertices.length / 3 }, (_, v) => dot(vectorAt(box.vertices, v), down));
  const lid = depths.reduce((a, b) => Math.min(a, b)), height = depths.reduce((a, b) => Math.max(a, b)) - lid;
  const { min, max } = boundsOf(box.vertices), reach = height + distance(min, max) / 2;
  const rim = new Set([...rimSides(findEdges(box))].flatMap((side) => [sideStart(box, side), sideEnd(box, side)]));

  const vertices = box.vertices.slice(), drops: number[] = [];
  let overhanging = 0;
  depths.forEach((depth, v) => {
    const below = depth - lid, point = vectorAt(box.vertices, v);
    if (below <= 1e-9 * height) return;
    const top = add(point, scale(down, -below)), onRim = rim.has(v) && below > height / 2;
    const hits = platform?.crossings(top, add(top, scale(down, reach)), 1e-5) ?? [];
    const floor = ground ? (ground.z - top[2]) / down[2] : Infinity;
    const skin = Math.min(floor >= 0 && floor <= reach ? floor : Infinity, ...hits.map((hit) => reach * hit.fraction));
    if (skin === Infinity || skin < SHORTEST_WALL * height) {
      overhanging += Number(onRim);
      return;
    }
    vertices.set(add(top, scale(down, onRim ? skin : skin * below / height)), 3 * v);
    if (onRim) drops.push(skin - below);
  });
  return { mesh: drops.length > 0 ? { ...box, vertices } : box, drops, overhanging };
}
