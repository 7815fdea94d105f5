/** Draws up the budget of each result. */
import type { AnalyseOptions } from "../analysis/analyse.ts";
import type { Assessor, BudgetTotal, ByFigure } from "../analysis/budget.ts";
import { type FigureEntry, figureNamed } from "../analysis/catalogue.ts";
import { type Interval, intervalOf } from "../analysis/errors.ts";
import { type Locate, refuse } from "../analysis/limits/check.ts";
import type { Analysis } from "../analysis/result.ts";
import { COVERAGE_FACTOR } from "../pattern/figures.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { combine, laidOut, type Line, type Part } from "./combine.ts";
import { bendPattern, effectsOf } from "./effects.ts";
import type { Bending } from "./errors.ts";
import { calibrationLines, learntLines, measuredLine } from "./measured.ts";
import { entriesOf, Sensitivity } from "./sensitivity.ts";
import { holdsAt, type Influence, influenceOf, type Statement } from "./stated.ts";
import { widenFigure, widenMap, widenScale } from "./widen.ts";

/** The points of a coverage curve between those that are printed. They have intervals, and are not laid out. */
const UNLISTED = /exceeded_\d*[^05]pct/;

/**
 * A laboratory's terms of uncertainty, for the option `budget` of `analyseBand`.
 *
 * @param statement The terms, under the keys of a budget's file in camel case.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { analyseBand, budgetOf, calibrationForPower, readFields } from "nearfar";
 *
 * const budget = budgetOf({ terms: [{ term: "gain_standard", db: 0.3, k: 2 }, { term: "mismatch", db: 0.2, k: 1 }] });
 * const band = await analyseBand(await readFields("reference.csv"), { budget, calibrations: [calibrationForPower(1)] });
 * assert.equal(band.results[0].budget?.figures.gain_dbi.expanded.toFixed(1), "0.5");
 * ```
 */
export function budgetOf(statement: Statement): Assessor {
  return new Laboratory(statement);
}

export class Laboratory implements Assessor {
  readonly #influences: Influence[];

  /** `locate` adds the place in a file to any error. */
  constructor(
    private readonly statement: Statement,
    locate: Locate = (_, check) => check(),
    private readonly bend = bendPattern,
  ) {
    const { terms, coverageFactor = 2 } = statement;
    if (!(coverageFactor >= 1 && coverageFactor <= 10)) {
      locate(["coverage_factor"], () => refuse("The coverage factor cannot be used.", "Give one from 1 to 10."));
    }
    this.#influences = terms.map((term, i) => influenceOf(term, (keys, check) => locate(["term", i, ...keys], check)));
  }

  /** The same terms, for a caller that can find what a receiver's error does to a scan's far field. */
  bending(bend: Bending): Laboratory {
    return new Laboratory(this.statement, undefined, bend);
  }

  async assess(result: Analysis, source: Radiator, options: AnalyseOptions): Promise<void> {
    const { file } = this.statement, sensitivity = await Sensitivity.of(result, source, options);
    const influences = this.#influences.filter((each) => holdsAt(each, result.frequency, file));
    const { lines: stated, perDb, fieldErrors } = await effectsOf(influences, result, sensitivity, this.bend);
    const ofCalibration = calibrationLines(result, perDb);
    const lines = [...await learntLines(result, source, sensitivity, options), ...ofCalibration, ...stated];

    // What was not measured may move a figure further one way than the other.
    const entries = entriesOf(result), unseen: ByFigure = {}, figures: Record<string, BudgetTotal> = {};
    for (const entry of entries) {
      const exact = entry.of(sensitivity.exact);
      const [low, high] = exact?.interval ?? [0, 0], value = exact?.interval ? exact.value : 0;
      const total = this.#total(result, entry, partsOf(lines, entry.key), [value - low, high - value]);
      unseen[entry.key] = Math.max(value - low, high - value) / Math.sqrt(3);
      if (!UNLISTED.test(entry.key)) figures[entry.key] = total;
    }
    if (Object.values(unseen).some((size) => size > 0)) {
      const line = result.unseen || result.valid
        ? measuredLine("truncation", "What was not measured", unseen)
        : measuredLine("normalisation", "An efficiency over 100 %", unseen);
      lines.unshift({ ...line, distribution: "rectangular", divisor: Math.sqrt(3) });
    }
    result.budget = { file, terms: laidOut(lines, Object.keys(figures)), figures };

    const ofLevel = [...ofCalibration, ...stated.filter((_, i) => /level|figures/.test(influences[i].action))];
    widenScale(result, (key) => combine(key, partsOf(ofLevel, key), this.statement.coverageFactor).expanded);
    widenMap(result, fieldErrors);
  }

  /** The delay's own interval comes from the error in its direction, which by now holds the stated terms too. */
  assessDelay(result: Analysis): void {
    const { budget, frequency } = result, entry = figureNamed("group_delay_ns"), { key } = entry;
    const delay = entry.of(result);
    if (!budget || !delay || delay.withheld) return;

    const standard = { [key]: (intervalOf(delay)[1] - delay.value) / COVERAGE_FACTOR };
    const influences = this.#influences.filter((each) => holdsAt(each, frequency));
    const lines = budget.terms.flatMap(({ key: term, lines }) => {
      const own = influences.filter((each) => each.term.key === term), first = lines.length - own.length;
      return lines.map((line, i) => ({ ...line, term, standard: { ...line.standard, ...own[i - first]?.figures } }));
    });
    if (standard[key] > 0) lines.push(measuredLine("phase", "All errors of the field, in the group delay", standard));

    result.groupDelay = { ...result.groupDelay! };
    const figures = { ...budget.figures, [key]: this.#total(result, entry, partsOf(lines, key), [0, 0]) };
    result.budget = { ...budget, terms: laidOut(lines, Object.keys(figures)), figures };
  }

  /** It widens the figure's interval too. `bounds` are how far down and up what was not measured could move it. */
  #total(result: Analysis, entry: FigureEntry, parts: Part[], bounds: Interval): BudgetTotal {
    const { key, label, unit, of } = entry;
    const [down, up] = bounds.map((bound) => {
      const unseen: Part = { standard: bound / Math.sqrt(3), distribution: "rectangular", degreesOfFreedom: Infinity };
      return combine(key, [...parts, unseen], this.statement.coverageFactor);
    });

    const { standard, coverageFactor, expanded } = down.expanded > up.expanded ? down : up;
    const interval = widenFigure(result, entry, [down.reach[0], up.reach[1]]);
    return { label, unit, value: of(result)!.value, standard, coverageFactor, expanded, interval };
  }
}

/** A signal of unknown phase is U-shaped in one level. A figure that compares several sees it in several phases. */
function partsOf(lines: Line[], key: string): Part[] {
  const isLevel = /(dbi|dbm|efficiency)$/.test(key);
  return lines.map(({ distribution, degreesOfFreedom, standard }) => ({
    distribution: distribution === "u-shaped" && !isLevel ? "normal" : distribution,
    degreesOfFreedom,
    standard: standard[key] ?? 0,
  }));
}
