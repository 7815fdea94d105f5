/**
 * Learning the variances by marginal likelihood.
 *
 * The evidence's slope along log γ_g is q_g − s_g, with q_g = γ_g·‖D_gᴴ·K⁻¹·y‖² and s_g = γ_g·tr(D_gᴴ·K⁻¹·D_g), which
 * is what q_g would be on average if the model were right. MacKay's fixed point (1992) multiplies γ_g by q_g/s_g, and
 * the noise's variance likewise.
 */
import type { Matrix } from "../linalg/matrix.ts";
import { turnedAlike } from "./phases.ts";
import { DRAWS, Posterior } from "./posterior.ts";
import { type Block, groupSums, type Noise, precisionsOf, type Prior, rowPowers, total } from "./prior.ts";

/** q and s of each group. s is also the number of the group's coefficients that the readings determine. */
export interface Balance {
  observed: Float64Array;
  expected: Float64Array;
}

/** The columns are in single precision, so noise under this share of the model's amplitude means nothing. */
const ROUNDING = 1e-6;
/** A gain of evidence that is not worth another round: a likelihood ratio of 1.6. */
const SETTLED = 0.5;
/** Gains shrink from round to round, so that all the rest seldom add up to this many of the last. */
const STEPS_AHEAD = 4;

export function balanceOf<B extends Block>(posterior: Posterior<B>, block: B): Balance {
  const means = posterior.whitenedMeans(block);
  return {
    observed: groupSums(block.sizes, rowPowers(means.columnRange(0, 1))),
    expected: groupSums(block.sizes, rowPowers(means.columnRange(1, DRAWS))),
  };
}

/**
 * The evidence with the variances integrated out, by Laplace's method: each group that is free to differ from its block
 * pays for that freedom. It ranks models that have different blocks.
 */
export function support<B extends Block>(posterior: Posterior<B>): number {
  let penalty = 0;
  for (const block of posterior.prior.blocks) {
    if (block.dispersion === 0 || block.dispersion === Infinity) continue;
    const { expected } = balanceOf(posterior, block);
    offsetsOf(block).forEach((offset, group) => {
      const curvature = expected[group] ** 2 / (1 + expected[group]);
      penalty += (offset / block.dispersion) ** 2 / 2 + Math.log1p(curvature * block.dispersion ** 2) / 2;
    });
  }
  return posterior.evidence - penalty;
}

/**
 * Climbs the evidence for at most `rounds`, and gives up when its pace shows that the support will not reach `rival`.
 * It takes over `start`, which the caller must not use again.
 */
export async function retune<B extends Block>(
  start: Posterior<B>,
  { rounds = 30, rival = -Infinity, signal }: { rounds?: number; rival?: number; signal?: AbortSignal } = {},
): Promise<Posterior<B>> {
  let best = start;
  for (let round = 0, stride = 1; round < rounds; round++) {
    const next = await Posterior.of(...await turned(best, stepFrom(best, stride)), signal, best);
    const gain = support(next) - support(best);
    (gain > 0 ? best : next)[Symbol.dispose]();
    if (gain > 0) best = next;
    // A large misfit is known only roughly, and so is not worth fitting closely.
    if (Math.abs(gain) < SETTLED * Math.max(1, (best.readings.rows / 250) ** 2) || (gain < 0 && stride < 1)) break;
    if (gain > 0 && round > 0 && support(best) + STEPS_AHEAD * gain < rival) break;
    stride = gain > 0 ? Math.min(1.25 * stride, 1.6) : stride / 2;
  }
  return best;
}

/**
 * The readings with any unknown phases as they suit the mean, which is a step of Gauss-Newton, and a prior for them. A
 * local block's columns are slopes of the readings, and turn with them.
 */
async function turned<B extends Block>(
  posterior: Posterior<B>,
  { blocks, noise }: Prior<B>,
): Promise<[Prior<B>, Matrix]> {
  const { readings: before } = posterior;
  if (!noise.groups) return [{ blocks, noise }, before];
  const after = await posterior.turned(before);
  const following = (block: B): B =>
    block.owners ? { ...block, columns: turnedAlike(block.columns, before, after) } : block;
  return [{ blocks: blocks.map(following), noise }, after];
}

/** The variances after one step, of `stride` times MacKay's in their logarithms. */
export function stepFrom<B extends Block>(posterior: Posterior<B>, stride = 1): Prior<B> {
  const blocks = posterior.prior.blocks.map((block) => {
    const ratios = ratiosOf(block, balanceOf(posterior, block));
    const variances = block.variances.map((variance, group) => variance * bounded(ratios[group]) ** stride);
    return { ...block, variances };
  });
  return { blocks, noise: noiseAfter(posterior, stride) };
}

/** MacKay's factor for each group's variance. */
export function ratiosOf(block: Block, { observed, expected }: Balance): Float64Array {
  if (block.dispersion === Infinity) return observed.map((q, group) => q / expected[group]);
  const common = total(observed) / total(expected);
  if (block.dispersion === 0) return observed.map(() => common);
  // The log-normal prior adds −offset/τ² to the slope. It goes above or below the line by its sign.
  const pull = block.dispersion ** -2;
  return offsetsOf(block).map((offset, group) =>
    common * (observed[group] / common + pull * (1 + Math.max(0, -offset))) /
    (expected[group] + pull * (1 + Math.max(0, offset)))
  );
}

function noiseAfter<B extends Block>(posterior: Posterior<B>, stride: number): Noise {
  const { scores, prior: { noise } } = posterior;
  if (noise.known) return noise;
  const observed = rowPowers(scores.columnRange(0, 1));
  const precisions = precisionsOf(noise);
  const expected = rowPowers(scores.columnRange(1, DRAWS))
    .map((power, i) => power - (1 - (noise.counts?.[i] ?? 1)) * precisions[i]);
  const sum = (powers: Float64Array): number =>
    total(powers.map((power, i) => precisions[i] > 0 ? power * noise.shape[i] : 0));
  const factor = bounded(sum(observed) / Math.max(sum(expected), 0)) ** stride;
  const variance = noise.variance * Math.max(factor, (ROUNDING * posterior.whitened.norm()) ** 2);
  return { ...noise, variance: Math.max(variance, noise.least ?? 0) };
}

/** log γ of each group, less its mean over the block. */
function offsetsOf({ variances }: Block): Float64Array {
  const logarithms = variances.map(Math.log);
  const mean = total(logarithms) / logarithms.length;
  return logarithms.map((logarithm) => logarithm - mean);
}

/** The step is exact only for a group alone, so a long one is not trusted. */
export function bounded(ratio: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(Math.max(ratio, 1e-2), 1e2);
}
