/** Figures against frequency, with their intervals and their bounds. */

import { extent, group, max } from "d3";
import { type FigureEntry, FIGURES } from "../../../lib/analysis/catalogue.ts";
import type { Bound, LimitResult } from "../../../lib/analysis/limits/types.ts";
import { frequencyUnit } from "../../../lib/common/frequency.ts";
import type { PlainBlock } from "../../content.ts";
import { BEST, SUM } from "../../pattern/ports.ts";
import type { Axis } from "../../plots/axes.tsx";
import type { Series } from "../../plots/chart.tsx";
import { BLUE, GREEN, INK, lineLook, VERMILION } from "../../plots/colours.ts";
import type { LegendEntry } from "../../plots/legend.tsx";
import { displayOf, isVoid } from "../figures.ts";
import { isMask } from "../limits.ts";
import type { Row } from "./rows.ts";

/** With more frequencies than this, a line has no dots. */
const MOST_DOTTED = 30;

/** A value at each of some frequencies, in Hz. */
export interface Trend extends LegendEntry, Pick<Series, "unlisted"> {
  frequencies: number[];
  values: number[];
  lower?: number[];
}

/** The name of a port's trace. */
export function traceName(port: string | undefined): string {
  return port === "sum" ? SUM : port === "best" ? BEST : `Port ${port}`;
}

/** The look of the trace of a port, which is the same on every chart. */
export function portLook(port: string | undefined, index: number): LegendEntry {
  return { name: traceName(port), ...port === "best" ? { colour: INK, style: "broad" } : lineLook(index) };
}

/** A chart against frequency, or nothing if it would be empty. */
export function trendChart(title: string, y: Axis, trends: Trend[]): PlainBlock[] {
  const drawn = trends.filter(({ values }) => values.some((value) => !Number.isNaN(value)));
  if (drawn.length === 0) return [];
  const [unit, size] = frequencyUnit(max(drawn, ({ frequencies }) => max(frequencies))!);
  const series = drawn.map(({ frequencies, values, lower, style, ...look }): Series => ({
    ...look,
    style: style === "solid" && values.length <= MOST_DOTTED ? "joined-dots" : style,
    x: Float64Array.from(frequencies, (frequency) => frequency / size),
    y: Float32Array.from(values),
    lower: lower && Float32Array.from(lower),
  }));
  return [{
    type: "chart",
    chart: { title, x: { label: "Frequency", unit }, y, series, keyed: series[0].name !== title },
  }];
}

/** The bounds on one figure, each over the part of the band to which it applies. */
export function boundTrends(key: string, limits: LimitResult[], frequencies: number[], factor = 1): Trend[] {
  const [low, high] = extent(frequencies) as [number, number];
  const bounds = limits.map(({ limit }) => limit).filter((limit): limit is Bound =>
    !isMask(limit) && limit.figure === key
  );
  return bounds.flatMap(({ band = [low, high], min, max, port }) => {
    const ends = [Math.max(low, band[0]), Math.min(high, band[1])];
    const line = (side: string, value: number | undefined): Trend[] =>
      value === undefined || ends[0] > ends[1] ? [] : [{
        name: port === undefined ? `${side} limit` : `${side} limit, ${traceName(port)}`,
        colour: VERMILION,
        style: "joined-crosses",
        frequencies: ends,
        values: [factor * value, factor * value],
      }];
    return [...line("Lower", min), ...line("Upper", max)];
  });
}

/** One chart for each figure that the rows have and whose key matches, with a line for each port. */
export function figureCharts(keys: RegExp, rows: Row[], limits: LimitResult[]): PlainBlock[] {
  const ports = [...group(rows.filter((row) => row.failure === undefined), (row) => row.port)];
  return FIGURES.filter(({ key }) => keys.test(key)).flatMap((entry) => {
    const { unit, factor, leastSpan } = displayOf(entry.unit);
    const trends = ports.flatMap(([port, own], i) => {
      const look = ports.length > 1 ? portLook(port, i) : { name: entry.label, ...lineLook(0) };
      return figureTrends(entry, own, look, ports.length > 1);
    });
    if (trends.every(({ values }) => values.every(Number.isNaN))) return [];
    const bounds = boundTrends(entry.key, limits, rows.map((row) => row.frequency!), factor);
    const label = unit === "dBi" && entry.key.startsWith("region")
      ? "Level"
      : entry.label.replace(/ (in|at) the .*/, "");
    return trendChart(entry.label, { label, unit, leastSpan, padded: bounds.length > 0 }, [...trends, ...bounds]);
  });
}

function figureTrends({ key, unit }: FigureEntry, rows: Row[], look: LegendEntry, unlisted: boolean): Trend[] {
  const { factor } = displayOf(unit), frequencies = rows.map((row) => row.frequency!);
  const figures = rows.map(({ figures }) =>
    figures[key] && !isVoid(figures[key].value, unit) ? figures[key] : undefined
  );
  const line = { ...look, frequencies, values: figures.map((figure) => factor * (figure?.value ?? NaN)) };
  if (!figures.some((figure) => figure?.interval)) return [line];
  const end = (side: 0 | 1): number[] =>
    figures.map((figure) => {
      const value = figure?.interval?.[side] ?? NaN;
      return Number.isFinite(value) && isVoid(value, unit) ? value * Infinity : factor * value;
    });
  const name = unlisted ? `${look.name}, interval` : "Interval";
  return [line, { ...line, name, unlisted, style: "area", lower: end(0), values: end(1) }];
}

/** The errors against frequency, each at the port where it is largest. */
export function errorCharts(rows: Row[]): PlainBlock[] {
  const byFrequency = [...group(rows, (row) => row.frequency!)];
  const trend = (look: LegendEntry, of: (row: Row) => number | undefined): Trend => ({
    ...look,
    frequencies: byFrequency.map(([frequency]) => frequency),
    values: byFrequency.map(([, own]) => 100 * (max(own, of) ?? NaN)),
  });
  const title = byFrequency.length < rows.length ? "Errors of the worst port" : "Errors";
  return trendChart(title, { label: "Relative error", unit: "%", log: true }, [
    trend({ name: "Estimated error", colour: BLUE, style: "solid" }, (row) => row.origin.estimate?.total),
    trend({ name: "Against the reference", colour: VERMILION, style: "crosses" }, (row) => row.error),
    trend({ name: "Residual", colour: GREEN, style: "dashed" }, (row) => row.origin.residual),
  ]);
}
