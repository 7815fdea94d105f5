/**
 * Tells how much of a residual is receiver noise, which a fit averages away, and how much is a real field that the
 * model lacks, all of which is error. Noise is equally strong everywhere and differs between neighbouring or repeated
 * readings; a field is smooth, and may be strong in one region only.
 */
import { boundsOf } from "../../geometry/mesh.ts";
import { eigenHermitian } from "../../linalg/decompose.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Points } from "../../pattern/field.ts";
import { gather } from "../../pattern/select.ts";
import { meanSquare, type Observations, readingsInUse } from "../../measurement/coverage.ts";
import type { StraySources } from "./stray.ts";

/** Something for each cause of error: too few samples, noise, and a wrong model. */
export interface Causes<T> {
  sampling: T;
  noise: T;
  model: T;
}

/** The RMS of the noise and of the unmodelled field in a reading, and the probability that the second is the larger. */
export interface Levels {
  noise: number;
  model: number;
  modelChance: number;
}

/** Components of one patch's residual that are about equally smooth: their mean power, and what each cause gives. */
interface Band extends Causes<number> {
  count: number;
  observed: number;
}

/** Neighbouring readings, and the area that they stand for, in any unit. */
interface Patch {
  area: number;
  bands: Band[];
}

const PATCH_READINGS = 64;
const MOST_PATCHES = 64;
/** Bands are cut at these eigenvalues of the unmodelled field's correlation. */
const BAND_EDGES = [0.003, 0.03, 0.3, 1.5];
/** Levels are tried in this many steps of 2 dB, down from the RMS reading. */
const STEPS = 64;
/** A range's noise is rarely above this fraction of the RMS reading, which is an SNR of 18 dB. */
const LOUDEST_NOISE = 0.125;

/**
 * `residuals` is the fit's own weighted residual. `draws` holds those of simulated readings: of currents drawn from the
 * prior, and of noise and unmodelled fields with an RMS of 1.
 */
export async function findLevels(
  observations: Observations,
  residuals: Matrix,
  draws: Causes<Matrix>,
  stray: StraySources,
): Promise<Levels> {
  const { samples, weights } = observations, all = patchesOf(samples, readingsInUse(observations));
  const patches: Patch[] = [];
  for (const readings of all.filter((_, i) => i % Math.ceil(all.length / MOST_PATCHES) === 0)) {
    const { values, vectors } = await eigenHermitian(stray.correlation(samples, readings));
    const bands = BAND_EDGES.concat(0).map((): Band => ({ count: 0, observed: 0, sampling: 0, noise: 0, model: 0 }));
    const bandOf = [...values].map((value) => bands[BAND_EDGES.filter((edge) => value > edge).length]);
    for (const band of bandOf) band.count++;
    for (const [name, matrix] of Object.entries({ observed: residuals, ...draws })) {
      const local = matrix.selectRows(readings).scaleRows(readings.map((i) => 1 / weights[i]));
      (await multiply(local, vectors, { left: "C" })).columnNorms().forEach((size, j) =>
        bandOf[j][name as keyof Band] += size ** 2 / matrix.cols / bandOf[j].count
      );
    }
    const area = readings.reduce((sum, i) => sum + weights[i] ** 2, 0);
    patches.push({ area, bands: bands.filter(({ count }) => count > 0) });
  }
  const levels = posteriorLevels(patches, meanSquare(observations));
  return { ...levels, model: overTheArea(patches, levels) };
}

/** Averages over a grid of both variances, each pair weighted by how well it explains the bands. */
function posteriorLevels(patches: Patch[], signal: number): Levels {
  const variances = Array.from({ length: STEPS }, (_, i) => signal * 10 ** (-i / 5));
  // From patch to patch, the unmodelled power is taken to be up to 8 dB below its mean or 4 dB above.
  const local = [-2, 0, 0, 2, 4];
  const trials = variances.flatMap((noise) => {
    const fits = patches.map(({ bands }) => variances.map((model) => logLikelihood(bands, noise, model)));
    const excess = Math.max(0, Math.log(noise / signal / LOUDEST_NOISE ** 2));
    return variances.map((model, i) => {
      const near = local.map((shift) => Math.min(Math.max(i + shift, 0), variances.length - 1));
      const score = fits.reduce((sum, fit) => sum + logSum(near.map((j) => fit[j])), -20 * excess ** 2);
      return { noise, model, score };
    });
  });
  const total = logSum(trials.map(({ score }) => score));
  const mean = (of: (trial: { noise: number; model: number }) => number): number =>
    trials.reduce((sum, trial) => sum + Math.exp(trial.score - total) * of(trial), 0);
  return {
    noise: mean(({ noise }) => Math.sqrt(noise)),
    model: mean(({ model }) => Math.sqrt(model)),
    modelChance: mean(({ noise, model }) => model > noise ? 1 : 0),
  };
}

/** The unmodelled level as a mean over the area, not the readings: these may crowd where it is strong. */
function overTheArea(patches: Patch[], { noise, model }: Levels): number {
  // From 6 dB above to 14 dB below, so that a patch which says nothing keeps the common level.
  const variances = Array.from({ length: 11 }, (_, i) => model ** 2 * 10 ** ((3 - i) / 5));
  let power = 0, area = 0;
  for (const patch of patches) {
    const scores = variances.map((variance) => logLikelihood(patch.bands, noise ** 2, variance)),
      total = logSum(scores);
    variances.forEach((variance, i) => power += patch.area * variance * Math.exp(scores[i] - total));
    area += patch.area;
  }
  return Math.sqrt(power / area);
}

function logLikelihood(bands: Band[], noise: number, model: number): number {
  return bands.reduce((sum, band) => {
    const expected = band.sampling + noise * band.noise + model * band.model;
    // A band counts for fewer readings than it has: they are correlated, and the causes are only roughly known.
    const weight = 1 / (2 / band.count + 1 / 8);
    return sum - weight * (Math.log(expected) + band.observed / expected);
  }, 0);
}

function logSum(logarithms: number[]): number {
  const most = Math.max(...logarithms);
  return most + Math.log(logarithms.reduce((sum, value) => sum + Math.exp(value - most), 0));
}

/** Halves the readings along their longest side until each part is a small patch. */
function patchesOf(points: Points, readings: number[]): number[][] {
  if (readings.length <= PATCH_READINGS) return [readings];
  const { positions, positionOf } = points;
  const { min, max } = boundsOf(gather(positions, readings.map((i) => positionOf[i]), 3));
  const sizes = max.map((value, axis) => value - min[axis]), axis = sizes.indexOf(Math.max(...sizes));
  const sorted = readings.toSorted((a, b) => positions[3 * positionOf[a] + axis] - positions[3 * positionOf[b] + axis]);
  const half = sorted.length >> 1;
  return [...patchesOf(points, sorted.slice(0, half)), ...patchesOf(points, sorted.slice(half))];
}
