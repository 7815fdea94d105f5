/** What the slope of the phase over a band says of a near field's time convention. */
import { wavenumber } from "../common/constants.ts";
import { sameNumbers } from "../common/remember.ts";
import { type Complex, times } from "../common/vector.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import { pathPhases } from "../room/traces.ts";
import type { Evidence } from "./plane/flow.ts";
import { ROUNDNESS } from "./result.ts";

/** The readings at one frequency times the conjugates of those at the one before. */
interface Step {
  /** Between the two wavenumbers, in rad/m. */
  width: number;
  /** The sum of the products, and the sum of their sizes. */
  sum: Complex;
  size: number;
  /** The size of the sum once each product's path from the origin is taken out, as it is and conjugated. */
  sound: number;
  conjugated: number;
}

/** The paths explain the differences between the points if they leave this share of them. */
const EXPLAINED = 0.25;

/** A path that is within this share of the scan's radius is the radius, and the antenna's own delay. */
const ABOUT_RADIUS = 0.2;

/** In metres of free space: the longest path of a range's cables, and one that is nothing unusual. */
const CABLES = { longest: 150, usual: 10 };

/** A coincidence that a cable of any length would give this seldom is worth asking about. */
const SMALL_CHANCE = 0.05;

/** So are readings that need a cable this many times as long as their conjugates do. */
const LONGER = 7;

/**
 * A wave that has come a path L has the phase −kL. Where the points are at different distances, the differences of
 * their paths tell the sign, whatever the cables add. On a sphere there is only the whole path, which must be positive.
 *
 * @param band One port's readings at each frequency.
 */
export function evidenceOfDelay(band: Field[]): Evidence | undefined {
  const rising = band.toSorted((a, b) => a.frequency! - b.frequency!), [first] = rising;
  const steps = rising.slice(1).flatMap((field, i) => stepBetween(rising[i], field) ?? []);
  if (steps.length === 0) return undefined;

  const radius = commonRadius(first, ROUNDNESS);
  return radius === undefined ? byDifferences(steps) : byWholePath(steps, radius);
}

function stepBetween(lower: Field, upper: Field): Step | undefined {
  const width = wavenumber(upper.frequency!) - wavenumber(lower.frequency!);
  const keys = ["positions", "positionOf", "polarisations"] as const;
  if (!(width > 0) || !keys.every((key) => sameNumbers(lower[key], upper[key], 1e-12))) return undefined;

  const sums = sumsOfProducts(lower.values, upper.values, pathPhases(lower, width)), size = sums[6];
  const [sound, conjugated] = [2, 4].map((at) => Math.hypot(sums[at], sums[at + 1]));
  return size > 0 ? { width, sum: [sums[0], sums[1]], size, sound, conjugated } : undefined;
}

/** Σ a*·b, the same times the `paths` and times their conjugates, and Σ|a*·b|. */
function sumsOfProducts(a: Float64Array, b: Float64Array, paths: Float64Array): Float64Array {
  const sums = new Float64Array(7);
  for (let at = 0; at < a.length; at += 2) {
    const re = a[at] * b[at] + a[at + 1] * b[at + 1], im = a[at] * b[at + 1] - a[at + 1] * b[at];
    const cos = paths[at], sin = paths[at + 1];
    sums[6] += Math.sqrt(re * re + im * im);
    sums[0] += re;
    sums[1] += im;
    sums[2] += re * cos - im * sin;
    sums[3] += im * cos + re * sin;
    sums[4] += re * cos + im * sin;
    sums[5] += im * cos - re * sin;
  }
  return sums;
}

/** Each hypothesis is scored by the share of the products that it leaves out of phase. */
function byDifferences(steps: Step[]): Evidence | undefined {
  const left = (inPhase: (step: Step) => number): number =>
    steps.reduce((all, step) => all + 1 - inPhase(step) / step.size, 0) / steps.length + 1e-9;
  const plain = left(({ sum }) => Math.hypot(...sum));
  const sound = left((step) => step.sound), conjugated = left((step) => step.conjugated);

  if (sound < conjugated) return sound < plain ? "sound" : undefined;
  if (conjugated < EXPLAINED * plain) return "conjugated";
  return conjugated < plain && conjugated < sound / 2 ? "doubtful" : undefined;
}

/**
 * Steps of Δk tell the path only to a multiple of 2π/Δk, so a long enough cable explains a negative one, and so does
 * a calibration that took out too much. Only a path of minus the radius, or a short negative one, is suspect.
 */
function byWholePath(steps: Step[], radius: number): Evidence | undefined {
  const finest = steps.reduce((a, b) => b.width < a.width ? b : a), repeat = 2 * Math.PI / finest.width;
  const path = commonPath(steps, -Math.atan2(finest.sum[1], finest.sum[0]) / finest.width);
  if (path === undefined) return undefined;

  const apart = (other: number): number => Math.abs(path - other - repeat * Math.round((path - other) / repeat));
  const miss = Math.max(apart(-radius), radius / 50), chance = 2 * miss / repeat;
  if (apart(radius) < Math.min(3 * miss, ABOUT_RADIUS * radius) || apart(0) < Math.min(miss, radius)) return undefined;

  const cable = repeat + path;
  if (miss < ABOUT_RADIUS * radius && chance < SMALL_CHANCE) return cable > CABLES.longest ? "conjugated" : "doubtful";
  const unusual = cable > Math.min(CABLES.longest, Math.max(CABLES.usual, -LONGER * path));
  return path < -radius && unusual ? "doubtful" : undefined;
}

/** The path near a guess that gives the phase of every step, if three frequencies or more agree on one. */
function commonPath(steps: Step[], guess: number): number | undefined {
  const misses = steps.map(({ width, sum }) => {
    const [re, im] = times(sum, [Math.cos(width * guess), Math.sin(width * guess)]);
    return Math.atan2(im, re);
  });
  const change = -misses.reduce((a, b) => a + b) / steps.reduce((span, { width }) => span + width, 0);
  const scatter = Math.hypot(...misses.map((miss, i) => miss + change * steps[i].width)) / Math.sqrt(steps.length);
  return steps.length > 1 && scatter < 0.5 ? guess + change : undefined;
}
