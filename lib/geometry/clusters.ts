import { distance, type Vector, vectorAt } from "../common/vector.ts";

/** Things with a place and a size, such as triangles or current functions, each within its sphere. */
export interface Spheres {
  centres: Float64Array;
  radii: Float64Array;
}

/** A group of spheres, and a sphere round them all. */
export interface Cluster {
  members: Uint32Array;
  centre: Vector;
  radius: number;
  children: Cluster[];
}

/** The lowest and highest coordinates of the listed points. */
export function extent(points: Float64Array, members: Uint32Array): { low: Vector; high: Vector } {
  const low: [number, number, number] = [Infinity, Infinity, Infinity];
  const high: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < members.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const x = points[3 * members[i] + axis];
      if (x < low[axis]) low[axis] = x;
      if (x > high[axis]) high[axis] = x;
    }
  }
  return { low, high };
}

/** The integers from `first`, `count` of them. */
export function sequence(count: number, first = 0): Uint32Array {
  return new Uint32Array(count).map((_, i) => first + i);
}

/** A balanced binary tree: each cluster of more than `leafSize` members is halved across its longest side. */
export function bisect(spheres: Spheres, leafSize: number, members = sequence(spheres.radii.length)): Cluster {
  const { centres, radii } = spheres, { low, high } = extent(centres, members);
  const centre: Vector = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2];
  const radius = members.reduce((most, i) => Math.max(most, distance(vectorAt(centres, i), centre) + radii[i]), 0);
  if (members.length <= leafSize) return { members, centre, radius, children: [] };
  const sides = high.map((x, axis) => x - low[axis]), axis = sides.indexOf(Math.max(...sides));
  members.sort((a, b) => centres[3 * a + axis] - centres[3 * b + axis] || a - b);
  const halves = [members.subarray(0, members.length >> 1), members.subarray(members.length >> 1)];
  return { members, centre, radius, children: halves.map((half) => bisect(spheres, leafSize, half)) };
}

/** Adds to `found` the members of `tree` whose spheres meet the sphere of `radius` about `point`. */
export function overlapping(
  tree: Cluster,
  spheres: Spheres,
  point: Vector,
  radius: number,
  found: number[] = [],
): number[] {
  if (distance(point, tree.centre) > radius + tree.radius) return found;
  for (const child of tree.children) overlapping(child, spheres, point, radius, found);
  if (tree.children.length > 0) return found;
  const { centres, radii } = spheres;
  for (const i of tree.members) {
    const x = centres[3 * i] - point[0], y = centres[3 * i + 1] - point[1], z = centres[3 * i + 2] - point[2];
    if (x * x + y * y + z * z <= (radius + radii[i]) ** 2) found.push(i);
  }
  return found;
}
