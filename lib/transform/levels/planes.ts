/** The field of an aperture, as it is read on parallel planes. Each polarisation travels by its own plane waves. */
import { wavelength } from "../../common/constants.ts";
import { cross, dot, type Vector, vectorAt } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { faded } from "../plane/propagate.ts";
import { apertureOf, inFrame, type Placed } from "./aperture.ts";
import type { WaveModel } from "./model.ts";
import { type Axes, evenly, sheetOf, toNodes, toWaves } from "./sheets.ts";
import type { Surface } from "./surfaces.ts";

/** How one plane's readings are taken from its nodes. */
interface Taps {
  /** For each reading: its index in the whole scan, and its node. */
  readings: Uint32Array;
  places: Uint32Array;
  /** For each reading, the complex share of each channel. */
  shares: Float64Array;
}

export function planeModel(planes: Surface[], minimumRadius?: number): WaveModel {
  const lambda = wavelength(planes[0].field.frequency!), frame = planes.at(-1)!.lattice!.axes;
  const placed = planes.map((plane) => inFrame(plane, frame, lambda)), far = placed.at(-1)!;
  const aperture = apertureOf(placed[0], far, minimumRadius && minimumRadius / lambda),
    along = channelsOf(planes, frame[2]);

  // A wave fades out once it has moved sideways past every node, so that its images reach none.
  const margin = 2 * (1 + Math.sqrt(far.height - aperture.height));
  const reach = aperture.nodes.map((own, axis) =>
    Math.max(...placed.flatMap(({ nodes }) => Array.from(nodes[axis], (x) => Math.max(x - own[0], own.at(-1)! - x))))
  );
  const sines = reach.map((length) => evenly(0, 1, 1 / Math.ceil(2 * length + margin)).subarray(1));
  const source = sheetOf(aperture.nodes, sines),
    stages = placed.map((plane, i) => ({
      ...tapsOf(planes[i], plane, along),
      sheet: sheetOf(plane.nodes, sines),
      transfer: transferOver(plane.height - aperture.height, sines, reach, margin),
    }));

  const count = planes.reduce((sum, { readings }) => sum + readings.length, 0);
  const weights = new Float64Array(count), channels = new Uint8Array(count);
  for (const { field, readings, lattice } of planes) {
    readings.forEach((reading, i) => {
      const [first, second = 0] = sharesOf(vectorAt(field.polarisations, i), along).map(Math.abs);
      if (first + second > 0) weights[reading] = Math.sqrt(lattice!.steps[0] * lattice!.steps[1]) / lambda;
      channels[reading] = Number(second > first);
    });
  }

  const apply = async (coefficients: Matrix): Promise<Matrix> => {
    const waves = await toWaves(source, coefficients), result = Matrix.zeros(weights.length, coefficients.cols);
    for (const stage of stages) {
      exchange(stage, await toNodes(stage.sheet, carried(waves, stage.transfer, 1), along.length), result, 1);
    }
    return result;
  };
  const applyAdjoint = async (weighted: Matrix): Promise<Matrix> => {
    let sum: Matrix | undefined;
    for (const stage of stages) {
      const nodes = Matrix.zeros(stage.sheet[0].cols * stage.sheet[1].cols * along.length, weighted.cols);
      exchange(stage, nodes, weighted, -1);
      const waves = carried(await toWaves(stage.sheet, nodes), stage.transfer, -1);
      sum = sum?.add(waves) ?? waves;
    }
    return await toNodes(source, sum!, along.length);
  };

  return {
    weights,
    channels,
    polarisations: [along[0], cross(frame[2], along[0])],
    apply,
    applyAdjoint,
    pooled: (powers) => blurred(powers, aperture.nodes),
    guesses: (starts, random) => apply(aperture.guesses(starts, along.length, random)),
  };
}

