import type { Vector } from "../common/vector.ts";
import type { Mesh } from "../geometry/mesh.ts";

/** Three vertex indices, anticlockwise seen from outside. */
export type Face = readonly [number, number, number];

/** A closed, oriented mesh that can be edited face by face. */
export class Shell {
  readonly points: Vector[] = [];
  /** The faces at each vertex. A vertex with none is no longer in use. */
  readonly facesAt: Face[][] = [];

  addPoint(point: Vector): number {
    this.facesAt.push([]);
    return this.points.push(point) - 1;
  }

  replace(old: readonly Face[], fresh: readonly Face[]): void {
    for (const face of [...old]) {
      for (const vertex of face) this.facesAt[vertex].splice(this.facesAt[vertex].indexOf(face), 1);
    }
    for (const face of fresh) for (const vertex of face) this.facesAt[vertex].push(face);
  }

  neighbours(vertex: number): number[] {
    return this.facesAt[vertex].map((face) => after(face, vertex));
  }

  /** The face that runs from a to b, if they are joined. */
  faceAlong(a: number, b: number): Face | undefined {
    return this.facesAt[a].find((face) => after(face, a) === b);
  }

  /** Visits each edge a–b that still exists when its turn comes, with its faces (a, b, c) and (b, a, d). */
  forEachEdge(visit: (a: number, b: number, c: number, d: number, faces: Face[]) => void): void {
    for (let a = 0, count = this.points.length; a < count; a++) {
      for (const b of this.neighbours(a)) {
        const left = a < b && this.faceAlong(a, b), right = left && this.faceAlong(b, a);
        if (left && right) visit(a, b, after(left, b), after(right, a), [left, right]);
      }
    }
  }

  toMesh(partName: string): Mesh {
    const used = [...this.points.keys()].filter((vertex) => this.facesAt[vertex].length > 0);
    const renumbered = new Map(used.map((vertex, index) => [vertex, index]));
    const faces = used.flatMap((vertex) => this.facesAt[vertex].filter((face) => face[0] === vertex));
    return {
      vertices: Float64Array.from(used.flatMap((vertex) => this.points[vertex])),
      triangles: Uint32Array.from(faces.flat(), (vertex) => renumbered.get(vertex)!),
      parts: new Uint32Array(faces.length),
      partNames: [partName],
    };
  }
}

function after(face: Face, vertex: number): number {
  return face[0] === vertex ? face[1] : face[1] === vertex ? face[2] : face[0];
}
