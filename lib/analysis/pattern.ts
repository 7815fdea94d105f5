/** A radiator's far field, taken at the resolution that the antenna needs. */
import type { RunOptions } from "../common/run.ts";
import { exactStep } from "../pattern/band_limit.ts";
import { type DensePattern, densePattern } from "../pattern/dense.ts";
import { type SphericalField, type SphericalPoints, sphericalPoints } from "../pattern/field.ts";
import { latticeAngles, latticeOver } from "../pattern/lattice.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Analysis } from "./result.ts";

/** The last grid that was made, which the patterns of a band can then share. */
let shared: { key: string; points: WeakRef<SphericalPoints> } | undefined;

/** The far field on the coarsest grid that holds it, or on one of 1° if the antenna's size is not known. */
export async function farGrid(radiator: Radiator, run: RunOptions): Promise<SphericalField> {
  const { farGrid: own, radius, frequency, floor, valid } = radiator;
  if (own) return own;
  const known = radius !== undefined && frequency !== undefined, step = known ? exactStep(radius, frequency) : 1;
  // A field that ends at an edge is interpolated by polynomials near it, and they need closer points.
  const closer = !known ? [1, 1] : valid ? [2, 2] : floor ? [3, 1] : [1, 1];
  const lattice = latticeOver([0, floor ? 90 : 180], [0, 360], closer.map((ratio) => step / ratio));

  const key = JSON.stringify(lattice);
  const points = (shared?.key === key && shared.points.deref()) || sphericalPoints(latticeAngles(lattice));
  shared = { key, points: new WeakRef(points) };
  return { ...await radiator.fieldAt(points, run), port: radiator.port };
}

/** An analysed far field in any direction that was judged. */
export function patternOf({ pattern, valid, sparse }: Analysis): DensePattern {
  return densePattern(pattern, { valid, sparse: sparse ?? false });
}
