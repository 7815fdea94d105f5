/** An estate car of flat panels, 4.9 m long, with its nose at +x. Its tyres insulate it from the floor at z = 0. */
import { add, distance, scale, type Vector } from "../../lib/common/vector.ts";
import { joinMeshes, type Mesh, meshOf } from "../../lib/geometry/mesh.ts";
import { distanceToSegment } from "../../lib/geometry/proximity.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { type Facet, meshFacet } from "./facet.ts";

/** Where the antenna stands on the roof. */
export const ANTENNA_FOOT: Vector = [-1.4, 0, 1.75];

/** The left side's outline, from the back of the floor pan forwards and round over the roof. */
const OUTLINE: Vector[] = [
  [-2.3, 0.98, 0.25],
  [2.25, 0.98, 0.25],
  [2.45, 0.98, 0.5],
  [2.45, 0.98, 0.85],
  [2.25, 0.98, 1],
  [1.2, 0.98, 1.15],
  [0.55, 0.8, 1.75],
  [-2.15, 0.8, 1.75],
  [-2.45, 0.98, 1.15],
  [-2.45, 0.98, 0.5],
];

/** The corners of the outline at which the windscreen and the rear window start. */
const WINDSCREEN = 5, REAR_WINDOW = 7;

/** Where each window starts and ends, as shares of its panel's width. */
const SIDE_WINDOWS = [[0.05, 0.34], [0.39, 0.65], [0.7, 0.95]], END_WINDOWS = [[0.07, 0.93]];

/** Edges shrink to these shares of their length at the windows' rims, and at the antenna's foot. */
const AT_RIMS = 0.5, AT_ANTENNA = 0.25;

/** Away from a rim, an edge grows by this share of the distance; away from the antenna, by half of it. */
const GROWTH = 0.2;

function between(a: Vector, b: Vector, share: number): Vector {
  return add(scale(a, 1 - share), scale(b, share));
}

/** A four-sided panel with windows side by side along its first side. */
function glazed([a, b, c, d]: Vector[], windows: number[][]): Facet {
  const at = (along: number, up: number): Vector => between(between(a, b, along), between(d, c, along), up);
  return [[a, b, c, d], ...windows.map(([from, to]) => [at(from, 0.15), at(to, 0.15), at(to, 0.85), at(from, 0.85)])];
}

function panels(): Facet[] {
  const right = OUTLINE.map(([x, y, z]): Vector => [x, -y, z]);
  const across = OUTLINE.map((_, i) => {
    const next = (i + 1) % OUTLINE.length;
    return glazed(
      [OUTLINE[i], right[i], right[next], OUTLINE[next]],
      i === WINDSCREEN || i === REAR_WINDOW ? END_WINDOWS : [],
    );
  });
  const sides = [OUTLINE, right].flatMap((side) => [
    [side.toSpliced(WINDSCREEN + 1, 2)],
    glazed([side[REAR_WINDOW + 1], ...side.slice(WINDSCREEN, REAR_WINDOW + 1)], SIDE_WINDOWS),
  ]);
  return [...across, ...sides];
}

/** The car's skin, with its windows open. Its edges are `edge` metres long, and shorter near the antenna and the rims. */
export function carMesh(edge: number): Mesh {
  const facets = panels();
  const rims = facets.flatMap((facet) => facet.slice(1)).flatMap((hole) =>
    hole.map((from, i) => [from, hole[(i + 1) % 4]])
  );
  const sizing = (point: Vector): number => {
    let size = Math.min(edge, AT_ANTENNA * edge + GROWTH / 2 * distance(point, ANTENNA_FOOT));
    for (const [from, to] of rims) size = Math.min(size, AT_RIMS * edge + GROWTH * distanceToSegment(point, from, to));
    return size;
  };
  const { vertices, triangles } = buildSurface(joinMeshes(facets.map((facet) => meshFacet(facet, sizing, edge)))).mesh;
  return meshOf(vertices, triangles, "car");
}
