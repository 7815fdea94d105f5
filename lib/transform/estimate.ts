/** From draws of a transform's error to one figure, a verdict and advice. */
import { DEGREE, wavenumber } from "../common/constants.ts";
import { add, cross, scale, unit, type Vector } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import { DEFAULT_TARGET } from "../fit/reconstruct.ts";
import type { ErrorEstimate } from "../fit/result.ts";
import { decibels, intensities } from "../pattern/directivity.ts";
import { directionAngles, sphericalFrame, type SphericalPoints, sphericalPoints } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inCone, phiSpan, type Region } from "../pattern/region.ts";
import type { TransformOptions } from "./result.ts";

/** Draws of the error. They give a standard deviation to about a fifth. */
export const DRAWS = 12;

/** Enough for the mean square of an error, which is spread more evenly than a beam. */
const ERROR_DIRECTIONS = 300;
const MOST_DIRECTIONS = 50_000;

const GOLDEN_TURN = (3 - Math.sqrt(5)) / 2;

/** The directions that are judged, for the mean square of an error: the region, else the valid cone, else all. */
export function judgedDirections(
  { valid }: Radiator,
  { region }: TransformOptions,
  count = ERROR_DIRECTIONS,
): SphericalPoints {
  if (region || !valid) return spiral(count, region ?? { theta: [0, 180] }, [0, 0, 1]);
  return spiral(count, { theta: [0, valid.halfAngle] }, valid.axis);
}

/** The mean over draws and over positions of |value|², both polarisations together. */
export function meanIntensity(draws: Float64Array[]): number {
  const sum = draws.reduce((all, draw) => all + draw.reduce((own, value) => own + value * value, 0), 0);
  return 4 * sum / (draws.length * draws[0].length);
}

/**
 * Judges a field by the mean |error|² over the judged directions.
 *
 * @param causes For each cause of error, what to say if it is the greatest, and its size in any one unit.
 */
export async function judge(
  radiator: Radiator,
  errorIntensity: number,
  causes: [advice: string, size: number][],
  options: TransformOptions,
): Promise<ErrorEstimate> {
  const { region, target = DEFAULT_TARGET, signal } = options, { valid, radius = 0, frequency = 0 } = radiator;
  // A pattern of degree kr has about (kr)² lobes.
  const count = Math.min(MOST_DIRECTIONS, ERROR_DIRECTIONS + Math.ceil(2 * (wavenumber(frequency) * radius) ** 2));
  const field = await radiator.fieldAt(judgedDirections(radiator, options, count), { signal });
  const peak = intensities(field).reduce((a, b) => Math.max(a, b));

  // What lies outside the valid cone is not known at all.
  const outside = valid && region ? shareOf(field, (theta, phi) => !inCone(valid, theta, phi)) : 0;
  const total = peak > 0 ? Math.min(1, Math.sqrt(errorIntensity / meanIntensity([field.values]) + outside)) : 1;
  const where = region
    ? " over the region"
    : valid
    ? ` within ${valid.halfAngle.toFixed(0)}° of the plane's normal`
    : "";
  const size = total < 1 ? `about ${rounded(100 * total, 2)} %` : "as large as the field";
  const [cause] = causes.reduce((a, b) => b[1] > a[1] ? b : a);
  const remedy = outside > 0 ? "The region reaches beyond the valid cone. Scan a wider plane, or a closer one." : cause;
  return {
    total,
    strayLevelDb: peak > 0 ? decibels(total ** 2 * meanIntensity([field.values]) / peak) : 0,
    verdict: total <= target ? "enough" : "measure-more",
    advice: `The far field's error${where} is ${size}. ${total <= target ? "The scan is enough." : remedy}`,
  };
}

function shareOf({ angles }: SphericalPoints, test: (theta: number, phi: number) => boolean): number {
  let count = 0;
  for (let at = 0; at < angles.length; at += 2) count += Number(test(angles[at], angles[at + 1]));
  return 2 * count / angles.length;
}

/** Directions of equal solid angle over a region, whose θ is counted from `axis`. */
function spiral(count: number, region: Region, axis: Vector): SphericalPoints {
  const [top, bottom] = region.theta.map((theta) => Math.cos(theta * DEGREE)), angles = new Float64Array(2 * count);
  const first = unit(cross(Math.abs(axis[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], axis)), second = cross(axis, first);
  for (let i = 0; i < count; i++) {
    const theta = Math.acos(top + (bottom - top) * (i + 0.5) / count) / DEGREE;
    const [[x, y, z]] = sphericalFrame(theta, (region.phi?.[0] ?? 0) + phiSpan(region) * (i * GOLDEN_TURN % 1));
    angles.set(directionAngles(add(add(scale(first, x), scale(second, y)), scale(axis, z))), 2 * i);
  }
  return sphericalPoints(angles);
}
