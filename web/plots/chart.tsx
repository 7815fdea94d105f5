import { area, extent, greatest, least, line, range } from "d3";
import type { VNode } from "preact";
import { fixed, significant } from "../format.ts";
import { Axes, type Axis, axisTitle, type Ruler, ruler } from "./axes.tsx";
import { GREY, INK, MUTED } from "./colours.ts";
import { contains, type Drawing, type Frame, plotHeightAt, type Readout } from "./drawing.ts";
import { legend, type LegendEntry, Mark } from "./legend.tsx";

/** Values against x. NaN leaves a gap. An "area" lies between `lower` and `y`. */
export interface Series extends LegendEntry {
  x: Float64Array;
  y: Float64Array;
  lower?: Float64Array;
}

/** A labelled line across a chart, at a value of one axis. */
export interface Rule {
  axis: "x" | "y";
  value: number;
  label: string;
}

export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  rules?: Rule[];
  /** Ranges of x that are shaded, and what the shading means. */
  shaded?: { name: string; spans: [number, number][] };
}

/** Lines, dots and bands on a pair of axes. */
export function drawChart(chart: Chart, width: number): Drawing {
  const { series, rules = [], shaded } = chart, [first, last] = chart.x.domain ?? [-Infinity, Infinity];
  const spans = (shaded?.spans ?? []).filter(([from, to]) => from < last && to > first);
  const shading: LegendEntry[] = shaded && spans.length ? [{ name: shaded.name, colour: GREY, style: "area" }] : [];
  const entries = [...series, ...shading];
  const key = legend(entries.length > 1 ? entries : [], width < 420 ? 8 : 54, width - 8);
  const plotHeight = plotHeightAt(width);
  const frame: Frame = { left: 54, right: width - 14, top: key.height, bottom: key.height + plotHeight };
  const x = ruler(chart.x, dataExtent(chart, "x"), [frame.left, frame.right], 56);
  const y = ruler(chart.y, dataExtent(chart, "y"), [frame.bottom, frame.top], 34);
  // Bands go underneath, and the first series on top.
  const layers = [...series.filter((one) => one.lower), ...series.filter((one) => !one.lower).reverse()];
  // An inner <svg> clips without an id, which two plots on a page could share. The margin spares marks on the edge.
  const margin = series.some((one) => /dots|rings|crosses/.test(one.style)) ? 5 : 0;
  const clip = {
    x: frame.left - margin,
    y: frame.top - margin,
    width: frame.right - frame.left + 2 * margin,
    height: plotHeight + 2 * margin,
  };
  const body = (
    <>
      {key.body}
      <Axes frame={frame} x={x} y={y} grid />
      <svg {...clip} viewBox={Object.values(clip).join(" ")}>
        {spans.map(([from, to]) => (
          <rect
            key={from}
            x={x.scale(from)}
            width={x.scale(to) - x.scale(from)}
            y={frame.top}
            height={plotHeight}
            fill={GREY}
            fill-opacity="0.2"
          />
        ))}
        {layers.map((one) => drawSeries(one, x, y, frame))}
        {rules.map((rule) => drawRule(rule, x, y, frame))}
      </svg>
    </>
  );
  return {
    height: frame.bottom + 40,
    body,
    table: () => tabulate(chart),
    read: (px, py) => contains(frame, px, py) ? readChart(chart, x, y, frame, px) : undefined,
  };
}

function dataExtent(chart: Chart, axis: "x" | "y"): [number, number] {
  const values = [
    ...chart.series.flatMap((one) => [...one[axis], ...axis === "y" ? one.lower ?? [] : []]),
    ...(chart.rules ?? []).filter((rule) => rule.axis === axis).map((rule) => rule.value),
  ].filter((value) => Number.isFinite(value) && (!chart[axis].log || value > 0));
  return values.length ? extent(values) as [number, number] : [1, 10];
}

/** The height of a value, kept finite for a null of −∞ dB or a zero on a logarithmic axis. */
function heightOf(value: number, y: Ruler, frame: Frame): number {
  if (value === -Infinity || (y.axis.log && value <= 0)) return frame.bottom + 1000;
  return Math.min(frame.bottom + 1000, Math.max(frame.top - 1000, y.scale(value)));
}

