/** An uncertainty budget, as plain data. lib/budget draws it up. */
import type { RunOptions } from "../common/run.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { AnalyseOptions } from "./analyse.ts";
import type { Analysis } from "./result.ts";

/** How an error is spread within its stated size. */
export type Distribution = "normal" | "rectangular" | "triangular" | "u-shaped";

/** A number for each figure, by its name in a specification. A figure that is absent has none. */
export type ByFigure = Record<string, number>;

/** One cause of error. */
export interface BudgetLine {
  /** What it is, in words. A laboratory's own is text from its file. */
  name: string;
  /** Whether the data gave its size, or a person did. */
  status: "measured" | "stated";
  /** The size that was stated, with its unit, such as "0.3 dB". */
  size?: string;
  /** How the error is spread. */
  distribution: Distribution;
  /** The stated size over the standard uncertainty. */
  divisor: number;
  /** How well that size is itself known. Infinite for one that is taken as given. */
  degreesOfFreedom: number;
  /** The standard uncertainty that it gives each figure, in the figure's unit. Infinite if nothing bounds it. */
  standard: ByFigure;
}

/** One of the 18 terms of a near-field range. */
export interface BudgetTerm {
  /** From 1 to 18. */
  number: number;
  /** Its name in a budget's file. */
  key: string;
  /** Its name in words. */
  name: string;
  /** "stated" if any of its lines is. With no line it is "not assessed", and counts for nothing. */
  status: "measured" | "stated" | "not assessed";
  /** Its causes. */
  lines: BudgetLine[];
  /** The root sum of squares of theirs. */
  standard: ByFigure;
  /** Its part of each figure's variance, from 0 to 1. */
  share: ByFigure;
}

/** The total of one figure. All is in its `unit`. */
export interface BudgetTotal {
  /** The figure in words. */
  label: string;
  /** Empty for a ratio. */
  unit: string;
  /** The figure itself. */
  value: number;
  /** The combined standard uncertainty. */
  standard: number;
  /** For 95 %, unless the laboratory fixes it. */
  coverageFactor: number;
  /** The expanded uncertainty. Infinite if nothing bounds it. */
  expanded: number;
  /** What limits are judged by: the expanded uncertainty about the value, or the scan's own interval if wider. */
  interval: [number, number];
}

/** The budget of one frequency and port. */
export interface Budget {
  /** Where the laboratory's terms came from. */
  file?: string;
  /** All 18, in order. */
  terms: BudgetTerm[];
  /** By each figure's name in a specification, in the order of a data sheet. A withheld figure is absent. */
  figures: Record<string, BudgetTotal>;
}

/** What draws up budgets: a laboratory's terms, from `readBudget` or `budgetOf`. */
export interface Assessor {
  /** Gives a result its `budget`, and widens its intervals to the totals. `source` is what was analysed. */
  assess(result: Analysis, source: Radiator, options: AnalyseOptions & RunOptions): Promise<void>;
  /** Adds the group delay, once the band has given the result one. */
  assessDelay(result: Analysis): void;
}

/** Under the keys of `--json`. */
export function budgetJson({ file, terms, figures }: Budget): Record<string, unknown> {
  const lineJson = ({ degreesOfFreedom, ...line }: BudgetLine): object => ({
    ...line,
    degrees_of_freedom: degreesOfFreedom,
  });
  const totals = Object.entries(figures).map(([key, { label: _, coverageFactor, ...total }]) => [
    key,
    { ...total, coverage_factor: coverageFactor },
  ]);
  return {
    file,
    terms: terms.map((term) => ({ ...term, lines: term.lines.map(lineJson) })),
    figures: Object.fromEntries(totals),
  };
}
