/** The sizes of a graded mesh: fine where the currents are strong or change quickly, and coarse elsewhere. */
import { DEGREE } from "../common/constants.ts";
import { add, distance, dot, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import { findEdges, sideEnd, sideStart, triangleOf, valence } from "./edges.ts";
import { areaVector, type Bounds, type Mesh, triangleAt } from "./mesh.ts";

/** What decides the sizes. Lengths are in metres. */
export interface Grading {
  /** The size beside an antenna, and at rims, junctions and folds. */
  near: number;
  /** The size elsewhere. */
  far: number;
  /** How far from an antenna the size is `near`. */
  within: number;
  /** The bounds of each box and source. */
  antennas: Bounds[];
  /** How far a flat triangle may lie from a curved skin. Absent if finer triangles would follow the skin no better. */
  sag?: number;
  /** The least size that `sag` may ask for; by default `near`. */
  curved?: number;
  /** Whether the parts are of different materials, so that the seams between them are like rims. */
  seams?: boolean;
}

/** By how much a size may grow in a unit of distance. More would make badly shaped triangles. */
export const GROWTH = 0.4;

/** The current is singular along a fold, which is a bend of more than this. */
export const FOLD = 45 * DEGREE;

/** The edge length that is wanted at each vertex of a mesh, however it is wound. */
export function gradedSizes(mesh: Mesh, grading: Grading): Float64Array {
  const { near, far, sag, seams, curved = near } = grading;
  const sizes = new Float64Array(mesh.vertices.length / 3).map((_, v) => sizeAt(vectorAt(mesh.vertices, v), grading));

  const edges = findEdges(mesh);
  const sizeAlong = (edge: number): number => {
    if (valence(edges, edge) !== 2) return near;
    const sides = [0, 1].map((i) => edges.sides[edges.starts[edge] + i]);
    if (seams && mesh.parts[triangleOf(sides[0])] !== mesh.parts[triangleOf(sides[1])]) return near;
    const triangles = sides.map((side) => triangleAt(mesh, triangleOf(side)));
    const [first, second] = triangles.map((corners) => unit(areaVector(corners)));
    const alike = sideStart(mesh, sides[0]) === sideStart(mesh, sides[1]) ? -1 : 1;
    const bend = Math.acos(Math.max(-1, Math.min(1, alike * dot(first, second))));
    if (bend > FOLD) return near;
    if (sag === undefined) return far;
    // A chord h of a circle of radius R lies up to h²/(8R) from it.
    const [a, b] = triangles.map((corners) => scale(corners.reduce(add), 1 / 3));
    return Math.max(curved, Math.sqrt(8 * sag * distance(a, b) / bend));
  };
  for (let edge = 0; edge < edges.count; edge++) {
    const side = edges.sides[edges.starts[edge]];
    const size = sizeAlong(edge);
    for (const v of [sideStart(mesh, side), sideEnd(mesh, side)]) if (size < sizes[v]) sizes[v] = size;
  }
  return sizes;
}

/** The edge length that the antennas ask for at a point. */
export function sizeAt([x, y, z]: Vector, { near, far, within, antennas }: Grading): number {
  let squared = Infinity;
  for (const { min, max } of antennas) {
    const dx = Math.max(0, min[0] - x, x - max[0]);
    const dy = Math.max(0, min[1] - y, y - max[1]);
    const dz = Math.max(0, min[2] - z, z - max[2]);
    squared = Math.min(squared, dx * dx + dy * dy + dz * dz);
  }
  return Math.min(far, near + GROWTH * Math.max(0, Math.sqrt(squared) - within));
}
