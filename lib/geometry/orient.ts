import { dot, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { type Edges, findEdges, inGround, sideStart, triangleOf, valence } from "./edges.ts";
import { sealedSides } from "./enclosure.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Ground } from "./model.ts";

/** A mesh whose sheets are each wound one way. */
export interface Orientation {
  mesh: Mesh;
  /** For each triangle, 1 if it is part of a closed body's skin. */
  closed: Uint8Array;
  /** How many triangles were turned over. */
  turned: number;
}

/**
 * Winds each sheet one way: a closed shell outward, an open sheet as most of its triangles already are.
 * A sheet ends at rims and junctions. One with a single side, like a Möbius strip, counts as open. A floor closes
 * the rims that lie in it. A skin is closed even if a fin or a bulkhead cuts it into several sheets.
 * `passing` marks the parts that the field passes through: they close no body.
 */
export function orientMesh(mesh: Mesh, ground?: Ground, passing?: boolean[]): Orientation {
  const edges = findEdges(mesh);
  const { triangles, closed } = windSheets(mesh, edges, ground);
  const wound = { ...mesh, triangles };
  const junctions = Array.from({ length: edges.count }, (_, edge) => edge).filter((edge) => valence(edges, edge) > 2);
  const leaks = passing?.includes(true);
  if (leaks) closed.fill(0);
  if (junctions.length > 0 || leaks) {
    const sealed = sealedSides(wound, ground, passing);
    // Where two bodies meet along an edge, a current function would have no one outside.
    const skinsAt = (edge: number): number =>
      edges.sides.subarray(edges.starts[edge], edges.starts[edge + 1]).filter((side) => sealed[triangleOf(side)])
        .length;
    if (junctions.every((edge) => skinsAt(edge) <= 2)) {
      sealed.forEach((side, t) => {
        if (side !== 0) closed[t] = 1;
        if (side < 0) turnOver(triangles, t);
      });
    }
  }
  const turned = mesh.parts.reduce((sum, _, t) => sum + Number(triangles[3 * t + 1] !== mesh.triangles[3 * t + 1]), 0);
  return { mesh: wound, closed, turned };
}

function turnOver(triangles: Uint32Array, t: number): void {
  triangles.subarray(3 * t + 1, 3 * t + 3).reverse();
}

function windSheets(mesh: Mesh, edges: Edges, ground?: Ground): { triangles: Uint32Array; closed: Uint8Array } {
  const count = mesh.parts.length;
  const windings = new Int8Array(count), closed = new Uint8Array(count), queue = new Uint32Array(count);
  const triangles = mesh.triangles.slice();

  for (let seed = 0; seed < count; seed++) {
    if (windings[seed] !== 0) continue;
    // Seen from the floor, the part of it that closes a shell adds no volume.
    const [x, y, z] = vectorAt(mesh.vertices, mesh.triangles[3 * seed]), origin: Vector = [x, y, ground?.z ?? z];
    let size = 0, isClosed = true, volume = 0, majority = 0;
    windings[queue[size++] = seed] = 1;
    for (let next = 0; next < size; next++) {
      const t = queue[next], corners = triangleAt(mesh, t);
      volume += windings[t] * dot(subtract(corners[0], origin), areaVector(corners));
      majority += windings[t];
      for (let side = 3 * t; side < 3 * t + 3; side++) {
        const edge = edges.edgeOf[side];
        if (valence(edges, edge) !== 2) {
          isClosed &&= valence(edges, edge) === 1 && inGround(mesh, side, ground);
          continue;
        }
        const other = edges.sides[edges.starts[edge]] + edges.sides[edges.starts[edge] + 1] - side;
        // Neighbours that are wound alike run along their shared edge in opposite directions.
        const winding = sideStart(mesh, side) === sideStart(mesh, other) ? -windings[t] : windings[t];
        const neighbour = triangleOf(other);
        if (windings[neighbour] === 0) windings[queue[size++] = neighbour] = winding;
        else if (windings[neighbour] !== winding) isClosed = false;
      }
    }

    const wanted = (isClosed ? volume : majority) < 0 ? -1 : 1;
    for (const t of queue.subarray(0, size)) {
      closed[t] = Number(isClosed);
      if (windings[t] !== wanted) turnOver(triangles, t);
    }
  }
  return { triangles, closed };
}
