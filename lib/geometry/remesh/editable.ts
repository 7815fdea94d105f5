/** A mesh that is edited a few faces at a time. Any number of faces may share an edge. */
import { type Vector, vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../mesh.ts";

export interface Vertex {
  readonly id: number;
  point: Vector;
  /** Empty once the vertex is out of use. */
  faces: Face[];
  /** The edge length that is wanted here. */
  size: number;
  /** The borders that start here, by their other ends. */
  borders?: Map<Vertex, Border>;
  /** A corner of the shape is neither moved nor removed. */
  isCorner: boolean;
}

/** An edge that no face may cross: part of a rim, a junction, a fold or the seam between two parts. */
export interface Border {
  /** Whether the current changes quickly there. */
  isSharp: boolean;
  /** Points of the original curve, for which the edge stands. */
  passed: Vector[];
}

export interface Face {
  /** Anticlockwise, seen from the side that the normal points to. */
  readonly corners: readonly [Vertex, Vertex, Vertex];
  readonly part: number;
  readonly normal: Vector;
  readonly area: number;
  /** 4√3 times the area, over the sum of the squares of the sides: 1 if they are equal, and near 0 for a sliver. */
  readonly quality: number;
  /** Points of the original surface, for which the face stands. */
  samples?: Vector[];
}

/** The face through three vertices, as they lie now. */
export function faceOf(a: Vertex, b: Vertex, c: Vertex, part: number): Face {
  const p = a.point, q = b.point, r = c.point;
  const ux = q[0] - p[0], uy = q[1] - p[1], uz = q[2] - p[2];
  const vx = r[0] - p[0], vy = r[1] - p[1], vz = r[2] - p[2];
  const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
  const twiceArea = Math.sqrt(x * x + y * y + z * z);
  const squares = 2 * (ux * (ux - vx) + uy * (uy - vy) + uz * (uz - vz) + vx * vx + vy * vy + vz * vz);
  return {
    corners: [a, b, c],
    part,
    normal: [x / twiceArea, y / twiceArea, z / twiceArea],
    area: twiceArea / 2,
    quality: 2 * Math.sqrt(3) * twiceArea / squares,
    samples: undefined,
  };
}

/** The face with `to` in place of its corner `from`. */
export function withCorner({ corners: [a, b, c], part }: Face, from: Vertex, to: Vertex): Face {
  return faceOf(a === from ? to : a, b === from ? to : b, c === from ? to : c, part);
}

/** The corner that follows one, going anticlockwise. */
export function after({ corners }: Face, vertex: Vertex): Vertex {
  return corners[0] === vertex ? corners[1] : corners[1] === vertex ? corners[2] : corners[0];
}

export function hasCorner({ corners }: Face, vertex: Vertex): boolean {
  return corners[0] === vertex || corners[1] === vertex || corners[2] === vertex;
}

/** The faces on the edge between two vertices; none if there is no such edge. */
export function facesAlong(a: Vertex, b: Vertex): Face[] {
  return a.faces.length > b.faces.length ? facesAlong(b, a) : a.faces.filter((face) => hasCorner(face, b));
}

/** The vertices that an edge joins to one. */
export function neighboursOf(vertex: Vertex): Vertex[] {
  const ahead = vertex.faces.map((face) => after(face, vertex));
  if (!vertex.borders) return ahead;
  return [...new Set([...ahead, ...vertex.faces.map((face) => after(face, after(face, vertex)))])];
}

export function setBorder(a: Vertex, b: Vertex, border: Border): void {
  (a.borders ??= new Map()).set(b, border);
  (b.borders ??= new Map()).set(a, border);
}

export function deleteBorder(a: Vertex, b: Vertex): void {
  a.borders!.delete(b);
  b.borders!.delete(a);
}

/** Takes some faces out of their mesh, and puts others in. */
export function replaceFaces(old: readonly Face[], fresh: readonly Face[]): void {
  for (const face of old) {
    for (const { faces } of face.corners) {
      faces[faces.indexOf(face)] = faces[faces.length - 1];
      faces.pop();
    }
  }
  for (const face of fresh) for (const { faces } of face.corners) faces.push(face);
}

/** The vertices of an oriented mesh, through which its faces are reached. */
export class EditableMesh {
  vertices: Vertex[] = [];
  readonly #partNames: string[];
  #nextId = 0;

  /** `onFace` is given each triangle's face. */
  constructor({ vertices, triangles, parts, partNames }: Mesh, onFace?: (face: Face) => void) {
    this.#partNames = partNames;
    for (let v = 0; v < vertices.length / 3; v++) this.addVertex(vectorAt(vertices, v), Infinity);
    parts.forEach((part, t) => {
      const [a, b, c] = vectorAt(triangles, t).map((v) => this.vertices[v]);
      const face = faceOf(a, b, c, part);
      replaceFaces([], [face]);
      onFace?.(face);
    });
  }

  addVertex(point: Vector, size: number): Vertex {
    const vertex = { id: this.#nextId++, point, faces: [], size, borders: undefined, isCorner: false };
    this.vertices.push(vertex);
    return vertex;
  }

  /** Visits each edge that there is now. An edit made on the way may have removed it. */
  forEachEdge(visit: (a: Vertex, b: Vertex) => void): void {
    this.vertices = this.vertices.filter(({ faces }) => faces.length > 0);
    for (const a of this.vertices) {
      for (const b of neighboursOf(a)) if (a.id < b.id) visit(a, b);
    }
  }

  toMesh(): Mesh {
    const used = this.vertices.filter(({ faces }) => faces.length > 0);
    const indices = new Uint32Array(this.#nextId);
    used.forEach(({ id }, index) => indices[id] = index);
    const faces = used.flatMap((vertex) => vertex.faces.filter(({ corners }) => corners[0] === vertex));
    faces.sort((a, b) => a.part - b.part);
    return {
      vertices: new Float64Array(3 * used.length).map((_, at) => used[Math.floor(at / 3)].point[at % 3]),
      triangles: new Uint32Array(3 * faces.length).map((_, at) =>
        indices[faces[Math.floor(at / 3)].corners[at % 3].id]
      ),
      parts: Uint32Array.from(faces, ({ part }) => part),
      partNames: this.#partNames,
    };
  }
}
