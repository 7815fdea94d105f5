/** From a solution to the estimate of its error, the verdict and the warnings. */
import { powerOf, total } from "../inference/prior.ts";
import { plainPrior } from "../inference/plain.ts";
import { truncatedResiduals } from "../inference/spectrum.ts";
import { Matrix } from "../linalg/matrix.ts";
import { decibels, intensities } from "../pattern/directivity.ts";
import type { SphericalField } from "../pattern/field.ts";
import { ANGLE_TOLERANCE } from "../pattern/grid.ts";
import { inRegion } from "../pattern/region.ts";
import { cellAreas } from "../pattern/weights.ts";
import { advise, type Findings, warningsAbout } from "./advice.ts";
import { confusedShare, errorVariances, gainFromMore, noiseShare, unexplainedShare } from "./estimate.ts";
import { correctionsOf, straysOf } from "./findings.ts";
import type { Learning } from "./learning.ts";
import { radiationOf } from "./radiation.ts";
import type { Reconstruction } from "./result.ts";
import type { Solution } from "./solution.ts";
import type { Remainder } from "./terms/remainder.ts";

/** What is known of a fit beside its solution. */
export interface Circumstances {
  /** Its far field on a grid, with none under a floor. */
  pattern: SphericalField;
  remainder?: Remainder;
  residual: number;
  target: number;
  thetaMax?: number;
}

export interface Judgement extends
  Pick<
    Reconstruction,
    "estimate" | "corrections" | "strays" | "spreadDb" | "discrepancy" | "singularValues" | "strength" | "convergence"
  > {
  warnings: string[];
  /** The variance, relative to the mean |reading|², of the part of the error that the posterior does not hold. */
  unresolved: number;
}

export async function judge({ learning, posterior }: Solution, circumstances: Circumstances): Promise<Judgement> {
  const { scene } = learning;
  const { pattern, remainder, target, thetaMax } = circumstances;
  const { ground, platform } = scene.basis.model;
  const power = meanIntensity(pattern, (theta) => !ground || theta <= 90);
  const judgedPower = meanIntensity(
    pattern,
    (theta, phi) => (!ground || theta <= 90) && (!scene.region || inRegion(scene.region, theta, phi)),
  ) ?? power;

  const found = await straysOf(learning, (await radiationOf(scene, posterior)).currents, power!);
  const unexplained = await unexplainedShare(learning);
  // Where the model is wrong, the noise may be more of the same, unless the scan is dense enough to have shown that.
  const overlooked = remainder
    ? remainder.errorPower / (4 * Math.PI * power!)
    : Math.min(noiseShare(learning), found.discrepancy ** 2) / 2;
  const unresolved = unexplained + overlooked + await confusedShare(learning);
  const variances = await errorVariances(scene, posterior);
  variances.model = variances.model.map((variance) => variance + unresolved * power! / 2);
  const { angles } = scene.judged.points;
  // The true pattern has what the fit misses too, which keeps a hopeless fit's error near 1.
  const truePower = judgedPower! * angles!.length / 2 + total(variances.model);
  const share = (values: Float64Array, from = -1): number =>
    total(values.filter((_, i) => angles![i & ~1] > from)) / truePower;
  const [sampling, noise, model] = [variances.sampling, variances.noise, variances.model].map((part) =>
    Math.sqrt(share(part))
  );
  const error = Math.hypot(sampling, noise, model);
  const beyond = (edge: number): number =>
    total(Object.values(variances).map((part) => share(part, edge + ANGLE_TOLERANCE)));

  const { conjugateGain, ...plain } = await plainFit(learning);
  const more = { most: scene.whole.points.positions.length / 3, noise: noiseShare(learning) * power! / 2 };
  const findings: Findings = {
    ...circumstances,
    parts: { sampling, noise, model },
    snrDb: -decibels(noiseShare(learning)),
    corrections: await correctionsOf(learning),
    strays: found.strays,
    spreadDb: found.spreadDb,
    discrepancy: Math.sqrt(found.discrepancy ** 2 + (remainder?.power ?? 0) / (4 * Math.PI * power!)),
    unexplained: Math.sqrt(unexplained),
    added: found.added,
    cancellation: Math.sqrt(powerOf(learning.component("antenna")!) / learning.signal),
    conjugateGain,
    hasPlatform: platform !== undefined,
    aligned: scene.whole.options.motion !== undefined,
    cone: thetaMax === undefined ? undefined : { thetaMax, errorShare: beyond(thetaMax) / error ** 2 },
    more: error > target && scene.view === scene.whole && unexplained === 0
      ? await gainFromMore(scene, posterior, more)
      : undefined,
  };

  const { parts, snrDb, corrections, strays, spreadDb, discrepancy } = findings;
  const strayLevelDb = decibels(error ** 2 * judgedPower! / intensities(pattern).reduce((a, b) => Math.max(a, b)));
  const estimate = { total: error, parts, snrDb, strayLevelDb, ...advise(findings) };
  const warnings = warningsAbout(findings);
  return { estimate, corrections, strays, spreadDb, discrepancy, ...plain, unresolved, warnings };
}

/** The mean of |F|² over the directions of a grid that pass a test, if any does. */
function meanIntensity(pattern: SphericalField, counts: (theta: number, phi: number) => boolean): number | undefined {
  const areas = cellAreas(pattern).map((area, i) =>
    counts(pattern.angles[2 * i], pattern.angles[2 * i + 1]) ? area : 0
  );
  return total(areas) > 0
    ? total(intensities(pattern).map((intensity, i) => intensity * areas[i])) / total(areas)
    : undefined;
}

/** The antenna's columns as a problem for Tikhonov's method, which is how reports show them. */
async function plainFit(
  learning: Learning,
): Promise<Pick<Judgement, "singularValues" | "strength" | "convergence"> & Pick<Findings, "conjugateGain">> {
  const { scene, samples, prior: { noise } } = learning;
  const spectrum = await scene.spectrum();
  const readings = Matrix.vector(samples.values).copy().scaleRows(
    noise.shape.map((shape) => shape < Infinity ? 1 : 0),
  );
  const straight = await plainPrior(spectrum, scene.noise, readings);
  const conjugated = await plainPrior(spectrum, scene.noise, readings.adjoint().transpose());
  const { variances } = learning.component("antenna")!;
  return {
    singularValues: spectrum.values,
    strength: Math.sqrt(noise.variance * variances.length / total(variances)) / spectrum.values[0],
    convergence: { solver: "svd", residuals: truncatedResiduals(straight.projection) },
    conjugateGain: (conjugated.evidence - straight.evidence) / total(scene.noise.counts!),
  };
}