/** The first polarisation in the plane, and the one across it if that is read too. */
function channelsOf(planes: Surface[], normal: Vector): Vector[] {
  const all = planes.flatMap(({ field }) => Array.from(field.positionOf, (_, i) => vectorAt(field.polarisations, i)));
  const first = all.find((along) => Math.abs(dot(along, normal)) < 0.1) ?? all[0], second = cross(normal, first);
  return all.some((along) => Math.abs(dot(along, second)) > 0.1) ? [first, second] : [first];
}

/** What a polarisation reads of each channel. One that is out of the plane is not used. */
function sharesOf(polarisation: Vector, along: Vector[]): number[] {
  const shares = along.map((channel) => dot(polarisation, channel));
  return Math.hypot(...shares) > 0.99 ? shares : shares.fill(0);
}

/** A point that is off its plane reads what a wave along the normal would bring it. */
function tapsOf({ field, readings }: Surface, { cellOf, offsets }: Placed, along: Vector[]): Taps {
  const shares = Array.from(field.positionOf).flatMap((position, i) => {
    const phase = -2 * Math.PI * offsets[position];
    return sharesOf(vectorAt(field.polarisations, i), along).flatMap((
      share,
    ) => [share * Math.cos(phase), share * Math.sin(phase)]);
  });
  return { readings, places: field.positionOf.map((position) => cellOf[position]), shares: Float64Array.from(shares) };
}

/** What a height does to each wave. */
function transferOver(height: number, sines: Axes, reach: number[], margin: number): Float64Array {
  return Float64Array.from([...sines[1]].flatMap((v) =>
    [...sines[0]].flatMap((u) => {
      const square = 1 - u * u - v * v, cosine = Math.sqrt(Math.abs(square)), path = 2 * Math.PI * height * cosine;
      const slant = height / (cosine || 1e-9);
      const size = faded(slant * u, reach[0], margin) * faded(slant * v, reach[1], margin);
      return square > 0 ? [size * Math.cos(path), -size * Math.sin(path)] : [size * Math.exp(-path), 0];
    })
  ));
}

/** The waves times the `transfer`, or with a `sign` of −1 its conjugate. */
function carried({ data, rows, cols }: Matrix, transfer: Float64Array, sign: 1 | -1): Matrix {
  const result = Matrix.zeros(rows, cols), to = result.data;
  for (let wave = 0, at = 0; wave < cols; wave++) {
    const re = transfer[2 * wave], im = sign * transfer[2 * wave + 1];
    for (let i = 0; i < rows; i++, at += 2) {
      to[at] = re * data[at] - im * data[at + 1];
      to[at + 1] = re * data[at + 1] + im * data[at];
    }
  }
  return result;
}

/** Adds to each reading what it takes of its node's channels, or with a `sign` of −1 does the adjoint. */
function exchange(
  { readings, places, shares }: Taps,
  nodes: Matrix,
  all: Matrix,
  sign: 1 | -1,
): void {
  const channels = shares.length / 2 / readings.length, cells = nodes.rows / channels;
  for (let j = 0; j < all.cols; j++) {
    const source = (sign > 0 ? nodes : all).column(j), target = (sign > 0 ? all : nodes).column(j);
    for (let i = 0, tap = 0; i < readings.length; i++) {
      for (let channel = 0; channel < channels; channel++, tap += 2) {
        const node = 2 * (channel * cells + places[i]), from = sign > 0 ? node : 2 * readings[i];
        const to = sign > 0 ? 2 * readings[i] : node, re = shares[tap], im = sign * shares[tap + 1];
        target[to] += re * source[from] - im * source[from + 1];
        target[to + 1] += re * source[from + 1] + im * source[from];
      }
    }
  }
}

/** Each node's power, spread over its neighbours in its own channel. */
function blurred(powers: Float64Array, [{ length: columns }, { length: rows }]: Axes): Float64Array {
  for (const [stride, count] of [[1, columns], [columns, rows]]) {
    const from = powers;
    powers = new Float64Array(from.length);
    for (let at = 0; at < from.length; at++) {
      const i = Math.floor(at / stride) % count;
      powers[at] = (from[at] + from[i > 0 ? at - stride : at] + from[i < count - 1 ? at + stride : at]) / 3;
    }
  }
  return powers;
}
