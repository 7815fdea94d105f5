import type { Vector } from "../common/vector.ts";
import { extent, halve, sequence } from "../geometry/clusters.ts";

const LEAF_SIZE = 8;

/** A node of a k-d tree, with the bounding box of its sites. */
interface Node {
  low: Vector;
  high: Vector;
  members?: Uint32Array;
  halves?: Node[];
}

/** A function that gives the index of the site nearest to a point. `sites` holds x, y, z triples. */
export function nearestSite(sites: Float64Array): (point: Vector) => number {
  const root = build(sites, sequence(sites.length / 3));
  return (point) => {
    let best = -1, least = Infinity;
    const visit = ({ members, halves }: Node): void => {
      for (const i of members ?? []) {
        const square = (sites[3 * i] - point[0]) ** 2 + (sites[3 * i + 1] - point[1]) ** 2 +
          (sites[3 * i + 2] - point[2]) ** 2;
        if (square < least) [best, least] = [i, square];
      }
      if (!halves) return;
      const first = squareDistance(halves[0], point), second = squareDistance(halves[1], point);
      const nearer = first <= second ? 0 : 1;
      if (Math.min(first, second) < least) visit(halves[nearer]);
      if (Math.max(first, second) < least) visit(halves[1 - nearer]);
    };
    visit(root);
    return best;
  };
}

function build(sites: Float64Array, members: Uint32Array): Node {
  const bounds = extent(sites, members);
  if (members.length <= LEAF_SIZE) return { ...bounds, members };
  return { ...bounds, halves: halve(sites, members).map((half) => build(sites, half)) };
}

function squareDistance({ low, high }: Node, point: Vector): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += Math.max(0, low[axis] - point[axis], point[axis] - high[axis]) ** 2;
  return sum;
}
