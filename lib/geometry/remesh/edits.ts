/** The four local edits of a mesh. Each but the split is refused if it would spoil the shape or the triangles. */
import { distance, dot, subtract, unit, type Vector } from "../../common/vector.ts";
import { COPLANAR } from "../flip.ts";
import { between, distanceToSegment } from "../proximity.ts";
import {
  after,
  deleteBorder,
  type EditableMesh,
  type Face,
  faceOf,
  facesAlong,
  hasCorner,
  neighboursOf,
  replaceFaces,
  setBorder,
  type Vertex,
  withCorner,
} from "./editable.ts";
import { followsCurve, handOverSamples, type Shape } from "./shape.ts";

/** The cosine of the most by which an edit may turn a face. */
const TURN = 0.7;

/** An edit may lower the worst face's quality as far as this, which is that of an angle of about 10°. */
const FAIR_QUALITY = 0.3;

/** Puts a vertex a fraction of the way along an edge. */
export function splitEdge(mesh: EditableMesh, a: Vertex, b: Vertex, fraction: number): Vertex {
  const middle = mesh.addVertex(between(a.point, b.point, fraction), a.size + fraction * (b.size - a.size));
  for (const face of facesAlong(a, b)) {
    const halves = [withCorner(face, a, middle), withCorner(face, b, middle)];
    handOverSamples([face], halves, Infinity);
    replaceFaces([face], halves);
  }

  const border = a.borders?.get(b);
  if (border) {
    const along = subtract(b.point, a.point),
      isPast = (point: Vector): boolean => dot(subtract(point, middle.point), along) > 0;
    deleteBorder(a, b);
    setBorder(a, middle, { ...border, passed: border.passed.filter((point) => !isPast(point)) });
    setBorder(middle, b, { ...border, passed: border.passed.filter(isPast) });
  }
  return middle;
}

/** Removes the vertex `gone` by merging it into its neighbour `kept`, which moves to `point`. */
export function collapseEdge(gone: Vertex, kept: Vertex, point: Vector, shape: Shape): boolean {
  if (gone.isCorner || (gone.borders && !gone.borders.has(kept))) return false;
  const shared = facesAlong(gone, kept);
  // Any other common neighbour would pinch the surface.
  const common = neighboursOf(gone).filter((vertex) => vertex !== kept && facesAlong(vertex, kept).length > 0);
  if (common.length !== shared.length) return false;

  const beyond = gone.borders?.keys().find((vertex) => vertex !== kept);
  const halves = [...gone.borders?.values() ?? []];
  const passed = halves.flatMap((half) => half.passed);
  if (beyond) {
    if (distanceToSegment(gone.point, beyond.point, point) > 1e-6 * shape.tolerance) passed.push(gone.point);
    if (common.includes(beyond) || !followsCurve(beyond.point, point, passed, shape.tolerance)) return false;
  }

  const changed = (point === kept.point ? gone.faces : [...gone.faces, ...kept.faces])
    .filter((face) => !hasCorner(face, gone) || !hasCorner(face, kept));
  const before = kept.point;
  kept.point = point;
  if (!tryReplacing([...changed, ...shared], changed.map((face) => withCorner(face, gone, kept)), shape)) {
    kept.point = before;
    return false;
  }

  if (beyond) {
    deleteBorder(gone, kept);
    deleteBorder(gone, beyond);
    setBorder(kept, beyond, { isSharp: halves.some((half) => half.isSharp), passed });
  }
  return true;
}

/** Swaps an edge for the other diagonal of its two faces, if the angles that face it sum to over 180°. */
export function flipEdge(a: Vertex, b: Vertex, shape: Shape): boolean {
  if (a.borders?.has(b)) return false;
  const faces = facesAlong(a, b);
  if (faces.length !== 2) return false;
  if (after(faces[0], a) !== b) faces.reverse();
  const [left, right] = faces, c = after(left, b), d = after(right, a);
  const cotangent = ({ point }: Vertex, { area }: Face): number =>
    dot(subtract(a.point, point), subtract(b.point, point)) / (2 * area);
  if (cotangent(c, left) + cotangent(d, right) > -1e-3 || facesAlong(c, d).length > 0) return false;
  return tryReplacing(faces, [faceOf(c, a, d, left.part), faceOf(d, b, c, left.part)], shape);
}

export function moveVertex(vertex: Vertex, point: Vector, shape: Shape): boolean {
  const before = vertex.point;
  vertex.point = point;
  if (tryReplacing([...vertex.faces], vertex.faces.map((face) => withCorner(face, vertex, vertex)), shape)) return true;
  vertex.point = before;
  return false;
}

/** The point of the shape over one that is among some faces, in their mean plane or close to it. */
export function ontoShape(point: Vector, faces: Face[], shape: Shape): Vector | undefined {
  if (faces.every((face) => !face.samples && dot(face.normal, faces[0].normal) > COPLANAR)) return point;
  const sum = [0, 1, 2].map((axis) => faces.reduce((sum, { normal, area }) => sum + area * normal[axis], 0));
  return shape.project(point, unit([sum[0], sum[1], sum[2]]));
}

export function edgeLength(a: Vertex, b: Vertex): number {
  return distance(a.point, b.point);
}

/** Each fresh face takes the place of the old one at its index. Any further old ones just go. */
function tryReplacing(old: Face[], fresh: Face[], shape: Shape): boolean {
  const worst = old.reduce((least, { quality }) => Math.min(least, 0.9 * quality), FAIR_QUALITY);
  const isSound = fresh.every(({ normal, quality }, i) => quality > worst && dot(normal, old[i].normal) > TURN);
  if (!isSound || !handOverSamples(old, fresh, shape.tolerance)) return false;
  replaceFaces(old, fresh);
  return true;
}
