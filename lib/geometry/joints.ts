import { distance, norm, type Vector } from "../common/vector.ts";
import { type Edges, findPieces, rimSides, triangleOf } from "./edges.ts";
import { areaVector, triangleAt } from "./mesh.ts";
import { WIRE_PART } from "./parts.ts";
import { between, distanceToTriangle, triangleCrossings } from "./proximity.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** A place where two triangles touch, or nearly, but no current can pass between them. */
export interface LooseJoint {
  point: Vector;
  gap: number;
  triangles: [number, number];
}

/** A gap within one piece is a crack if it is narrower than this fraction of the triangle beside it. */
const CRACK = 0.1;

/** Up to `limit` loose joints: separate pieces that come within `gap`, one for each pair, and cracks within a piece. */
export function findLooseJoints(tree: TriangleTree, edges: Edges, gap: number, limit: number): LooseJoint[] {
  const { mesh } = tree, { pieceOf, sizes } = findPieces(edges);
  const largest = sizes.reduce((best, size, piece) => size > sizes[best] ? piece : best, 0);
  const joints = new Map<number, LooseJoint>();
  const pair = (t: number, u: number): number =>
    Math.min(pieceOf[t], pieceOf[u]) * sizes.length + Math.max(pieceOf[t], pieceOf[u]);

  for (let t = 0; t < pieceOf.length && joints.size < limit; t++) {
    if (pieceOf[t] === largest) continue;
    const own = triangleAt(mesh, t);
    for (const u of tree.near(own, gap)) {
      if (pieceOf[u] === pieceOf[t] || joints.has(pair(t, u))) continue;
      const other = triangleAt(mesh, u);
      const nearest = [
        ...triangleCrossings(own, other).map((point) => ({ point, gap: 0 })),
        ...own.map((point) => ({ point, gap: distanceToTriangle(point, other) })),
        ...other.map((point) => ({ point, gap: distanceToTriangle(point, own) })),
      ].reduce((a, b) => b.gap < a.gap ? b : a);
      if (nearest.gap <= gap) joints.set(pair(t, u), { ...nearest, triangles: [t, u] });
    }
  }

  // The strips of wires that meet lie close together, and are joined where they should be.
  const isWire = (t: number): boolean => mesh.partNames[mesh.parts[t]] === WIRE_PART;
  for (const side of rimSides(edges)) {
    const t = triangleOf(side);
    if (joints.size >= limit || joints.has(pair(t, t))) continue;
    const own = triangleAt(mesh, t), from = own[(side + 1) % 3], to = own[(side + 2) % 3];
    const point = between(from, to, 0.5), length = distance(from, to);
    const width = Math.min(gap, CRACK * Math.min(length, norm(areaVector(own)) / length));
    for (const u of tree.near([point], width)) {
      if (u === t || pieceOf[u] !== pieceOf[t] || isWire(t) || isWire(u)) continue;
      const found = distanceToTriangle(point, triangleAt(mesh, u));
      if (found <= width) joints.set(pair(t, t), { point, gap: found, triangles: [t, u] });
    }
  }
  return [...joints.values()].slice(0, limit);
}
