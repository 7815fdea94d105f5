/** A graded mesh of a flat polygon with holes. */
import { Delaunay } from "d3";
import { add, cross, distance, dot, scale, subtract, unit, type Vector } from "../../lib/common/vector.ts";
import { type Mesh, meshOf } from "../../lib/geometry/mesh.ts";

/** The edge length wanted at a point, in metres. */
export type Sizing = (point: Vector) => number;

/** A flat panel: the corners of its outline, and then those of each hole. */
export type Facet = Vector[][];

type Point = [number, number];

/** No vertex is put nearer to another than this share of the size there. */
const SPACING = 0.85;

const SMOOTHING_ROUNDS = 6;

/** Near-equilateral triangles of the wanted size, which is at most `coarsest`. Facets that share a side share its vertices. */
export function meshFacet(facet: Facet, sizing: Sizing, coarsest: number): Mesh {
  const [origin, second, third] = facet[0], across = unit(subtract(second, origin));
  const up = unit(cross(cross(across, subtract(third, origin)), across));
  const flat = (point: Vector): Point => [dot(subtract(point, origin), across), dot(subtract(point, origin), up)];
  const solid = ([u, v]: Point): Vector => add(origin, add(scale(across, u), scale(up, v)));
  const loops = facet.map((loop) => loop.map(flat));

  const border = facet.flatMap((loop) => loop.flatMap((from, i) => divide(from, loop[(i + 1) % loop.length], sizing)));
  const points = spread(border.map(flat), loops, (point) => sizing(solid(point)), coarsest);
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) smooth(points, border.length, triangulate(points, loops));
  const vertices = [...border, ...points.slice(border.length).map(solid)];
  return meshOf(vertices.flat(), triangulate(points, loops).flat(), "panel");
}

/** Points along a side, without its end. The side gets the same ones from either direction. */
function divide(from: Vector, to: Vector, sizing: Sizing): Vector[] {
  if (from.join() > to.join()) return [from, ...divide(to, from, sizing).slice(1).reverse()];
  const steps = 512, step = distance(from, to) / steps;
  const along = (share: number): Vector => add(from, scale(subtract(to, from), share));
  // edges[i] is ∫dl/size over the first i steps: the number of edges that they need.
  const edges = [0];
  for (let i = 0; i < steps; i++) edges.push(edges[i] + step / sizing(along((i + 0.5) / steps)));
  const count = Math.max(1, Math.round(edges[steps]));
  return Array.from({ length: count }, (_, vertex) => {
    const wanted = vertex * edges[steps] / count, i = edges.findLastIndex((sum) => sum <= wanted);
    return along((i + (wanted - edges[i]) / (edges[i + 1] - edges[i])) / steps);
  });
}

/** Whether a point is on the panel: a ray from it then crosses the loops an odd number of times. */
function isInside([x, y]: Point, loops: Point[][]): boolean {
  let inside = false;
  for (const loop of loops) {
    loop.forEach(([ax, ay], i) => {
      const [bx, by] = loop[(i + 1) % loop.length];
      if (ay > y !== by > y && x < ax + (y - ay) * (bx - ax) / (by - ay)) inside = !inside;
    });
  }
  return inside;
}

/** The border's points, and more that grow inward from them, each one size away from an earlier one. */
function spread(border: Point[], loops: Point[][], sizeAt: (point: Point) => number, coarsest: number): Point[] {
  const points: Point[] = [], cells = new Map<number, Point[]>();
  const cellOf = ([x, y]: Point): number => 2 ** 15 * Math.floor(x / coarsest) + Math.floor(y / coarsest);
  const around = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => 2 ** 15 * i + j));
  const accept = (point: Point): void => {
    points.push(point);
    cells.set(cellOf(point), [...cells.get(cellOf(point)) ?? [], point]);
  };
  const isCrowded = (point: Point, room: number): boolean =>
    around.some((step) =>
      cells.get(cellOf(point) + step)?.some(([x, y]) => (x - point[0]) ** 2 + (y - point[1]) ** 2 < room * room)
    );

  border.forEach(accept);
  for (const point of points) {
    const size = sizeAt(point);
    for (let turn = 0; turn < 12; turn++) {
      // The six directions of a triangular lattice come first, so that an even region becomes one.
      const angle = (turn % 6 + Math.floor(turn / 6) / 2) * Math.PI / 3;
      const next: Point = [point[0] + size * Math.cos(angle), point[1] + size * Math.sin(angle)];
      if (!isCrowded(next, SPACING * size) && isInside(next, loops)) accept(next);
    }
  }
  return points;
}

/** Delaunay's triangles, less those in holes and the flat ones that rounding leaves along a straight side. */
function triangulate(points: Point[], loops: Point[][]): number[][] {
  const { triangles } = new Delaunay(Float64Array.from(points.flat()));
  return Array.from({ length: triangles.length / 3 }, (_, t) => [0, 1, 2].map((corner) => triangles[3 * t + corner]))
    .filter((corners) => {
      const [a, b, c] = corners.map((vertex) => points[vertex]);
      const twiceArea = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
      return twiceArea > 1e-12 && isInside([(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3], loops);
    });
}

/** Moves each point after the first `fixed` to the mean of its neighbours. */
function smooth(points: Point[], fixed: number, triangles: number[][]): void {
  const sums = points.map(() => [0, 0, 0]);
  for (const corners of triangles) {
    corners.forEach((vertex, i) => {
      const [x, y] = points[corners[(i + 1) % 3]];
      sums[vertex][0] += x;
      sums[vertex][1] += y;
      sums[vertex][2]++;
    });
  }
  for (let vertex = fixed; vertex < points.length; vertex++) {
    const [x, y, count] = sums[vertex];
    points[vertex] = [x / count, y / count];
  }
}
