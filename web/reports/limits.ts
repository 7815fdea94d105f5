/** Pass or fail against a specification. */

import { inBand } from "../../lib/analysis/limits/gaps.ts";
import { worstOf } from "../../lib/analysis/limits/margin.ts";
import type { Bound, LimitResult, LimitsVerdict, Margin, Mask, Status } from "../../lib/analysis/limits/types.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { sameFrequency } from "../../lib/common/frequency.ts";
import type { Cell, PlainBlock, Section, Verdict } from "../content.ts";
import { degrees, frequencyRange, isVoid, levelText, significant, span } from "../format.ts";
import { interpolatorOf } from "../pattern/gridded.ts";
import { maskCharts } from "../pattern/mask.ts";
import type { Chart } from "../plots/chart.tsx";
import { cutPattern } from "./cuts.ts";
import { displayOf } from "./figures.ts";
import { farPattern } from "./sphere.ts";
import { table } from "./write.ts";

const RESULTS = {
  pass: { flag: "Pass", tone: "good" },
  fail: { flag: "Fail", tone: "bad" },
  unjudged: { flag: "Not judged", tone: "caution" },
} as const;

const DECISIONS = {
  guarded: "A limit passes only if the figure's whole interval meets it, and fails only if none of it does.",
  simple: "The specification asks for each limit to be judged by the figure's value, and not by its interval.",
};

export function isMask(limit: Bound | Mask): limit is Mask {
  return "cut" in limit;
}

/** Whether a margin is that of this frequency and port. */
export function isAt(margin: Margin, { frequency, port }: Pick<Analysis, "frequency" | "port">): boolean {
  return margin.port === port && sameFrequency(margin.frequency ?? 0, frequency ?? 0);
}

/** In the unit that the rest of the page uses for its figure. A correlation alone is a plain ratio. */
function amountOf(value: number, limit: Bound | Mask, libraryUnit: string, digits = 4): string {
  if (isVoid(value, libraryUnit)) return levelText(value, 0);
  if (!isMask(limit) && limit.figure === "envelope_correlation") return significant(value, digits);
  const { unit, factor } = displayOf(libraryUnit);
  return `${significant(factor * value, digits)}${unit === "°" ? "" : " "}${unit}`;
}

function marginName({ margin, value }: Margin, limit: Bound | Mask, unit: string): string {
  const sign = margin < 0 ? "−" : "+";
  return sign + (isVoid(value, unit) ? "∞" : amountOf(Math.abs(margin), limit, unit.replace(/dB[im]/, "dB"), 2));
}

/** A failure needs a miss. Limits that are only unjudged are neither that nor a pass. */
export function limitsVerdict({ pass, results }: LimitsVerdict): Verdict {
  const withMargin = ({ limit, worst, unit }: LimitResult): string => {
    const place = worst && setName(worst);
    return worst ? `${limit.name} (${marginName(worst, limit, unit)}${place && ` at ${place}`})` : limit.name;
  };
  const failed = results.filter(({ status }) => status === "fail");
  const unjudged = results.filter(({ status }) => status === "unjudged");
  const doubtful = results.filter(({ withinUncertainty }) => withinUncertainty);
  const sentences = [
    pass && (results.length === 1 ? "The limit is met." : `All ${results.length} limits are met.`),
    failed.length && `Missed: ${failed.map(withMargin).join("; ")}.`,
    unjudged.length && `Not shown to be met or missed: ${unjudged.map(({ limit }) => limit.name).join("; ")}.`,
    doubtful.length && `The margin is within the uncertainty for: ${doubtful.map(withMargin).join("; ")}.`,
  ];
  const { flag, tone } = RESULTS[pass ? "pass" : failed.length ? "fail" : "unjudged"];
  return { tone: pass && doubtful.length ? "caution" : tone, heading: flag, text: sentences.filter(Boolean).join(" ") };
}

/**
 * How one frequency and port stands against the limits that apply to it, and which of them it does not pass. Those on
 * the band's `ports` together count for each of them.
 */
