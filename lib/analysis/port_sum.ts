/** The weighted sum of several ports' fields. */
import { type Complex, times } from "../common/vector.ts";
import { intensities } from "../pattern/directivity.ts";
import { type ErrorSize, withErrorOfSize } from "../pattern/error_draws.ts";
import type { Direction, SphericalField } from "../pattern/field.ts";
import { interpolate } from "../pattern/interpolate.ts";
import type { Radiator, Unseen } from "../pattern/radiator.ts";
import { type AnalyseOptions, analyseQuietly } from "./analyse.ts";
import { errorToward, mappedError } from "./error_map.ts";
import { rms } from "./errors.ts";
import { gridRadiator } from "./field_radiator.ts";
import { solidAngleOf } from "./region.ts";
import type { Analysis } from "./result.ts";
import { unresolved } from "./withhold.ts";

/** A sum this much weaker than its terms, −60 dB, is the rounding of the files. */
const CANCELLED = 1e-3;

/** Why a sum of ports that cancel has no figures. */
export const ZERO_SUM = "The ports' fields cancel, so their sum is zero. Other weights would give it a pattern.";

/** The figures of Σ w·F, or nothing if that is zero as far as the data tell. `port` names it. */
export async function analyseSum(
  results: Analysis[],
  weights: Complex[],
  port: string,
  { coPolarisation, region, regions, signal }: AnalyseOptions,
): Promise<Analysis | undefined> {
  // Calibrated ports are first brought to the first one's scale.
  const terms = results.map((result, i) => {
    const level = result.calibration ? Math.sqrt(result.scale / results[0].scale) : 1;
    return { result, weight: times(weights[i], [level, 0]), size: level * Math.hypot(...weights[i]) };
  }).filter(({ size }) => size > 0);
  const summed = { ...weightedSum(terms), port };

  const added = (of: (result: Analysis) => number): number =>
    terms.reduce((sum, { result, size }) => sum + size * of(result), 0);
  const rounding = CANCELLED * added(({ pattern }) => 2 * rms(pattern.values));
  const noise = added(({ error = 0 }) => error);
  if (2 * rms(summed.values) < rounding || peakOf(summed) < noise) return undefined;

  const used = terms.map(({ result }) => result), { frequency, floor } = results[0];
  const exact: Radiator = {
    ...gridRadiator(summed),
    frequency,
    floor,
    valid: leastBy(used.map(({ valid }) => valid), ({ halfAngle }) => halfAngle),
    unseen: unseenByAny(used),
  };
  // Ports share a range and its faults, so their errors add in amplitude.
  const errors = used.map(errorOf);
  const errorAt: ErrorSize = (theta, phi) =>
    terms.reduce((sum, { size }, i) => sum + size * errors[i]([theta, phi]), 0);
  const radiator = used.some(({ error }) => error !== undefined) ? withErrorOfSize(exact, errorAt) : exact;
  const calibration = results[0].calibration && {
    ...leastBy(results.map(({ calibration }) => calibration), ({ uncertaintyDb = 0 }) => -uncertaintyDb)!,
    scale: results[0].scale,
    mismatch: undefined,
  };
  const sparse = used.some((result) => result.sparse);
  return await analyseQuietly(radiator, { coPolarisation, region, regions, calibration, signal }, sparse);
}

/** In place of a sum that has no figures. `like` is any of its ports. */
export function withheldSum(reason: string, port: string, like: Analysis): Analysis {
  const { frequency, floor, scale, calibration, figures, gainDbi, efficiency, region, coverage } = like;
  const pattern = { ...like.pattern, port, values: new Float64Array(like.pattern.values.length) };
  const kinds = { figures, gainDbi, efficiency, region, coverage };
  return unresolved(
    { frequency, port, pattern, floor, unseen: { detail: reason }, scale, calibration, ...kinds },
    reason,
  );
}

/** On the finest grid of those that reach least far, which every port covers. */
function weightedSum(terms: { result: Analysis; weight: Complex }[]): SphericalField {
  const reachOf = ({ unseen, errorMap }: Analysis): number =>
    unseen?.beyond && !errorMap?.errors ? solidAngleOf(unseen.beyond) : Infinity;
  const { pattern: grid } = terms.map(({ result }) => result)
    .sort((a, b) => reachOf(a) - reachOf(b) || b.pattern.values.length - a.pattern.values.length)[0];

  const values = new Float64Array(grid.values.length);
  for (const { result, weight } of terms) {
    const own = interpolate(result.pattern, grid).values;
    for (let at = 0; at < values.length; at += 2) {
      const [re, im] = times(weight, [own[at], own[at + 1]]);
      values[at] += re;
      values[at + 1] += im;
    }
  }
  return { ...grid, values, power: undefined };
}

/** Where a port's data say nothing, its field could be off by as much as it has anywhere. */
function errorOf(result: Analysis): (direction: Direction) => number {
  const { errorMap, pattern } = result, greatest = errorMap?.known ? peakOf(pattern) : 0;
  return (direction) => {
    const error = errorToward(result, direction) ?? 0;
    return error < Infinity
      ? error
      : Math.max(greatest, mappedError({ ...errorMap!, known: undefined }, direction) ?? 0);
  };
}

function peakOf(field: SphericalField): number {
  return Math.sqrt(intensities(field).reduce((a, b) => Math.max(a, b)));
}

function unseenByAny(results: Analysis[]): Unseen | undefined {
  const all = results.flatMap(({ unseen }) => unseen ?? []);
  if (all.length === 0) return undefined;
  return { beyond: leastBy(all.map(({ beyond }) => beyond), solidAngleOf) };
}

function leastBy<Each>(all: (Each | undefined)[], size: (each: Each) => number): Each | undefined {
  return all.filter((each) => each !== undefined).toSorted((a, b) => size(a) - size(b))[0];
}
