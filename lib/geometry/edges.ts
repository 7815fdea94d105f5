import { type Mesh, vertexDistance } from "./mesh.ts";
import type { Ground } from "./model.ts";

/**
 * The edges of a mesh, each with the triangle sides that lie on it.
 * Side 3t + c is the side of triangle t opposite its corner c.
 */
export interface Edges {
  count: number;
  /** Edge e has the sides from `sides[starts[e]]` up to, but not including, `sides[starts[e + 1]]`. */
  starts: Uint32Array;
  sides: Uint32Array;
  /** For each side, its edge. */
  edgeOf: Uint32Array;
}

/** The lengths of a mesh's edges, in the mesh's unit. */
export interface EdgeLengths {
  /** The least length. */
  shortest: number;
  /** Over all edges. */
  mean: number;
  /** The greatest length. */
  longest: number;
}

/** The triangle that a side belongs to. */
export function triangleOf(side: number): number {
  return Math.floor(side / 3);
}

/** The vertex at which a side starts, going anticlockwise. */
export function sideStart(mesh: Mesh, side: number): number {
  return mesh.triangles[side % 3 === 2 ? side - 2 : side + 1];
}

/** The vertex at which a side ends. */
export function sideEnd(mesh: Mesh, side: number): number {
  return mesh.triangles[side % 3 === 0 ? side + 2 : side - 1];
}

export function sideLength(mesh: Mesh, side: number): number {
  return vertexDistance(mesh.vertices, sideStart(mesh, side), sideEnd(mesh, side));
}

/** Whether a side lies in the floor, if there is one. */
export function inGround(mesh: Mesh, side: number, ground?: Ground): boolean {
  const onFloor = (vertex: number): boolean => mesh.vertices[3 * vertex + 2] === ground?.z;
  return onFloor(sideStart(mesh, side)) && onFloor(sideEnd(mesh, side));
}

/** How many triangles share an edge: 1 on a rim, 2 inside a sheet, more at a junction. */
export function valence(edges: Edges, edge: number): number {
  return edges.starts[edge + 1] - edges.starts[edge];
}

/** Groups the sides by their two vertices. Two counting sorts keep this linear whatever the mesh. */
export function findEdges(mesh: Mesh): Edges {
  const total = mesh.triangles.length, vertexCount = mesh.vertices.length / 3;
  const low = new Uint32Array(total), high = new Uint32Array(total), unsorted = new Uint32Array(total);
  for (let side = 0; side < total; side++) {
    const a = sideStart(mesh, side), b = sideEnd(mesh, side);
    low[side] = Math.min(a, b);
    high[side] = Math.max(a, b);
    unsorted[side] = side;
  }
  const sides = sortByKey(sortByKey(unsorted, high, vertexCount), low, vertexCount);
  const starts = new Uint32Array(total + 1), edgeOf = new Uint32Array(total);
  let count = 0;
  for (let i = 0; i < total; i++) {
    if (i === 0 || low[sides[i]] !== low[sides[i - 1]] || high[sides[i]] !== high[sides[i - 1]]) starts[count++] = i;
    edgeOf[sides[i]] = count - 1;
  }
  starts[count] = total;
  return { count, starts: starts.slice(0, count + 1), sides, edgeOf };
}

/** The sides that no other triangle shares. */
export function rimSides(edges: Edges): Uint32Array {
  return edges.sides.filter((side) => valence(edges, edges.edgeOf[side]) === 1);
}

export function edgeLengths(mesh: Mesh, edges: Edges = findEdges(mesh)): EdgeLengths {
  let shortest = Infinity, longest = 0, sum = 0;
  for (let e = 0; e < edges.count; e++) {
    const length = sideLength(mesh, edges.sides[edges.starts[e]]);
    shortest = Math.min(shortest, length);
    longest = Math.max(longest, length);
    sum += length;
  }
  return { shortest, mean: sum / edges.count, longest };
}

/**
 * The pieces between which no current can flow: each triangle's piece, and each piece's number of triangles. "sheets"
 * end at junctions too.
 */
export function findPieces(
  edges: Edges,
  kind: "pieces" | "sheets" = "pieces",
): { pieceOf: Int32Array; sizes: number[] } {
  const pieceOf = new Int32Array(edges.sides.length / 3).fill(-1), sizes: number[] = [];
  const queue = new Uint32Array(pieceOf.length), crossed = new Uint8Array(edges.count);
  for (let seed = 0; seed < pieceOf.length; seed++) {
    if (pieceOf[seed] >= 0) continue;
    let size = 0;
    pieceOf[queue[size++] = seed] = sizes.length;
    for (let next = 0; next < 3 * size; next++) {
      const edge = edges.edgeOf[3 * queue[triangleOf(next)] + next % 3];
      if (crossed[edge] || (kind === "sheets" && valence(edges, edge) > 2)) continue;
      crossed[edge] = 1;
      for (let i = edges.starts[edge]; i < edges.starts[edge + 1]; i++) {
        const neighbour = triangleOf(edges.sides[i]);
        if (pieceOf[neighbour] < 0) pieceOf[queue[size++] = neighbour] = sizes.length;
      }
    }
    sizes.push(size);
  }
  return { pieceOf, sizes };
}

/** A stable counting sort of items by `keys[item]`, each of which is below `keyCount`. */
export function sortByKey(items: Uint32Array, keys: Uint32Array, keyCount: number): Uint32Array {
  const next = new Uint32Array(keyCount + 1), sorted = new Uint32Array(items.length);
  for (let i = 0; i < items.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  for (let i = 0; i < items.length; i++) sorted[next[keys[items[i]]]++] = items[i];
  return sorted;
}

/** Extends a mark of 1 on some triangles, in place, over so many rings of those that share a corner with them. */
export function spread({ triangles, vertices }: Mesh, marks: Uint8Array, rings: number): Uint8Array {
  const isReached = new Uint8Array(vertices.length / 3);
  for (let ring = 0; ring < rings && marks.includes(1); ring++) {
    triangles.forEach((v, corner) => isReached[v] |= marks[triangleOf(corner)]);
    triangles.forEach((v, corner) => marks[triangleOf(corner)] |= isReached[v]);
  }
  return marks;
}