function drawSeries(series: Series, x: Ruler, y: Ruler, frame: Frame): VNode {
  const indices = range(series.x.length), { lower } = series;
  const defined = (i: number): boolean => !Number.isNaN(series.y[i]);
  const across = (i: number): number => x.scale(series.x[i]),
    up = (i: number): number => heightOf(series.y[i], y, frame);
  const path = lower ? area(across, (i) => heightOf(lower[i], y, frame), up) : line(across, up);
  const places = indices.filter(defined).map((i): [number, number] => [across(i), up(i)]);
  return (
    <Mark
      colour={series.colour}
      style={series.style}
      line={path.defined(defined).digits(1)(indices) ?? ""}
      places={places}
    />
  );
}

function drawRule({ axis, value, label }: Rule, x: Ruler, y: Ruler, frame: Frame): VNode {
  const at = (axis === "x" ? x : y).scale(value);
  const place = axis === "x"
    ? `translate(${at + (at - frame.left < 16 ? 12 : -4)} ${frame.top + 5}) rotate(-90)`
    : `translate(${frame.right - 5} ${at + (at - frame.top < 16 ? 12 : -4)})`;
  return (
    <g>
      <path
        d={axis === "x" ? `M${at} ${frame.top}V${frame.bottom}` : `M${frame.left} ${at}H${frame.right}`}
        stroke={MUTED}
        stroke-dasharray="3 3"
      />
      <text
        transform={place}
        text-anchor="end"
        font-size="11"
        fill={INK}
        stroke="white"
        stroke-width="3"
        paint-order="stroke"
      >
        {label}
      </text>
    </g>
  );
}

function quantity({ unit }: Axis, value: number, digits: number): string {
  if (unit === "°") return `${significant(Number(value.toFixed(2)), 5)}°`;
  return unit?.startsWith("dB") ? `${fixed(value, 2)} ${unit}` : `${significant(value, digits)} ${unit ?? ""}`.trim();
}

function readChart(chart: Chart, x: Ruler, y: Ruler, frame: Frame, px: number): Readout | undefined {
  const nearestTo = (place: number): { series: Series; i: number; at: number }[] =>
    chart.series.flatMap((series) => {
      const present = range(series.x.length).filter((i) => !Number.isNaN(series.y[i]));
      const i = least(present, (i) => Math.abs(x.scale(series.x[i]) - place));
      return i === undefined ? [] : [{ series, i, at: x.scale(series.x[i]) }];
    });
  // Where series differ in step, the coarser one's point is the one that they may share.
  const nearest = nearestTo(px), gap = ({ at }: { at: number }): number => Math.abs(at - px);
  const best = greatest(nearest.filter((point) => gap(point) < 5), gap) ?? least(nearest, gap);
  if (!best) return undefined;
  const hits = nearestTo(best.at).filter(({ at }) => Math.abs(at - best.at) < 0.01);
  return {
    heading: `${chart.x.label} = ${quantity(chart.x, best.series.x[best.i], 7)}`,
    values: hits.map(({ series: { name, colour, lower, y }, i }) => ({
      name,
      colour,
      text: (lower ? `${quantity(chart.y, lower[i], 3)} to ` : "") + quantity(chart.y, y[i], 3),
    })),
    marker: (
      <g>
        <path d={`M${best.at} ${frame.top}V${frame.bottom}`} stroke={MUTED} />
        {hits.filter(({ series }) => !series.lower).map(({ series, i, at }) => {
          const height = heightOf(series.y[i], y, frame);
          return contains(frame, at, height) && (
            <circle cx={at} cy={height} r="3.5" fill={series.colour} stroke="white" />
          );
        })}
      </g>
    ),
  };
}

/** One row for each x, and a column for each series. A series that repeats an x gets a further row. */
function tabulate(chart: Chart): (string | number)[][] {
  const columns = chart.series.flatMap(({ name, x, y, lower }) =>
    lower ? [{ name: `${name}, lower`, x, y: lower }, { name: `${name}, upper`, x, y }] : [{ name, x, y }]
  );
  const rows = new Map<string, number[]>();
  columns.forEach(({ x, y }, column) => {
    const repeats = new Map<number, number>();
    x.forEach((value, i) => {
      if (Number.isNaN(value)) return;
      repeats.set(value, (repeats.get(value) ?? 0) + 1);
      const key = `${value} ${repeats.get(value)}`;
      if (!rows.has(key)) rows.set(key, [value, ...columns.map(() => NaN)]);
      rows.get(key)![column + 1] = y[i];
    });
  });
  const header = [axisTitle(chart.x), ...columns.map(({ name }) => axisTitle({ label: name, unit: chart.y.unit }))];
  return [header, ...[...rows.values()].sort((a, b) => a[0] - b[0])];
}
