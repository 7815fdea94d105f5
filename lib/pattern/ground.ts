/** The part of a set of points that a conducting floor leaves. */
import { DEGREE } from "../common/constants.ts";
import { count } from "../common/count.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { norm, vectorAt } from "../common/vector.ts";
import type { Ground } from "../geometry/model.ts";
import type { Points } from "./field.ts";
import { ANGLE_TOLERANCE } from "./grid.ts";
import { selectPositions } from "./select.ts";

/** Whether a position is under the floor; a far one is if it is below the horizon. A point on the floor is not. */
export function isUnderGround({ zone, positions }: Points, position: number, ground: Ground): boolean {
  const point = vectorAt(positions, position);
  return point[2] < (zone === "near" ? ground.z : 0) - ANGLE_TOLERANCE * DEGREE * norm(point);
}

/** The points that are not under the floor, if there is one. `run` is warned of any others. */
export function aboveGround<P extends Points>(points: P, ground: Ground | undefined, run: RunOptions = {}): P {
  if (!ground) return points;
  const kept = selectPositions(points, (position) => !isUnderGround(points, position, ground));
  const total = points.positions.length / 3, under = total - kept.positions.length / 3;
  if (under === 0) return points;
  if (under === total) {
    throw new InputError(`Every point is under the floor, which is at z = ${ground.z} m.`, {
      file: points.file,
      remedy: "Check `z` under [ground], and that z points up in the points' frame.",
    });
  }
  run.onWarning?.(
    `${points.file ? `${points.file}: ` : ""}Points under the floor are left out: ${count(under)} of ${count(total)}.`,
  );
  return kept;
}

/** Sets the readings under the floor to zero, in place, as there is no field in a conductor. */
export function zeroUnderGround(values: Float64Array, points: Points, ground: Ground | undefined): Float64Array {
  if (!ground) return values;
  points.positionOf.forEach((position, reading) => {
    if (isUnderGround(points, position, ground)) values.fill(0, 2 * reading, 2 * reading + 2);
  });
  return values;
}
