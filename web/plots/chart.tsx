import { area, extent, greatest, least, line, range } from "d3";
import type { VNode } from "preact";
import { Axes, type Axis, type Ruler, ruler, tickWidth } from "./axes.tsx";
import { quantity, shadingAt, tabulate } from "./chart_values.ts";
import { MUTED } from "./colours.ts";
import { contains, type Drawing, type Frame, plotHeightAt, type Readout } from "./drawing.ts";
import { legend, type LegendEntry, Mark } from "./legend.tsx";
import { drawRules, type Rule } from "./rules.tsx";

/** Values against x. NaN leaves a gap. An "area" lies between `lower` and `y`. */
export interface Series extends LegendEntry {
  x: Float64Array | Float32Array;
  y: Float64Array | Float32Array;
  lower?: Float64Array | Float32Array;
  /** Left out of the legend, where another entry explains it. */
  unlisted?: boolean;
}

/** Ranges of x that are shaded, and what the shading means. */
export interface Shading {
  name: string;
  colour: string;
  spans: [number, number][];
}

export interface Chart {
  title: string;
  /** Stands under it. */
  note?: string;
  x: Axis;
  y: Axis;
  series: Series[];
  rules?: Rule[];
  shaded?: Shading[];
  /** Whether even a lone series has a legend. */
  keyed?: boolean;
}

/** Lines, dots and bands on a pair of axes. */
export function drawChart(chart: Chart, width: number): Drawing {
  const { series, rules = [] } = chart, shaded = shadingInView(chart), entries = legendEntries(chart);
  const key = legend(entries.length > 1 || chart.keyed ? entries : [], width < 420 ? 8 : 54, width - 8);
  const plotHeight = plotHeightAt(width);
  const y = ruler(chart.y, dataExtent(chart, "y"), [key.height + plotHeight, key.height], 34);
  const left = Math.max(54, Math.ceil(tickWidth(y)) + 24);
  const frame: Frame = { left, right: width - 14, top: key.height, bottom: key.height + plotHeight };
  const x = ruler(chart.x, dataExtent(chart, "x"), [frame.left, frame.right], 56);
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
        {shaded.flatMap(({ colour, spans }) =>
          spans.map(([from, to]) => (
            <path
              key={from}
              d={`M${x.scale(from)} ${frame.top}H${x.scale(to)}V${frame.bottom}H${x.scale(from)}Z`}
              fill={colour}
              fill-opacity="0.2"
            />
          ))
        )}
        {layers.map((one) => drawSeries(one, x, y, frame))}
        {drawRules(rules, x, y, frame)}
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

function shadingInView({ shaded = [], x: { domain: [first, last] = [-Infinity, Infinity] } }: Chart): Shading[] {
  return shaded.filter(({ spans }) => spans.some(([from, to]) => from < last && to > first));
}

/** Each series that is listed, and each shading that is in view. */
export function legendEntries(chart: Chart): LegendEntry[] {
  const shading = shadingInView(chart).map(({ name, colour }): LegendEntry => ({ name, colour, style: "area" }));
  return [...chart.series.filter(({ unlisted }) => !unlisted), ...shading];
}

function dataExtent(chart: Chart, axis: "x" | "y"): [number, number] {
  const values = [
    ...chart.series.flatMap((one) => [...one[axis], ...axis === "y" ? one.lower ?? [] : []]),
    ...(chart.rules ?? []).filter((rule) => rule.axis === axis).map((rule) => rule.value),
  ].filter((value) => Number.isFinite(value) && (!chart[axis].log || value > 0));
  return values.length ? extent(values) as [number, number] : [1, 10];
}

/** The height of a value, kept finite for a null of −∞ dB, an open interval or a zero on a logarithmic axis. */
function heightOf(value: number, y: Ruler, frame: Frame): number {
  if (value === -Infinity || (y.axis.log && value <= 0)) return frame.bottom + 1000;
  if (value === Infinity) return frame.top - 1000;
  return Math.min(frame.bottom + 1000, Math.max(frame.top - 1000, y.scale(value)));
}

function drawSeries(series: Series, x: Ruler, y: Ruler, frame: Frame): VNode {
  const indices = range(series.x.length), { lower } = series;
  const defined = (i: number): boolean => !Number.isNaN(series.y[i]);
  const across = (i: number): number => x.scale(series.x[i]),
    up = (i: number): number => heightOf(series.y[i], y, frame);
  const path = lower ? area(across, (i) => heightOf(lower[i], y, frame), up) : line(across, up);
  const places = indices.filter(defined).map((i): [number, number] => [across(i), up(i)]);
  // A value between two gaps has no line to show it.
  const isGap = (i: number): boolean => Number.isNaN(series.y[i] ?? NaN);
  const lone = lower || /dots|rings|crosses/.test(series.style)
    ? []
    : indices.filter((i) => !isGap(i) && isGap(i - 1) && isGap(i + 1));
  return (
    <>
      <Mark
        colour={series.colour}
        style={series.style}
        line={path.defined(defined).digits(1)(indices) ?? ""}
        places={places}
      />
      {lone.length > 0 && (
        <Mark colour={series.colour} style="dots" line="" places={lone.map((i) => [across(i), up(i)])} />
      )}
    </>
  );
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
    caution: shadingAt(chart, best.series.x[best.i]),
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
