import { max, min, range } from "d3";
import type { Coverage } from "../../lib/analysis/result.ts";
import type { Region } from "../../lib/pattern/region.ts";
import type { PlainBlock } from "../content.ts";
import type { Series } from "../plots/chart.tsx";
import type { LegendEntry } from "../plots/legend.tsx";

/** In dB: a null would stretch the axis without end. */
const WIDEST_RANGE = 40;

export interface CoverageCurve extends LegendEntry {
  coverage?: Coverage;
}

/** The share of the directions that lie above each level. A lone curve is drawn with its interval. */
export function coverageBlocks(
  title: string,
  curves: CoverageCurve[],
  { calibrated, region }: { calibrated: boolean; region?: Region },
): PlainBlock[] {
  const series = curves.flatMap(({ coverage, ...look }): Series[] => {
    if (!coverage) return [];
    const y = Float32Array.from(range(coverage.length), (i) => 100 * i / (coverage.length - 1));
    const ends = curves.length === 1 && coverage[0].interval ? [0, 1] : [];
    return [
      { ...look, x: Float32Array.from(coverage, ({ value }) => value), y },
      ...ends.map((end): Series => ({
        name: end ? "Upper end of the interval" : "Lower end of the interval",
        colour: look.colour,
        style: "dotted",
        x: Float32Array.from(coverage, ({ interval }) => Math.max(-300, interval![end])),
        y,
      })),
    ];
  });
  if (series.length === 0) return [];
  const levels = series.flatMap(({ x }) => [...x]), top = Math.ceil(max(levels)! + 0.1);
  const bottom = Math.max(top - WIDEST_RANGE, Math.floor(min(levels)! - 0.1));
  return [{
    type: "chart",
    chart: {
      title,
      x: { label: calibrated ? "Realised gain" : "Directivity", unit: "dBi", domain: [bottom, top] },
      y: { label: `Share of ${region ? "region" : "directions"} above it`, unit: "%", domain: [0, 100] },
      series,
    },
  }];
}
