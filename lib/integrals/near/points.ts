/** The near-singular pass between dipoles and a surface. */
import { add, cross, distance, dot, scale, subtract, type Vector, vectorAt } from "../../common/vector.ts";
import { bisect, type Cluster, overlapping, type Spheres } from "../../geometry/clusters.ts";
import { SEVEN_POINTS, THREE_POINTS, type TriangleRule } from "../../geometry/quadrature.ts";
import type { Surface } from "../../geometry/surface.ts";
import { SparseMatrix } from "../../linalg/sparse.ts";
import { radiateAll } from "../cpu/kernels.ts";
import type { Kernel } from "../integrator.ts";
import { trianglesOf } from "./triangles.ts";

/** Within this many of a triangle's radii, three points are too few for a dipole's field. */
const REACH = 6;

/** A piece of a triangle is split until the dipole is this many of its radii away, or it has been split enough. */
const CLEARANCE = 3;
const DEEPEST = 8;

/** Quadrature points, and their shares of a triangle's area. */
type Nodes = { position: Vector; share: number }[];

function applyRule(rule: TriangleRule, [a, b, c]: Vector[], share: number): Nodes {
  return Array.from({ length: rule.length / 4 }, (_, i) => ({
    position: add(add(scale(a, rule[4 * i]), scale(b, rule[4 * i + 1])), scale(c, rule[4 * i + 2])),
    share: share * rule[4 * i + 3],
  }));
}

function refineTowards(point: Vector, corners: Vector[], depth = 0): Nodes {
  const centre = scale(corners.reduce(add), 1 / 3);
  const clear = corners.every((corner) => distance(point, centre) > CLEARANCE * distance(corner, centre));
  if (clear || depth === DEEPEST) return applyRule(SEVEN_POINTS, corners, 4 ** -depth);
  const middles = corners.map((corner, i) => scale(add(corner, corners[(i + 1) % 3]), 0.5));
  const quarters = [middles, ...corners.map((corner, i) => [corner, middles[i], middles[(i + 2) % 3]])];
  return quarters.flatMap((quarter) => refineTowards(point, quarter, depth + 1));
}

const reaches = new WeakMap<Surface, { reach: Spheres; tree: Cluster }>();

/** The spheres within which a surface's triangles are close, and a tree of them, worked out once. */
function reachOf(surface: Surface): { reach: Spheres; tree: Cluster } {
  if (!reaches.has(surface)) {
    const { centres, radii } = trianglesOf(surface), reach = { centres, radii: radii.map((radius) => REACH * radius) };
    reaches.set(surface, { reach, tree: bisect(reach, 64) });
  }
  return reaches.get(surface)!;
}

/** What must be added to the regular entries between dipoles and the functions of `surface` close to them. */
export function closePointCorrections(kernel: Kernel, surface: Surface): SparseMatrix {
  const { operator, wavenumber, tests } = kernel, triangles = trianglesOf(surface), entries: number[] = [];
  const { reach, tree } = reachOf(surface), count = tests.data.length / 6;
  for (let row = 0; row < count; row++) {
    const point = vectorAt(tests.data, 2 * row);
    // By reciprocity, the entry is the dipole's own field tested on the triangle.
    const sources = { positions: Float64Array.from(point), moments: new Float64Array(6) };
    sources.moments.set(vectorAt(tests.data, 2 * row + 1));
    for (const t of overlapping(tree, reach, point, 0)) {
      const corners = [0, 1, 2].map((i) => vectorAt(triangles.corners, 3 * t + i));
      const nodes = [...refineTowards(point, corners), ...applyRule(THREE_POINTS, corners, -1)];
      const targets = Float64Array.from(nodes.flatMap(({ position }) => position));
      const field = radiateAll({ operator, wavenumber, sources, targets, far: false });
      for (let half = triangles.firstHalf[t]; half < triangles.firstHalf[t + 1]; half++) {
        let re = 0, im = 0;
        nodes.forEach(({ position, share }, i) => {
          let current = scale(
            subtract(position, corners[triangles.corner[half]]),
            share * triangles.amplitude[half] / 2,
          );
          if (kernel.sources.kind === "rotated") current = cross(vectorAt(triangles.normals, t), current);
          re += dot(current, vectorAt(field, 2 * i));
          im += dot(current, vectorAt(field, 2 * i + 1));
        });
        entries.push(row, triangles.owner[half], re, im);
      }
    }
  }
  return SparseMatrix.fromEntries(count, surface.rwg.count, entries);
}
