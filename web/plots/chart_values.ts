/** The numbers behind a chart, as its readout and its CSV give them. */

import { levelText, significant } from "../format.ts";
import { type Axis, axisTitle } from "./axes.tsx";
import type { Chart } from "./chart.tsx";

/** A value with its axis's unit. */
export function quantity({ unit }: Axis, value: number, digits: number): string {
  if (unit === "°") return `${significant(Number(value.toFixed(2)), 5)}°`;
  return unit?.startsWith("dB") ? levelText(value, 2, unit) : `${significant(value, digits)} ${unit ?? ""}`.trim();
}

/** What the shading at an x means, if there is any. */
export function shadingAt({ shaded = [] }: Chart, x: number): string | undefined {
  const there = shaded.filter(({ spans }) => spans.some(([from, to]) => from < x && x < to));
  return there.map(({ name }) => name).join("; ") || undefined;
}

/** One row for each x, and a column for each series. A series that repeats an x gets a further row. */
export function tabulate(chart: Chart): (string | number)[][] {
  const columns = chart.series.flatMap(({ name, x, y, lower }) =>
    lower ? [{ name: `${name}, lower`, x, y: lower }, { name: `${name}, upper`, x, y }] : [{ name, x, y }]
  );
  const rows = new Map<string, number[]>();
  columns.forEach(({ x, y }, column) => {
    const repeats = new Map<number, number>();
    x.forEach((value: number, i: number) => {
      if (Number.isNaN(value)) return;
      repeats.set(value, (repeats.get(value) ?? 0) + 1);
      const key = `${value} ${repeats.get(value)}`;
      if (!rows.has(key)) rows.set(key, [value, ...columns.map(() => NaN)]);
      rows.get(key)![column + 1] = y[i];
    });
  });
  const header = [axisTitle(chart.x), ...columns.map(({ name }) => axisTitle({ label: name, unit: chart.y.unit }))];
  const sorted = [...rows.values()].sort((a, b) => a[0] - b[0]);
  if (!sorted.some(([x]) => shadingAt(chart, x))) return [header, ...sorted];
  return [[...header, "Note"], ...sorted.map((row) => [...row, shadingAt(chart, row[0]) ?? ""])];
}
