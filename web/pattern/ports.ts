/** Several ports at one frequency, seen together. */

import { max, maxIndex } from "d3";
import type { Chart, Series } from "../plots/chart.tsx";
import { INK, lineLook } from "../plots/colours.ts";
import { cutChart } from "./charts.ts";
import { levels, traceCut } from "./cut.ts";
import type { Cut, Pattern } from "./pattern.ts";
import { totalLevel } from "./sphere.ts";

export const BEST = "Best port";
export const SUM = "Weighted sum";

/** In each direction, the field of the port that is strongest there. The patterns share one grid. */
export function bestOf(ports: Pattern[], label: string): Pattern {
  const values = new Float32Array(ports[0].values.length);
  for (let cell = 0; 4 * cell < values.length; cell++) {
    const best = ports[maxIndex(ports, (port) => totalLevel(port.values, cell))] ?? ports[0];
    values.set(best.values.subarray(4 * cell, 4 * cell + 4), 4 * cell);
  }
  return { ...ports[0], name: BEST, label, values, peak: max(ports, (port) => port.peak)!, reference: undefined };
}

/** The total level of each port on a cut, and of the best. */
export function portsChart(best: Pattern, ports: Pattern[], cut: Cut, subject: string, range: number): Chart {
  const total = (pattern: Pattern): Pick<Series, "name" | "x" | "y"> => {
    const trace = traceCut(pattern, cut, "theta");
    return { name: pattern.name, x: trace.x, y: levels(trace, "total") };
  };
  const series: Series[] = [
    ...ports.map((port, i) => ({ ...total(port), ...lineLook(i) })),
    { ...total(best), colour: INK, style: "broad" },
  ];
  return { ...cutChart(best, cut, subject, range), series };
}
