/** The terms and variances that a fit learnt, for a plan that goes on from it. */
import { noiseShare } from "./estimate.ts";
import type { Learning } from "./learning.ts";
import type { ErrorEstimate, Reconstruction } from "./result.ts";
import { isSource, type SourceTerm } from "./terms/term.ts";

export interface Learnt {
  sources: { term: SourceTerm; variances: Float64Array }[];
  /** The mean square of a reading, and of its noise. */
  signal: number;
  noise: number;
}

/** Terms are no part of the public result, so they are kept beside it, under the estimate that they gave. */
const kept = new WeakMap<ErrorEstimate, Learnt>();

/** A range is no quieter than 60 dB, whatever a few readings suggest. */
const LEAST_NOISE = 1e-6;

export function remember(estimate: ErrorEstimate, learning: Learning): void {
  const sources = learning.prior.blocks.filter(isSource).map(({ term, variances }) => ({ term, variances }));
  const { signal } = learning;
  kept.set(estimate, { sources, signal, noise: signal * Math.max(noiseShare(learning), LEAST_NOISE) });
}

export function learntBy({ estimate }: Reconstruction): Learnt | undefined {
  return kept.get(estimate);
}
