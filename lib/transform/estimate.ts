/** From draws of a transform's error to one figure, a verdict and advice. */
import { type Corrections, describeCorrections } from "../causes/list.ts";
import { wavenumber } from "../common/constants.ts";
import { add, cross, inner, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import { percentBeside } from "../common/wording.ts";
import { DEFAULT_TARGET, type ErrorEstimate } from "../fit/result.ts";
import { evenDirections } from "../pattern/directions.ts";
import { decibels, intensities, squareNorm } from "../pattern/directivity.ts";
import { smoothLength } from "../pattern/fft.ts";
import { directionAngles, type SphericalField, type SphericalPoints, sphericalPoints } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inCone, type Region } from "../pattern/region.ts";
import type { TransformOptions } from "./result.ts";

/** One cause of a transform's error. */
export interface ErrorCause {
  name: string;
  /** What to say if it is the greatest. */
  advice: string;
  /** Its mean square, in a unit that all causes share. It is infinite for what was not seen at all. */
  size: number;
}

/** Enough for the mean square of an error, which is spread more evenly than a beam. */
const ERROR_DIRECTIONS = 300;
const MOST_DIRECTIONS = 50_000;

/** What passes for the antenna's own field in one scan with no model. */
const BLIND_TO = "a strong echo, a slow drift, a wrong distance or an uncorrected probe";

/** The directions that are judged, for the mean square of an error: the region, else the valid cone, else all. */
export function judgedDirections(
  { valid, floor }: Radiator,
  { region }: TransformOptions,
  count = ERROR_DIRECTIONS,
): SphericalPoints {
  if (valid && !region) return about(valid.axis, evenDirections(count, { theta: [0, valid.halfAngle] }));
  const { theta: [top, bottom], phi }: Region = region ?? { theta: [0, 180] };
  const theta: Region["theta"] = floor ? [Math.min(top, 90), Math.min(bottom, 90)] : [top, bottom];

  // Spherical waves are summed a ring at a time, so the directions share a few values of θ.
  const step = (theta[1] - theta[0]) / Math.ceil(2 * Math.sqrt(count)) || 1;
  const { angles } = evenDirections(count, { theta, phi });
  const onRing = (angle: number): number => Math.min(180, theta[0] + step * Math.round((angle - theta[0]) / step));
  return sphericalPoints(angles.map((angle, at) => at % 2 ? angle : onRing(angle)));
}

/** The mean over draws and over positions of |value|², both polarisations together. */
export function meanIntensity(draws: Float64Array[]): number {
  const sum = draws.reduce((all, draw) => all + inner(draw, draw), 0);
  return 4 * sum / (draws.length * draws[0].length);
}

/** Judges a field by the mean |error|² over the judged directions. */
export async function judge(
  radiator: Radiator,
  errorIntensity: number,
  causes: ErrorCause[],
  options: TransformOptions,
): Promise<ErrorEstimate> {
  const { region, target = DEFAULT_TARGET } = options, { valid, unseen } = radiator;
  const { field, mean, peak } = await levelsOf(radiator, options);

  // What lies outside the valid cone is not known at all.
  const outside = valid && region ? shareOf(field, (theta, phi) => !inCone(valid, theta, phi)) : 0;
  const total = peak > 0 ? Math.min(1, Math.sqrt(errorIntensity / mean + outside)) : 1;
  const where = region
    ? " over the region"
    : valid
    ? ` within ${valid.halfAngle.toFixed(0)}° of the plane's normal`
    : "";
  const blind = `${valid ? "reflections between probe and antenna, " : ""}${BLIND_TO}`;
  const size = total < 1
    ? `about ${percentBeside(total, target)}, not counting ${blind}, which can pass for the antenna`
    : "as large as the field";
  const cause = causes.reduce((a, b) => b.size > a.size ? b : a).advice;
  const remedy = outside > 0 ? "The region reaches beyond the valid cone. Scan a wider plane, or a closer one." : cause;
  const enough = total <= target && !unseen?.detail;
  const stated = unseen?.statable && (!enough || region) ? ` ${unseen.statable}` : "";
  return {
    total,
    causes: errorIntensity < Infinity ? sharesOf(total, causes) : { gaps: total },
    strayLevelDb: peak > 0 ? decibels(total ** 2 * mean / peak) : 0,
    verdict: enough ? "enough" : "measure-more",
    advice: `The far field's error${where} is ${size}. ${
      enough ? `The scan is enough${region ? " there" : ""}.` : remedy
    }${stated}`,
  };
}

/** The field in the judged directions, with its mean and its greatest |F|² there. */
async function levelsOf(
  radiator: Radiator,
  options: TransformOptions,
): Promise<{ field: SphericalField; mean: number; peak: number }> {
  // A pattern of degree kr has about (kr)² lobes.
  const { valid, floor, ball, radius = 0, frequency = 0 } = radiator, whole = !valid && !floor && !options.region;
  const size = wavenumber(frequency) * (ball?.radius ?? radius);
  const count = Math.min(MOST_DIRECTIONS, ERROR_DIRECTIONS + Math.ceil(2 * size ** 2));
  const directions = whole
    ? sphereGrid(180 / smoothLength(Math.ceil(Math.sqrt(count / 2))))
    : judgedDirections(radiator, options, count);

  const field = await radiator.fieldAt(directions, { signal: options.signal });
  const mean = whole ? squareNorm(field) / (4 * Math.PI) : meanIntensity([field.values]);
  return { field, mean, peak: intensities(field).reduce((a, b) => Math.max(a, b)) };
}

/** Each cause's part of the total, such that their squares add up. */
function sharesOf(total: number, causes: ErrorCause[]): Record<string, number> {
  const seen = causes.filter(({ size }) => size > 0 && size < Infinity), shares: Record<string, number> = {};
  const sum = seen.reduce((all, { size }) => all + size, 0);
  for (const { name, size } of seen) shares[name] = Math.hypot(shares[name] ?? 0, total * Math.sqrt(size / sum));
  return shares;
}

/** The estimate, with advice that names what was removed. */
export function withCorrections(estimate: ErrorEstimate, corrections: Corrections): ErrorEstimate {
  const removed = describeCorrections(corrections).map(([, size]) => size).join("; ");
  return removed
    ? { ...estimate, advice: `${estimate.advice} These faults of the range were removed: ${removed}.` }
    : estimate;
}

function shareOf({ angles }: SphericalPoints, test: (theta: number, phi: number) => boolean): number {
  let count = 0;
  for (let at = 0; at < angles.length; at += 2) count += Number(test(angles[at], angles[at + 1]));
  return 2 * count / angles.length;
}

/** The same directions, with their θ counted from `axis`. */
function about(axis: Vector, { positions }: SphericalPoints): SphericalPoints {
  const first = unit(cross(Math.abs(axis[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], axis)), second = cross(axis, first);
  const angles = new Float64Array(2 * positions.length / 3);
  for (let i = 0; i < angles.length / 2; i++) {
    const [x, y, z] = vectorAt(positions, i);
    angles.set(directionAngles(add(add(scale(first, x), scale(second, y)), scale(axis, z))), 2 * i);
  }
  return sphericalPoints(angles);
}
