import { cross, dot, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import { findEdges, inGround, sideEnd, sideStart, triangleOf } from "./edges.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Ground } from "./model.ts";

/**
 * For each triangle: 1 if a sealed space lies behind it only, −1 if in front only, and otherwise 0. Windings and
 * junctions do not matter, so a fuselage stays sealed with a sheet for a fin, or a bulkhead across it. A floor
 * seals the rims that lie in it. `sheets` marks the parts that the field passes through, which seal nothing.
 */
export function sealedSides(mesh: Mesh, ground?: Ground, sheets?: boolean[]): Int8Array {
  const sealed = sealedFaces(mesh, ground, sheets);
  return new Int8Array(mesh.parts.length).map((_, t) => sealed(2 * t + 1) - sealed(2 * t));
}

/** For each triangle, 1 if a sealed space lies on both its sides, as at a bulkhead. */
export function hiddenWalls(mesh: Mesh, ground?: Ground, sheets?: boolean[]): Uint8Array {
  const sealed = sealedFaces(mesh, ground, sheets);
  return new Uint8Array(mesh.parts.length).map((_, t) => sealed(2 * t + 1) * sealed(2 * t));
}

/** Makes a function that gives 1 for a face, numbered as in `findWalls`, that looks into a sealed space. */
function sealedFaces(mesh: Mesh, ground?: Ground, sheets?: boolean[]): (face: number) => number {
  const wallOf = findWalls(mesh, ground, sheets), volumes = wallVolumes(mesh, wallOf, ground);
  return (face) => Number(volumes[wallOf[face]] > 0);
}

/** Six times each wall's volume. That is positive for a wall round its space, and negative for one that its space surrounds. */
export function wallVolumes(mesh: Mesh, wallOf: ArrayLike<number>, ground?: Ground): Float64Array {
  const volumes = new Float64Array(wallOf.length);
  const [x, y, z] = vectorAt(mesh.vertices, 0), origin: Vector = [x, y, ground?.z ?? z];
  for (let t = 0; t < mesh.parts.length; t++) {
    const [front, back] = [wallOf[2 * t], wallOf[2 * t + 1]], corners = triangleAt(mesh, t);
    if (front === back) continue;
    const cone = dot(subtract(corners[0], origin), areaVector(corners));
    volumes[back] += cone;
    volumes[front] -= cone;
  }
  return volumes;
}

/**
 * Triangle t has the front face 2t and the back face 2t + 1. A wall is all the faces that an insect could walk to
 * without passing through the surface, other than its `sheets`; this gives each face a number that names its wall.
 */
export function findWalls(mesh: Mesh, ground?: Ground, sheets?: boolean[]): Uint32Array {
  const edges = findEdges(mesh), parent = new Uint32Array(2 * mesh.parts.length).map((_, face) => face);
  const root = (face: number): number => {
    for (; parent[face] !== face; face = parent[face]) parent[face] = parent[parent[face]];
    return face;
  };
  for (let edge = 0; edge < edges.count; edge++) {
    const sides = edges.sides.subarray(edges.starts[edge], edges.starts[edge + 1]), start = sideStart(mesh, sides[0]);
    if (sides.length === 1 && inGround(mesh, sides[0], ground)) continue;
    if (sides.length > 2) sortRoundEdge(mesh, sides);
    const ahead = (side: number): number => 2 * triangleOf(side) + Number(sideStart(mesh, side) !== start);
    sides.forEach((side, i) => parent[root(ahead(side))] = root(ahead(sides[(i + 1) % sides.length]) ^ 1));
  }
  mesh.parts.forEach((part, t) => {
    if (sheets?.[part]) parent[root(2 * t)] = root(2 * t + 1);
  });
  return parent.map((_, face) => root(face));
}

/** Orders an edge's sides anticlockwise about the direction of the first, in place. */
function sortRoundEdge(mesh: Mesh, sides: Uint32Array): void {
  const [from, to] = [sideStart, sideEnd].map((end) => vectorAt(mesh.vertices, end(mesh, sides[0])));
  const axis = unit(subtract(to, from));
  const normal = (side: number): Vector => cross(axis, subtract(vectorAt(mesh.vertices, mesh.triangles[side]), from));
  const zero = normal(sides[0]), quarter = cross(axis, zero);
  const angle = (side: number): number => Math.atan2(dot(normal(side), quarter), dot(normal(side), zero));
  sides.sort((a, b) => angle(a) - angle(b));
}
