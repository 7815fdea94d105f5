/**
 * Isotropic remeshing, after Botsch and Kobbelt (2004): split the long edges, collapse the short ones, flip towards
 * Delaunay's triangulation and even out the vertices, in rounds.
 */
import { distance, type Vector } from "../../common/vector.ts";
import { GROWTH } from "../grading.ts";
import { between, distanceToSegment } from "../proximity.ts";
import { type EditableMesh, facesAlong, neighboursOf, type Vertex, withCorner } from "./editable.ts";
import { collapseEdge, edgeLength, flipEdge, moveVertex, ontoShape, splitEdge } from "./edits.ts";
import type { Shape } from "./shape.ts";

/** The mean edge that is wanted. */
export interface Sizes {
  at(point: Vector): number;
  /** At most, along sharp borders. It grows away from them. */
  atBorders: number;
}

/** In sizes: longer edges are split, and shorter ones collapsed. */
export const LONGEST = 1.4, SHORTEST = 0.78;

/** The rounds that follow the last one to change the number of vertices by much, and the most in all. */
const POLISHING_ROUNDS = 3, MAX_ROUNDS = 40;

/** In sizes. A vertex that is this near its best place is left there. */
const SETTLED = 0.04;

/** At the end, the corners of faces under this quality, which is that of an angle of about 33°, are moved in steps. */
const POOR = 0.8, MENDING_ROUNDS = 4, STEP = 0.1;

/** The area of an equilateral triangle whose sides are 1. */
export const EQUILATERAL = Math.sqrt(3) / 4;

/**
 * Edits a mesh into near-equilateral triangles of the wanted sizes. Before each round it yields the least number that
 * those need, as far as that is known, so that the caller may stop.
 */
export function* remesh(mesh: EditableMesh, shape: Shape, sizes: Sizes): Generator<number> {
  for (let round = 0, quiet = 0; round < MAX_ROUNDS && quiet < POLISHING_ROUNDS; round++) {
    setSizes(mesh, sizes);
    yield trianglesNeeded(mesh);

    const { splits, longest } = splitLongEdges(mesh);
    flipEdges(mesh, shape);
    const collapses = collapseShortEdges(mesh, shape);
    flipEdges(mesh, shape);
    smooth(mesh, shape);
    if (longest < 2.5 && splits + collapses < 0.15 * mesh.vertices.length) quiet++;
  }

  for (let round = 0; round < MENDING_ROUNDS; round++) {
    for (const vertex of mesh.vertices) mend(vertex, shape);
  }
}

/** Each face is filled at the largest of its corners' sizes, and each sharp border has a row at its own. */
function trianglesNeeded({ vertices }: EditableMesh): number {
  let filling = 0, rows = 0;
  for (const vertex of vertices) {
    for (const { corners: [a, b, c], area } of vertex.faces) {
      if (a === vertex) filling += area / (EQUILATERAL * Math.max(a.size, b.size, c.size) ** 2);
    }
    vertex.borders?.forEach(({ isSharp }, end) => rows += isSharp ? stretch(vertex, end) : 0);
  }
  return Math.max(filling, rows);
}

function setSizes({ vertices }: EditableMesh, sizes: Sizes): void {
  for (const vertex of vertices) vertex.size = sizes.at(vertex.point);
  const front = vertices.filter(({ borders, size }) =>
    size > sizes.atBorders && borders?.values().some((border) => border.isSharp)
  );
  for (const vertex of front) vertex.size = sizes.atBorders;

  for (const vertex of front) {
    for (const next of neighboursOf(vertex)) {
      const size = vertex.size + GROWTH * edgeLength(vertex, next);
      if (size > 0.98 * next.size) continue;
      next.size = size;
      front.push(next);
    }
  }
}

/** An edge's length in sizes. */
function stretch(a: Vertex, b: Vertex): number {
  return 2 * edgeLength(a, b) / (a.size + b.size);
}

/** The longest go first, which keeps slivers from multiplying. */
function splitLongEdges(mesh: EditableMesh): { splits: number; longest: number } {
  const long: { a: Vertex; b: Vertex; length: number }[] = [];
  mesh.forEachEdge((a, b) => {
    const length = stretch(a, b);
    if (length > LONGEST) long.push({ a, b, length });
  });
  long.sort((p, q) => q.length - p.length);

  for (const { a, b, length } of long) {
    // Both pieces get a whole number of sizes.
    const count = Math.max(2, Math.round(length));
    splitEdge(mesh, a, b, Math.floor(count / 2) / count);
  }
  return { splits: long.length, longest: long[0]?.length ?? 0 };
}

