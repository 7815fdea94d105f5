import { extent, range } from "d3";
import type { Mask, MaskLine } from "../../lib/analysis/limits/types.ts";
import type { Interpolator } from "../../lib/pattern/interpolate.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, VERMILION } from "../plots/colours.ts";
import { cutChart } from "./charts.ts";
import { cutIn, cutName, levels, traceAt } from "./cut.ts";
import { componentNames, levelDomain, type PatternFacts } from "./pattern.ts";

const INTERVALS = 720;

/** The level on a mask's cut, between its lines. The cut need not lie on any grid. Nothing if the level is not in its unit. */
export function maskCharts(pattern: PatternFacts, at: Interpolator, mask: Mask): Chart[] {
  if (mask.unit === "dBi" && pattern.unit !== "dBi") return [];
  const cut = cutIn(mask.cut);
  const corners = [...mask.upper ?? [], ...mask.lower ?? []];
  const [first, last] = extent(corners, ([angle]) => angle) as [number, number];
  const x = Float64Array.from(range(INTERVALS + 1), (i) => first + (last - first) * i / INTERVALS);

  // A lone level is the co-polar one.
  const component =
    ({ total: "total", co: pattern.held?.length === 0 ? "total" : 0, cross: 1 } as const)[mask.component];
  const name = component === "total" ? "Total" : componentNames(pattern.coPolarisation, pattern.polarAxis)[component];
  const asDirectivity = mask.level === "directivity" && pattern.quantity !== "Directivity";
  const zero = mask.unit === "dB" ? pattern.peak : asDirectivity ? pattern.efficiencyDb ?? NaN : 0;
  const y = levels(traceAt(at, cut, x, pattern), component).map((level) => level - zero);
  const line = (name: string, style: Series["style"], corners?: MaskLine): Series[] => {
    const part = (index: 0 | 1): Float64Array => Float64Array.from(corners ?? [], (corner) => corner[index]);
    return corners ? [{ name, colour: VERMILION, style, x: part(0), y: part(1) }] : [];
  };

  const [lowest, highest] = extent(corners, ([, level]) => level) as [number, number];
  const [, top] = levelDomain(Math.max(highest, ...y.filter(Number.isFinite)), 0);
  const chart = cutChart(pattern, cut, mask.name.replace(` at ${cutName(cut)}`, ""), 0);
  return [{
    ...chart,
    x: { ...chart.x, domain: [first, last] },
    y: {
      label: mask.unit === "dB" ? "Level from the peak" : asDirectivity ? "Directivity" : pattern.quantity,
      unit: mask.unit,
      domain: [5 * Math.floor(lowest / 5) - (mask.lower ? 5 : 15), top],
    },
    series: [
      { name, colour: BLUE, style: "solid", x, y },
      ...line("Upper limit", "dashed", mask.upper),
      ...line("Lower limit", "dotted", mask.lower),
    ],
  }];
}
