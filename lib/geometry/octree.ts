import { subtract, type Vector } from "../common/vector.ts";
import { extent, sequence } from "./clusters.ts";

/** An occupied cube of an octree. */
export interface Cell {
  members: Uint32Array;
  centre: Vector;
  halfSide: number;
  /** Its cells on the next finer level. One that was not split has a single copy of itself there. */
  children: Cell[];
  /** The cells of its level that touch it, itself included. */
  neighbours: Cell[];
  /** The cells of its level that do not touch it, though their parents touch its parent. */
  partners: Cell[];
}

/** Coincident points cannot be split apart, so the depth has a limit. */
const DEEPEST = 16;

/**
 * The levels of an octree from the root down. Each level holds every point, so that uneven meshes need no special case.
 * With `even`, every cell is split down to that depth, where it has that side.
 */
export function octreeLevels(points: Float64Array, leafSize: number, even?: { side: number; depth: number }): Cell[][] {
  const members = sequence(points.length / 3), { low, high } = extent(points, members);
  const halfSide = (even ? even.side * 2 ** even.depth : Math.max(...subtract(high, low)) * (1 + 1e-9)) / 2;
  // The cube starts at the lowest corner, as a centred one would cut a flat platform along its own plane.
  const root = cell(members, [low[0] + halfSide, low[1] + halfSide, low[2] + halfSide], halfSide);
  root.neighbours.push(root);
  const levels = [[root]];
  const splits = ({ members }: Cell): boolean => members.length > leafSize || levels.length <= (even?.depth ?? 0);
  for (let parents = levels[0]; parents.some(splits) && levels.length <= DEEPEST; parents = levels.at(-1)!) {
    for (const parent of parents) {
      parent.children = splits(parent) ? split(parent, points) : [cell(parent.members, parent.centre, parent.halfSide)];
    }
    for (const parent of parents) {
      const cousins = parent.neighbours.flatMap(({ children }) => children);
      for (const child of parent.children) {
        for (const cousin of cousins) (touch(child, cousin) ? child.neighbours : child.partners).push(cousin);
      }
    }
    levels.push(parents.flatMap(({ children }) => children));
  }
  return levels;
}

function cell(members: Uint32Array, centre: Vector, halfSide: number): Cell {
  return { members, centre, halfSide, children: [], neighbours: [], partners: [] };
}

function split({ members, centre, halfSide }: Cell, points: Float64Array): Cell[] {
  const octants = Array.from({ length: 8 }, (): number[] => []);
  for (const i of members) {
    octants[centre.reduce((code, x, axis) => code + (points[3 * i + axis] > x ? 1 << axis : 0), 0)].push(i);
  }
  return octants.flatMap((inside, code) => {
    const [x, y, z] = centre.map((x, axis) => x + (code & (1 << axis) ? halfSide : -halfSide) / 2);
    return inside.length > 0 ? [cell(Uint32Array.from(inside), [x, y, z], halfSide / 2)] : [];
  });
}

function touch(a: Cell, b: Cell): boolean {
  return a.centre.every((x, axis) => Math.abs(x - b.centre[axis]) <= (a.halfSide + b.halfSide) * (1 + 1e-6));
}
