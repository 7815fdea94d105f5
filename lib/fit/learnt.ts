/** The terms and variances that a fit learnt, for a plan that goes on from it, or for its antenna alone. */
import { HARMLESS } from "../causes/cause.ts";
import { powerOf, total } from "../inference/prior.ts";
import type { Field } from "../pattern/field.ts";
import { noiseShare } from "./estimate.ts";
import type { Learning } from "../learning/learning.ts";
import type { Weighted } from "../learning/leading.ts";
import { isAntenna, isSource } from "../learning/term.ts";
import type { ViewOptions } from "../learning/view.ts";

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
  reading: Pick<ViewOptions, "probe" | "motion" | "outward" | "backend">;
  /** The share of their power that errors of position were. */
  jitter: number;
  /** How many of the antenna's coefficients the readings determine. */
  determined: number;
  /** The fit of the antenna alone, once it has been asked for. */
  separation?: Promise<unknown>;
}

export async function remember(learning: Learning): Promise<Remembered> {
  const sources = learning.prior.blocks.filter(isSource).map(({ term, variances }) => ({ term, variances }));
  const { signal, posterior, prior, samples, scene: { view: { options: { probe, motion, outward, backend } } } } =
    learning;
  const faults = await posterior.fitted(prior.blocks.filter((block) => !isSource(block)));
  const jitter = total(prior.blocks.filter(({ owners }) => owners).map(powerOf));
  return {
    sources,
    signal,
    noise: signal * Math.max(noiseShare(learning), HARMLESS ** 2) + jitter,
    readings: { ...samples, values: posterior.readings.copy("double").add(faults, -1).data as Float64Array },
    reading: { probe, motion, outward, backend },
    jitter: jitter / signal,
    determined: learning.determined(isAntenna),
  };
}
