/** How the rim of a measured antenna's open box meets the skin or the floor under it. */
import { add, distance, dot, scale, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import { findEdges, rimSides, sideStart } from "./edges.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Ground } from "./model.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** What a box may stand on. */
export interface Footing {
  skin?: TriangleTree;
  ground?: Ground;
}

/** A vertex of a rim, and how far the skin is beyond it in metres. That is negative if it is under the skin. */
export interface Gap {
  point: Vector;
  gap: number;
}

/** The vertices at which a mesh ends. */
export function rimOf(mesh: Mesh): Vector[] {
  return Array.from(rimSides(findEdges(mesh)), (side) => vectorAt(mesh.vertices, sideStart(mesh, side)));
}

/** The unit vector out of an open box, square to the plane that suits its rim best. */
export function openingOf(mesh: Mesh): Vector {
  const normal = unit(Array.from(mesh.parts, (_, t) => areaVector(triangleAt(mesh, t))).reduce(add));
  const vertices = Array.from({ length: mesh.vertices.length / 3 }, (_, v) => vectorAt(mesh.vertices, v));
  return dot(subtract(meanPoint(rimOf(mesh)), meanPoint(vertices)), normal) < 0 ? scale(normal, -1) : normal;
}

export function meanPoint(points: Vector[]): Vector {
  return scale(points.reduce(add), 1 / points.length);
}

/** The gaps along `down` under those of the points that have a skin or a floor within `reach` metres, either way. */
export function gapsUnder(rim: Vector[], down: Vector, reach: number, { skin, ground }: Footing): Gap[] {
  return rim.flatMap((point) => {
    const hits = skin?.crossings(add(point, scale(down, -reach)), add(point, scale(down, reach)), 1e-5) ?? [];
    const floor = ground && down[2] < 0 ? (ground.z - point[2]) / down[2] : Infinity;
    const gap = Math.min(
      Math.abs(floor) <= reach ? floor : Infinity,
      ...hits.map((hit) => reach * (2 * hit.fraction - 1)),
    );
    return gap < Infinity ? [{ point, gap }] : [];
  });
}

/** The box moved by `shift` along `down`, with its walls then stretched so that the rim closes each gap. */
export function seated(mesh: Mesh, down: Vector, gaps: Gap[], shift: number): Mesh {
  const points = Array.from({ length: mesh.vertices.length / 3 }, (_, v) => vectorAt(mesh.vertices, v));
  const lid = points.reduce((least, point) => Math.min(least, dot(point, down)), Infinity);
  const across = (point: Vector): Vector => subtract(point, scale(down, dot(point, down)));
  const moved = points.flatMap((point) => {
    const apart = gaps.map((under) => distance(across(under.point), across(point)));
    const foot = gaps[apart.indexOf(Math.min(...apart))];
    const share = Math.min(1, (dot(point, down) - lid) / (dot(foot.point, down) - lid) || 0);
    return add(point, scale(down, shift + share * (foot.gap - shift)));
  });
  return { ...mesh, vertices: Float64Array.from(moved) };
}
