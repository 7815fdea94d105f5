import { least, line, range, scaleLinear } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { degrees, significant } from "../format.ts";
import { axisTitle } from "./axes.tsx";
import { type Chart, legendEntries, type Series } from "./chart.tsx";
import { quantity, shadingAt, tabulate } from "./chart_values.ts";
import { GREY, GRID, INK, MUTED } from "./colours.ts";
import type { Drawing } from "./drawing.ts";
import { legend, Mark } from "./legend.tsx";

/** A chart of lines whose x is an angle in degrees. Both of its axes have a domain. */
export interface PolarChart extends Chart {
  /** "top": the angle runs clockwise from there, as θ does from +z. "right": anticlockwise, as φ does from +x. */
  zero: "top" | "right";
}

/** Room round the circle for the angles, in pixels. */
const MARGIN = 34;

/** Lines round a circle, or round its upper half if the angles span no more than that. */
export function drawPolar(chart: PolarChart, width: number): Drawing {
  const { series, shaded = [], zero } = chart;
  const [first, last] = chart.x.domain!, whole = last - first > 180;
  const key = legend(legendEntries(chart), 8, width - 8);
  const outer = Math.min(whole ? 150 : 200, width / 2 - MARGIN - 6);
  const centre = [width / 2, key.height + 18 + outer];
  const bottom = centre[1] + (whole ? outer + 24 : 20);
  const radius = scaleLinear(chart.y.domain!, [0, outer]).clamp(true);

  const place = (angle: number, distance: number): [number, number] => {
    const bearing = DEGREE * (zero === "top" ? angle : 90 - angle);
    return [centre[0] + distance * Math.sin(bearing), centre[1] - distance * Math.cos(bearing)];
  };
  const through = line().digits(1);
  const arc = (from: number, to: number, distance: number): [number, number][] =>
    [...range(from, to, 3), to].map((angle) => place(angle, distance));
  const sector = (from: number, to: number): string => `${through([place(0, 0), ...arc(from, to, outer)])}Z`;
  const trace = ({ x, y }: Series): string =>
    line<number>().digits(1).defined((i) => !Number.isNaN(y[i]))
      .x((i) => place(x[i], radius(y[i]))[0]).y((i) => place(x[i], radius(y[i]))[1])(range(x.length)) ?? "";

  const spokes = range(last, whole ? first : first - 1, -30).map((angle) => angle % 360);
  const rings = radius.ticks(outer / 30).filter((level) => radius(level) > 12);
  const grid = [
    ...spokes.map((angle) => through([place(0, 0), place(angle, outer)])),
    ...rings.map((level) => through(arc(first, last, radius(level)))),
  ];
  const body = (
    <g font-size="11" text-anchor="middle">
      <g text-anchor="start">{key.body}</g>
      <path d={grid.join("")} stroke={GRID} fill="none" />
      <path d={whole ? through(arc(first, last, outer))! : sector(first, last)} stroke={GREY} fill="none" />
      {shaded.flatMap(({ colour, spans }) =>
        spans.filter(([from, to]) => from < last && to > first).map(([from, to]) => (
          <path key={from} d={sector(Math.max(first, from), Math.min(last, to))} fill={colour} fill-opacity="0.2" />
        ))
      )}
      {series.toReversed().map((one) => (
        <Mark key={one.name} colour={one.colour} style={one.style} line={trace(one)} places={[]} />
      ))}
      {spokes.map((angle) => {
        const [x, y] = place(angle, outer + 11);
        const sideways = 8 * (x - centre[0]) / outer;
        return (
          <text key={angle} x={(x + sideways).toFixed(1)} y={(y + 4).toFixed(1)} fill={MUTED}>{degrees(angle)}</text>
        );
      })}
      <g fill={INK} stroke="white" stroke-width="2.5" paint-order="stroke" text-anchor="start" font-size="10.5">
        {rings.map((level) => (
          <text key={level} x={centre[0] + 3} y={(centre[1] - radius(level) + 11).toFixed(1)}>
            {significant(level)}
          </text>
        ))}
      </g>
      <text x={centre[0]} y={bottom + 10} font-size="12" fill={INK}>{axisTitle(chart.y)} against {chart.x.label}</text>
    </g>
  );
  return {
    height: bottom + 18,
    body,
    table: () => tabulate(chart),
    read(px, py) {
      if (Math.hypot(px - centre[0], py - centre[1]) > outer + 10) return undefined;
      const nearest = ({ x }: Series): number =>
        least(range(x.length), (i) => Math.hypot(place(x[i], outer)[0] - px, place(x[i], outer)[1] - py))!;
      const angle = series[0].x[nearest(series[0])];
      return {
        heading: `${chart.x.label} = ${degrees(angle)}`,
        caution: shadingAt(chart, angle),
        values: series.map((one) => ({ ...one, text: quantity(chart.y, one.y[nearest(one)], 3) })),
        marker: <path d={through([place(0, 0), place(angle, outer)])!} stroke={MUTED} />,
      };
    },
  };
}
