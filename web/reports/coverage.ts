import { max, min } from "d3";
import type { Analysis, Coverage } from "../../lib/analysis/result.ts";
import type { Region } from "../../lib/pattern/region.ts";
import type { PlainBlock } from "../content.ts";
import { isVoid } from "../format.ts";
import type { PatternFacts } from "../pattern/pattern.ts";
import type { Series } from "../plots/chart.tsx";
import type { LegendEntry } from "../plots/legend.tsx";
import { WITHHELD } from "./figures.ts";
import { table } from "./write.ts";

/** In dB: a null would stretch the axis without end. */
const WIDEST_RANGE = 40;

export interface CoverageCurve extends LegendEntry {
  coverage?: Coverage;
}

/** The share of the directions that lie above each level. A lone curve is drawn with its interval. */
export function coverageBlocks(
  title: string,
  curves: CoverageCurve[],
  { quantity, unit, region }: { quantity: string; unit: string; region?: Region },
): PlainBlock[] {
  const series = curves.flatMap(({ coverage, ...look }): Series[] => {
    if (!coverage || coverage.every(({ withheld }) => withheld)) return [];
    const y = Float32Array.from(coverage, ({ withheld }, i) => withheld ? NaN : 100 * i / (coverage.length - 1));
    const ends = curves.length === 1 && coverage.some(({ interval }) => interval) ? [0, 1] : [];
    return [
      { ...look, x: Float32Array.from(coverage, ({ value }) => value), y },
      ...ends.map((end): Series => ({
        name: end ? "Upper end of the interval" : "Lower end of the interval",
        colour: look.colour,
        style: "dotted",
        x: Float32Array.from(coverage, ({ interval }) => bounded(interval?.[end])),
        y: y.map((share, i) => Number.isNaN(bounded(coverage[i].interval?.[end])) ? NaN : share),
      })),
    ];
  });
  if (series.length === 0) {
    const reason = curves.flatMap(({ coverage }) => coverage ?? []).find(({ withheld }) => withheld)?.withheld;
    return reason ? [table(title, [["Coverage", { text: WITHHELD, note: reason }]])] : [];
  }
  const levels = series.flatMap(({ x }) => [...x]), top = Math.ceil(max(levels)! + 0.1);
  const bottom = Math.max(top - WIDEST_RANGE, Math.floor(min(levels)! - 0.1));
  return [{
    type: "chart",
    chart: {
      title,
      x: { label: quantity, unit, domain: [bottom, top] },
      y: { label: `Share of ${region ? "region" : "directions"} above it`, unit: "%", domain: [0, 100] },
      series,
    },
  }];
}

/** An open end of an interval has no place on the axis. */
function bounded(level = NaN): number {
  return isVoid(level, "dBi") ? NaN : level;
}

/** What the levels of a result are. Where its power is known and its gain is not, they are EIRP. */
export function levelName({ calibration, eirp, pattern }: Analysis): Pick<PatternFacts, "quantity" | "unit"> {
  if (!calibration) return eirp ? { quantity: "EIRP", unit: "dBm" } : { quantity: "Directivity", unit: "dBi" };
  // A file of gain does not say whether the mismatch is in it.
  return { quantity: pattern.unit === "gain" ? "Gain" : "Realised gain", unit: "dBi" };
}
