import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../common/run.ts";
import { type Vector, vectorAt } from "../../common/vector.ts";
import { type Line, MAX_TRIANGLES, type Mesh } from "../../geometry/mesh.ts";
import { counted } from "../../common/wording.ts";
import { EXPORT_AGAIN, NumberList } from "../text_numbers.ts";
import { splitPolygon } from "./polygon.ts";
import { facesOf, loneFaces } from "./solids.ts";

/** Enough for `MAX_TRIANGLES` triangles that share no corners. */
const MAX_NODES = 3 * MAX_TRIANGLES;

/** Splitting a polygon takes more than linear time, so their size has its own limit. */
const MAX_CORNERS = 2000;

/** Beyond this a coordinate is damage in any unit, and areas would overflow. */
const MAX_COORDINATE = 1e15;

/** Where a reader is in its file. A binary file has no lines. */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

/** Bad input at a reader's current place. */
export function refuseAt({ file, line }: Place, problem: string, remedy: string = EXPORT_AGAIN): InputError {
  return new InputError(problem, { file, line: line || undefined, remedy });
}

/** Refuses a count, from a header or from reading, that is over its limit. */
export function checkCount(place: Place, count: number, noun: "triangle" | "node" | "line element"): void {
  const limit = noun === "node" ? MAX_NODES : MAX_TRIANGLES;
  if (count <= limit) return;
  throw refuseAt(
    place,
    `The mesh has more than ${counted(limit, noun)}, which is the limit.`,
    "Mesh it more coarsely. If it is not that large, the file is damaged.",
  );
}

/** Gathers numbered nodes and elements in any order. It grows with what is read, never by what a header claims. */
export class MeshBuilder {
  readonly #coordinates = new NumberList();
  /** Most files number their nodes from 1 in order. Only the nodes that break that rule are kept here. */
  readonly #renumbered = new Map<number, number>();
  #inOrder = 0;
  readonly #corners = new NumberList();
  /** For each face, its number of corners, its part and its line. */
  readonly #faces = new NumberList();
  readonly #parts = new Map<string, number>();
  #triangleCount = 0;
  /** Each solid, as its number of corners and then those. */
  readonly #solids = new NumberList();
  /** For each line element, its two nodes, its part and its line of the file. */
  readonly #lines = new NumberList();

  constructor(readonly place: Place, readonly run: RunOptions = {}) {}

  get nodeCount(): number {
    return this.#coordinates.length / 3;
  }

  /** The index of the part with this name. */
  part(name: string): number {
    return indexIn(this.#parts, name);
  }

  addNode(id: number, [x, y, z]: Vector): void {
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < MAX_COORDINATE)) {
      throw refuseAt(this.place, `A node has the coordinates ${x}, ${y}, ${z}, which are not usable numbers.`);
    }
    if (this.#indexOf(id) !== undefined) {
      throw refuseAt(this.place, `Node ${id} is defined twice.`, "Renumber the nodes, and export the mesh again.");
    }
    checkCount(this.place, this.nodeCount + 1, "node");
    if (this.#renumbered.size === 0 && id === this.#inOrder + 1) this.#inOrder++;
    else this.#renumbered.set(id, this.nodeCount);
    this.#coordinates.append([x, y, z]);
  }

