/** The weighted sum of several ports' fields. */
import { type Complex, times, vectorAt } from "../common/vector.ts";
import { intensities } from "../pattern/directivity.ts";
import type { Direction, Points, SphericalField } from "../pattern/field.ts";
import { withheldFigure } from "../pattern/figures.ts";
import { anglesOf, detectGrid } from "../pattern/grid.ts";
import { gridInterpolator, interpolate } from "../pattern/interpolate.ts";
import { powerOf } from "../pattern/lattice.ts";
import type { Radiator, Unseen } from "../pattern/radiator.ts";
import { phiSpan } from "../pattern/region.ts";
import { type AnalyseOptions, analyseQuietly } from "./analyse.ts";
import { errorToward } from "./error_map.ts";
import { rms } from "./errors.ts";
import { gridRadiator } from "./field_radiator.ts";
import type { Analysis } from "./result.ts";

/** A sum this much weaker than its terms, −60 dB, is the rounding of the files. */
const CANCELLED = 1e-3;

/** Why a sum of ports that cancel has no figures. */
export const ZERO_SUM = "The ports' fields cancel, so their sum is zero. Other weights would give it a pattern.";

/** The figures of Σ w·F, or nothing if that is zero as far as the data tell. `port` names it. */
export async function analyseSum(
  results: Analysis[],
  weights: Complex[],
  port: string,
  { coPolarisation, region, signal }: AnalyseOptions,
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
  const noise = added(({ error }) => Number.isFinite(error) ? error! : 0);
  const strongest = intensities(summed).reduce((a, b) => Math.max(a, b));
  if (2 * rms(summed.values) < rounding || Math.sqrt(strongest) < noise) return undefined;

  // Ports share a range and its faults, so their errors add in amplitude.
  const errorAt = (direction: Direction): number => added((result) => errorToward(result, direction) ?? 0);
  const used = terms.map(({ result }) => result), { frequency, floor } = results[0];
  const radiator: Radiator = {
    ...gridRadiator(summed),
    frequency,
    floor,
    valid: leastBy(used.map(({ valid }) => valid), ({ halfAngle }) => halfAngle),
    unseen: unseenByAny(used),
    ...used.some(({ error }) => error !== undefined) && { errorsAt: drawsOf(summed, errorAt) },
  };
  const calibration = results[0].calibration && {
    ...leastBy(results.map(({ calibration }) => calibration), ({ uncertaintyDb = 0 }) => -uncertaintyDb)!,
    scale: results[0].scale,
  };
  const sparse = used.some((result) => result.sparse);
  return await analyseQuietly(radiator, { coPolarisation, region, calibration, signal }, sparse);
}

/** In place of a sum that has no figures. `like` is any of its ports. */
export function withheldSum(reason: string, port: string, like: Analysis): Analysis {
  const { frequency, floor, scale, calibration, pattern, region, coverage, phaseCentre } = like;
  const none = withheldFigure(reason);
  return {
    frequency,
    port,
    pattern: { ...pattern, port, values: new Float64Array(pattern.values.length) },
    floor,
    unseen: { detail: reason },
    scale,
    calibration,
    figures: {
      coPolarisation: like.figures.coPolarisation,
      polarAxis: like.figures.polarAxis,
      beamPlane: 0,
      directivityDbi: none,
      peakTheta: none,
      peakPhi: none,
      beamwidthTheta: none,
      beamwidthPhi: none,
      sideLobeDb: none,
      crossPolarDb: none,
      frontToBackDb: none,
      axialRatioDb: none,
    },
    gainDbi: calibration && none,
    efficiency: calibration && none,
    region: region && { ...region, powerShareDb: none, meanDbi: none, minDbi: none, maxDbi: none },
    coverage: coverage?.map(() => none),
    phaseCentre: phaseCentre && { position: [NaN, NaN, NaN], variationDeg: none },
  };
}

/** On the finest of the ports' grids. */
function weightedSum(terms: { result: Analysis; weight: Complex }[]): SphericalField {
  const grid = leastBy(terms.map(({ result }) => result.pattern), ({ values }) => -values.length)!;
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

/**
 * Draws of an error of which only the RMS in each direction is known. Each follows the field's own phase, along its
 * polarisation or across it, times 1, x, y or z: the shapes that move powers and the phase centre most.
 */
function drawsOf(field: SphericalField, errorAt: (direction: Direction) => number): Radiator["errorsAt"] {
  const at = gridInterpolator(field, detectGrid(field)!);
  return (points: Points) => {
    const count = points.positions.length / 3, draws = Array.from({ length: 16 }, () => new Float64Array(4 * count));
    for (let i = 0; i < count; i++) {
      const direction = anglesOf(points, i), own = at(...direction), size = own ? Math.sqrt(powerOf(own)) : 0;
      const [a, b, c, d] = size > 0 ? own!.map((part) => part / size) : [1, 0, 0, 0];
      const units = [[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]];

      // Directions of which nothing is known are in `unseen`.
      const error = errorAt(direction), known = error < Infinity ? error : 0;
      const shapes = [1, ...vectorAt(points.positions, i).map((x) => Math.sqrt(3) * x)];
      draws.forEach((draw, n) => draw.set(units[n % 4].map((part) => known * shapes[n >> 2] * part), 4 * i));
    }
    return Promise.resolve(draws);
  };
}

function unseenByAny(results: Analysis[]): Unseen | undefined {
  const all = results.flatMap(({ unseen }) => unseen ?? []);
  if (all.length === 0) return undefined;
  const beyond = leastBy(all.map((each) => each.beyond), (own) => (own.theta[1] - own.theta[0]) * phiSpan(own));
  return { ...all[0], beyond };
}

function leastBy<Each>(all: (Each | undefined)[], size: (each: Each) => number): Each | undefined {
  return all.filter((each) => each !== undefined).toSorted((a, b) => size(a) - size(b))[0];
}
