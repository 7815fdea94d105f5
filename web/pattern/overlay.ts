/** The same cuts of several patterns, drawn together, and their differences from the last. */

import { max, quantile } from "d3";
import { uncapitalised } from "../format.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { GREY, INK, lineLook, VERMILION } from "../plots/colours.ts";
import type { LegendEntry } from "../plots/legend.tsx";
import { cutAxis, type CutSettings } from "./charts.ts";
import { cutName, levels, snapCut, traceCut } from "./cut.ts";
import { shadingOn } from "./doubt.ts";
import { componentNames, type Cut, levelDomain, type Pattern } from "./pattern.ts";

/** In dB under the peak: differences of weaker levels are those of nulls, and would set the axis. */
const DEEPEST = 30;

/** The look of one of `count` measurements, of which the last is the reference. */
export function overlayLook(index: number, count: number): Omit<LegendEntry, "name"> {
  return index < count - 1 ? lineLook(index) : { colour: count > 2 ? INK : VERMILION, style: "dashed" };
}

/** The total on each cut, its differences, and then each component. A pattern that is absent keeps its look unused. */
export function overlayCharts(all: (Pattern | undefined)[], settings: CutSettings): Chart[] {
  const patterns = all.flatMap((pattern, i) => pattern ? [{ ...pattern, look: overlayLook(i, all.length) }] : []);
  const components = patterns.every(({ held }) => held?.includes(settings.coPolarisation) ?? true)
    ? [0, 1] as const
    : [];
  return [
    ...settings.cuts.map((cut) => overlayChart(patterns, cut, "total", settings)),
    ...all.at(-1) ? settings.cuts.flatMap((cut) => differenceCharts(patterns, cut)) : [],
    ...components.flatMap((component) => settings.cuts.map((cut) => overlayChart(patterns, cut, component, settings))),
  ];
}

type Looked = Pattern & { look: Omit<LegendEntry, "name"> };

function overlayChart(patterns: Looked[], cut: Cut, component: 0 | 1 | "total", settings: CutSettings): Chart {
  const { coPolarisation, range } = settings, [first] = patterns;
  const alike = patterns.every(({ quantity }) => quantity === first.quantity);
  const { polarAxis } = first;
  const subject = component === "total" ? "Total" : componentNames(coPolarisation, polarAxis)[component];
  const series = patterns.map((pattern): Series => {
    // A pattern's grid may lack this cut, and its legend then says what is drawn.
    const own = snapCut(pattern, cut), trace = traceCut({ ...pattern, polarAxis }, own, coPolarisation);
    const notes = [
      pattern.label,
      !alike && `${uncapitalised(pattern.quantity)} in ${pattern.unit}`,
      cutName(own) !== cutName(cut) && cutName(own),
    ];
    const name = [pattern.name, ...notes].filter(Boolean).join(", ");
    return { name, ...pattern.look, x: trace.x, y: levels(trace, component) };
  });
  return {
    title: `${subject}, ${cutName(cut)}`,
    x: cutAxis(cut, { floor: patterns.every(({ floor }) => floor) }),
    y: {
      label: alike ? first.quantity : "Level",
      unit: patterns.every(({ unit }) => unit === first.unit) ? first.unit : "dB",
      domain: levelDomain(max(patterns, ({ peak }) => peak)!, range),
    },
    series,
    shaded: shadingOf(patterns, cut),
  };
}

function shadingOf(patterns: Looked[], cut: Cut): Chart["shaded"] {
  return patterns.flatMap((pattern) =>
    shadingOn(pattern, cut, pattern.look.colour).map((shading) => ({
      ...shading,
      name: `${shading.name}: ${pattern.name}`,
    }))
  );
}

/** Nothing if the patterns lie on different grids. */
function differenceCharts(patterns: Looked[], cut: Cut): Chart[] {
  const reference = patterns.at(-1)!;
  if (
    patterns.length < 2 ||
    patterns.some(({ rows, columns }) => rows !== reference.rows || columns !== reference.columns)
  ) {
    return [];
  }
  const traces = patterns.map((pattern) => traceCut(pattern, snapCut(pattern, cut), "theta"));
  const lines = patterns.map((pattern, i) => ({ ...pattern, x: traces[i].x, y: levels(traces[i], "total") }));
  const chart = differenceChart(lines, `Difference, ${cutName(cut)}`);
  return [{ ...chart, x: cutAxis(cut, reference), shaded: shadingOf(patterns, cut) }];
}

/** Total levels in dB at the same angles, and what is known of their error. */
export type LevelLine = Pick<Looked, "name" | "look" | "peak" | "quantity" | "error" | "scaleDb"> & {
  x: Float64Array;
  y: Float64Array;
};

/** Each line less the last, within the widest of their combined uncertainties. Unlike quantities are set peak to peak. */
export function differenceChart(lines: LevelLine[], title: string): Omit<Chart, "x"> {
  const reference = lines.at(-1)!, others = lines.slice(0, -1), { x } = reference;
  const alike = lines.every(({ quantity }) => quantity === reference.quantity);
  const series = others.map(({ name, look, peak, y }): Series => {
    const offset = alike ? 0 : peak - reference.peak;
    const differences = y.map((level, i) => level - offset - reference.y[i]);
    const isShown = (i: number): boolean =>
      reference.y[i] > reference.peak - DEEPEST && Number.isFinite(differences[i]);
    return { name, ...look, x, y: differences.map((difference, i) => isShown(i) ? difference : NaN) };
  });

  // Half of an error's power lies along the field, and the interval is twice that part.
  const spread = ({ error = 0, scaleDb = 0, y }: LevelLine, i: number): number =>
    Math.hypot(20 * Math.log10(1 + Math.SQRT2 * error / 10 ** (y[i] / 20)), scaleDb);
  const band = x.map((_, i) =>
    Number.isNaN(series[0].y[i]) ? NaN : Math.hypot(spread(reference, i), max(others, (line) => spread(line, i))!)
  );
  const reach = max(
    [...series.map(({ y }) => y), band],
    (values) => quantile(values.map(Math.abs).filter(Number.isFinite), 0.9),
  );
  if (band.some((width) => width > 0)) {
    series.push({
      name: "Combined uncertainty",
      colour: GREY,
      style: "area",
      x,
      y: band,
      lower: band.map((width) => -width),
    });
  }

  const end = Math.max(0.05, 1.5 * (reach ?? 1));
  return {
    title,
    note: `The total level less that of ${reference.name}, down to ${DEEPEST} dB under its peak.` +
      (alike ? "" : " They are not the same quantity, so their peaks are set equal."),
    y: { label: "Difference", unit: "dB", domain: [-end, end] },
    series,
    keyed: true,
  };
}
