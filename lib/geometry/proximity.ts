import { add, cross, distance, dot, norm, scale, subtract, type Vector } from "../common/vector.ts";
import { areaVector, type Triangle } from "./mesh.ts";

/**
 * The fraction of the way from `from` to `to` at which the segment meets the triangle, if it does.
 * `slack` widens both by that fraction, so that a touch at an edge or an end counts.
 */
export function segmentCrossing(from: Vector, to: Vector, [a, b, c]: Triangle, slack: number): number | undefined {
  // Möller and Trumbore's solution of from + t·along = a + u·ab + v·ac.
  const along = subtract(to, from), ab = subtract(b, a), ac = subtract(c, a), start = subtract(from, a);
  const p = cross(along, ac), determinant = dot(ab, p);
  if (Math.abs(determinant) <= 1e-10 * norm(along) * norm(ab) * norm(ac)) return undefined;
  const q = cross(start, ab);
  const u = dot(start, p) / determinant, v = dot(along, q) / determinant, t = dot(ac, q) / determinant;
  return u >= -slack && v >= -slack && u + v <= 1 + slack && t >= -slack && t <= 1 + slack ? t : undefined;
}

/** The point a fraction of the way from one point to another. */
export function between(from: Vector, to: Vector, fraction: number): Vector {
  return add(from, scale(subtract(to, from), fraction));
}

/** The points at which a side of either triangle meets the other. */
export function triangleCrossings(first: Triangle, second: Triangle): Vector[] {
  const points: Vector[] = [];
  for (const [outline, face] of [[first, second], [second, first]]) {
    for (let c = 0; c < 3; c++) {
      const fraction = segmentCrossing(outline[c], outline[(c + 1) % 3], face, 1e-5);
      if (fraction !== undefined) points.push(between(outline[c], outline[(c + 1) % 3], fraction));
    }
  }
  return points;
}

export function nearestOnSegment(point: Vector, from: Vector, to: Vector): Vector {
  const along = subtract(to, from), fraction = dot(subtract(point, from), along) / dot(along, along);
  return between(from, to, Math.min(1, Math.max(0, fraction)));
}

export function distanceToSegment(point: Vector, from: Vector, to: Vector): number {
  return distance(point, nearestOnSegment(point, from, to));
}

export function nearestOnTriangle(point: Vector, triangle: Triangle): Vector {
  const normal = areaVector(triangle);
  let nearest: Vector | undefined;
  for (let c = 0; c < 3; c++) {
    const from = triangle[c], to = triangle[(c + 1) % 3];
    if (!(dot(cross(subtract(to, from), subtract(point, from)), normal) < 0)) continue;
    const onSide = nearestOnSegment(point, from, to);
    if (!nearest || distance(point, onSide) < distance(point, nearest)) nearest = onSide;
  }
  return nearest ?? subtract(point, scale(normal, dot(subtract(point, triangle[0]), normal) / dot(normal, normal)));
}

export function distanceToTriangle(point: Vector, triangle: Triangle): number {
  return distance(point, nearestOnTriangle(point, triangle));
}

/** In steradians, positive behind the triangle (Van Oosterom and Strackee). */
export function solidAngle(point: Vector, triangle: Triangle): number {
  const [a, b, c] = triangle.map((corner) => subtract(corner, point)), [la, lb, lc] = [a, b, c].map(norm);
  return 2 * Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
}
