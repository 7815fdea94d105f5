/** A radiator's far field, taken at the resolution that the antenna needs. */
import { count } from "../common/count.ts";
import { InputError } from "../common/errors.ts";
import { usableMemory } from "../common/memory.ts";
import type { RunOptions } from "../common/run.ts";
import { formatBytes } from "../common/wording.ts";
import { exactStep } from "../pattern/band_limit.ts";
import { type DensePattern, densePattern } from "../pattern/dense.ts";
import { type SphericalField, type SphericalPoints, sphericalPoints } from "../pattern/field.ts";
import { latticeAngles, latticeOver } from "../pattern/lattice.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Analysis } from "./result.ts";

/** At the peak of an analysis, as measured for a plane of 151 × 151 points. */
const BYTES_IN_A_DIRECTION = 330;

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
  checkMemory(lattice.theta.count * lattice.phi.count, step);

  const key = JSON.stringify(lattice);
  const points = (shared?.key === key && shared.points.deref()) || sphericalPoints(latticeAngles(lattice));
  shared = { key, points: new WeakRef(points) };
  return { ...await radiator.fieldAt(points, run), port: radiator.port };
}

function checkMemory(directions: number, step: number): void {
  const needed = BYTES_IN_A_DIRECTION * directions;
  if (needed < 1e9 || needed < usableMemory()) return;
  const width = count(180 / Math.PI / step);
  throw new InputError(
    `The antenna or its scan is about ${width} wavelengths across; its figures need ${formatBytes(needed)}.`,
    {
      remedy: "Check the unit of length and the frequency, and that the antenna is about the origin.",
    },
  );
}

/** An analysed far field in any direction that was judged. */
export function patternOf({ pattern, valid, sparse }: Analysis): DensePattern {
  return densePattern(pattern, { valid, sparse: sparse ?? false });
}
