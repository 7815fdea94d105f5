/** What remeshing must keep of a faceted model: its borders, its corners, and its surface to within a tolerance. */
import { DEGREE } from "../../common/constants.ts";
import { add, distance, dot, scale, subtract, unit, type Vector } from "../../common/vector.ts";
import { findEdges, sideEnd, sideStart, triangleOf } from "../edges.ts";
import { COPLANAR } from "../flip.ts";
import { FOLD } from "../grading.ts";
import { areaVector, type Mesh, triangleAt } from "../mesh.ts";
import { between, distanceToSegment } from "../proximity.ts";
import { TriangleTree } from "../triangle_tree.ts";
import { after, EditableMesh, type Face, facesAlong, setBorder, type Vertex } from "./editable.ts";

/** The surface on which a mesh must stay. */
export interface Shape {
  /** How far a face or a border may be from the points for which it stands. */
  tolerance: number;
  /** The point of the surface that lies along `normal` from a point close to it, if there is one. */
  project(point: Vector, normal: Vector): Vector | undefined;
}

/** A border that turns by more than this at a vertex has a corner there. */
const CORNER = 35 * DEGREE;

/** A chord also stays within this share of its length from its arc, which leaves a thin tube eight sides or so. */
const SAG_BY_WIDTH = 0.12;

/** A curved surface is sampled this many times to the finest edge, and wherever it has bent by this many radians. */
const SAMPLES_AN_EDGE = 4, BEND_A_SAMPLE = 0.3;

/**
 * An oriented mesh made ready for editing, with its borders, corners and samples.
 * `finest` is the shortest edge that will be asked for. With `sharpSeams`, the seams between parts are like rims.
 */
export function facetedShape(
  mesh: Mesh,
  { finest, tolerance, sharpSeams }: { finest: number; tolerance: number; sharpSeams: boolean },
): { editable: EditableMesh; shape: Shape } {
  const faces: Face[] = [];
  const editable = new EditableMesh(mesh, (face) => faces.push(face));
  const edges = findEdges(mesh);

  let samplesDue = 0;
  for (let edge = 0; edge < edges.count; edge++) {
    const start = edges.starts[edge], side = edges.sides[start], other = edges.sides[start + 1];
    const a = editable.vertices[sideStart(mesh, side)], b = editable.vertices[sideEnd(mesh, side)];
    if (edges.starts[edge + 1] !== start + 2 || sideStart(mesh, other) !== b.id) {
      setBorder(a, b, { isSharp: true, passed: [] });
      continue;
    }

    const left = faces[triangleOf(side)], right = faces[triangleOf(other)];
    const cosine = dot(left.normal, right.normal), length = distance(a.point, b.point);
    const isFold = cosine < Math.cos(FOLD), isSeam = left.part !== right.part;
    // A crease between facets that are wider than the new triangles costs nothing to keep exactly.
    const isWide = Math.min(length, 2 * Math.min(left.area, right.area) / length) > finest;
    if (isFold || isSeam || (isWide && cosine < COPLANAR)) {
      setBorder(a, b, { isSharp: isFold || (isSeam && sharpSeams), passed: [] });
    } else if (cosine < 1 - 1e-12) {
      const spacings = SAMPLES_AN_EDGE * length / finest;
      samplesDue += Math.max(Math.min(spacings, spacings ** 2), Math.acos(cosine) / BEND_A_SAMPLE);
      const count = Math.floor(samplesDue);
      samplesDue -= count;
      for (let i = 0; i < count; i++) (left.samples ??= []).push(between(a.point, b.point, (i + 0.5) / count));
    }
  }
  for (const vertex of editable.vertices) vertex.isCorner = isCorner(vertex);

  let tree: TriangleTree | undefined;
  const project = (point: Vector, normal: Vector): Vector | undefined => {
    const reach = scale(normal, 4 * tolerance), from = subtract(point, reach), to = add(point, reach);
    // The far face of a thin wall points the other way.
    const [nearest] = (tree ??= new TriangleTree(mesh)).crossings(from, to, 1e-9)
      .filter(({ triangle }) => dot(areaVector(triangleAt(mesh, triangle)), normal) > 0)
      .sort((p, q) => Math.abs(p.fraction - 0.5) - Math.abs(q.fraction - 0.5));
    return nearest && between(from, to, nearest.fraction);
  };
  return { editable, shape: { tolerance, project } };
}

/** Whether borders end, branch or turn at a vertex, or two sheets touch there and nowhere near. */
function isCorner(vertex: Vertex): boolean {
  const ends = [...vertex.borders?.keys() ?? []];
  if (ends.length === 0) {
    let steps = 1;
    const first = after(vertex.faces[0], vertex);
    const ahead = new Map(vertex.faces.map((face) => [after(face, vertex), after(face, after(face, vertex))]));
    for (let at = ahead.get(first); at !== first; at = ahead.get(at!)) steps++;
    if (steps === vertex.faces.length) return false;
    // It is treated as a point where borders meet.
    vertex.borders = new Map();
    return true;
  }
  if (ends.length !== 2 || facesAlong(vertex, ends[0]).length !== facesAlong(vertex, ends[1]).length) return true;
  const [back, ahead] = ends.map(({ point }) => unit(subtract(point, vertex.point)));
  return -dot(back, ahead) < Math.cos(CORNER);
}

/** Whether a straight edge can stand for some points of a curve. */
export function followsCurve(from: Vector, to: Vector, passed: Vector[], tolerance: number): boolean {
  const limit = Math.min(tolerance, SAG_BY_WIDTH * distance(from, to));
  return passed.every((point) => distanceToSegment(point, from, to) <= limit);
}

/** Gives each of the old faces' samples to the nearest of the fresh ones. False if one is too far from them all. */
export function handOverSamples(old: readonly Face[], fresh: readonly Face[], tolerance: number): boolean {
  for (const { samples } of old) {
    if (!samples) continue;
    for (const sample of samples) {
      let nearest = fresh[0], least = Infinity;
      for (const face of fresh) {
        const squared = squaredDistance(sample, face, least);
        if (squared < least) [nearest, least] = [face, squared];
      }
      // √(area × quality) is about the face's least width.
      const limit = Math.min(tolerance, SAG_BY_WIDTH * 1.5 * Math.sqrt(nearest.area * nearest.quality));
      if (tolerance < Infinity && least > limit * limit) return false;
      (nearest.samples ??= []).push(sample);
    }
  }
  return true;
}

/**
 * A point's squared height over a face's plane, plus the square of how far it is beyond the side that it is furthest
 * outside. It may stop early with any value over `enough`.
 */
function squaredDistance([x, y, z]: Vector, { corners, normal }: Face, enough: number): number {
  const nx = normal[0], ny = normal[1], nz = normal[2];
  let from = corners[2].point, outside = 0;
  const height = ((x - from[0]) * nx + (y - from[1]) * ny + (z - from[2]) * nz) ** 2;
  for (let c = 0; c < 3 && height + outside < enough; c++) {
    const to = corners[c].point, ex = to[0] - from[0], ey = to[1] - from[1], ez = to[2] - from[2];
    const beyond = (x - from[0]) * (ey * nz - ez * ny) + (y - from[1]) * (ez * nx - ex * nz) +
      (z - from[2]) * (ex * ny - ey * nx);
    if (beyond > 0) outside = Math.max(outside, beyond * beyond / (ex * ex + ey * ey + ez * ez));
    from = to;
  }
  return height + outside;
}
