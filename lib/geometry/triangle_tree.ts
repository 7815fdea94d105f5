import { distance, subtract, type Vector } from "../common/vector.ts";
import { halve, sequence } from "./clusters.ts";
import { boundsOf, type Mesh, triangleAt } from "./mesh.ts";
import { nearestOnTriangle, segmentCrossing } from "./proximity.ts";

const LEAF_SIZE = 8;

/** A tree of bounding boxes that finds the triangles near a place, however uneven the mesh. */
export class TriangleTree {
  /** The triangles, so ordered that each node holds a range, and its children the two halves of it. */
  readonly #order: Uint32Array;
  /** The least and the greatest x, y, z of each node. Node n has the children 2n and 2n + 1. */
  readonly #bounds: Float64Array;

  constructor(readonly mesh: Mesh) {
    const count = mesh.parts.length, centres = new Float64Array(3 * count);
    for (let corner = 0; corner < 3 * count; corner++) {
      const first = corner - corner % 3, vertex = 3 * mesh.triangles[corner];
      for (let axis = 0; axis < 3; axis++) centres[first + axis] += mesh.vertices[vertex + axis] / 3;
    }
    this.#order = sequence(count);
    this.#bounds = new Float64Array(12 * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE))));
    this.#build(1, 0, count, centres);
  }

  /** Every triangle within `margin` of the bounds of some points, and a few more. */
  near(points: readonly Vector[], margin: number): number[] {
    const { min, max } = boundsOf(points.flat()), bounds = this.#bounds;
    return this.#collect((at) => {
      for (let axis = 0; axis < 3; axis++) {
        if (bounds[at + axis] > max[axis] + margin || bounds[at + 3 + axis] < min[axis] - margin) return false;
      }
      return true;
    });
  }

  /** The mesh's nearest point to one, with its triangle and its distance, if that is at most `reach`. */
  nearest(to: Vector, reach: number): { triangle: number; point: Vector; gap: number } | undefined {
    let best: { triangle: number; point: Vector; gap: number } | undefined;
    for (const triangle of this.near([to], reach)) {
      const point = nearestOnTriangle(to, triangleAt(this.mesh, triangle)), gap = distance(point, to);
      if (gap <= (best?.gap ?? reach)) best = { triangle, point, gap };
    }
    return best;
  }

  /** The triangles that a segment meets, each with the fraction of the way along. `slack` is as in `segmentCrossing`. */
  crossings(from: Vector, to: Vector, slack: number): { triangle: number; fraction: number }[] {
    const along = subtract(to, from), bounds = this.#bounds, margin = (slack + 1e-12) * Math.hypot(...along);
    const candidates = this.#collect((at) => {
      let enter = 0, leave = 1;
      for (let axis = 0; axis < 3; axis++) {
        const a = (bounds[at + axis] - margin - from[axis]) / along[axis];
        const b = (bounds[at + 3 + axis] + margin - from[axis]) / along[axis];
        enter = Math.max(enter, Math.min(a, b));
        leave = Math.min(leave, Math.max(a, b));
      }
      return !(enter > leave);
    });
    return candidates.flatMap((triangle) => {
      const fraction = segmentCrossing(from, to, triangleAt(this.mesh, triangle), slack);
      return fraction === undefined ? [] : [{ triangle, fraction }];
    });
  }

  #collect(reaches: (boundsAt: number) => boolean): number[] {
    const found: number[] = [];
    const visit = (node: number, start: number, end: number): void => {
      if (!reaches(6 * node)) return;
      if (end - start <= LEAF_SIZE) {
        for (let i = start; i < end; i++) found.push(this.#order[i]);
        return;
      }
      visit(2 * node, start, (start + end) >>> 1);
      visit(2 * node + 1, (start + end) >>> 1, end);
    };
    visit(1, 0, this.#order.length);
    return found;
  }

  #build(node: number, start: number, end: number, centres: Float64Array): void {
    const bounds = this.#bounds, order = this.#order, { vertices, triangles } = this.mesh, at = 6 * node;
    const include = (source: Float64Array, first: number): void => {
      for (let axis = 0; axis < 3; axis++) {
        bounds[at + axis] = Math.min(bounds[at + axis], source[first + axis]);
        bounds[at + 3 + axis] = Math.max(bounds[at + 3 + axis], source[first + axis]);
      }
    };
    bounds.fill(Infinity, at, at + 3).fill(-Infinity, at + 3, at + 6);
    if (end - start <= LEAF_SIZE) {
      for (let i = start; i < end; i++) for (let c = 0; c < 3; c++) include(vertices, 3 * triangles[3 * order[i] + c]);
      return;
    }
    const middle = start + halve(centres, order.subarray(start, end))[0].length;
    this.#build(2 * node, start, middle, centres);
    this.#build(2 * node + 1, middle, end, centres);
    for (let corner = 0; corner < 4; corner++) include(bounds, 12 * node + 3 * corner);
  }
}
