/** The terms and variances that a fit learnt, for a plan that goes on from it, or for its antenna alone. */
import { precisionsOf } from "../inference/prior.ts";
import type { Field } from "../pattern/field.ts";
import { noiseShare } from "./estimate.ts";
import type { Learning } from "./learning.ts";
import type { ErrorEstimate, Reconstruction } from "./result.ts";
import type { Weighted } from "./terms/leading.ts";
import { type Currents, isAntenna, isSource } from "./terms/term.ts";
import type { ViewOptions } from "./view.ts";

export interface Learnt {
  sources: Weighted[];
  /** The mean square of a reading, and of its noise. */
  signal: number;
  noise: number;
}

/** The same, with what it was learnt from. */
export interface Remembered extends Learnt {
  /** The readings that taught the variances, with the range's faults taken out, and how they were read. */
  readings: Field;
  reading: Pick<ViewOptions, "probe" | "motion" | "backend">;
  /** One over the variance of each one's noise. */
  precisions: Float64Array;
  /** How many of the antenna's coefficients the readings determine. */
  determined: number;
  /** The free dipoles of the fitted field. */
  dipoles: Currents["dipoles"];
}

/** Terms are no part of the public result, so they are kept beside it, under the estimate that they gave. */
const kept = new WeakMap<ErrorEstimate, Remembered>();

/** A range is no quieter than 60 dB, whatever a few readings suggest. */
const LEAST_NOISE = 1e-6;

export async function remember(estimate: ErrorEstimate, learning: Learning, { dipoles }: Currents): Promise<void> {
  const sources = learning.prior.blocks.filter(isSource).map(({ term, variances }) => ({ term, variances }));
  const { signal, posterior, prior, samples, scene: { view: { options: { probe, motion, backend } } } } = learning;
  const faults = await posterior.fitted(prior.blocks.filter((block) => !isSource(block)));
  kept.set(estimate, {
    sources,
    signal,
    noise: signal * Math.max(noiseShare(learning), LEAST_NOISE),
    readings: { ...samples, values: posterior.readings.copy("double").add(faults, -1).data as Float64Array },
    reading: { probe, motion, backend },
    precisions: precisionsOf(prior.noise),
    determined: learning.determined(isAntenna),
    dipoles,
  });
}

export function learntBy({ estimate }: Reconstruction): Remembered | undefined {
  return kept.get(estimate);
}

/** The same fit under another estimate. It keeps what was learnt. */
export function withEstimate(fit: Reconstruction, estimate: ErrorEstimate): Reconstruction {
  kept.set(estimate, learntBy(fit)!);
  return { ...fit, estimate };
}
