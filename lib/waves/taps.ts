/** Readings as sums of field components on rings about the z axis. */
import { ETA } from "../common/constants.ts";
import { add, type Complex, type Vector, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import { fromProbeFrame } from "../pattern/probe_frame.ts";
import { circlesOf } from "./circles.ts";
import type { Harmonics } from "./degrees.ts";

/** Places that share a radius, a θ and a kind of field, and therefore the sums over degree. */
export interface Ring {
  /** In metres; absent in the far field. */
  radius?: number;
  /** Of θ. */
  cos: number;
  sin: number;
  magnetic: boolean;
  /** Whether the radial component is read. */
  radial: boolean;
  /** Adds its share to the readings. */
  read(harmonics: Harmonics, readings: Float64Array): void;
  /** The adjoint, added to the harmonics. */
  spread(harmonics: Harmonics, readings: Float64Array): void;
}

/**
 * A tap is one term of a reading: a weight times a component of E, or of ηH, at one φ. It has this many numbers: the
 * reading's index; cos φ and sin φ; the component's direction along r̂, θ̂ and φ̂; and the complex weight.
 */
const TAP = 8;

/** The radii and angles of one ring agree to this many parts. */
const RESOLUTION = 1e11;

/** The taps of a probe's dipoles at each reading. Without a probe, a reading is E along its polarisation. */
export function gatherRings(points: Points, probe?: readonly Dipole[]): Ring[] {
  const circles = probe ? undefined : circlesOf(points);
  if (circles) return circles;

  type Tapped = { radius?: number; theta: number; magnetic: boolean; taps: number[] };
  const rings = new Map<string | number, Tapped>(), near = points.zone === "near";
  let last: Tapped | undefined;

  const ringAt = (theta: number, radius: number | undefined, magnetic: boolean): Tapped => {
    const apart = Math.abs(theta - (last?.theta ?? NaN)) + Math.abs((radius ?? 1) / (last?.radius ?? 1) - 1);
    if (apart < 1 / RESOLUTION && last!.magnetic === magnetic) return last!;
    const row = (magnetic ? -1 : 1) * (1 + Math.round(RESOLUTION * theta));
    const key = radius ? `${row} ${Math.round(RESOLUTION * Math.log(radius))}` : row;
    if (!rings.has(key)) rings.set(key, { radius, theta, magnetic, taps: [] });
    return last = rings.get(key)!;
  };
  const addTap = (reading: number, [x, y, z]: Vector, u: Vector, weight: Complex, magnetic: boolean): void => {
    const axial = Math.sqrt(x * x + y * y), radius = Math.sqrt(axial * axial + z * z);
    const cos = axial ? x / axial : 1, sin = axial ? y / axial : 0;
    const outward = cos * u[0] + sin * u[1];
    const alongR = (axial * outward + z * u[2]) / radius;
    const alongTheta = (z * outward - axial * u[2]) / radius;
    const { taps } = ringAt(Math.atan2(axial, z), near ? radius : undefined, magnetic);
    taps.push(reading, cos, sin, alongR, alongTheta, cos * u[1] - sin * u[0], weight[0], weight[1]);
  };

  points.positionOf.forEach((index, reading) => {
    const position = vectorAt(points.positions, index);
    if (!probe) return addTap(reading, position, vectorAt(points.polarisations, reading), [1, 0], false);
    const turn = fromProbeFrame(points, reading);
    for (const { kind, position: offset, direction, amplitude: [re, im] } of probe) {
      const weight: Complex = kind === "magnetic" ? [-re / ETA, -im / ETA] : [re, im];
      addTap(reading, add(position, turn(offset)), turn(direction), weight, kind === "magnetic");
    }
  });
  return Array.from(rings.values(), ({ radius, theta, magnetic, taps }): Ring => {
    const radial = near && taps.some((value, at) => at % TAP === 3 && Math.abs(value) > 1 / RESOLUTION);
    return {
      radius,
      cos: Math.cos(theta),
      sin: Math.sin(theta),
      magnetic,
      radial,
      read: (harmonics, readings) => sumOrders(harmonics, taps, radial, readings),
      spread: (harmonics, readings) => spreadOrders(harmonics, taps, readings),
    };
  });
}

/** E along r̂, θ̂ and φ̂ at one place. */
const atPlace = new Float64Array(6);

/** Adds each tap's term, weight·Σ exp(jmφ)·(harmonic m · direction), to its reading. Taps at one φ share the sum. */
function sumOrders(h: Harmonics, taps: number[], radial: boolean, readings: Float64Array): void {
  const e = atPlace;
  e[0] = e[1] = 0;
  for (let tap = 0; tap < taps.length; tap += TAP) {
    if (tap === 0 || taps[tap + 1] !== taps[tap + (1 - TAP)] || taps[tap + 2] !== taps[tap + (2 - TAP)]) {
      for (let first = radial ? 0 : 2; first <= 2; first += 2) sumPair(h, first, taps[tap + 1], taps[tap + 2]);
    }

    const r = taps[tap + 3], t = taps[tap + 4], p = taps[tap + 5];
    const re = r * e[0] + t * e[2] + p * e[4], im = r * e[1] + t * e[3] + p * e[5];
    readings[2 * taps[tap]] += taps[tap + 6] * re - taps[tap + 7] * im;
    readings[2 * taps[tap] + 1] += taps[tap + 6] * im + taps[tap + 7] * re;
  }
}

/** Sets two components of `atPlace`, from its number `first` on. */
function sumPair(h: Harmonics, first: number, cos: number, sin: number): void {
  const middle = (h.length - 6 >> 1) + first;
  let a = h[middle], b = h[middle + 1], c = h[middle + 2], d = h[middle + 3];
  for (let up = middle + 6, down = middle - 6, re = cos, im = sin; down >= 0; up += 6, down -= 6) {
    a += re * (h[up] + h[down]) - im * (h[up + 1] - h[down + 1]);
    b += re * (h[up + 1] + h[down + 1]) + im * (h[up] - h[down]);
    c += re * (h[up + 2] + h[down + 2]) - im * (h[up + 3] - h[down + 3]);
    d += re * (h[up + 3] + h[down + 3]) + im * (h[up + 2] - h[down + 2]);
    const next = re * cos - im * sin;
    im = re * sin + im * cos;
    re = next;
  }
  atPlace[first] = a;
  atPlace[first + 1] = b;
  atPlace[first + 2] = c;
  atPlace[first + 3] = d;
}

/** The adjoint of `sumOrders`, added to the harmonics. */
function spreadOrders(h: Harmonics, taps: number[], readings: Float64Array): void {
  const middle = (h.length - 6) / 2;
  for (let tap = 0; tap < taps.length; tap += TAP) {
    const valueRe = readings[2 * taps[tap]], valueIm = readings[2 * taps[tap] + 1];
    const cos = taps[tap + 1], r = taps[tap + 3], t = taps[tap + 4], p = taps[tap + 5];
    for (let side = -1; side <= 1; side += 2) {
      const sin = -side * taps[tap + 2];
      let re = taps[tap + 6] * valueRe + taps[tap + 7] * valueIm;
      let im = taps[tap + 6] * valueIm - taps[tap + 7] * valueRe;
      for (let at = middle; at >= 0 && at < h.length; at += 6 * side) {
        if (side > 0 || at < middle) {
          h[at] += r * re;
          h[at + 1] += r * im;
          h[at + 2] += t * re;
          h[at + 3] += t * im;
          h[at + 4] += p * re;
          h[at + 5] += p * im;
        }
        const next = re * cos - im * sin;
        im = re * sin + im * cos;
        re = next;
      }
    }
  }
}
