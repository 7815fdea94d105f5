/** Rings that are read along θ̂ and φ̂ in even steps all the way round, whose sums over order are an FFT. */
import { DEGREE } from "../common/constants.ts";
import { fourierTransform } from "../pattern/fft.ts";
import type { Points } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { Harmonics } from "./degrees.ts";
import type { Ring } from "./taps.ts";

/** In degrees: so small an offset from an even step is rounding. */
const EXACT = 1e-7;

/** The points as such rings, if all of them are. */
export function circlesOf(points: Points): Ring[] | undefined {
  const { angles, zone } = points, radius = commonRadius(points, 1e-11);
  if (!angles || radius === undefined) return undefined;

  const byTheta = new Map<number, number[]>();
  for (let i = 0, ring: number[] = []; 2 * i < angles.length; i++) {
    if (i === 0 || angles[2 * i] !== angles[2 * i - 2]) ring = byTheta.getOrInsertComputed(angles[2 * i], () => []);
    ring.push(i);
  }

  const rings: Ring[] = [], transforms = new Map<number, ReturnType<typeof fourierTransform>>();
  for (const [theta, positions] of byTheta) {
    // The first φ may be repeated a turn later.
    const start = angles[2 * positions[0] + 1], seam = Math.abs(angles[2 * positions.at(-1)! + 1] - start) === 360;
    const count = positions.length - Number(seam), slots: number[] = [], sin = Math.sin(theta * DEGREE);
    for (const position of positions) {
      const steps = (start - angles[2 * position + 1]) * count / 360, whole = Math.round(steps);
      if (Math.abs(steps - whole) * 360 > EXACT * count || !isUpright(points, position, radius, sin)) return undefined;
      slots.push(4 * ((whole % count + count) % count));
    }

    const transform = transforms.getOrInsertComputed(count, fourierTransform);
    rings.push({
      radius: zone === "near" ? radius : undefined,
      cos: Math.cos(theta * DEGREE),
      sin,
      magnetic: false,
      radial: false,
      read(harmonics, readings): void {
        const cells = new Float64Array(4 * count);
        exchange(harmonics, cells, start, 1);
        transform(cells);
        for (let i = 0; i < slots.length; i++) {
          for (let part = 0; part < 4; part++) readings[4 * positions[i] + part] = cells[slots[i] + part];
        }
      },
      spread(harmonics, readings): void {
        const cells = new Float64Array(4 * count);
        for (let i = 0; i < slots.length; i++) {
          const slot = (cells.length - slots[i]) % cells.length;
          for (let part = 0; part < 4; part++) cells[slot + part] += readings[4 * positions[i] + part];
        }
        exchange(harmonics, transform(cells), start, -1);
      },
    });
  }
  return rings;
}

/** Whether a position's readings are still along θ̂ and φ̂, which a script may have changed. `sin` is that of θ. */
function isUpright({ positions, polarisations }: Points, i: number, radius: number, sin: number): boolean {
  const around = (positions[3 * i] * polarisations[6 * i + 4] - positions[3 * i + 1] * polarisations[6 * i + 3]) /
    radius;
  return Math.abs(around - sin) + Math.abs(polarisations[6 * i + 2] + sin) < EXACT;
}

/** Adds each harmonic, times exp(jm·start), to the cell of its order. With a `sign` of −1 it is the adjoint. */
function exchange(harmonics: Harmonics, cells: Float64Array, start: number, sign: 1 | -1): void {
  const order = (harmonics.length / 6 - 1) / 2, count = cells.length / 4;
  const source = sign > 0 ? harmonics : cells, target = sign > 0 ? cells : harmonics;
  for (let m = -order; m <= order; m++) {
    const harmonic = 6 * (m + order) + 2, cell = 4 * ((m % count + count) % count);
    const from = sign > 0 ? harmonic : cell, to = sign > 0 ? cell : harmonic;
    const cos = start ? Math.cos(m * start * DEGREE) : 1, sin = start && sign * Math.sin(m * start * DEGREE);
    for (let part = 0; part < 4; part += 2) {
      target[to + part] += cos * source[from + part] - sin * source[from + part + 1];
      target[to + part + 1] += sin * source[from + part] + cos * source[from + part + 1];
    }
  }
}
