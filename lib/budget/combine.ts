/** Lines into totals, as the Guide to the Expression of Uncertainty in Measurement (JCGM 100) combines them. */
import type { BudgetLine, BudgetTerm, ByFigure, Distribution } from "../analysis/budget.ts";
import type { Interval } from "../analysis/errors.ts";
import { levelError, relativeError } from "./errors.ts";
import { weakSense } from "./sensitivity.ts";
import { TERMS } from "./terms.ts";

/** A line, with the key of its term. */
export interface Line extends BudgetLine {
  term: string;
}

/** One line's part in one figure. */
export interface Part extends Pick<BudgetLine, "distribution" | "degreesOfFreedom"> {
  standard: number;
}

const EXCESS_KURTOSIS: Record<Distribution, number> = {
  "normal": 0,
  "triangular": -0.6,
  "rectangular": -1.2,
  "u-shaped": -1.5,
};

/**
 * The 95.45 % quantile of a sum of such errors, in standard deviations, by the sum's excess kurtosis. The rows are
 * means over random mixtures, in which they cover from 94 to 97 %.
 */
// deno-fmt-ignore
const QUANTILES = [
  [0, 2], [-0.6, 1.92], [-0.9, 1.81], [-1.05, 1.745], [-1.2, 1.654], [-1.26, 1.645], [-1.35, 1.6], [-1.43, 1.53],
  [-1.47, 1.48], [-1.49, 1.445], [-1.5, 1.411],
];

/** Student's factor for 95.45 %, over 2, as a series in 1/ν. The last coefficient makes it exact for ν = 1. */
const STUDENT = [1, 1.25, 1.531, 1.426, 0.9, 0.877];

/** In dB. With a greater part than this, a weak level no longer moves in proportion to its error. */
const MOST_LINEAR = 1;

/**
 * The factor that covers 95.45 %, which is 2 for a normal error. It is less where bounded errors lead, and more where
 * the leading errors are known from few draws, by the Welch-Satterthwaite formula.
 */
export function coverageFactor(parts: Part[]): number {
  const variance = parts.reduce((sum, { standard }) => sum + standard ** 2, 0);
  if (!(variance > 0 && variance < Infinity)) return 2;
  const weighted = (of: (part: Part) => number): number =>
    parts.reduce((sum, part) => sum + (part.standard ** 2 / variance) ** 2 * of(part), 0);

  const kurtosis = weighted(({ distribution }) => EXCESS_KURTOSIS[distribution]);
  const fewness = weighted(({ degreesOfFreedom }) => 1 / degreesOfFreedom);
  const student = STUDENT.reduceRight((sum, coefficient) => coefficient + fewness * sum);

  const row = Math.min(QUANTILES.length - 2, QUANTILES.findLastIndex(([own]) => own >= kurtosis));
  const [[from, first], [to, last]] = QUANTILES.slice(row);
  return (first + (last - first) * (kurtosis - from) / (to - from)) * student;
}

/** The combined uncertainty of a figure, and how far below and above its value the expanded one reaches. */
export function combine(
  key: string,
  parts: Part[],
  fixedFactor?: number,
): { standard: number; coverageFactor: number; expanded: number; reach: Interval } {
  const sense = parts.some(({ standard }) => standard > MOST_LINEAR) ? weakSense(key) : 0;
  const linear = sense ? parts.map((part) => ({ ...part, standard: relativeError(part.standard) })) : parts;
  const standard = Math.hypot(...linear.map((part) => part.standard));
  const k = fixedFactor ?? coverageFactor(linear), expanded = k * standard;
  if (!sense) return { standard, coverageFactor: k, expanded, reach: [expanded, expanded] };

  const [stronger, weaker] = [levelError(expanded), -levelError(-Math.min(1, expanded))];
  const reach: Interval = sense > 0 ? [weaker, stronger] : [stronger, weaker];
  return { standard: levelError(standard), coverageFactor: k, expanded: stronger, reach };
}

/** The lines under the 18 terms, with only the figures that `keys` name. */
export function laidOut(lines: Line[], keys: string[]): BudgetTerm[] {
  const over = (of: (key: string) => number): ByFigure =>
    Object.fromEntries(keys.map((key) => [key, of(key)] as const).filter(([, value]) => value > 0));
  const variance = (some: BudgetLine[], key: string): number =>
    some.reduce((sum, { standard }) => sum + (standard[key] ?? 0) ** 2, 0);

  return TERMS.map(({ key, name }, i) => {
    const own = lines.filter(({ term }) => term === key);
    const isStated = own.some(({ status }) => status === "stated");
    return {
      number: i + 1,
      key,
      name,
      status: isStated ? "stated" : own.length > 0 ? "measured" : "not assessed",
      lines: own.map(({ term: _, ...line }) => ({ ...line, standard: over((figure) => line.standard[figure]) })),
      standard: over((figure) => Math.sqrt(variance(own, figure))),
      share: over((figure) => variance(own, figure) === Infinity ? 1 : variance(own, figure) / variance(lines, figure)),
    };
  });
}
