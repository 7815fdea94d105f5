import { bandJson } from "../../lib/analysis/json.ts";
import type { Band } from "../../lib/analysis/result.ts";
import { bandText, limitsText, type MoreColumn, resultRows } from "./band_text.ts";
import { budgetText } from "./budget_text.ts";
import type { Outcome } from "./session.ts";
import { listing, type Row } from "./text.ts";

/** What a command has to say beside the figures. */
export interface OwnOutcome {
  json?: Record<string, unknown>;
  /** More keys for each entry of `results`. */
  each?: Record<string, unknown>[];
  /** More columns for the table of several results. */
  columns?: MoreColumn[];
  before?: Row[];
  after?: Row[];
  /** Without a gain standard, a measured level is said to be relative. */
  measured?: boolean;
  advice?: string;
}

/** A command's outcome, with the figures of a band and the verdict on its limits. */
export function bandOutcome(band: Band, own: OwnOutcome): Outcome {
  const { json, each, columns, before = [], after = [], measured, advice } = own, { results, limits } = band;
  const level: Row = ["Level", measured && !results[0].calibration && "relative, as there is no gain standard"];
  const parts = results.length === 1
    ? [listing([...before, ...resultRows(results[0], level), ...after])]
    : [listing([...before, level]), ...bandText(band, columns), listing(after)];
  return {
    json: { ...bandJson(band, each), ...json },
    text: [...parts, budgetText(results), advice, limits && limitsText(limits)].filter(Boolean).join("\n\n"),
    missed: limits && !limits.pass,
  };
}
