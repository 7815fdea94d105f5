/**
 * Sommerfeld's integrals: the field that a flat ground reflects from one dipole to another, as a sum of plane waves.
 * Lengths are in radians. The two are ρ apart along x, and their heights add up to Z.
 */
import { exponential, magnitude, minus, ONE, squareRoot } from "../../common/complex.ts";
import { type Complex, times } from "../../common/vector.ts";
import type { Reflection } from "./fresnel.ts";

/** One plane wave of the sum, over all bearings. */
export interface Wave {
  /** The cosine and the sine of its angle from the vertical. */
  q: Complex;
  kappa: number;
  /** Its share of the integral, with exp(−jqZ). */
  weight: Complex;
  /** J₀ and J₁ of κρ, and J₁/κρ. */
  bessel: [number, number, number];
}

/** Gauss and Legendre's rule of six points on (0, 1): each node and its weight. */
const RULE = [
  [0.2386191860831969, 0.467913934572691],
  [0.6612093864662645, 0.3607615730481386],
  [0.9324695142031521, 0.1713244923791704],
].flatMap(([node, weight]) => [[(1 - node) / 2, weight / 2], [(1 + node) / 2, weight / 2]]);

/** The phase across one panel of that rule. */
const PANEL = 6;

/** In nepers: a wave that has decayed so far is left out. */
const DECAYED = 18;

/** In radians of κρ: half the length over which the evanescent waves are faded out. */
const FADE = 50;

/** Beyond this distance R, only waves near the specular angle count. They are faded out `ZONE`/√R from it. */
const FAR = 200, ZONE = 8;

/**
 * The waves that stand for −1/4π·∫exp(−jqZ)·κ·dκ/q over a ground of that refractive `index`. The path is the real axis
 * of κ: in the angle where waves propagate, and in their decay α where they do not, so 1/q is gone from both.
 */
export function wavesFor(rho: number, height: number, index: Complex): Wave[] {
  const waves: Wave[] = [];
  const add = (q: Complex, kappa: number, measure: Complex): void => {
    const weight = times(measure, exponential([q[1] * height, -q[0] * height]));
    const [j0, j1] = bessel(kappa * rho);
    waves.push({ q, kappa, weight, bessel: [j0, j1, rho ? j1 / (kappa * rho) : 0.5] });
  };

  // A pole lies 1/|index| from grazing, and the wave along the ground's own side is a branch point.
  const branch = squareRoot(minus(times(index, index), ONE)), longest = PANEL / (Math.abs(rho) + height);
  const grazing: Complex = [0, Math.max(1e-5, Math.min(1 / magnitude(index), magnitude(branch)) / 2)];

  // Away from those and from the specular angle the integrand only swings about zero, so it is faded out.
  const distance = Math.hypot(rho, height), specular = Math.atan2(height, Math.abs(rho));
  const zone = ZONE / Math.sqrt(distance), isFar = distance > FAR;
  const isLow = !isFar || specular < 2 * zone, isHigh = !isFar || specular > Math.PI / 2 - 2 * zone;
  const [from, to] = [isLow ? 0 : specular - 2 * zone, isHigh ? Math.PI / 2 : specular + 2 * zone];
  for (const [angle, width] of nodesBetween(from, to, longest, [grazing])) {
    const kept = (angle < specular ? isLow : isHigh) ? 1 : faded(Math.abs(angle - specular) / zone - 1);
    add([Math.sin(angle), 0], Math.cos(angle), [-kept * width * Math.cos(angle) / (4 * Math.PI), 0]);
  }
  if (!isLow) return waves;

  const fade = isFar ? zone : FADE / Math.abs(rho);
  const start = isFar ? 0 : 1 + (Math.abs(branch[1] * rho) > DECAYED ? 0 : magnitude(branch));
  for (
    const [alpha, width] of nodesBetween(0, Math.min(DECAYED / height, start + 2 * fade), longest, [grazing, branch])
  ) {
    add([0, -alpha], Math.hypot(1, alpha), [0, -faded((alpha - start) / fade - 1) * width / (4 * Math.PI)]);
  }
  return waves;
}

/** A logistic curve that falls from 1 at −1 to 0 at 1. */
function faded(x: number): number {
  return 1 / (1 + Math.exp(13 * x));
}

/** Nodes and weights, on panels that shorten towards each singular point. */
function* nodesBetween(from: number, to: number, longest: number, singular: Complex[]): Generator<[number, number]> {
  for (let start = from; start < to;) {
    const nearest = Math.min(...singular.map(([re, im]) => Math.hypot(re - start, im)));
    const length = Math.min(longest, to - start, Math.max(nearest / 2, 1e-4 * start, 1e-6));
    for (const [node, weight] of RULE) yield [start + node * length, weight * length];
    start += length;
  }
}

/**
 * The reaction over k² of a test with a source, as four complex numbers. For two of one kind they are the parts xx, yy,
 * zz and xz, and zx is −xz. For two of unlike kinds they are xy, yx, yz and zy. `reflections` are the test's.
 */
export function reflected(waves: Wave[], reflections: Reflection[], isAlike: boolean): Float64Array {
  const sums = new Float64Array(8);
  const add = (part: number, [re, im]: Complex, factor: number): void => {
    sums[2 * part] += re * factor;
    sums[2 * part + 1] += im * factor;
  };

  waves.forEach(({ q, kappa, weight, bessel: [j0, j1, sines] }, i) => {
    const across = times(reflections[i][0], weight), within = times(reflections[i][1], weight);
    const cosines = j0 - sines, withinQ = times(within, q);
    if (isAlike) {
      const withinQQ = times(withinQ, q);
      add(0, across, sines);
      add(0, withinQQ, -cosines);
      add(1, across, cosines);
      add(1, withinQQ, -sines);
      add(2, within, kappa * kappa * j0);
      add(3, times(withinQ, [0, 1]), kappa * j1);
      return;
    }

    const acrossQ = times(across, q);
    add(0, acrossQ, -sines);
    add(0, withinQ, cosines);
    add(1, acrossQ, cosines);
    add(1, withinQ, -sines);
    add(2, times(across, [0, -1]), kappa * j1);
    add(3, times(within, [0, 1]), kappa * j1);
  });
  return sums;
}

/** J₀ and J₁ to 1e-10: by their power series, and from 13 on by Hankel's expansion. */
function bessel(signed: number): [number, number] {
  const x = Math.abs(signed);
  const of = (order: number): number => {
    if (x < 13) {
      let sum = 0;
      for (let m = 1, term = (x / 2) ** order; Math.abs(term) > 1e-14; m++) {
        sum += term;
        term *= -x * x / (4 * m * (m + order));
      }
      return sum;
    }

    let re = 0, im = 0;
    for (let m = 1, a = 1, b = 0; m < 26 && Math.abs(a + b) > 1e-11; m++) {
      re += a;
      im += b;
      const ratio = (4 * order - (2 * m - 1) ** 2) / (8 * m * x);
      [a, b] = [-b * ratio, a * ratio];
    }
    const phase = x - (2 * order + 1) * Math.PI / 4;
    return Math.sqrt(2 / (Math.PI * x)) * (re * Math.cos(phase) - im * Math.sin(phase));
  };
  return [of(0), Math.sign(signed) * of(1)];
}
