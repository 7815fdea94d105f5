/** A far field is band-limited, so a fine grid of it comes more cheaply from a coarse one than from the currents. */
import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import type { Field, Points } from "./field.ts";
import { detectGrid, sphereGrid } from "./grid.ts";
import { interpolate } from "./interpolate.ts";

/** Gives a field's readings, real and imaginary, at any points. */
export type Reader = (points: Points, run: RunOptions) => Promise<Float64Array>;

/** The step in degrees, a divisor of 180, at which a grid holds the far field of sources within `radius` to 1e-6. */
export function exactStep(radius: number, frequency: number): number {
  const size = wavenumber(frequency) * radius;
  return 180 / Math.max(30, Math.ceil(size + 6 * Math.cbrt(size)) + 3);
}

/** The same reader, except that far grids with at least as many points as one of `step` are interpolated from that. */
export function throughGrid(read: Reader, step: number): Reader {
  const rows = Math.round(180 / step);
  let coarse: Field | undefined;
  return async (points, run) => {
    if (points.zone === "near" || points.positions.length / 3 < 2 * rows * (rows + 1) || !detectGrid(points)) {
      return await read(points, run);
    }
    if (!coarse) {
      const grid = sphereGrid(step);
      coarse = { ...grid, values: await read(grid, run) };
    }
    return interpolate(coarse, points).values.slice();
  };
}