  /** Adds a polygon by the numbers of its nodes, and returns the face's index. */
  addFace(nodes: readonly number[], part: number): number {
    if (nodes.length < 3) throw refuseAt(this.place, `A face has only ${counted(nodes.length, "corner")}.`);
    if (nodes.length > MAX_CORNERS) {
      const problem = `A face has more than ${counted(MAX_CORNERS, "corner")}, which is the limit.`;
      throw refuseAt(this.place, problem, "Export the mesh as triangles.");
    }
    checkCount(this.place, this.#triangleCount += nodes.length - 2, "triangle");
    this.#corners.append(nodes);
    this.#faces.append([nodes.length, part, this.place.line ?? 0]);
    return this.#faces.length / 3 - 1;
  }

  /** Adds a line element by the numbers of its ends, and returns its index. */
  addLine([from, to]: readonly number[], part: number): number {
    checkCount(this.place, this.#lines.length / 4 + 1, "line element");
    this.#lines.append([from, to, part, this.place.line ?? 0]);
    return this.#lines.length / 4 - 1;
  }

  /** Adds a point, a line, a face or a solid by its corners. Returns a line's or a face's index, and otherwise −1. */
  addElement(dimension: number, corners: readonly number[], part: string): number {
    if (dimension === 1) return this.addLine(corners, this.part(part));
    if (dimension === 2) return this.addFace(corners, this.part(part));
    if (dimension === 3) this.#solids.append([corners.length, ...corners]);
    return -1;
  }

  /** Moves a line or a face to another part, for formats that name their groups after the elements. */
  setPart(dimension: number, index: number, part: number): void {
    if (dimension === 1) this.#lines.array[4 * index + 2] = part;
    if (dimension === 2) this.#faces.array[3 * index + 1] = part;
  }

  /** The mesh, with every node that was defined and the parts that have triangles. `rename` gives their final names. */
  finish(rename: (name: string, dimension: number) => string = (name) => name): Mesh {
    this.#accountForSolids();
    if (this.#triangleCount + this.#lines.length === 0) {
      throw refuseAt(
        { file: this.place.file },
        "The file holds no triangles or other faces.",
        "Export a surface mesh: points are not used. Check too that the file is complete.",
      );
    }
    const vertices = this.#coordinates.array.slice(), faces = this.#faces.array, corners = this.#corners.array;
    const names = [...this.#parts.keys()];
    const triangles = new Uint32Array(3 * this.#triangleCount), parts = new Uint32Array(this.#triangleCount);
    const renumbered = new Int32Array(names.length).fill(-1), finalParts = new Map<string, number>();
    for (let face = 0, first = 0, filled = 0; face < faces.length; first += faces[face], face += 3) {
      const nodes: number[] = [];
      for (let at = first; at < first + faces[face]; at++) nodes.push(this.#defined(corners[at], faces[face + 2]));
      const pieces = nodes.length === 3
        ? nodes
        : splitPolygon(nodes.map((v) => vectorAt(vertices, v))).map((c) => nodes[c]);
      const part = faces[face + 1];
      if (renumbered[part] < 0) renumbered[part] = indexIn(finalParts, rename(names[part], 2));
      for (let i = 0; i < pieces.length; i++) triangles[3 * filled + i] = pieces[i];
      for (let i = 0; i < pieces.length; i += 3) parts[filled++] = renumbered[part];
    }
    const lines = this.#linesBeside(triangles, (part) => rename(names[part], 1));
    return { vertices, triangles, parts, partNames: [...finalParts.keys()], ...lines.length > 0 && { lines } };
  }

  /** Solids alone give their skin. Beside faces they may as well be the air, so they are only warned of. */
  #accountForSolids(): void {
    const solidFaces = (): Generator<number[]> => facesOf(this.#solidElements());
    if (solidFaces().next().done) return;
    const indices = (face: number[]): number[] => face.map((id) => this.#defined(id, 0));
    const all = (): Iterable<number[]> =>
      [solidFaces(), this.#polygons()].values().flatMap((faces) => faces).map(indices);
    const lone = loneFaces(all, this.nodeCount);
    const bare = solidFaces().filter((_, face) => lone[face] === 1).toArray();
    if (bare.length === 0) return;
    const { file } = this.place;
    if (this.#triangleCount > 0) {
      return this.run.onWarning?.(
        `${file}: only the file's faces are used, and they leave out ${counted(bare.length, "face")} of its solid ` +
          "elements' skin. If the solids are metal, export all their faces, or the solids alone.",
      );
    }
    this.run.onWarning?.(`${file} holds solid elements and no faces, so their skin is taken as the surface.`);
    for (const face of bare) this.addFace(face, this.part("skin"));
  }

  /** The line elements that are not sides of the triangles, as the outlines that meshers write are. */
  #linesBeside(triangles: Uint32Array, nameOf: (part: number) => string): Line[] {
    const records = this.#lines.array, vertices = this.#coordinates.array, lines = new Map<number, Line>();
    const key = (a: number, b: number): number => Math.min(a, b) * MAX_NODES + Math.max(a, b);
    for (let at = 0; at < records.length; at += 4) {
      const [a, b] = [0, 1].map((end) => this.#defined(records[at + end], records[at + 3]));
      lines.set(key(a, b), { from: vectorAt(vertices, a), to: vectorAt(vertices, b), name: nameOf(records[at + 2]) });
    }
    for (let at = 0; at < triangles.length && lines.size > 0; at++) {
      lines.delete(key(triangles[at], triangles[at % 3 === 2 ? at - 2 : at + 1]));
    }
    return [...lines.values()];
  }

  *#polygons(): Generator<number[]> {
    const faces = this.#faces.array, corners = this.#corners.array;
    for (let face = 0, first = 0; face < faces.length; first += faces[face], face += 3) {
      yield Array.from(corners.subarray(first, first + faces[face]));
    }
  }

  *#solidElements(): Generator<number[]> {
    const solids = this.#solids.array;
    for (let at = 0; at < solids.length; at += 1 + solids[at]) {
      yield Array.from(solids.subarray(at + 1, at + 1 + solids[at]));
    }
  }

  #defined(id: number, line: number): number {
    const index = this.#indexOf(id);
    if (index !== undefined) return index;
    throw refuseAt({ file: this.place.file, line }, `An element uses node ${id}, which is not defined.`);
  }

  #indexOf(id: number): number | undefined {
    return id >= 1 && id <= this.#inOrder ? id - 1 : this.#renumbered.get(id);
  }
}

/** Numbers names in the order in which they first come. */
function indexIn(indices: Map<string, number>, name: string): number {
  if (!indices.has(name)) indices.set(name, indices.size);
  return indices.get(name)!;
}
