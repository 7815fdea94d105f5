/** Pass or fail against a specification. */

import type { Bound, LimitResult, LimitsVerdict, Margin, Mask } from "../../lib/analysis/limits/types.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { formatFrequency, sameFrequency } from "../../lib/common/frequency.ts";
import type { Cell, PlainBlock, Section, Verdict } from "../content.ts";
import { degrees, significant } from "../format.ts";
import { maskChart } from "../pattern/mask.ts";
import { farPattern } from "./sphere.ts";
import { table } from "./write.ts";

const RESULTS = {
  pass: { flag: "Pass", tone: "good" },
  fail: { flag: "Fail", tone: "bad" },
  unjudged: { flag: "Not judged", tone: "caution" },
} as const;

export function isMask(limit: Bound | Mask): limit is Mask {
  return "cut" in limit;
}

/** Whether a margin is that of this frequency and port. */
export function isAt(margin: Margin, { frequency, port }: Pick<Analysis, "frequency" | "port">): boolean {
  return margin.port === port && sameFrequency(margin.frequency ?? 0, frequency ?? 0);
}

function amount(value: number, unit: string, digits = 4): string {
  return `${significant(value, digits)}${unit === "°" ? "" : " "}${unit}`.trim();
}

function marginName({ margin }: Margin, unit: string): string {
  return amount(margin, unit.replace("dBi", "dB"), 2).replace(/^(?!−)/, "+");
}

export function limitsVerdict({ pass, results }: LimitsVerdict): Verdict {
  const named = (some: LimitResult[]): string =>
    some.map(({ limit, worst, unit }) => worst ? `${limit.name} (${marginName(worst, unit)})` : limit.name).join("; ");
  const failed = results.filter(({ status }) => status === "fail");
  const unjudged = results.filter(({ status }) => status === "unjudged");
  const doubtful = results.filter(({ withinUncertainty }) => withinUncertainty);
  const sentences = [
    pass && (results.length === 1 ? "The limit is met." : `All ${results.length} limits are met.`),
    failed.length && `Missed: ${named(failed)}.`,
    unjudged.length && `Not judged in full: ${unjudged.map(({ limit }) => limit.name).join("; ")}.`,
    doubtful.length && `The margin is within the uncertainty for: ${named(doubtful)}.`,
  ];
  const tone = !pass ? "bad" : doubtful.length ? "caution" : "good";
  return { tone, heading: pass ? "Pass" : "Fail", text: sentences.filter(Boolean).join(" ") };
}

/** Each limit with its least margin, and each mask where it is tightest. `results` include the ports' sums. */
export function limitsSection({ results: limits }: LimitsVerdict, results: Analysis[]): Section {
  const header = ["Limit", "Result", "Required", "Worst value", "Margin", "At"];
  const masks = limits.flatMap(({ limit, worst }): PlainBlock[] => {
    const result = worst && isMask(limit) ? results.find((result) => isAt(worst, result)) : undefined;
    const pattern = result && farPattern({ ...result, reference: undefined }, { name: "", label: setName(result) });
    if (!pattern || !worst || !isMask(limit)) return [];
    const rules = [{ axis: "x" as const, value: worst.angle!, label: `Margin ${marginName(worst, "dB")}` }];
    return [{ type: "chart", chart: { ...maskChart(pattern, limit), rules } }];
  });
  return {
    title: "Limits",
    note: "A margin is the distance inside the bound at the worst frequency and port. It is negative for a miss.",
    blocks: [table("Against the specification", limits.map(limitRow), { header }), ...masks],
  };
}

function limitRow({ limit, unit, status, reason, worst, withinUncertainty }: LimitResult): Cell[] {
  const upper = worst && worst.margin * (worst.bound - worst.value) >= 0;
  const bounds = isMask(limit) ? [worst && `${upper ? "≤" : "≥"}\u00a0${amount(worst.bound, unit)} there`] : [
    limit.min !== undefined && `≥\u00a0${amount(limit.min, unit)}`,
    limit.max !== undefined && `≤\u00a0${amount(limit.max, unit)}`,
  ];
  const band = limit.band?.map((end) => formatFrequency(end)).join(" to ");
  const place = worst && [setName(worst), worst.angle !== undefined && `${degrees(worst.angle)} on the cut`];
  return [
    limit.name,
    { text: reason ?? "", ...RESULTS[status] },
    [...bounds, band].filter(Boolean).join(", ") || "mask",
    worst ? amount(worst.value, unit) : "–",
    worst ? { text: marginName(worst, unit), flag: withinUncertainty ? "within the uncertainty" : undefined } : "–",
    place?.filter(Boolean).join(", ") || "–",
  ];
}