export function standingCell(
  { results }: LimitsVerdict,
  { frequency, port }: Pick<Analysis, "frequency" | "port">,
  ports: Set<string | undefined>,
): Cell | undefined {
  const concerns = (other?: string): boolean => other === undefined || other === port || !ports.has(other);
  const applying = results.filter(({ limit }) => inBand(frequency, limit.band) && concerns(limit.port));
  const standings = applying.map(({ limit, margins }) => {
    const own = margins.filter((margin) =>
      sameFrequency(margin.frequency ?? 0, frequency ?? 0) && concerns(margin.port)
    );
    return { name: limit.name, status: "unjudged" as Status, margin: 0, ...worstOf(own) };
  });

  const { status } = worstOf(standings) ?? {};
  if (!status) return undefined;
  const names = standings.filter((each) => each.status === status).map(({ name }) => name);
  return { text: "", ...RESULTS[status], note: status === "pass" ? undefined : names.join("; ") };
}

/** Each limit with its least margin, and each mask where it is tightest. `results` include the ports' sums. */
export function limitsSection({ results: limits, decision }: LimitsVerdict, results: Analysis[]): Section {
  const header = ["Limit", "Result", "Required", "Worst value", "Margin", "At"];
  const masks = limits.flatMap(({ limit, worst }): PlainBlock[] => {
    const result = worst && isMask(limit) ? results.find((result) => isAt(worst, result)) : undefined;
    if (!result || !worst || !isMask(limit)) return [];
    const rules = [{ axis: "x" as const, value: worst.angle!, label: `Margin ${marginName(worst, limit, "dB")}` }];
    return maskChartsOf(result, limit).map((chart) => ({ type: "chart", chart: { ...chart, rules } }));
  });
  return {
    title: "Limits",
    note: `A margin is the distance inside the bound at the worst frequency and port, and is negative outside it. ${
      DECISIONS[decision]
    }`,
    blocks: [table("Against the specification", limits.map(limitRow), { header }), ...masks],
  };
}

function maskChartsOf(given: Analysis, mask: Mask): Chart[] {
  // A mask in dBi is not one of EIRP.
  const result = { ...given, reference: undefined, eirp: undefined }, label = setName(result);
  if (result.cuts) {
    const pattern = cutPattern(result, label);
    return maskCharts(pattern, pattern.at, mask);
  }
  const pattern = farPattern(result, { name: "", label });
  return pattern ? maskCharts(pattern, interpolatorOf(pattern.field), mask) : [];
}

function limitRow({ limit, unit, status, reason, worst, level, withinUncertainty }: LimitResult): Cell[] {
  const amount = (value: number): string => amountOf(value, limit, unit);
  const isOpen = (end: number): boolean => !Number.isFinite(end) || isVoid(end, unit);
  const upper = worst && worst.margin * (worst.bound - worst.value) >= 0;
  const bounds = isMask(limit) ? [worst && `${upper ? "≤" : "≥"}\u00a0${amount(worst.bound)} there`] : [
    limit.min !== undefined && `≥\u00a0${amount(limit.min)}`,
    limit.max !== undefined && `≤\u00a0${amount(limit.max)}`,
  ];
  const interval = worst?.interval && span(worst.interval, (end) => isOpen(end) ? (end < 0 ? "−∞" : "∞") : amount(end));
  const band = frequencyRange(limit.band ?? []);
  const place = worst && [setName(worst), worst.angle !== undefined && `${degrees(worst.angle)} on the cut`];
  return [
    { text: limit.name, note: level && `of ${level}` },
    { text: "", note: reason, ...RESULTS[status] },
    [...bounds, band].filter(Boolean).join(", ") || "mask",
    worst ? { text: amount(worst.value), note: interval } : "–",
    worst
      ? { text: marginName(worst, limit, unit), flag: withinUncertainty ? "within the uncertainty" : undefined }
      : "–",
    place?.filter(Boolean).join(", ") || "–",
  ];
}
