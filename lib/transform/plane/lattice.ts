/** Finds the rectangular lattice of a planar scan, in any orientation and any order of its rows. */
import { wavelength } from "../../common/constants.ts";
import { add, cross, dot, inner, scale, unit, type Vector, vectorAt } from "../../common/vector.ts";
import { total } from "../../inference/prior.ts";
import type { Points } from "../../pattern/field.ts";
import { scanPlane } from "../../pattern/weights.ts";
import { type Counts, middle } from "../../waves/fourier_series.ts";

/** Evenly spaced rows and columns on a plane. */
export interface Lattice {
  /** Unit vectors: along a row, along a column, and the normal that points away from the antenna. */
  axes: [Vector, Vector, Vector];
  /** The middle node, in metres along those axes. */
  middle: Vector;
  /** In metres. */
  steps: [number, number];
  counts: Counts;
  /** For each position, row × columns + column. */
  cellOf: Uint32Array;
}

/** How far a point may lie from its node, in wavelengths: within the plane, and out of it, which can be corrected. */
const TOLERANCE = { within: 1 / 50, outOf: 1 / 16 };

/** A scan may lack some nodes, as a circular one lacks its corners. */
const LEAST_FILL = 0.75;
const FEWEST_NODES = 4;

/** The lattice on which the points lie, if there is one. */
export function findLattice(points: Points, frequency: number): Lattice | undefined {
  const plane = points.zone === "near" && scanPlane(points);
  if (!plane) return undefined;
  const { positions } = points, count = positions.length / 3;
  // The steps of a close scan may be smaller than that share of a wavelength.
  const tolerance = Math.min(TOLERANCE.within * wavelength(frequency), plane.extent / (8 * Math.sqrt(count)));
  const normal = outward(plane.normal, points, tolerance);
  const row = rowDirection(positions, normal, tolerance);
  if (!row) return undefined;

  const axes: Lattice["axes"] = [row, cross(normal, row), normal];
  const [across, down, heights] = axes.map((axis) => along(positions, axis));
  const columns = evenNodes(across, tolerance), rows = evenNodes(down, tolerance);
  const height = mean(heights);
  const flat = heights.every((own) => Math.abs(own - height) <= TOLERANCE.outOf * wavelength(frequency));
  if (!columns || !rows || !flat) return undefined;

  const cellOf = new Uint32Array(count).map((_, i) => rows.indices[i] * columns.count + columns.indices[i]);
  const filled = new Uint8Array(Math.min(rows.count * columns.count, 2 * count));
  for (const cell of cellOf) filled[cell] = 1;
  if (total(filled) < LEAST_FILL * rows.count * columns.count) return undefined;
  return {
    axes,
    middle: [columns.middle, rows.middle, Math.abs(height) > tolerance ? height : 0],
    steps: [columns.step, rows.step],
    counts: [columns.count, rows.count],
    cellOf,
  };
}

/** A vector's components along the lattice's axes. */
export function toLattice({ axes }: Lattice, vector: Vector): Vector {
  return [dot(vector, axes[0]), dot(vector, axes[1]), dot(vector, axes[2])];
}

/** The coordinate in metres of a column (`axis` 0) or a row (`axis` 1). */
export function nodeCoordinate(lattice: Lattice, axis: number, index: number): number {
  return lattice.middle[axis] + (index - middle(lattice.counts[axis])) * lattice.steps[axis];
}

/** The side that faces away from the probe's aim; else away from the origin; else up the nearest axis. */
function outward(normal: Vector, { boresights, positions }: Points, tolerance: number): Vector {
  const height = dot(normal, vectorAt(positions, 0));
  const signs = [
    boresights ? -dot(normal, vectorAt(boresights, 0)) : 0,
    Math.abs(height) > tolerance ? height : 0,
    normal.reduce((a, b) => Math.abs(b) > Math.abs(a) ? b : a),
  ];
  return scale(normal, Math.sign(signs.find(Boolean)!));
}

/** From the middle point to its nearest neighbour, and then to ever farther points of the same row. */
function rowDirection(positions: Float64Array, normal: Vector, tolerance: number): Vector | undefined {
  const first = unit(cross(normal, Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0])), second = cross(normal, first);
  const [xs, ys] = [first, second].map((axis) => along(positions, axis));
  const nearest = (x: number, y: number, apart = -1): { index: number; distance: number } => {
    let index = 0, least = Infinity;
    for (let i = 0; i < xs.length; i++) {
      const square = (xs[i] - x) ** 2 + (ys[i] - y) ** 2;
      if (square < least && Math.sqrt(square) > apart) [index, least] = [i, square];
    }
    return { index, distance: Math.sqrt(least) };
  };

  const { index: start } = nearest(mean(xs), mean(ys)), x = xs[start], y = ys[start];
  const neighbour = nearest(x, y, 2 * tolerance);
  if (neighbour.distance === Infinity) return undefined;
  for (let reach = neighbour.index;;) {
    const next = nearest(2 * xs[reach] - x, 2 * ys[reach] - y);
    if (next.distance > neighbour.distance / 3) {
      return unit(add(scale(first, xs[reach] - x), scale(second, ys[reach] - y)));
    }
    reach = next.index;
  }
}

/** Each position's coordinate along an axis. */
export function along(positions: Float64Array, axis: Vector): Float64Array {
  const coordinates = new Float64Array(positions.length / 3);
  for (let i = 0; i < coordinates.length; i++) coordinates[i] = dot(vectorAt(positions, i), axis);
  return coordinates;
}

function mean(values: Float64Array): number {
  return total(values) / values.length;
}

/** The evenly spaced nodes on which the coordinates lie, if they do. */
function evenNodes(
  coordinates: Float64Array,
  tolerance: number,
): { count: number; step: number; middle: number; indices: Float64Array } | undefined {
  const sorted = Float64Array.from(new Set(coordinates)).sort(), gaps = sorted.subarray(1).map((x, i) => x - sorted[i]);
  const widest = gaps.reduce((a, b) => Math.max(a, b), 0), wide = gaps.filter((gap) => gap > widest / 4);
  const count = wide.length + 1, rough = (sorted.at(-1)! - sorted[0]) / wide.length;
  if (count < FEWEST_NODES) return undefined;

  // The straight line through the coordinates, by least squares.
  const indices = coordinates.map((x) => Math.round((x - sorted[0]) / rough));
  const meanIndex = mean(indices), centred = indices.map((index) => index - meanIndex);
  const step = inner(centred, coordinates) / inner(centred, centred);
  const first = mean(coordinates) - step * meanIndex;
  const even = coordinates.every((x, i) => Math.abs(x - first - step * indices[i]) <= Math.min(tolerance, step / 4));
  return even ? { count, step, middle: first + step * middle(count), indices } : undefined;
}
