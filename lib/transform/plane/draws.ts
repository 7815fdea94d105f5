/** Draws of a planar scan's error at any points. */
import { seededRandom } from "../../common/random.ts";
import type { RunOptions } from "../../common/run.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { DRAWS } from "../../pattern/error_draws.ts";
import type { Points } from "../../pattern/field.ts";
import type { ErrorSource } from "./errors.ts";
import { propagator } from "./propagate.ts";
import type { PlanarScan } from "./scan.ts";
import { farValues, planeWaveSpectrum } from "./spectrum.ts";
import type { Survey } from "./survey.ts";

/** Each source's far field. */
export function farParts(scan: PlanarScan, sources: ErrorSource[], points: Points, run: RunOptions): Float64Array[] {
  return sources.map((source) => {
    run.signal?.throwIfAborted();
    return farValues(scan, planeWaveSpectrum(scan, source.waves()), points);
  });
}

/** Each source's near field, and then the evanescent waves that were lost on the way. */
export function nearParts(
  scan: PlanarScan,
  survey: Survey,
  sources: ErrorSource[],
  points: Points,
  run: RunOptions,
): Float64Array[] {
  const { valuesOf, lostSizes } = propagator(scan, survey, points, run);
  return [...sources.map((source) => valuesOf(source.waves())), withRandomPhases(lostSizes())];
}

/** Sums of the parts, each with a random phase. */
export function randomSums(parts: Float64Array[]): Float64Array[] {
  const random = seededRandom(1);
  return Array.from({ length: DRAWS }, () => {
    const sum = new Float64Array(parts[0].length);
    for (const part of parts) {
      const phase = 2 * Math.PI * random.uniform();
      Matrix.vector(sum).add(Matrix.vector(part), [Math.cos(phase), Math.sin(phase)]);
    }
    return sum;
  });
}

function withRandomPhases(sizes: Float64Array): Float64Array {
  const random = seededRandom(2), values = new Float64Array(2 * sizes.length);
  sizes.forEach((size, reading) => {
    const phase = 2 * Math.PI * random.uniform();
    values.set([size * Math.cos(phase), size * Math.sin(phase)], 2 * reading);
  });
  return values;
}
