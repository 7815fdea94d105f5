import { distance, subtract, type Vector, vectorAt } from "../common/vector.ts";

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
  return { members, centre, radius, children: halve(centres, members).map((half) => bisect(spheres, leafSize, half)) };
}

/** The clusters of a tree that have no children. */
export function leavesOf(tree: Cluster): Cluster[] {
  return tree.children.length === 0 ? [tree] : tree.children.flatMap(leavesOf);
}

/**
 * Splits points, given as x, y, z triples, into compact groups whose bounding boxes have no side longer than `width`.
 * Gives the indices of each group's points.
 */
export function compactGroups(
  points: Float64Array,
  width: number,
  members = sequence(points.length / 3),
): Uint32Array[] {
  if (members.length <= 1) return members.length === 0 ? [] : [members];
  const { low, high } = extent(points, members);
  if (Math.max(...subtract(high, low)) <= width) return [members];
  return halve(points, members).flatMap((half) => compactGroups(points, width, half));
}

/** The median split: reorders `members` in place, and gives its two halves across the longest side of their bounds. */
export function halve(points: Float64Array, members: Uint32Array): [Uint32Array, Uint32Array] {
  const { low, high } = extent(points, members);
  const sides = subtract(high, low);
  const axis = sides.indexOf(Math.max(...sides));
  const middle = members.length >> 1;
  select(members, middle, points.subarray(axis));
  return [members.subarray(0, middle), members.subarray(middle)];
}

/** Hoare's selection: no item before `middle` is left with a greater key than one after it. Item i has `keys[3i]`. */
function select(items: Uint32Array, middle: number, keys: Float64Array): void {
  // Ties go by index, so that the halves do not depend on the order of the items.
  const before = (a: number, b: number): boolean => keys[3 * a] < keys[3 * b] || (keys[3 * a] === keys[3 * b] && a < b);
  for (let low = 0, high = items.length - 1, turn = 1; low < high; turn++) {
    // Meshes come sorted in many ways, so the pivot's place follows a sequence that matches none of them.
    const pivot = items[low + Math.floor((turn * 0.618034 % 1) * (high - low))];
    let i = low, j = high;
    while (i <= j) {
      while (before(items[i], pivot)) i++;
      while (before(pivot, items[j])) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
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

/** The lists, end to end. */
export function join(lists: Uint32Array[]): Uint32Array {
  const joined = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0));
  lists.reduce((at, list) => (joined.set(list, at), at + list.length), 0);
  return joined;
}
