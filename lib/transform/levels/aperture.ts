/** Where a scan's planes and its antenna's aperture lie, along the axes that all share. Lengths are in wavelengths. */
import { InputError } from "../../common/errors.ts";
import type { Random } from "../../common/random.ts";
import { dot, type Vector } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { intensities } from "../../pattern/directivity.ts";
import { along, type Lattice, nodeCoordinate } from "../plane/lattice.ts";
import { type Axes, evenly } from "./sheets.ts";
import type { Surface } from "./surfaces.ts";

/** One plane of the scan. */
export interface Placed {
  nodes: Axes;
  height: number;
  /** For each position: its node, and how far it lies off the plane. */
  cellOf: Uint32Array;
  offsets: Float64Array;
  /** The mean and the standard deviation of the power along each axis. */
  middle: number[];
  width: number[];
}

/** Sources half a wavelength apart, on the origin's plane. */
export interface Aperture {
  nodes: Axes;
  height: number;
  /** The field of simple antennas there, a column for each, with one of so many `channels` after another. */
  guesses(count: number, channels: number, random: Random): Matrix;
}

export function inFrame({ field, lattice }: Surface, frame: Lattice["axes"], lambda: number): Placed {
  const { axes, counts, cellOf } = lattice!, swapped = Math.abs(dot(axes[0], frame[0])) < 0.5;
  const nodes = [0, 1].map((axis) => {
    const own = axis ^ Number(swapped), cosine = dot(axes[own], frame[axis]);
    if (Math.abs(cosine) < 1 - 1e-4) {
      throw new InputError("The rows of one plane are turned against those of another.", {
        file: field.file,
        remedy: "Scan every plane along the same two axes.",
      });
    }
    return new Float64Array(counts[own]).map((_, i) => Math.sign(cosine) * nodeCoordinate(lattice!, own, i) / lambda);
  });

  const placesOn = (axis: Vector): Float64Array => along(field.positions, axis).map((x) => x / lambda);
  const heights = placesOn(frame[2]), height = heights.reduce((a, b) => a + b) / heights.length;
  // Noise far from the beam would widen it and draw its middle towards the scan's.
  const levels = intensities(field), floor = levels.reduce((a, b) => Math.max(a, b)) / 100;
  const powers = levels.map((level) => Math.max(0, level - floor)), total = powers.reduce((a, b) => a + b);
  const mean = (values: Float64Array): number => values.reduce((sum, x, i) => sum + x * powers[i], 0) / total;
  const middle = [0, 1].map((axis) => mean(placesOn(frame[axis])));
  return {
    nodes,
    height,
    cellOf: swapped ? cellOf.map((cell) => cell % counts[0] * counts[1] + Math.floor(cell / counts[0])) : cellOf,
    offsets: heights.map((own) => own - height),
    middle,
    width: middle.map((own, axis) => Math.sqrt(mean(placesOn(frame[axis]).map((x) => (x - own) ** 2)))),
  };
}

/**
 * It is as wide as the nearest plane, about the point where the line through the middles of the planes' power meets it;
 * or else it holds a `radius` about the origin.
 */
export function apertureOf(near: Placed, far: Placed, radius?: number): Aperture {
  const height = Math.min(0, near.height - 0.5), rise = far.height - near.height;
  const slopes = [0, 1].map((axis) => rise && (far.middle[axis] - near.middle[axis]) / rise);
  const middle = slopes.map((slope, axis) => near.middle[axis] - slope * (near.height - height));
  const nodes = near.nodes.map((own, axis) => {
    const half = Math.abs(own.at(-1)! - own[0]) / 2,
      centre = (own.at(-1)! + own[0]) / 2 + middle[axis] - near.middle[axis];
    return radius ? evenly(0, Math.min(radius + 1, 2 * half), 0.5) : evenly(centre, half, 0.5);
  });

  // They aim along that line, and differ in size, in focus, and in being Gaussian or nearly flat.
  const guesses = (count: number, channels: number, random: Random): Matrix => {
    const columns = nodes[0].length, cells = columns * nodes[1].length, secant = Math.hypot(1, ...slopes);
    const fields = Matrix.zeros(cells * channels, count);
    for (let j = 0; j < count; j++) {
      const widths = near.width.map((width) => 0.3 + 2.5 * width * (j + 0.5) / count), order = j % 4 < 2 ? 2 : 8;
      const curvature = j % 2 ? 0 : random.normal() / (2 * (near.height - height) + 4 * near.width[0]);
      const turns = Array.from({ length: channels }, random.uniform);
      for (let at = 0; at < fields.rows; at++) {
        const x = nodes[0][at % columns] - middle[0], y = nodes[1][Math.floor(at % cells / columns)] - middle[1];
        const level = Math.exp(-((x / widths[0]) ** order) - (y / widths[1]) ** order);
        const path = (slopes[0] * x + slopes[1] * y) / secant + curvature * (x * x + y * y) / 2;
        const phase = 2 * Math.PI * (turns[Math.floor(at / cells)] - path);
        fields.set(at, j, level * Math.cos(phase), level * Math.sin(phase));
      }
    }
    return fields;
  };
  return { nodes, height, guesses };
}
