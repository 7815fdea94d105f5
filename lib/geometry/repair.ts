import { distance, norm } from "../common/vector.ts";
import { findEdges, sideEnd, sideLength, sideStart, triangleOf, valence } from "./edges.ts";
import { areaVector, boundsOf, type Mesh, selectTriangles, triangleAt } from "./mesh.ts";
import { weldVertices } from "./weld.ts";

/** What `repairMesh` changed. */
export interface Repairs {
  /** The distance within which vertices were merged, in the mesh's unit. */
  tolerance: number;
  mergedVertices: number;
  degenerateTriangles: number;
  repeatedTriangles: number;
}

/** A triangle whose height is below this fraction of its longest side has no area to carry a current. */
const FLATNESS = 1e-6;

/** Merges repeated vertices, and drops unused ones and degenerate and repeated triangles. */
export function repairMesh(original: Mesh): { mesh: Mesh; repairs: Repairs } {
  const compact = selectTriangles(original, () => true);
  const tolerance = mergeTolerance(compact);
  const welded = selectTriangles(weldSafely(compact, tolerance), () => true);

  const flat = new Uint8Array(welded.parts.length).map((_, t) => Number(isFlat(welded, t)));
  const degenerateTriangles = flat.reduce((sum, value) => sum + value, 0);
  const sound = degenerateTriangles > 0 ? dropFlat(welded, flat) : welded;
  const mesh = dropRepeated(sound);
  const mergedVertices = (compact.vertices.length - welded.vertices.length) / 3;
  const repeatedTriangles = sound.parts.length - mesh.parts.length;
  return { mesh, repairs: { tolerance, mergedVertices, degenerateTriangles, repeatedTriangles } };
}

/** Wide enough for coordinates printed to six digits, and far below the size of a triangle. */
function mergeTolerance(mesh: Mesh): number {
  if (mesh.parts.length === 0) return 0;
  const { min, max } = boundsOf(mesh.vertices);
  let perimeters = 0;
  for (let side = 0; side < mesh.triangles.length; side++) perimeters += sideLength(mesh, side);
  const rounding = Math.max(1e-5 * distance(min, max), 1e-6 * Math.max(norm(min), norm(max)));
  return Math.min(rounding, 0.01 * perimeters / mesh.triangles.length);
}

/**
 * Merges vertices, but keeps a short edge whose loss would pinch the surface into a junction, as across a thin waist.
 * The junctions that come of joining separate pieces are wanted.
 */
function weldSafely(mesh: Mesh, tolerance: number): Mesh {
  const welded = weldVertices(mesh, tolerance);
  const collapses = (side: number): boolean =>
    sideStart(welded, side) === sideEnd(welded, side) && sideLength(mesh, side) > 0;
  if (!mesh.triangles.some((_, side) => collapses(side))) return welded;

  // Copies of one point are one vertex, whatever happens to the rest.
  const exact = weldVertices(mesh, 0);
  const before = findEdges(exact);
  const collapsed = new Set<number>();
  before.edgeOf.forEach((edge, side) => {
    if (valence(before, edge) === 2 && collapses(side)) collapsed.add(sideStart(welded, side));
  });

  const after = findEdges(welded);
  const pinched = new Set<number>();
  for (let edge = 0; edge < after.count; edge++) {
    if (valence(after, edge) <= 2) continue;
    const sides = after.sides.subarray(after.starts[edge], after.starts[edge + 1]);
    const ends = new Set([sideStart(welded, sides[0]), sideEnd(welded, sides[0])]);
    // Degenerate and repeated triangles will be dropped, so they make no junction.
    const opposite = new Set(sides.map((side) => welded.triangles[side])).difference(ends);
    if (ends.size === 2 && opposite.size > 2) ends.intersection(collapsed).forEach((v) => pinched.add(v));
  }
  return { ...mesh, triangles: welded.triangles.map((v, corner) => pinched.has(v) ? exact.triangles[corner] : v) };
}

function longestSide(mesh: Mesh, t: number): number {
  const a = sideLength(mesh, 3 * t), b = sideLength(mesh, 3 * t + 1), c = sideLength(mesh, 3 * t + 2);
  return 3 * t + (a >= b && a >= c ? 0 : b >= c ? 1 : 2);
}

function isFlat(mesh: Mesh, t: number): boolean {
  return norm(areaVector(triangleAt(mesh, t))) <= FLATNESS * sideLength(mesh, longestSide(mesh, t)) ** 2;
}

/**
 * A flat triangle with three distinct corners often joins one long edge to two short ones. Dropping it alone would
 * leave a slit that no current crosses, so the triangle across the long edge is split at the middle corner.
 */
function dropFlat(mesh: Mesh, flat: Uint8Array): Mesh {
  const vertexCount = mesh.vertices.length / 3, edges = findEdges(mesh);
  const key = (a: number, b: number): number => Math.min(a, b) * vertexCount + Math.max(a, b);
  const used = new Uint8Array(vertexCount), middles = new Map<number, number>();
  mesh.triangles.forEach((v, side) => used[v] |= 1 - flat[triangleOf(side)]);
  for (let t = 0; t < flat.length; t++) {
    if (!flat[t]) continue;
    const side = longestSide(mesh, t), middle = mesh.triangles[side];
    const a = sideStart(mesh, side), b = sideEnd(mesh, side);
    if (middle === a || middle === b || !used[middle] || valence(edges, edges.edgeOf[side]) !== 2) continue;
    middles.set(key(a, b), middle);
  }

  const triangles: number[] = [], parts: number[] = [];
  for (let t = 0; t < flat.length; t++) {
    const pending = flat[t] ? [] : [[mesh.triangles[3 * t], mesh.triangles[3 * t + 1], mesh.triangles[3 * t + 2]]];
    for (const corners of pending) {
      const first = corners.findIndex((v, c) => middles.has(key(v, corners[(c + 1) % 3])));
      if (first < 0) {
        triangles.push(...corners);
        parts.push(mesh.parts[t]);
        continue;
      }
      const [a, b, c] = [0, 1, 2].map((step) => corners[(first + step) % 3]), middle = middles.get(key(a, b))!;
      middles.delete(key(a, b));
      pending.push([a, middle, c], [middle, b, c]);
    }
  }
  const mended = { ...mesh, triangles: Uint32Array.from(triangles), parts: Uint32Array.from(parts) };
  return selectTriangles(mended, (t) => !isFlat(mended, t));
}

/** Two triangles are the same, however wound, if they share an edge and the vertex opposite it. */
function dropRepeated(mesh: Mesh): Mesh {
  const edges = findEdges(mesh), repeated = new Uint8Array(mesh.parts.length);
  const lastEdgeFaced = new Int32Array(mesh.vertices.length / 3).fill(-1);
  for (const side of edges.sides) {
    const opposite = mesh.triangles[side];
    if (lastEdgeFaced[opposite] === edges.edgeOf[side]) repeated[triangleOf(side)] = 1;
    lastEdgeFaced[opposite] = edges.edgeOf[side];
  }
  return repeated.includes(1) ? selectTriangles(mesh, (t) => !repeated[t]) : mesh;
}
