/** Which figure makes one placement better than another. */
import { figureNamed } from "../analysis/catalogue.ts";
import type { Analysis } from "../analysis/result.ts";
import { InputError } from "../common/errors.ts";

/** A figure to rank by. */
export interface Criterion {
  /** Its name in a specification. */
  key: string;
  /** The same in words. */
  label: string;
  /** Such as "dBi". */
  unit: string;
  /** Which end is the best. */
  best: "greatest" | "least";
  /** Its value for one far field, if that has it. */
  of(analysis: Analysis): number | undefined;
}

const GREATEST = /^(directivity|gain|efficiency|platform_efficiency|front_to_back|beamwidth|region|coverage)/;
const LEAST = /^(side_lobe|cross_polar|axial_ratio|phase_variation)/;

/** The named figure, or the default. One that these placements would lack, or that has no better end, is refused. */
export function criterionOf(name: string | undefined, given: { region?: unknown; calibration?: unknown }): Criterion {
  const { key, label, unit, of, needs } = figureNamed(
    name ?? (given.region ? "region.mean_dbi" : "coverage.exceeded_90pct_dbi"),
  );
  if (!GREATEST.test(key) && !LEAST.test(key)) {
    throw new InputError(`Placements cannot be ranked by ${key}.`, {
      remedy: "Choose a level, such as region.min_dbi or coverage.exceeded_90pct_dbi.",
    });
  }
  if (key.startsWith("region") ? !given.region : /^(gain|efficiency)/.test(key) && !given.calibration) {
    throw new InputError(`A rank by ${key} needs ${needs}.`, {
      remedy: key.startsWith("region") ? "Give the option `region`." : "Measure the source against one.",
    });
  }
  return { key, label, unit, best: LEAST.test(key) ? "least" : "greatest", of: (analysis) => of(analysis)?.value };
}

/** The rank of each score that there is, from 1. Equal ones keep their order. */
export function ranksOf(scores: (number | undefined)[], { best }: Criterion): (number | undefined)[] {
  const sign = best === "least" ? 1 : -1;
  const order = [...scores.keys()].filter((i) => !Number.isNaN(scores[i] ?? NaN))
    .sort((a, b) => sign * (scores[a]! - scores[b]!) || 0);
  return scores.map((_, i) => order.indexOf(i) + 1 || undefined);
}

/** The one with the worst score. One that has none is the worst, since its figure could be anything. */
export function worstOf<Scored extends { score?: number }>(all: Scored[], criterion: Criterion): Scored {
  const ranks = ranksOf(all.map(({ score }) => score), criterion);
  return all[ranks.indexOf(ranks.includes(undefined) ? undefined : all.length)];
}
