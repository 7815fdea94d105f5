import { distance, norm } from "../common/vector.ts";
import { findEdges, findPieces, rimSides, sideEnd, sideLength, sideStart, triangleOf, valence } from "./edges.ts";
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

interface Repaired {
  mesh: Mesh;
  repairs: Repairs;
}

/** A triangle whose height is below this fraction of its longest side has no area to carry a current. */
const FLATNESS = 1e-6;

/**
 * Merges repeated vertices, and drops unused ones and degenerate and repeated triangles. Short edges within a sound
 * surface are merged away too, unless that would tear it or pinch it, as across a thin waist.
 */
export function repairMesh(original: Mesh): Repaired {
  const compact = selectTriangles(original, () => true);
  const tolerance = mergeTolerance(compact);
  // Copies of one point are one vertex, whatever happens to the rest.
  const exact = weldVertices(compact, 0);
  const welded = weldVertices(exact, tolerance);
  const thorough = mend(welded, tolerance);
  const seams = seamsOnly(exact, welded);
  if (!seams) return thorough;

  const sparing = mend(seams, tolerance);
  // The two faces of a foil become one sheet, whose rim is no fault.
  if (thorough.repairs.repeatedTriangles > sparing.repairs.repeatedTriangles) return thorough;
  return countFaults(sparing.mesh) < countFaults(thorough.mesh) ? sparing : thorough;
}

/** Drops what a weld has left unused, flat or repeated. */
function mend(welded: Mesh, tolerance: number): Repaired {
  const used = selectTriangles(welded, () => true);
  const flat = new Uint8Array(used.parts.length).map((_, t) => Number(isFlat(used, t)));
  const degenerateTriangles = flat.reduce((sum, value) => sum + value, 0);
  const sound = degenerateTriangles > 0 ? dropFlat(used, flat) : used;
  const mesh = dropRepeated(sound);
  const mergedVertices = (welded.vertices.length - used.vertices.length) / 3;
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
 * `exact`, with those of `welded`'s merges that close a rim or join two pieces. Nothing if there are no others. The
 * two have the same vertices and triangles but for their welds.
 */
function seamsOnly(exact: Mesh, welded: Mesh): Mesh | undefined {
  const isSame = (a: Uint32Array, b: Uint32Array): boolean => a.every((v, corner) => v === b[corner]);
  if (isSame(exact.triangles, welded.triangles)) return undefined;
  const edges = findEdges(exact);
  const { pieceOf } = findPieces(edges);
  const onSeam = new Uint8Array(exact.vertices.length / 3);
  for (const side of rimSides(edges)) onSeam[sideStart(welded, side)] = onSeam[sideEnd(welded, side)] = 1;
  const pieceAt = new Int32Array(onSeam.length).fill(-1);
  welded.triangles.forEach((v, corner) => {
    const piece = pieceOf[triangleOf(corner)];
    if (pieceAt[v] >= 0 && pieceAt[v] !== piece) onSeam[v] = 1;
    pieceAt[v] = piece;
  });
  const triangles = welded.triangles.map((v, corner) => onSeam[v] ? v : exact.triangles[corner]);
  return isSame(triangles, welded.triangles) ? undefined : { ...exact, triangles };
}

/** The pieces, and the edges that do not have two triangles. */
function countFaults(mesh: Mesh): number {
  const edges = findEdges(mesh);
  let faults = findPieces(edges).sizes.length;
  for (let edge = 0; edge < edges.count; edge++) faults += Number(valence(edges, edge) !== 2);
  return faults;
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
