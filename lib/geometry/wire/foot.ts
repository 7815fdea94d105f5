/** Where a wire stands on the skin: a row of the skin's own vertices, which the wire's strip shares. */
import { cross, distance, dot, norm, subtract, unit, type Vector } from "../../common/vector.ts";
import { between, distanceToTriangle } from "../proximity.ts";
import { after, type EditableMesh, type Face, type Vertex } from "../remesh/editable.ts";
import { splitEdge } from "../remesh/edits.ts";

/** A point within this share of a triangle from its corner or its side is taken to be there, to spare a sliver. */
const SNAP = 0.06;

/** An edge is not cut if that would leave less than this share of it. */
const STUB = 0.15;

/**
 * A row of vertices through a point of the skin, about `width` long and lying across the wires that leave it along
 * `headings`. `start` is a vertex of a triangle that held the point. The skin's shape does not change.
 */
export function footRow(mesh: EditableMesh, start: Vertex, point: Vector, width: number, headings: Vector[]): Vertex[] {
  const centre = insertVertex(mesh, faceUnder(point, start), point);
  const arms = around(centre).map((first) => armOf(centre, first, width / 2));
  const breadth = ([one, other]: Arm[]): number => {
    if (one.path.some((vertex) => other.path.includes(vertex))) return 0;
    return Math.min(...headings.map((heading) => norm(cross(subtract(one.tip, other.tip), heading))));
  };
  const pairs = arms.flatMap((one, i) => arms.slice(i + 1).map((other) => [one, other]));
  const widest = pairs.reduce((best, pair) => breadth(pair) > breadth(best) ? pair : best);

  const [left, right] = widest.map(({ path, fraction }) =>
    fraction === 1 ? path : path.with(-1, splitEdge(mesh, path.at(-2) ?? centre, path.at(-1)!, fraction))
  );
  return [...left.toReversed(), centre, ...right];
}

/** Edges that lead away from a vertex. It ends at `tip`, a `fraction` of the way along the last. */
interface Arm {
  path: Vertex[];
  fraction: number;
  tip: Vector;
}

/** The straightest arm of a given length that starts with the edge to `first`. A rim or a fold may end it sooner. */
function armOf(centre: Vertex, first: Vertex, length: number): Arm {
  const heading = unit(subtract(first.point, centre.point)), path = [first];
  const advance = ({ point }: Vertex): number => dot(subtract(point, centre.point), heading);
  for (;;) {
    const last = path.at(-1)!, before = path.at(-2) ?? centre;
    const fraction = (length - advance(before)) / (advance(last) - advance(before));
    if (fraction < 1 - STUB) return { path, fraction, tip: between(before.point, last.point, fraction) };

    const straightness = (next: Vertex): number => (advance(next) - advance(last)) / distance(next.point, last.point);
    const next = around(last).reduce((a, b) => straightness(b) > straightness(a) ? b : a);
    const isThere = advance(last) > (1 - STUB) * length;
    if (isThere || straightness(next) < 0.6) return { path, fraction: 1, tip: last.point };
    path.push(next);
  }
}

function around(vertex: Vertex): Vertex[] {
  return [...new Set(vertex.faces.flatMap(({ corners }) => corners))].filter((other) => other !== vertex);
}

/** The nearest face to a point among those close to a vertex, which the feet of other wires may have split. */
function faceUnder(point: Vector, start: Vertex): Face {
  const gap = ({ corners: [a, b, c] }: Face): number => distanceToTriangle(point, [a.point, b.point, c.point]);
  return around(start).flatMap(around).flatMap(({ faces }) => faces).reduce((a, b) => gap(b) < gap(a) ? b : a);
}

/** Splits the side opposite the nearest corner, and then the new edge from that corner through the point. */
function insertVertex(mesh: EditableMesh, face: Face, point: Vector): Vertex {
  const weightOf = (corner: Vertex): number => {
    const next = after(face, corner), last = after(face, next);
    return norm(cross(subtract(next.point, point), subtract(last.point, point))) / (2 * face.area);
  };
  const [a, b, c] = face.corners.toSorted((p, q) => weightOf(q) - weightOf(p));
  const along = (from: Vertex, to: Vertex, fraction: number): Vertex =>
    fraction < SNAP ? from : splitEdge(mesh, from, to, fraction);
  if (weightOf(a) > 1 - SNAP) return a;
  return along(a, along(b, c, weightOf(c) / (weightOf(b) + weightOf(c))), 1 - weightOf(a));
}
