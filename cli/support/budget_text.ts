/** An uncertainty budget as the terminal shows it. */
import type { Budget, BudgetTotal, ByFigure } from "../../lib/analysis/budget.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { figure, table } from "./text.ts";

/** The figures that have a column of their own in the table of terms. */
const COLUMNS = {
  gain_dbi: "Gain/dB",
  directivity_dbi: "Directivity/dB",
  side_lobe_db: "Side lobe/dB",
  peak_theta_deg: "θ/°",
};

/** Under this share of a figure's total, a line's part is rounding. */
const NEGLIGIBLE = 1e-3;

/** The terms and the totals of a lone result. Of a band, those of the result whose level is least certain. */
export function budgetText(results: Analysis[]): string | undefined {
  const doubt = ({ budget }: Analysis): number =>
    (budget!.figures.gain_dbi ?? budget!.figures.directivity_dbi)?.expanded ?? 0;
  const [worst] = results.filter(({ budget }) => budget).sort((a, b) => doubt(b) - doubt(a));
  if (!worst) return undefined;

  const where = results.length > 1 ? ` at ${setName(worst)}, where the level is least certain` : "";
  return `Uncertainty budget${where}\n${termsTable(worst.budget!)}\n\n${totalsTable(worst.budget!)}`;
}

function termsTable({ terms, figures }: Budget): string {
  const columns = Object.entries(COLUMNS).filter(([key]) => figures[key]);
  // Beside an unbounded total, every other line would pass for rounding.
  const least = (key: string): number => NEGLIGIBLE * (figures[key].standard < Infinity ? figures[key].standard : 1);
  const cells = (standard: ByFigure): string[] =>
    columns.map(([key]) => standard[key] >= least(key) ? size(standard[key]) : "0");

  const rows = terms.flatMap(({ number, name, status, lines }) => {
    if (lines.length === 0) return [[`${number}`, name, status]];
    const own = lines.map((line) => {
      const stated = line.size ? `${line.size}, ${line.distribution}` : "";
      return ["", `  ${line.name.replace(/\s+/g, " ")}`, line.status, stated, ...cells(line.standard)];
    });
    return lines.length === 1 && lines[0].name === name
      ? [own[0].with(0, `${number}`).with(1, name)]
      : [[`${number}`, name], ...own];
  });
  return table([
    ["", "Term, with its standard uncertainties", "", "Size", ...columns.map(([, name]) => name)],
    ...rows,
  ]);
}

function totalsTable({ figures }: Budget): string {
  const row = (total: BudgetTotal): string[] => {
    const { label, unit, value, standard, coverageFactor, expanded, interval: [low, high] } = total;
    const inUnit = (amount: number): string => `${size(amount)} ${unit.replace(/^dB./, "dB")}`.replace(" °", "°");
    if (expanded === Infinity) {
      const side = low > -Infinity ? `${inUnit(value - low)} down` : high < Infinity && `${inUnit(high - value)} up`;
      return [label, "", "", `unbounded${side ? `, but at most ${side}` : ""}`];
    }
    return [label, inUnit(standard), coverageFactor.toFixed(2), inUnit(expanded)];
  };
  const listed = Object.entries(figures).filter(([key]) => !key.includes("coverage."));
  return table([["Figure", "Combined", "k", "Expanded"], ...listed.map(([, total]) => row(total))]);
}

function size(value: number): string {
  return value < Infinity ? figure(value, 2) : "unbounded";
}
