import { max } from "d3";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { DEGREE } from "../../lib/common/constants.ts";
import type { ScanLines } from "../content.ts";
import { decibels, levelDifference } from "../format.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, GREEN, VERMILION } from "../plots/colours.ts";
import { Choice } from "./controls.tsx";
import { ChartFigure } from "./figure.tsx";

/** Level and phase along one line of a scan, for each polarisation. */
export function ScanView({ scan }: { scan: ScanLines }): VNode {
  const [line, setLine] = useState(scan.first);
  const charts = useMemo(() => lineCharts(scan, line), [scan, line]);
  return (
    <>
      {scan.lines.length > 1 && (
        <div class="controls toolbar wide">
          <Choice
            label="Scan line"
            value={line}
            choices={scan.lines.map(({ name }, i) => [i, name])}
            onChange={setLine}
          />
        </div>
      )}
      {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
    </>
  );
}

function lineCharts(scan: ScanLines, index: number): Chart[] {
  const { name: lineName, components } = scan.lines[index], [ownName, otherName] = scan.names;
  const each = (values: Float32Array, measure: (re: number, im: number) => number): Float64Array =>
    Float64Array.from({ length: values.length / 2 }, (_, i) => measure(values[2 * i], values[2 * i + 1]));
  const phase = (re: number, im: number): number => Math.atan2(im, re) / DEGREE;
  const peak = max(components, ({ values }) => max(each(values, decibels).filter(Number.isFinite))) ?? 0;
  const top = 10 * Math.ceil((peak + 1) / 10);
  return components.flatMap(({ name, x: abscissae, values, others }): Chart[] => {
    const x = Float64Array.from(abscissae), joined = scan.lines.length > 1 && x.length >= 10;
    const levels: Series[] = [{
      name: ownName,
      colour: others ? VERMILION : BLUE,
      style: "dots",
      x,
      y: each(values, decibels),
    }];
    const phases: Series[] = [{ ...levels[0], y: each(values, phase) }];
    if (others) {
      const fitted = each(others, decibels);
      const difference = scan.levelsOnly
        ? fitted.map((level, i) => levelDifference(levels[0].y[i], level))
        : each(values.map((value, i) => value - others[i]), decibels);
      levels.push(
        { name: otherName, colour: BLUE, style: joined ? "solid" : "rings", x, y: fitted },
        { name: "Difference", colour: GREEN, style: "dotted", x, y: difference },
      );
      phases.push({ name: otherName, colour: BLUE, style: "rings", x, y: each(others, phase) });
    }
    const charts: Chart[] = [
      {
        title: `${name}, ${lineName}`,
        x: scan.x,
        y: { label: "Level", unit: "dB", domain: [top - 70, top] },
        series: levels,
      },
      {
        title: `${name} phase, ${lineName}`,
        x: scan.x,
        y: { label: "Phase", unit: "°", domain: [-180, 180], ticks: "angle" },
        series: phases,
      },
    ];
    return scan.levelsOnly ? charts.slice(0, 1) : charts;
  });
}