function collapseShortEdges(mesh: EditableMesh, shape: Shape): number {
  let count = 0;
  const merged = new Set<Vertex>();
  const collapse = (gone: Vertex, kept: Vertex, point: Vector | undefined): boolean => {
    // Between long slivers an edge is as long afterwards as before, which is no loss.
    const staysShort = (end: Vertex): boolean =>
      neighboursOf(end).every((next) =>
        distance(point!, next.point) <= Math.max(LONGEST * (kept.size + next.size) / 2, 1.02 * edgeLength(end, next))
      );
    if (!point || !staysShort(gone) || (point !== kept.point && !staysShort(kept))) return false;
    if (!collapseEdge(gone, kept, point, shape)) return false;
    merged.add(kept);
    count++;
    return true;
  };

  mesh.forEachEdge((a, b) => {
    // One merge for each vertex in a round coarsens a fine mesh evenly.
    if (stretch(a, b) >= SHORTEST || merged.has(a) || merged.has(b) || facesAlong(a, b).length === 0) return;
    if (!a.borders && !b.borders && stretch(a, b) > SHORTEST / 3) {
      if (collapse(a, b, ontoShape(between(a.point, b.point, 0.5), facesAlong(a, b), shape))) return;
    }
    const [few, many] = a.faces.length <= b.faces.length ? [a, b] : [b, a];
    if (!collapse(few, many, many.point) && !many.isCorner) collapse(many, few, few.point);
  });
  return count;
}

function flipEdges(mesh: EditableMesh, shape: Shape): void {
  mesh.forEachEdge((a, b) => flipEdge(a, b, shape));
}

function smooth({ vertices }: EditableMesh, shape: Shape): void {
  for (const vertex of vertices) {
    if (vertex.isCorner || vertex.faces.length === 0) continue;
    const best = vertex.borders ? middleOnBorder(vertex) : middleOfFaces(vertex);
    if (!best || distance(best, vertex.point) < SETTLED * vertex.size) continue;
    const point = vertex.borders ? best : ontoShape(best, vertex.faces, shape);
    if (point) moveVertex(vertex, point, shape);
  }
}

/** Moves a vertex a step towards whichever neighbour most helps its worst face, if that is poor. */
function mend(vertex: Vertex, shape: Shape): void {
  const { point: start, faces, borders } = vertex;
  if (vertex.isCorner || faces.every(({ quality }) => quality > POOR)) return;
  if (borders && !middleOnBorder(vertex)) return;

  const worstAt = (point: Vector): number => {
    const trial = { ...vertex, point };
    return faces.reduce((least, face) => Math.min(least, withCorner(face, vertex, trial).quality), 1);
  };
  const steps = [...borders?.keys() ?? neighboursOf(vertex)].map(({ point }) => between(start, point, STEP));
  const places = [start, ...steps], worst = places.map(worstAt), best = places[worst.indexOf(Math.max(...worst))];
  const point = best !== start && (borders ? best : ontoShape(best, faces, shape));
  if (point) moveVertex(vertex, point, shape);
}

/** The mean of a vertex's neighbours, each weighed by the triangles of the wanted size that its faces would hold. */
function middleOfFaces(vertex: Vertex): Vector {
  let x = 0, y = 0, z = 0, total = 0;
  for (const { corners, area } of vertex.faces) {
    const weight = area / (corners[0].size + corners[1].size + corners[2].size) ** 3;
    for (const corner of corners) {
      if (corner === vertex) continue;
      x += weight * corner.point[0];
      y += weight * corner.point[1];
      z += weight * corner.point[2];
      total += weight;
    }
  }
  return [x / total, y / total, z / total];
}

/** The place between a vertex's two neighbours on its border, if that is straight. */
function middleOnBorder({ borders, point }: Vertex): Vector | undefined {
  const [[a, back], [b, ahead]] = borders!;
  const isStraight = back.passed.length + ahead.passed.length === 0 &&
    distanceToSegment(point, a.point, b.point) < 1e-8 * edgeLength(a, b);
  return isStraight ? between(a.point, b.point, a.size / (a.size + b.size)) : undefined;
}
