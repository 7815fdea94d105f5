/** The uncertainty budget of one frequency and port. */

import { greatest } from "d3";
import type { Budget, BudgetLine, BudgetTerm, BudgetTotal } from "../../lib/analysis/budget.ts";
import type { Cell, PlainBlock } from "../content.ts";
import { fixed, percent, significant } from "../format.ts";
import { displayOf, valueText } from "./figures.ts";
import { table } from "./write.ts";

/** The figures whose terms are laid out, as far as there is room. The second table has all. */
const MAIN = /^(gain|peak_eirp|trp|directivity|efficiency|beamwidth_theta|side_lobe|cross_polar)/;
const MOST_COLUMNS = 6;

const TONES = { "measured": "good", "stated": "good", "not assessed": "caution" } as const;

const TERMS_NOTE = "Standard uncertainties. A measured term comes from the readings, and a stated one from the " +
  "laboratory. One that is not assessed counts for nothing. They add in quadrature, as in the GUM.";

/** Each term's part in the main figures, and every figure's total. Nothing if there is no budget. */
export function budgetTables(budget: Budget | undefined, titled = (title: string): string => title): PlainBlock[] {
  if (!budget) return [];
  const figures = Object.entries(budget.figures).filter(([key]) => !key.includes("coverage."));
  const main = figures.filter(([key]) => MAIN.test(key)).slice(0, MOST_COLUMNS);

  const termRow = ({ number, name, status, lines, standard }: BudgetTerm): Cell[] => [
    { text: `${number}. ${name}`, note: lines.map(lineText).join("; ") || undefined },
    { text: "", flag: status, tone: TONES[status] },
    ...main.map(([key, { unit }]) => standard[key] ? spreadText(standard[key], unit) : "–"),
  ];
  const totalRow = (name: string, text: (total: BudgetTotal) => string): Cell[] => [
    name,
    "",
    ...main.map(([, total]) => text(total)),
  ];
  const terms = [
    ...budget.terms.map(termRow),
    totalRow("Combined standard uncertainty", ({ standard, unit }) => spreadText(standard, unit)),
    totalRow("Coverage factor", ({ coverageFactor }) => fixed(coverageFactor, 2)),
    totalRow("Expanded uncertainty", ({ expanded, unit }) => spreadText(expanded, unit)),
  ];

  const totals = figures.map(([key, { label, unit, value, standard, coverageFactor, expanded }]): Cell[] => {
    const largest = greatest(budget.terms, ({ share }) => share[key] || NaN);
    return [
      label,
      valueText(value, unit),
      spreadText(expanded, unit),
      spreadText(standard, unit),
      fixed(coverageFactor, 2),
      largest ? { text: largest.name, note: `${percent(largest.share[key])} of the variance` } : "–",
    ];
  });
  return [
    table(titled("Uncertainty of each figure"), totals, {
      header: ["Figure", "Value", "Expanded uncertainty", "Standard uncertainty", "Coverage factor", "Largest term"],
    }),
    table(titled("Uncertainty budget"), terms, {
      header: ["Term", "Status", ...main.map(([, { label }]) => label)],
      note: TERMS_NOTE,
      wide: true,
    }),
  ];
}

function lineText({ name, size, distribution, divisor }: BudgetLine): string {
  return size === undefined ? name : `${name}: ${size}, ${distribution}, ÷ ${significant(divisor)}`;
}

/** An uncertainty or a difference of a figure in one of the library's units, to two digits. That of a level is in dB. */
export function spreadText(spread: number, libraryUnit: string): string {
  if (Math.abs(spread) === Infinity) return "unbounded";
  const { unit, factor } = displayOf(libraryUnit), size = factor * spread;
  const number = fixed(size, [0.1, 1, 10].filter((limit) => Math.abs(size) < 0.995 * limit).length);
  return `${number}${unit === "°" ? "" : " "}${unit.startsWith("dB") ? "dB" : unit}`;
}
