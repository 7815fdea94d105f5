/** A radiator's far field, taken at the resolution that the antenna needs. */
import { count } from "../common/count.ts";
import { InputError } from "../common/errors.ts";
import { usableMemory } from "../common/memory.ts";
import type { RunOptions } from "../common/run.ts";
import { add, distance, scale, type Vector } from "../common/vector.ts";
import { formatBytes } from "../common/wording.ts";
import { exactGrid, exactSteps } from "../pattern/band_limit.ts";
import { type DensePattern, densePattern } from "../pattern/dense.ts";
import { type SphericalField, type SphericalPoints, sphericalPoints } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { interpolate } from "../pattern/interpolate.ts";
import { latticeAngles, latticeOver } from "../pattern/lattice.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Analysis } from "./result.ts";

/** At the peak of an analysis, as measured for a plane of 151 × 151 points. */
const BYTES_IN_A_DIRECTION = 330;

/** The last grid that was made, which the patterns of a band can then share. */
let shared: { key: string; points: WeakRef<SphericalPoints> } | undefined;

/** The far field on the coarsest grid that holds it, or on one of 1° if the antenna's size is not known. */
export async function farGrid(radiator: Radiator, run: RunOptions): Promise<SphericalField> {
  const { farGrid: own, radius, ball, frequency, floor, port } = radiator;
  if (own) return own;
  if (radius === undefined || frequency === undefined) {
    return { ...await radiator.fieldAt(gridPoints([1, 1], floor), run), port };
  }
  const { step, phaseSlope } = exactGrid({ frequency, radius, ball });
  return { ...await radiator.fieldAt(gridPoints(stepsFor(step, radiator), floor), run), port, phaseSlope };
}

/** As `farGrid`, but fine enough for the phase about the origin, as spherical waves need. */
export function farGridAboutOrigin(radiator: Radiator, run: RunOptions): Promise<SphericalField> {
  return farGrid({ ...radiator, ball: undefined }, run);
}

/** The results with one `phaseSlope`, so that their fields can be added. Antennas far apart need a finer grid for it. */
export function withOneSlope(results: Analysis[]): Analysis[] {
  const slopes = results.map(({ pattern }): Vector => pattern.phaseSlope ?? [0, 0, 0]);
  if (slopes.every((slope) => distance(slope, slopes[0]) === 0)) return results;

  const phaseSlope = scale(slopes.reduce(add), 1 / slopes.length);
  const steps = results.map(({ pattern }, i) => {
    const own = detectGrid(pattern)!;
    return Math.round(180 / Math.max(own.thetaStep, own.phiStep)) + exactSteps(distance(slopes[i], phaseSlope));
  });
  const points = gridPoints(stepsFor(180 / Math.max(...steps), results[0]), results[0].floor);
  return results.map((result) => ({ ...result, pattern: { ...interpolate(result.pattern, points), phaseSlope } }));
}

/** A field that ends at an edge is interpolated by polynomials near it, and they need closer points in θ and φ. */
function stepsFor(step: number, radiator: Pick<Radiator, "floor" | "valid" | "horizonStep">): number[] {
  const { floor, valid, horizonStep = Infinity } = radiator;
  const closer = valid ? [2, 2] : floor ? [3, 1] : [1, 1];
  return [Math.min(horizonStep, step / closer[0]), step / closer[1]];
}

function gridPoints(steps: number[], floor?: boolean): SphericalPoints {
  const lattice = latticeOver([0, floor ? 90 : 180], [0, 360], steps);
  checkMemory(lattice.theta.count * lattice.phi.count, Math.max(...steps));

  const key = JSON.stringify(lattice);
  const points = (shared?.key === key && shared.points.deref()) || sphericalPoints(latticeAngles(lattice));
  shared = { key, points: new WeakRef(points) };
  return points;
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
