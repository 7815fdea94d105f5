/** Several ports at one frequency, seen together. */

import { greatest, maxIndex } from "d3";
import type { Chart, Series } from "../plots/chart.tsx";
import { INK, lineLook } from "../plots/colours.ts";
import { cutChart } from "./charts.ts";
import { levels, traceCut } from "./cut.ts";
import type { Cut, Pattern } from "./pattern.ts";
import { totalLevel } from "./sphere.ts";

export const BEST = "Best port";
export const SUM = "Weighted sum";

/** The name of the trace of a port. It is never one of those two, whatever the port is called. */
export function portName(port: string): string {
  return `Port ${port}`;
}

/** A port's directivity, brought to its level against the other ports. */
export function onSharedScale(pattern: Pattern, levelDb: number): Pattern {
  const factor = 10 ** (levelDb / 20);
  return {
    ...pattern,
    quantity: pattern.quantity === "Directivity" ? "Relative gain" : pattern.quantity,
    peak: pattern.peak + levelDb,
    values: pattern.values.map((value) => factor * value),
  };
}

/** In each direction, the field of the port that is strongest there. The patterns share one grid. */
export function bestOf(ports: Pattern[], label: string): Pattern {
  const values = new Float32Array(ports[0].values.length);
  for (let cell = 0; 4 * cell < values.length; cell++) {
    const best = ports[maxIndex(ports, (port) => totalLevel(port.values, cell))] ?? ports[0];
    values.set(best.values.subarray(4 * cell, 4 * cell + 4), 4 * cell);
  }
  return { ...greatest(ports, ({ peak }) => peak)!, name: BEST, label, values, reference: undefined };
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
