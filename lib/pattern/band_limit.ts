/** A far field is band-limited, so a fine grid of it comes more cheaply from a coarse one than from the currents. */
import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { scale, type Vector } from "../common/vector.ts";
import type { Ball } from "../geometry/clearance.ts";
import type { Dipole } from "../geometry/model.ts";
import { smoothLength } from "./fft.ts";
import type { Field, Points } from "./field.ts";
import { detectGrid, sphereGrid } from "./grid.ts";
import { interpolate } from "./interpolate.ts";

/** Gives a field's readings, real and imaginary, at any points. */
export type Reader = (points: Points, run: RunOptions & { probe?: Dipole[] }) => Promise<Float64Array>;

/** The steps from pole to pole of a grid that holds to 1e-6 the far field of sources whose k·r is at most `size`. */
export function exactSteps(size: number): number {
  return smoothLength(Math.max(30, Math.ceil(size + 6 * Math.cbrt(size)) + 3), 11);
}

/** The k·r whose grid just holds waves that end at this degree. They need no margin, as sources do. */
export function sizeOfDegree(degree: number): number {
  let size = 0;
  while (size + 6 * Math.cbrt(size) < degree) size++;
  return size;
}

/** That grid's step in degrees, for sources within `radius`. */
export function exactStep(radius: number, frequency: number): number {
  return 180 / exactSteps(wavenumber(frequency) * radius);
}

/** Where an antenna's sources are, in metres: within `radius` of the origin, and within any `ball`. */
export interface Extent {
  frequency: number;
  radius: number;
  ball?: Ball;
}

/** A grid is taken about the sources' own middle once that about the origin needs this many times the steps. */
const OFF_CENTRE = 1.5;

/** The step in degrees of the coarsest grid that holds a far field, and the `phaseSlope` that it then needs. */
export function exactGrid({ frequency, radius, ball }: Extent): { step: number; phaseSlope?: Vector } {
  const aboutOrigin = exactStep(radius, frequency);
  if (!ball) return { step: aboutOrigin };

  const step = exactStep(ball.radius, frequency);
  if (!ball.centre.some(Boolean)) return { step: Math.max(step, aboutOrigin) };
  return step < OFF_CENTRE * aboutOrigin
    ? { step: aboutOrigin }
    : { step, phaseSlope: scale(ball.centre, wavenumber(frequency)) };
}

/**
 * The same reader, except that far grids are interpolated from one of `step`, once any has had as many points as that.
 * A probe's readings are not.
 */
export function throughGrid(read: Reader, step: number, phaseSlope?: Vector): Reader {
  const rows = Math.round(180 / step);
  let coarse: Field | undefined;
  return async (points, run) => {
    const worthwhile = coarse || points.positions.length / 3 >= 2 * rows * (rows + 1);
    if (points.zone === "near" || run.probe || !worthwhile || !detectGrid(points)) return await read(points, run);
    if (!coarse) {
      const grid = sphereGrid(step);
      coarse = { ...grid, values: await read(grid, run), phaseSlope };
    }
    return interpolate(coarse, points).values.slice();
  };
}
