/** Which spaces of a mesh its solids fill. */
import { add, distance, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import { findWalls, wallVolumes } from "./enclosure.ts";
import type { Material } from "./material.ts";
import { areaVector, boundsOf, type Mesh, triangleAt } from "./mesh.ts";
import type { Ground } from "./model.ts";
import { solidAngle } from "./proximity.ts";

/** The regions that are no solid: the air, and wherever no field reaches. */
export const AIR = 0, NOWHERE = -1;

/** The space round everything. Any other is named by the wall that encloses it. */
const OUTSIDE = -1;

/** For each part, the region that it fills, or `AIR` if it is no solid. Solids of one medium are one region. */
export function regionsOfParts(materials: Material[]): number[] {
  const media = materials.map(({ kind, medium }) => kind === "solid" ? JSON.stringify(medium) : undefined);
  return media.map((medium) => medium ? media.indexOf(medium) + 1 : AIR);
}

/**
 * The region in front of each triangle and behind it, if there are solids. From the outside in, a solid's face leads
 * into that solid; from within it, a face of its own that leads to no other solid leads into a cavity of air.
 */
export function findRegions(mesh: Mesh, materials: Material[], ground?: Ground): Int32Array | undefined {
  const fills = regionsOfParts(materials);
  const faces = [...Array(2 * mesh.parts.length).keys()].filter((face) => fills[mesh.parts[face >> 1]] !== AIR);
  if (faces.length === 0) return undefined;

  const sheets = materials.map(({ kind, passes }) => kind !== "solid" && !!passes);
  const spaceOf = findSpaces(mesh, ground, sheets), regions = new Map([[OUTSIDE, AIR]]);
  const cross = (entering: boolean): boolean => {
    const known = new Map(regions);
    for (const face of faces) {
      const here = known.get(spaceOf[face]), solid = fills[mesh.parts[face >> 1]];
      if (here !== undefined && entering === (here !== solid)) {
        regions.getOrInsert(spaceOf[face ^ 1], entering ? solid : AIR);
      }
    }
    return regions.size > known.size;
  };
  while (cross(true) || cross(false));

  return spaceOf.map((space) => regions.get(space) ?? NOWHERE);
}

/** The space that each face looks into. A wall that encloses nothing stands in the smallest one round it. */
function findSpaces(mesh: Mesh, ground: Ground | undefined, sheets: boolean[]): Int32Array {
  const wallOf = findWalls(mesh, ground, sheets), volumes = wallVolumes(mesh, wallOf, ground);
  const walls = Map.groupBy(wallOf.keys(), (face) => wallOf[face]);
  const rooms = [...walls].filter(([wall]) => volumes[wall] > 0).sort(([a], [b]) => volumes[a] - volumes[b])
    .map(([wall, faces]) => ({ wall, holds: insideWall(mesh, faces, ground) }));

  const spaces = new Map<number, number>();
  for (const [wall, [face]] of walls) {
    const point = justOff(mesh, face);
    spaces.set(wall, volumes[wall] > 0 ? wall : rooms.find(({ holds }) => holds(point))?.wall ?? OUTSIDE);
  }
  return Int32Array.from(wallOf, (wall) => spaces.get(wall)!);
}

function justOff(mesh: Mesh, face: number): Vector {
  const corners = triangleAt(mesh, face >> 1), height = (face % 2 ? -1e-4 : 1e-4) * distance(corners[0], corners[1]);
  return add(scale(corners.reduce(add), 1 / 3), scale(unit(areaVector(corners)), height));
}

/** Makes a test of whether a wall, with its image in a floor, fills the whole of a point's view. */
function insideWall(mesh: Mesh, faces: number[], ground?: Ground): (point: Vector) => boolean {
  const corners = faces.flatMap((face) => vectorAt(mesh.triangles, face >> 1));
  const { min, max } = boundsOf(corners.flatMap((vertex) => vectorAt(mesh.vertices, vertex)));
  const view = (point: Vector): number =>
    faces.reduce((sum, face) => sum + (face % 2 ? 1 : -1) * solidAngle(point, triangleAt(mesh, face >> 1)), 0);

  return (point) => {
    if (point.some((value, axis) => value < min[axis] || value > max[axis])) return false;
    return view(point) + (ground ? view([point[0], point[1], 2 * ground.z - point[2]]) : 0) > 2 * Math.PI;
  };
}
