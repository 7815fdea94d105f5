/** The lines of a budget that the data themselves give. */
import type { BudgetLine, ByFigure } from "../analysis/budget.ts";
import { withGridDoubts } from "../analysis/grid_doubts.ts";
import type { Analysis } from "../analysis/result.ts";
import type { RunOptions } from "../common/run.ts";
import { densePattern } from "../pattern/dense.ts";
import { COVERAGE_FACTOR } from "../pattern/figures.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Line } from "./combine.ts";
import type { Sensitivity } from "./sensitivity.ts";
import { causeEntry } from "./terms.ts";

/** The draws of each cause that are analysed. They give its size to about a fifth, which the coverage factor allows for. */
const DRAWS = 12;

/** A cause with less than this share of the field's error has only so many. */
const MINOR = { share: 0.2, draws: 4 };

/** A line for each cause that a fit or a transform has learnt, or for what a far field's grid leaves in doubt. */
export async function learntLines(
  { pattern, valid, cuts }: Analysis,
  source: Radiator & { estimate?: { causes?: Record<string, number> } },
  sensitivity: Sensitivity,
  { signal }: RunOptions,
): Promise<Line[]> {
  const radiator = source.farGrid && !cuts ? withGridDoubts(source, densePattern(pattern, { valid })) : source;
  if (!radiator.errorsAt) return [];

  const lines: Line[] = [], causes = source.estimate?.causes;
  for (const cause of causes ? Object.keys(causes) : [undefined]) {
    const isMinor = causes && causes[cause!] < MINOR.share * Math.hypot(...Object.values(causes));
    const draws = (await radiator.errorsAt(pattern, { signal, cause })).slice(0, isMinor ? MINOR.draws : DRAWS);
    const isZero = draws.every((draw) => draw.every((value) => value === 0));
    const [term, name] = causeEntry(cause ?? (source.farGrid ? "grid" : "all"));
    const standard = isZero ? {} : await sensitivity.toField(draws);
    lines.push({ ...measuredLine(term, name, standard), degreesOfFreedom: draws.length });
  }
  return lines;
}

/** The lines of a calibration's own uncertainty. `perDb` is what a dB of it does to each figure. */
export function calibrationLines({ calibration }: Analysis, perDb: ByFigure): Line[] {
  const { uncertaintyDb = 0, statedDb = uncertaintyDb } = calibration ?? {};
  const line = (term: string, name: string, status: BudgetLine["status"], db: number): Line[] =>
    db > 0
      ? [{
        ...measuredLine(term, name, times(perDb, db / COVERAGE_FACTOR)),
        status,
        size: `${+db.toPrecision(2)} dB`,
        divisor: COVERAGE_FACTOR,
      }]
      : [];
  const rest = Math.sqrt(uncertaintyDb ** 2 - statedDb ** 2);
  return [
    ...line("gain_standard", "The certificate", "stated", statedDb),
    ...line("normalisation", "The range's calibration", "measured", rest),
  ];
}

export function measuredLine(term: string, name: string, standard: ByFigure): Line {
  return { term, name, status: "measured", distribution: "normal", divisor: 1, degreesOfFreedom: Infinity, standard };
}

export function times(figures: ByFigure, factor: number): ByFigure {
  return Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, factor && value * factor]));
}
