import { type Edges, findEdges, sideEnd, sideLength, sideStart, triangleOf, valence } from "./edges.ts";
import { flipEdges, isInsideFace } from "./flip.ts";
import { MAX_TRIANGLES, type Mesh, meshArea, vertexDistance } from "./mesh.ts";

/** As fractions of an edge: a side of its triangles that makes one a sliver, and a fold or rim that goes before it. */
const SLIVER = 0.3, RIVAL = 0.7;

/**
 * Halves an oriented mesh's edges until none is longer than `maxEdge`, or than `sizesAt` gives at either of its ends.
 * All the triangles on an edge are split with it, so the mesh stays joined, and keeps its shape and winding.
 * Returns nothing if it would pass `MAX_TRIANGLES`.
 */
export function refineMesh(mesh: Mesh, maxEdge: number, sizesAt?: (mesh: Mesh) => Float64Array): Mesh | undefined {
  if (meshArea(mesh) / (maxEdge ** 2 * Math.sqrt(3) / 4) > MAX_TRIANGLES) return undefined;
  for (let current: Mesh | undefined = mesh; current;) {
    const sizes = sizesAt?.(current);
    const limitOf = (a: number, b: number): number =>
      (1 + 1e-6) * (sizes ? Math.min(maxEdge, sizes[a], sizes[b]) : maxEdge);
    const finer = splitLongEdges(current, limitOf);
    if (finer === current) return current;
    current = finer && flipEdges(finer);
  }
}

function splitLongEdges(mesh: Mesh, limitOf: (a: number, b: number) => number): Mesh | undefined {
  const edges = findEdges(mesh);
  const isLong = (side: number): boolean =>
    sideLength(mesh, side) > limitOf(sideStart(mesh, side), sideEnd(mesh, side));
  const cuts = new Float64Array(edges.count)
    .map((_, e) => isLong(edges.sides[edges.starts[e]]) && !shouldWait(mesh, edges, e, isLong) ? 0.5 : 0);
  return splitEdges(mesh, edges, cuts);
}

/** Cuts each edge at its share of the way along its first side, unless that is zero. */
export function splitEdges(mesh: Mesh, edges: Edges, cuts: Float64Array): Mesh | undefined {
  const midpoints = new Int32Array(edges.count).fill(-1);
  let vertexCount = mesh.vertices.length / 3, triangleCount = mesh.parts.length;
  for (let e = 0; e < edges.count; e++) {
    if (cuts[e] === 0) continue;
    midpoints[e] = vertexCount++;
    triangleCount += valence(edges, e);
  }
  if (triangleCount === mesh.parts.length) return mesh;
  if (triangleCount > MAX_TRIANGLES) return undefined;

  const vertices = new Float64Array(3 * vertexCount);
  vertices.set(mesh.vertices);
  midpoints.forEach((middle, e) => {
    if (middle < 0) return;
    const side = edges.sides[edges.starts[e]], a = sideStart(mesh, side), b = sideEnd(mesh, side);
    for (let axis = 0; axis < 3; axis++) {
      vertices[3 * middle + axis] = (1 - cuts[e]) * vertices[3 * a + axis] + cuts[e] * vertices[3 * b + axis];
    }
  });

  const triangles = new Uint32Array(3 * triangleCount), parts = new Uint32Array(triangleCount);
  for (let t = 0, filled = 0; t < mesh.parts.length; t++) {
    const sides = [3 * t, 3 * t + 1, 3 * t + 2];
    const pieces = split(sides.map((s) => mesh.triangles[s]), sides.map((s) => midpoints[edges.edgeOf[s]]), vertices);
    triangles.set(pieces, 3 * filled);
    parts.fill(mesh.parts[t], filled, filled += pieces.length / 3);
  }
  return { ...mesh, vertices, triangles, parts };
}

/**
 * CAD tools write a cylinder as long strips, each with a diagonal. Splitting the diagonals too would treble the
 * triangles at every pass, whereas a flip disposes of them once the strips' sides are split.
 */
function shouldWait(mesh: Mesh, edges: Edges, edge: number, isLong: (side: number) => boolean): boolean {
  if (valence(edges, edge) !== 2) return false;
  const own = [0, 1].map((i) => edges.sides[edges.starts[edge] + i]), length = sideLength(mesh, own[0]);
  const sides = own.flatMap((side) => [0, 1, 2].map((c) => 3 * triangleOf(side) + c));
  const isRival = (side: number): boolean =>
    isLong(side) && sideLength(mesh, side) > RIVAL * length && !isInsideFace(mesh, edges, edges.edgeOf[side]);
  return sides.some((side) => sideLength(mesh, side) < SLIVER * length) && isInsideFace(mesh, edges, edge) &&
    sides.some(isRival);
}

/** `middles[c]` is the new vertex opposite corner c, or −1. */
function split(corners: number[], middles: number[], vertices: Float64Array): number[] {
  const count = middles.filter((middle) => middle >= 0).length;
  if (count === 0) return corners;
  // Start from the corner opposite the odd side out.
  const first = Math.max(0, middles.findIndex((middle) => middle >= 0 === (count === 1)));
  const turned = (three: number[]): number[] => [three[first], three[(first + 1) % 3], three[(first + 2) % 3]];
  const [a, b, c] = turned(corners), [bc, ca, ab] = turned(middles);
  if (count === 1) return [a, b, bc, a, bc, c];
  if (count === 3) return [a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca];
  return vertexDistance(vertices, ab, c) < vertexDistance(vertices, b, ca)
    ? [a, ab, ca, ab, b, c, ab, c, ca]
    : [a, ab, ca, ab, b, ca, b, c, ca];
}
