/** Fourier transforms between rows and columns of nodes and a fan of plane waves, an axis at a time. */
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";

/** For each of two axes, a list of coordinates in wavelengths, or of sines. */
export type Axes = Float64Array[];

/** For each axis, the unitary Fourier transform from a sheet's nodes to the waves. */
export type Sheet = Matrix[];

/** Coordinates in steps, from the `middle` to at least `half` each way. */
export function evenly(middle: number, half: number, step: number): Float64Array {
  const count = Math.ceil(half / step - 1e-6);
  return new Float64Array(2 * count + 1).map((_, i) => middle + step * (i - count));
}

export function sheetOf(nodes: Axes, sines: Axes): Sheet {
  return nodes.map((own, axis) => {
    const matrix = Matrix.zeros(sines[axis].length, own.length);
    const size = Math.sqrt(Math.abs((own[1] - own[0]) * (sines[axis][1] - sines[axis][0])));
    own.forEach((x, j) =>
      sines[axis].forEach((u, i) =>
        matrix.set(i, j, size * Math.cos(2 * Math.PI * u * x), size * Math.sin(2 * Math.PI * u * x))
      )
    );
    return matrix;
  });
}

/** Fields that follow one another, as a row for each and a column for each wave. */
export async function toWaves([across, down]: Sheet, { data }: Matrix): Promise<Matrix> {
  for (const axis of [across, down]) {
    const nodes = new Matrix(axis.cols, data.length / 2 / axis.cols, data);
    ({ data } = await multiply(nodes, axis, { left: "T", right: "T" }));
  }
  return new Matrix(data.length / 2 / (across.rows * down.rows), across.rows * down.rows, data);
}

/** The adjoint, with so many `channels` to a column. */
export async function toNodes([across, down]: Sheet, { data, rows }: Matrix, channels: number): Promise<Matrix> {
  for (const axis of [down, across]) {
    const waves = new Matrix(data.length / 2 / axis.rows, axis.rows, data);
    ({ data } = await multiply(axis, waves, { left: "C", right: "T" }));
  }
  return new Matrix(channels * across.cols * down.cols, rows / channels, data);
}
