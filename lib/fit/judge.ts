/** From a solution to the estimate of its error, the verdict and the warnings. */
import { powerOf, rowPowers, total } from "../inference/prior.ts";
import { decibels, intensities } from "../pattern/directivity.ts";
import type { SphericalField } from "../pattern/field.ts";
import { ANGLE_TOLERANCE } from "../pattern/grid.ts";
import { inRegion } from "../pattern/region.ts";
import { cellAreas } from "../pattern/weights.ts";
import { advise, type Findings, warningsAbout } from "./advice.ts";
import { conjugateEvidence } from "./convention.ts";
import { confusedShare, gainFromMore, lobeBeyond, noiseShare, unexplainedShare } from "./estimate.ts";
import { straysOf } from "./findings.ts";
import { type Budget, errorsIn } from "./errors.ts";
import { FOUND, openPhases, phaseErrorOf, unfoundFactor, withoutTurns } from "./levels.ts";
import type { Learning } from "../learning/learning.ts";
import type { Corrections } from "../causes/list.ts";
import type { Reconstruction } from "./result.ts";
import type { Solution } from "./solution.ts";
import type { Remainder } from "./remainder.ts";

/** What is known of a fit beside its solution. */
export interface Circumstances {
  /** Its far field on a grid, with none under a floor. */
  pattern: SphericalField;
  remainder?: Remainder;
  budget: Budget;
  /** Whether the pose came from the wide search or from the user. */
  searched: boolean;
  residual: number;
  target: number;
  thetaMax?: number;
}

export interface Judgement extends
  Pick<
    Reconstruction,
    "estimate" | "corrections" | "strays" | "spreadDb" | "discrepancy"
  > {
  warnings: string[];
  /** The variance, relative to the mean |reading|², of the part of the error that the posterior does not hold. */
  unresolved: number;
}

export async function judge(solution: Solution, circumstances: Circumstances): Promise<Judgement> {
  const { learning, posterior } = solution;
  const { scene } = learning;
  const { pattern, remainder, target, thetaMax } = circumstances;
  const { ground, platform } = scene.basis.model;
  const power = meanIntensity(pattern, (theta) => !ground || theta <= 90);
  const judgedPower = meanIntensity(
    pattern,
    (theta, phi) => (!ground || theta <= 90) && (!scene.region || inRegion(scene.region, theta, phi)),
  ) ?? power;

  const found = await straysOf(learning, (await learning.radiation(posterior)).currents, power!);
  const unexplained = await unexplainedShare(learning);
  const spread = learning.component("skin") ?? learning.component("surroundings");
  // Where the model is wrong all over, the noise may be more of the same, unless the scan is dense enough to have shown that.
  const overlooked = remainder
    ? remainder.errorPower / (4 * Math.PI * power!)
    : spread
    ? Math.min(noiseShare(learning), found.discrepancy ** 2) / 2
    : 0;
  let unresolved = unexplained + overlooked + await confusedShare(learning);
  unresolved += (scene.basis.record.interpolationError ?? 0) ** 2;
  for (const inquiry of solution.inquiries.values()) unresolved += await inquiry.unresolved?.() ?? 0;

  const variances = new Map<string, Float64Array>();
  const field = learning.prior.noise.groups && await learning.farField(scene.judged);
  let ofLevels = 0;
  for (const [cause, errors] of circumstances.budget) {
    const draws = await errorsIn(scene.judged, errors);
    variances.set(cause, rowPowers(draws));
    if (field) ofLevels += total(rowPowers(withoutTurns(field, draws, openPhases(scene.judged.points, false), cause)));
  }
  const { angles } = scene.judged.points;
  const lobe = thetaMax !== undefined && scene.correct.includes("model") ? await lobeBeyond(learning, thetaMax) : 0;
  const model = variances.get("model") ?? variances.get("noise")!.map(() => 0);
  const beyondPosterior = (i: number): number => (unresolved + (angles![i & ~1] > thetaMax! ? lobe : 0)) * power! / 2;
  variances.set("model", model.map((variance, i) => variance + beyondPosterior(i)));

  // The true pattern has what the fit misses too, which keeps a hopeless fit's error near 1.
  const truePower = judgedPower! * angles!.length / 2 + total(variances.get("model")!);
  const share = (values: Float64Array, from = -1): number =>
    total(values.filter((_, i) => angles![i & ~1] > from)) / truePower;
  const causes = Object.fromEntries([...variances].map(([cause, part]) => [cause, Math.sqrt(share(part))]));
  if (field) causes.phase = Math.min(causes.phase * unfoundFactor(causes.phase), 1);
  const error = Math.hypot(...Object.values(causes));
  const beyond = (edge: number): number =>
    total([...variances.values()].map((part) => share(part, edge + ANGLE_TOLERANCE)));

  const levels = field && Math.sqrt((ofLevels + total(model.map((_, i) => beyondPosterior(i))) / 2) / truePower);
  const apart = levels === undefined ? undefined : { levels, phaseDeg: phaseErrorOf(error, levels) };

  const more = { most: scene.whole.points.positions.length / 3, noise: noiseShare(learning) * power! / 2 };
  const findings: Findings = {
    ...circumstances,
    causes,
    apart,
    snrDb: -decibels(noiseShare(learning)),
    corrections: await correctionsOf(solution),
    strays: found.strays,
    spreadDb: found.spreadDb,
    discrepancy: Math.sqrt(found.discrepancy ** 2 + (remainder?.power ?? 0) / (4 * Math.PI * power!)),
    unexplained: Math.sqrt(unexplained),
    added: found.added,
    cancellation: Math.sqrt(powerOf(learning.component("antenna")!) / learning.signal),
    conjugateGain: await conjugateGainOf(learning),
    hasPlatform: platform !== undefined,
    alignment: scene.whole.options.motion,
    cone: thetaMax === undefined ? undefined : { thetaMax, errorShare: beyond(thetaMax) / error ** 2 },
    more: error > target && scene.view === scene.whole && unexplained === 0
      ? await gainFromMore(scene, learning.posterior, more)
      : undefined,
  };

  const { sampling, noise, ...others } = causes;
  const parts = { sampling, noise, model: Math.hypot(...Object.values(others)) };
  const { snrDb, corrections, strays, spreadDb, discrepancy } = findings;
  const strayLevelDb = decibels(
    (error > FOUND ? levels ?? error : error) ** 2 * judgedPower! /
      intensities(pattern).reduce((a, b) => Math.max(a, b)),
  );
  const estimate = { total: error, ...apart, parts, causes, snrDb, strayLevelDb, ...advise(findings) };
  const warnings = warningsAbout(findings);
  return { estimate, corrections, strays, spreadDb, discrepancy, unresolved, warnings };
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

async function correctionsOf({ inquiries }: Solution): Promise<Corrections> {
  const corrections: Record<string, unknown> = {};
  for (const [name, { found }] of inquiries) {
    const finding = await found?.();
    if (finding) corrections[name] = finding;
  }
  return corrections;
}

/** How much more evidence the antenna alone has with the readings conjugated, for each reading. */
async function conjugateGainOf({ scene, samples, prior: { noise } }: Learning): Promise<number> {
  if (noise.groups) return 0;
  const values = samples.values.map((value, at) => noise.shape[at >> 1] < Infinity ? value : 0);
  return (await conjugateEvidence(scene, { ...samples, values })).gain / total(scene.noise.counts!);
}
