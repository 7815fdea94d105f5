import type { RunOptions } from "../common/run.ts";
import type { Field, Points } from "../pattern/field.ts";
import type { Radiator, Unseen } from "../pattern/radiator.ts";
import { type ErrorCause, judge, judgedDirections, meanIntensity } from "./estimate.ts";
import { doubtOfBeam } from "./plane/beam.ts";
import { binned } from "./plane/bins.ts";
import { antennaBall, validCone } from "./plane/cone.ts";
import { farParts, nearParts, randomSums } from "./plane/draws.ts";
import { type ErrorSource, errorSources } from "./plane/errors.ts";
import { propagator } from "./plane/propagate.ts";
import { hasOnePolarisation, type PlanarScan } from "./plane/scan.ts";
import { farValues, planeWaveSpectrum, type Spectrum } from "./plane/spectrum.ts";
import { type Survey, surveyOf } from "./plane/survey.ts";
import type { Transformation, TransformOptions } from "./result.ts";

const ADVICE: Record<ErrorSource["cause"], string> = {
  edges: "Most of it comes from the field beyond the scan's edges. Scan a wider plane, or a closer one.",
  noise: "Most of it is noise.",
  gaps: "Most of it comes from the readings that are missing or zero. Measure them.",
  positions: "Most of it comes from the points that are off their rows, their columns or the plane. " +
    "Scan more evenly, or give the option `method` as box.",
  aliasing: "The scan is too sparse. Take steps of half a wavelength or less.",
  closeness: "The steps are too coarse for a plane this close. Take smaller ones, or scan farther from the antenna.",
};

const ONE_POLARISATION = "One polarisation alone was measured, and the other could be as strong. " +
  "Measure it or, if it is known to be absent, give the option `unmeasured` zero.";

/** An error that may be beamed is judged in a direction for each node of the scan, up to this many. */
const MOST_DIRECTIONS = 20_000;

/** Transforms one port's planar scan by its plane-wave spectrum. */
export async function planarTransform(
  samples: Field,
  scan: PlanarScan,
  options: TransformOptions,
): Promise<Transformation> {
  const { frequency, port } = samples, { middle, counts, steps } = scan.lattice;
  const stated = options.unmeasured === "zero";
  const survey = surveyOf(scan), bins = scan.readings.map((readings) => binned(scan, readings));
  const spectrum = planeWaveSpectrum(scan, scan), sources = errorSources(scan, survey, stated);
  const valid = validCone(scan, bins, survey.focus, options.minimumRadius);
  for (const warning of warningsOf(scan, survey.focus)) options.onWarning?.(warning);

  const detail = doubtOfBeam(scan, bins, spectrum, valid, stated);
  const polarisation = hasOnePolarisation(scan) && !stated;
  const unseen: Unseen = { ...detail && { detail }, ...polarisation && { polarisation } };

  const valuesAt = planarReader(scan, survey, spectrum);
  const errorsAt: Radiator["errorsAt"] = async (points, run = {}) => {
    const near = points.zone === "near";
    const parts = near ? nearParts(scan, survey, sources, points, run) : farParts(scan, sources, points, run);
    // The last part of a near field is the evanescent waves that were lost.
    const isWanted = (i: number): boolean => !run.cause || run.cause === (sources[i]?.cause ?? "closeness");
    return await randomSums(parts.map((part, i) => isWanted(i) ? part : part.fill(0)));
  };
  const whole: Radiator = {
    frequency,
    port,
    radius: Math.hypot(middle[2], ...[0, 1].map((axis) => Math.abs(middle[axis]) + counts[axis] * steps[axis] / 2)),
    valid,
    ...(detail || polarisation) && { unseen },
    fieldAt: async (points, run = {}) => await { ...points, values: valuesAt(points, run), frequency, port },
    errorsAt,
  };

  const powers = new Map<ErrorSource["cause"], number>();
  for (const [beamed, alike] of Map.groupBy(sources, (source) => source.beamed)) {
    const count = beamed ? Math.min(MOST_DIRECTIONS, Math.max(400, counts[0] * counts[1])) : undefined;
    farParts(scan, alike, judgedDirections(whole, options, count), options).forEach((part, i) => {
      powers.set(alike[i].cause, (powers.get(alike[i].cause) ?? 0) + meanIntensity([part]));
    });
  }
  const causes = Array.from(powers, ([name, size]): ErrorCause => ({ name, size, advice: ADVICE[name] }));
  const errorIntensity = polarisation ? Infinity : causes.reduce((sum, { size }) => sum + size, 0);

  // What was not seen comes before any cause that was.
  if (detail || polarisation) {
    const advice = [detail, polarisation && ONE_POLARISATION].filter(Boolean).join(" ");
    causes.push({ name: "gaps", size: Infinity, advice });
  }
  const radiator = { ...whole, ball: antennaBall(scan, bins, survey) };
  const estimate = await judge(radiator, errorIntensity, causes, options);
  return { ...radiator, method: "planar", samples, corrections: {}, estimate };
}

/** What a scan's waves read at any points. */
export function planarReader(
  scan: PlanarScan,
  survey?: Survey,
  spectrum: Spectrum = planeWaveSpectrum(scan, scan),
): (points: Points, run: RunOptions) => Float64Array {
  return (points, run) => {
    run.signal?.throwIfAborted();
    if (points.zone === "near") return propagator(scan, survey ?? surveyOf(scan), points, run).valuesOf(scan);
    return farValues(scan, spectrum, points);
  };
}

function warningsOf({ lattice: { middle }, gaps }: PlanarScan, focus: number): string[] {
  const missing = gaps.reduce((sum, { cells }) => sum + cells.length, 0);
  return [
    missing > 0 &&
    `The plane lacks ${missing} readings, or has zeros for them. The estimate counts what they may hold.`,
    middle[2] <= 0 &&
    `The origin is not behind the plane. The antenna is taken to be ${Math.abs(focus).toPrecision(2)} m behind it, ` +
      "where the field is narrowest. The far field's phase is referred to the origin all the same.",
  ].filter((warning) => typeof warning === "string");
}
