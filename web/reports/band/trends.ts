/** Figures against frequency, with their intervals and their bounds. */

import { extent, group, max, min, sort } from "d3";
import type { FigureEntry } from "../../../lib/analysis/catalogue.ts";
import type { Bound, LimitResult } from "../../../lib/analysis/limits/types.ts";
import { frequencyUnit } from "../../../lib/common/frequency.ts";
import type { Figure } from "../../../lib/pattern/figures.ts";
import type { Cell, PlainBlock } from "../../content.ts";
import { isVoid } from "../../format.ts";
import { BEST, portName } from "../../pattern/ports.ts";
import type { Axis } from "../../plots/axes.tsx";
import type { Series } from "../../plots/chart.tsx";
import { BLUE, GREEN, INK, lineLook, VERMILION } from "../../plots/colours.ts";
import type { LegendEntry } from "../../plots/legend.tsx";
import { displayOf, intervalOf, WITHHELD } from "../figures.ts";
import { isMask } from "../limits.ts";
import { table } from "../write.ts";
import { entriesIn, type Row, withheldNote } from "./rows.ts";

/** With more frequencies than this, a line has no dots. */
const MOST_DOTTED = 30;

/** A value at each of some frequencies, in Hz. */
export interface Trend extends LegendEntry, Pick<Series, "unlisted"> {
  frequencies: number[];
  values: number[];
  lower?: number[];
}

/** The name of a row's trace. */
export function traceName({ port, together }: Pick<Row, "port" | "together">): string {
  return together ?? (port === undefined ? "Pattern" : portName(port));
}

/** The look of a trace, which is the same on every chart. */
export function traceLook(name: string, index: number): LegendEntry {
  return { name, ...name === BEST ? { colour: INK, style: "broad" } : lineLook(index) };
}

/** Every frequency of a band, rising, whether or not it has a result. A line has a gap where it has none. */
export function frequenciesOf(rows: Row[]): number[] {
  return sort(new Set(rows.flatMap((row) => row.frequency ?? [])));
}

/** A chart against frequency, or nothing if it would be empty. */
export function trendChart(title: string, y: Axis, trends: Trend[], note?: string): PlainBlock[] {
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
    chart: { title, note, x: { label: "Frequency", unit }, y, series, keyed: series[0].name !== title },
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
        name: port === undefined ? `${side} limit` : `${side} limit, port ${port}`,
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
  const traces = [...group(rows.filter((row) => row.failure === undefined), traceName)];
  const frequencies = frequenciesOf(rows), several = traces.length > 1;

  const empty = new Map<string, string[]>();
  const charts = entriesIn(rows, keys).flatMap((entry) => {
    const { key, label } = entry, { unit, factor, leastSpan } = displayOf(entry.unit);
    const trends = traces.flatMap(([name, own], i) => {
      const byFrequency = new Map(own.map((row) => [row.frequency, row.figures[key]]));
      const figures = frequencies.map((frequency) => byFrequency.get(frequency));
      const look = several ? traceLook(name, i) : { name: label, ...lineLook(0) };
      return figureTrends(entry, figures, { ...look, frequencies }, several);
    });
    if (trends.every(({ values }) => values.every(Number.isNaN))) {
      const reason = rows.find(({ figures }) => figures[key]?.withheld)?.figures[key]?.withheld;
      if (reason) empty.set(reason, [...empty.get(reason) ?? [], label]);
      return [];
    }

    const bounds = boundTrends(key, limits, frequencies, factor);
    const axis = /^dB[im]/.test(unit) && key.startsWith("region") ? "Level" : label.replace(/ (in|at) the .*/, "");
    const notes = [
      ...new Set(rows.map(({ notes }) => notes?.[key])),
      rows.some(({ figures }) => isVoid(figures[key]?.value ?? 0, unit)) && "A null, or a ratio to one, is not drawn.",
      withheldNote(rows, [key]),
    ];
    const y = { label: axis, unit, leastSpan, padded: bounds.length > 0 };
    return trendChart(label, y, [...trends, ...bounds], notes.filter(Boolean).join(" ") || undefined);
  });
  const withheld = [...empty].map(([note, labels]): Cell[] => [labels.join("; "), { text: WITHHELD, note }]);
  return empty.size > 0 ? [...charts, table("Withheld at every frequency", withheld)] : charts;
}

function figureTrends(
  { key, unit }: FigureEntry,
  all: (Figure | undefined)[],
  look: Omit<Trend, "values">,
  unlisted: boolean,
): Trend[] {
  const { factor } = displayOf(unit);
  const figures = all.map((figure) => figure && !figure.withheld && !isVoid(figure.value, unit) ? figure : undefined);
  const line = { ...look, values: figures.map((figure) => factor * (figure?.value ?? NaN)) };
  if (!figures.some((figure) => figure?.interval)) return [line];

  const end = (side: 0 | 1): number[] =>
    figures.map((figure) => figure?.interval ? factor * intervalOf(figure, key, unit)[side] : NaN);
  const name = unlisted ? `${look.name}, interval` : "Interval";
  return [line, { ...line, name, unlisted, style: "area", lower: end(0), values: end(1) }];
}

/** The valid cone against frequency, at the port where it is narrowest. */
export function coneCharts(rows: Row[]): PlainBlock[] {
  const byFrequency = group(rows, (row) => row.frequency!), frequencies = frequenciesOf(rows);
  const values = frequencies.map((frequency) => min(byFrequency.get(frequency)!, ({ cone }) => cone) ?? NaN);
  return trendChart("Valid cone", { label: "Half-angle", unit: "°", leastSpan: 5, padded: true }, [
    { name: "Valid cone", ...lineLook(0), frequencies, values },
  ]);
}

/** The errors against frequency, each at the port where it is largest. */
export function errorCharts(rows: Row[]): PlainBlock[] {
  const byFrequency = [...group(rows.filter(({ frequency }) => frequency), (row) => row.frequency!)];
  const trend = (look: LegendEntry, of: (row: Row) => number | undefined): Trend => ({
    ...look,
    frequencies: byFrequency.map(([frequency]) => frequency),
    values: byFrequency.map(([, own]) => 100 * (max(own, of) ?? NaN)),
  });
  const title = byFrequency.length < rows.length ? "Errors of the worst port" : "Errors";
  return trendChart(title, { label: "Relative error", unit: "%", log: true }, [
    trend({
      name: `Estimated error${rows.some(({ region }) => region) ? " in the region" : ""}`,
      colour: BLUE,
      style: "solid",
    }, (row) => row.origin.estimate?.total),
    trend({ name: "Against the reference", colour: VERMILION, style: "crosses" }, (row) => row.error),
    trend({ name: "Residual", colour: GREEN, style: "dashed" }, (row) => row.origin.residual),
  ]);
}
