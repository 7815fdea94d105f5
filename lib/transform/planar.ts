import { seededRandom } from "../common/random.ts";
import type { RunOptions } from "../common/run.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field, Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { DRAWS, judge, judgedDirections, meanIntensity } from "./estimate.ts";
import { validCone } from "./plane/cone.ts";
import { type ErrorSource, errorSources } from "./plane/errors.ts";
import { farValues, nearValues } from "./plane/propagate.ts";
import type { PlanarScan } from "./plane/scan.ts";
import { planeWaveSpectrum, type Spectrum } from "./plane/spectrum.ts";
import type { Transformation, TransformOptions } from "./result.ts";

const ADVICE: Record<ErrorSource["cause"], string> = {
  edges: "Most of it comes from the field beyond the scan's edges. Scan a wider plane, or a closer one.",
  noise: "Most of it is noise.",
  gaps: "Most of it comes from the readings that are missing. Measure them.",
  aliasing: "The scan is too sparse. Take steps of half a wavelength or less.",
};

/** Transforms one port's planar scan by its plane-wave spectrum. */
export async function planarTransform(
  samples: Field,
  scan: PlanarScan,
  options: TransformOptions,
): Promise<Transformation> {
  const { frequency, port } = samples, { middle, counts, steps } = scan.lattice;
  for (const warning of warningsOf(scan)) options.onWarning?.(warning);

  const valuesAt = (spectrum: Spectrum, points: Points, run: RunOptions): Float64Array => {
    run.signal?.throwIfAborted();
    return points.zone === "near" ? nearValues(scan, spectrum, points, run) : farValues(scan, spectrum, points);
  };
  const spectrum = planeWaveSpectrum(scan), sources = errorSources(scan);
  const partsAt = (points: Points, run: RunOptions): Float64Array[] =>
    sources.map((source) => valuesAt(source.spectrum(), points, run));
  const radiator: Radiator = {
    frequency,
    port,
    radius: Math.hypot(middle[2], ...[0, 1].map((axis) => Math.abs(middle[axis]) + counts[axis] * steps[axis] / 2)),
    valid: validCone(scan, options.minimumRadius),
    fieldAt: async (points, run = {}) => await { ...points, values: valuesAt(spectrum, points, run), frequency, port },
    errorsAt: async (points, run = {}) => await randomSums(partsAt(points, run)),
  };

  const causes = new Map<string, number>();
  partsAt(judgedDirections(radiator, options), options).forEach((part, i) => {
    const advice = ADVICE[sources[i].cause];
    causes.set(advice, (causes.get(advice) ?? 0) + meanIntensity([part]));
  });
  const estimate = await judge(radiator, [...causes.values()].reduce((a, b) => a + b), [...causes], options);
  return { ...radiator, method: "planar", samples, estimate };
}

/** Sums of the parts, each with a random phase. */
function randomSums(parts: Float64Array[]): Float64Array[] {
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

function warningsOf({ lattice: { steps, middle }, k, polarisations, gaps }: PlanarScan): string[] {
  const missing = gaps.flat().length, wavelengths = k * Math.max(...steps) / (2 * Math.PI);
  return [
    wavelengths > 0.505 &&
    `The scan is too sparse for wide angles: its step is ${
        wavelengths.toFixed(2)
      } wavelengths, and half of one is needed. ` +
      "What the antenna radiates there is aliased.",
    polarisations.length === 1 &&
    "The plane has one polarisation, and the other is taken as zero. The cross-polar figures are not measured ones.",
    missing > 0 && `The plane lacks ${missing} readings. Each is taken as the mean of its neighbours.`,
    middle[2] <= 0 &&
    "The origin is not behind the plane, so the antenna's distance is unknown, and the valid cone may be too wide. " +
      "Give the positions with the antenna at the origin.",
  ].filter((warning) => typeof warning === "string");
}
