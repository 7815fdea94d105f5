/** Rings that are read along θ̂ and φ̂ in even steps all the way round, whose sums over order are an FFT. */
import { DEGREE } from "../common/constants.ts";
import { remembering } from "../common/remember.ts";
import { type FourierTransform, fourierTransform } from "../pattern/fft.ts";
import type { Points } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { Harmonics } from "./degrees.ts";
import type { Ring } from "./taps.ts";

/** In degrees: so small an offset from an even step is rounding. */
const EXACT = 1e-7;

/** The positions of one θ. */
interface Circle {
  cos: number;
  sin: number;
  /** The first φ, in degrees. */
  start: number;
  positions: Int32Array;
  /** Where each of them stands among the `cells`, which the transform works in. */
  slots: Int32Array;
  cells: Float64Array;
  transform: FourierTransform;
}

/** The points as such rings, if all of them are. */
export function circlesOf(points: Points): Ring[] | undefined {
  const { positions, polarisations } = points;
  const circles = points.angles && circlesAt(points.angles), radius = circles && commonRadius(points, 1e-11);
  if (radius === undefined || !circles?.every((circle) => isUpright(positions, polarisations, circle, radius))) {
    return undefined;
  }

  return circles.map((circle) => ({
    radius: points.zone === "near" ? radius : undefined,
    cos: circle.cos,
    sin: circle.sin,
    magnetic: false,
    radial: false,
    read: (harmonics, readings) => read(circle, harmonics, readings),
    spread: (harmonics, readings) => spread(circle, harmonics, readings),
  }));
}

const circlesAt = remembering((angles): Circle[] | undefined => {
  const circles: Circle[] = [], shared = new Map<number, Pick<Circle, "cells" | "transform">>();
  for (const [theta, members] of positionsByTheta(angles)) {
    // The first φ may be repeated a turn later.
    const positions = new Int32Array(members), start = angles[2 * members[0] + 1];
    const count = members.length - Number(Math.abs(angles[2 * members.at(-1)! + 1] - start) === 360);
    const slots = slotsOf(angles, positions, count);
    if (!slots) return undefined;

    const { cells, transform } = shared.getOrInsertComputed(
      count,
      () => ({ cells: new Float64Array(4 * count), transform: fourierTransform(count) }),
    );
    const cos = Math.cos(theta * DEGREE), sin = Math.sin(theta * DEGREE);
    circles.push({ cos, sin, start, positions, slots, cells, transform });
  }
  return circles;
});

function positionsByTheta(angles: Float64Array): Map<number, number[]> {
  const byTheta = new Map<number, number[]>();
  for (let i = 0, ring: number[] = []; 2 * i < angles.length; i++) {
    if (i === 0 || angles[2 * i] !== angles[2 * i - 2]) ring = byTheta.getOrInsert(angles[2 * i], []);
    ring.push(i);
  }
  return byTheta;
}

/** Nothing unless the positions are on `count` even steps from the first. */
function slotsOf(angles: Float64Array, positions: Int32Array, count: number): Int32Array | undefined {
  const slots = new Int32Array(positions.length), start = angles[2 * positions[0] + 1];
  for (let i = 0; i < slots.length; i++) {
    const steps = (start - angles[2 * positions[i] + 1]) * count / 360, whole = Math.round(steps);
    if (Math.abs(steps - whole) * 360 > EXACT * count) return undefined;
    slots[i] = 4 * (whole - count * Math.floor(whole / count));
  }
  return slots;
}

/** Whether a circle's readings are still along θ̂ and φ̂, which a script may have changed. */
function isUpright(
  xyz: Float64Array,
  polarisations: Float64Array,
  { positions, sin }: Circle,
  radius: number,
): boolean {
  for (let member = 0; member < positions.length; member++) {
    const i = positions[member];
    const around = (xyz[3 * i] * polarisations[6 * i + 4] - xyz[3 * i + 1] * polarisations[6 * i + 3]) / radius;
    if (!(Math.abs(around - sin) + Math.abs(polarisations[6 * i + 2] + sin) < EXACT)) return false;
  }
  return true;
}

function read(
  { start, positions, slots, cells, transform }: Circle,
  harmonics: Harmonics,
  readings: Float64Array,
): void {
  exchange(harmonics, cells.fill(0), start, 1);
  transform(cells);
  for (let i = 0; i < slots.length; i++) {
    for (let part = 0; part < 4; part++) readings[4 * positions[i] + part] = cells[slots[i] + part];
  }
}

function spread(
  { start, positions, slots, cells, transform }: Circle,
  harmonics: Harmonics,
  readings: Float64Array,
): void {
  cells.fill(0);
  for (let i = 0; i < slots.length; i++) {
    const slot = (cells.length - slots[i]) % cells.length;
    for (let part = 0; part < 4; part++) cells[slot + part] += readings[4 * positions[i] + part];
  }
  exchange(harmonics, transform(cells), start, -1);
}

/** Adds each harmonic, times exp(jm·start), to the cell of its order. With a `sign` of −1 it is the adjoint. */
function exchange(harmonics: Harmonics, cells: Float64Array, start: number, sign: 1 | -1): void {
  const order = harmonics.length / 12 | 0, count = cells.length >> 2;
  const source = sign > 0 ? harmonics : cells, target = sign > 0 ? cells : harmonics;
  for (let m = -order; m <= order; m++) {
    const harmonic = 6 * (m + order) + 2, cell = 4 * ((m + count * order) % count);
    const from = sign > 0 ? harmonic : cell, to = sign > 0 ? cell : harmonic;
    const cos = start ? Math.cos(m * start * DEGREE) : 1, sin = start && sign * Math.sin(m * start * DEGREE);
    for (let part = 0; part < 4; part += 2) {
      target[to + part] += cos * source[from + part] - sin * source[from + part + 1];
      target[to + part + 1] += sin * source[from + part] + cos * source[from + part + 1];
    }
  }
}
