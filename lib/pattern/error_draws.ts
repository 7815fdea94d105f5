/** Draws of an error of which only the size is known. */
import { seededRandom } from "../common/random.ts";
import { dot, norm, scale, unit, vectorAt } from "../common/vector.ts";
import type { Points } from "./field.ts";
import { anglesOf } from "./grid.ts";
import type { Radiator } from "./radiator.ts";

/** Draws of the error. They give a standard deviation to about a fifth. */
export const DRAWS = 12;

/** The RMS error of the far field at θ and φ in degrees, over both polarisations. */
export type ErrorSize = (theta: number, phi: number) => number;

/** The same radiator with one more error, which is independent of any that it has, and is due to this `cause`. */
export function withErrorOfSize<R extends Radiator>(radiator: R, sizeAt: ErrorSize, cause?: string): R {
  const errorsAt: Radiator["errorsAt"] = async (points, run) => {
    const own = await radiator.errorsAt?.(points, run);
    if (own && cause && (run?.cause ?? cause) !== cause) return own;
    const added = errorsOfSize(sizeAt, points);
    return own?.map((draw, i) => draw.map((value, at) => value + added[i % DRAWS][at])) ?? added;
  };
  return { ...radiator, errorsAt };
}

/**
 * Half of each draw is the same in every direction and half is not, since such an error may or may not average out.
 */
function errorsOfSize(sizeAt: ErrorSize, points: Points): Float64Array[] {
  const { zone, positions, positionOf } = points, random = seededRandom(3);
  const sizes = new Float64Array(positions.length / 3).map((_, i) =>
    sizeAt(...anglesOf(points, i)) / (zone === "near" ? norm(vectorAt(positions, i)) : 1)
  );
  return Array.from({ length: DRAWS }, () => {
    const common = Array.from({ length: 4 }, random.normal);
    return new Float64Array(2 * positionOf.length).map((_, at) =>
      sizes[positionOf[at >> 1]] * (common[at % 4] + random.normal()) / Math.sqrt(8)
    );
  });
}

/** The same radiator with an error in its gain and phase of this relative RMS, which changes slowly with direction. */
export function withErrorOfGain<R extends Radiator>(radiator: R, size: number, cause: string): R {
  const errorsAt: Radiator["errorsAt"] = async (points, run) => {
    const own = await radiator.errorsAt!(points, run);
    if ((run?.cause ?? cause) !== cause) return own;

    const { values } = await radiator.fieldAt(points, run), { normal } = seededRandom(5);
    const directions = Array.from(points.positionOf, (position) => unit(vectorAt(points.positions, position)));
    return own.map((draw) => {
      const [re, im] = [0, 1].map(() => ({ mean: normal() / 2, slope: scale([normal(), normal(), normal()], 0.5) }));
      const sum = draw.slice();
      directions.forEach((towards, i) => {
        const gain = size * (re.mean + dot(re.slope, towards)), phase = size * (im.mean + dot(im.slope, towards));
        sum[2 * i] += gain * values[2 * i] - phase * values[2 * i + 1];
        sum[2 * i + 1] += gain * values[2 * i + 1] + phase * values[2 * i];
      });
      return sum;
    });
  };
  return { ...radiator, errorsAt };
}
