import { cross, dot, subtract, type Vector } from "../../common/vector.ts";

/**
 * Splits a nearly flat polygon of n corners, convex or not, into n − 2 triangles by clipping ears.
 * Returns indices into `corners`, wound as the polygon is. A convex quadrilateral is split from its first corner.
 */
export function splitPolygon(corners: Vector[]): number[] {
  const count = corners.length, local = corners.map((corner) => subtract(corner, corners[0]));
  const normal: [number, number, number] = [0, 0, 0];
  for (let i = 2; i < count; i++) cross(local[i - 1], local[i]).forEach((value, axis) => normal[axis] += value);
  const flat = 1e-9 * dot(normal, normal);
  const turn = (a: number, b: number, c: number): number =>
    dot(cross(subtract(local[b], local[a]), subtract(local[c], local[a])), normal);
  const coincide = (a: number, b: number): boolean => local[a].every((value, axis) => value === local[b][axis]);

  const before = corners.map((_, i) => (i + count - 1) % count), after = corners.map((_, i) => (i + 1) % count);
  // Only a corner that is not convex can lie in an ear, and clipping makes no new ones.
  const hollow = new Set([...corners.keys()].filter((i) => turn(before[i], i, after[i]) <= flat));
  const isEar = (b: number): boolean => {
    const a = before[b], c = after[b];
    if (hollow.has(b)) return false;
    for (const p of hollow) {
      if (turn(c, a, p) < -flat || turn(a, b, p) < -flat || turn(b, c, p) < -flat) continue;
      // A polygon that goes round a hole passes through some points twice.
      if (!coincide(p, a) && !coincide(p, b) && !coincide(p, c)) return false;
    }
    return true;
  };

  const triangles: number[] = [];
  for (let b = 1, left = count, misses = 0; left >= 3;) {
    // A polygon that crosses itself or has no area runs out of ears; what remains of it is clipped regardless.
    const stuck = misses > left;
    if (!stuck && left > 3 && !isEar(b)) {
      b = after[b];
      misses++;
      continue;
    }
    const a = before[b], c = after[b];
    triangles.push(a, b, c);
    after[a] = c;
    before[c] = a;
    hollow.delete(b);
    for (const i of [a, c]) if (turn(before[i], i, after[i]) > flat) hollow.delete(i);
    left--;
    if (!stuck) misses = 0;
    // Going round, not fanning out from one corner, keeps the triangles plump.
    b = after[c];
  }
  return triangles;
}
