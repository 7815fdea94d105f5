import { max, maxIndex, range } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { type CoPolarisation, polarisationName } from "../../lib/pattern/polarisation.ts";
import { decibels, levelDifference, uncapitalised } from "../format.ts";
import type { Axis } from "../plots/axes.tsx";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, GREEN, GREY, ORANGE, VERMILION } from "../plots/colours.ts";
import type { PolarChart } from "../plots/polar.tsx";
import {
  cutName,
  deviationsAt,
  directionAt,
  levels,
  measure,
  refineTrace,
  totalPower,
  type Trace,
  traceCut,
} from "./cut.ts";
import { doubtOf, shadingOn } from "./doubt.ts";
import {
  componentNames,
  type Cut,
  horizonOf,
  levelDomain,
  type Pattern,
  type PatternFacts,
  titled,
} from "./pattern.ts";

/** What the reader has chosen to see. */
export interface CutSettings {
  cuts: [Cut, Cut];
  coPolarisation: CoPolarisation;
  /** From the top of a plot to its bottom, in dB. */
  range: number;
}

const BAND = "± 2σ";

export function cutAxis({ fixed }: Cut, pattern: Pick<PatternFacts, "floor">): Axis {
  return {
    label: fixed === "θ" ? "φ" : "θ",
    unit: "°",
    domain: fixed === "θ" ? [0, 360] : [-horizonOf(pattern), horizonOf(pattern)],
    ticks: "angle",
  };
}

/** What the plots of the level on a cut have in common. */
export function cutChart(pattern: PatternFacts, cut: Cut, subject: string, range: number): Omit<Chart, "series"> {
  return {
    title: titled(`${subject}, ${cutName(cut)}`, pattern),
    x: cutAxis(cut, pattern),
    y: { label: pattern.quantity, unit: pattern.unit, domain: levelDomain(pattern.peak, range) },
    shaded: shadingOn(pattern, cut),
  };
}

/** The same chart round a circle, with +z at the top or +x on the right. */
export function asPolar(chart: Chart, { fixed }: Cut): PolarChart {
  return { ...chart, zero: fixed === "θ" ? "right" : "top" };
}

function traces(pattern: Pattern, cut: Cut, coPolarisation: CoPolarisation): [own: Trace, reference?: Trace] {
  const { reference } = pattern;
  return [
    traceCut(pattern, cut, coPolarisation),
    reference && traceCut({ ...pattern, values: reference.values }, cut, coPolarisation),
  ];
}

/** A band of twice the standard deviation about an amplitude. */
function band(x: Float64Array, amplitudes: Float64Array, deviation: (x: number) => number): Series {
  const edge = (sign: number): Float64Array =>
    amplitudes.map((level, i) => decibels(Math.max(0, level + 2 * sign * deviation(x[i]))));
  return { name: BAND, colour: BLUE, style: "area", x, y: edge(1), lower: edge(-1) };
}

/** The level of one component along a cut, with the reference and the difference from it. */
export function levelChart(
  pattern: Pattern,
  cut: Cut,
  component: 0 | 1 | "total",
  { coPolarisation, range }: CutSettings,
): Chart {
  const [own, reference] = traces(pattern, cut, coPolarisation), { x } = own;
  const { uncertainty, polarAxis } = pattern;
  const series: Series[] = [{ name: pattern.name, colour: BLUE, style: "solid", x, y: levels(own, component) }];
  if (reference && (component === "total" || !pattern.reference!.totalOnly)) {
    const { offsetDb, levelsOnly } = pattern.reference!,
      [ownDb, otherDb] = [own, reference].map((trace) => levels(trace, component));
    const difference = levelsOnly
      ? ownDb.map((level, i) => levelDifference(level, otherDb[i]))
      : levels({ x, values: own.values.map((value, i) => value - reference.values[i]) }, component);
    series.unshift({
      name: offsetDb !== undefined && pattern.quantity === "Realised gain" ? "Reference's directivity" : "Reference",
      colour: VERMILION,
      style: "dashed",
      x,
      y: otherDb.map((level) => level + (offsetDb ?? 0)),
    });
    series.push({ name: "Difference", colour: GREEN, style: "dotted", x, y: difference });
  }
  if (uncertainty && component !== "total") {
    const amplitudes = measure(own, component, (re, im) => Math.hypot(re, im));
    series.push(
      band(x, amplitudes, (at) => deviationsAt(uncertainty, cut, at, { coPolarisation, polarAxis })[component]),
    );
  }
  const subject = component === "total" ? "Total" : componentNames(coPolarisation, polarAxis)[component];
  return { ...cutChart(pattern, cut, subject, range), series };
}

/** Both components round a cut. */
export function polarChart(pattern: Pattern, cut: Cut, { coPolarisation, range }: CutSettings): PolarChart {
  const trace = traceCut(pattern, cut, coPolarisation), { x } = trace;
  const [first, second] = componentNames(coPolarisation, pattern.polarAxis);
  const isTotal = pattern.held?.length === 0;
  const series: Series[] = isTotal ? [{ name: "Total", colour: BLUE, style: "solid", x, y: levels(trace, "total") }] : [
    { name: first, colour: BLUE, style: "solid", x, y: levels(trace, 0) },
    { name: second, colour: ORANGE, style: "dashed", x, y: levels(trace, 1) },
  ];
  const subject = `Polar cut (${isTotal ? "total" : polarisationName(coPolarisation, pattern.polarAxis)})`;
  return asPolar({ ...cutChart(pattern, cut, subject, polarRange(range)), series }, cut);
}

/** The far side lobes that suit a rectangular plot would swell a polar one into a disc. */
export function polarRange(range: number): number {
  return Math.max(20, range - 20);
}

/** The phase of the first component along a cut, where its level is on the plots. */
export function phaseChart(pattern: Pattern, cut: Cut, { coPolarisation, range }: CutSettings): Chart {
  const [own, reference] = traces(pattern, cut, coPolarisation), [floor] = levelDomain(pattern.peak, range);
  const phases = (trace: Trace): Pick<Series, "x" | "y"> =>
    breakAtWraps(trace.x, measure(trace, 0, (re, im) => decibels(re, im) < floor ? NaN : Math.atan2(im, re) / DEGREE));
  const series: Series[] = [{ name: pattern.name, colour: BLUE, style: "solid", ...phases(own) }];
  if (reference && !pattern.reference!.levelsOnly) {
    series.unshift({ name: "Reference", colour: VERMILION, style: "dashed", ...phases(reference) });
  }
  return {
    ...cutChart(pattern, cut, `${componentNames(coPolarisation, pattern.polarAxis)[0]} phase`, range),
    y: { label: "Phase", unit: "°", domain: [-180, 180], ticks: "angle" },
    series,
  };
}

/** Puts a gap wherever the phase wraps, so that no line runs from the top of the plot to its bottom. */
function breakAtWraps(x: Float64Array, y: Float64Array): Pick<Series, "x" | "y"> {
  const points = range(x.length).flatMap((i) =>
    Math.abs(y[i] - y[i - 1]) > 180 ? [[NaN, NaN], [x[i], y[i]]] : [[x[i], y[i]]]
  );
  return { x: Float64Array.from(points, ([x]) => x), y: Float64Array.from(points, ([, y]) => y) };
}

/** The x of a close-up: from 6 dB down on one side of a trace's point `top` to the other, finely if the trace allows. */
function beamWindow(trace: Trace, top: number, complete: boolean): Float64Array {
  const powers = totalPower(trace), turn = powers.length - 1, step = 360 / turn;
  const reach = (sign: number): number =>
    range(1, turn / 2).find((i) => !(powers[(top + sign * i + turn) % turn] >= powers[top] / 4)) ?? turn / 2;
  const [first, last] = reach(-1) + reach(1) >= turn ? [0, turn] : [top - reach(-1), top + reach(1)];
  const divisions = complete && step <= 2 ? Math.ceil(80 / (last - first)) : 1;
  return Float64Array.from(range(first * divisions, last * divisions + 1), (i) => trace.x[0] + step * i / divisions);
}

/**
 * The total level round the strongest measured direction of a cut, within 0.5 dB of the reference or else of itself. Beside a
 * reference's directivity it is directivity too.
 */
export function beamChart(pattern: Pattern, cut: Cut): Chart {
  const [own, reference] = traces(pattern, cut, "theta"), { uncertainty } = pattern;
  const doubt = doubtOf(pattern), totals = levels(own, "total");
  const measured = totals.map((level, i) => doubt?.covers(...directionAt(cut, own.x[i])) ? NaN : level);
  const top = Math.max(0, maxIndex(measured.every(Number.isNaN) ? totals : measured));
  const isMain = pattern.cuts.some((main) => cutName(main) === cutName(cut)) || totals[top] > pattern.peak - 0.5;
  const x = beamWindow(
    own,
    top,
    !pattern.narrow && !pattern.unseen?.phase && !pattern.reference?.levelsOnly &&
      ![own, reference].some((trace) => trace?.values.some(Number.isNaN)),
  );
  const amplitudes = (trace: Trace): Float64Array => totalPower(refineTrace(trace, x)).map(Math.sqrt);
  const offsetDb = pattern.reference?.offsetDb, lossDb = offsetDb === undefined ? 0 : pattern.efficiencyDb ?? 0;
  const quantity = offsetDb === undefined ? pattern.quantity : "Directivity";
  const y = amplitudes(own).map((amplitude) => decibels(amplitude) - lossDb);
  const wanted = reference && amplitudes(reference).map((amplitude) => decibels(amplitude) + (offsetDb ?? 0));
  const middle = wanted ?? y;

  const series: Series[] = [{ name: pattern.name, colour: BLUE, style: "solid", x, y }, {
    name: wanted ? "Reference ± 0.5 dB" : "± 0.5 dB",
    colour: wanted ? VERMILION : GREY,
    style: "area",
    x,
    y: middle.map((level) => level + 0.5),
    lower: middle.map((level) => level - 0.5),
  }];
  if (wanted) series.unshift({ name: "Reference", colour: VERMILION, style: "dashed", x, y: wanted });
  else if (uncertainty) {
    series.push(
      band(x, amplitudes(own), (at) => Math.max(...deviationsAt(uncertainty, cut, at, { coPolarisation: "theta" }))),
    );
  }
  const ceiling = Math.ceil((max([...y, ...middle].filter(Number.isFinite)) ?? pattern.peak) + 0.6);
  return {
    ...cutChart(pattern, cut, isMain ? "Main beam" : "Strongest lobe", 6),
    x: { ...cutAxis(cut, pattern), domain: [x[0], x.at(-1)!] },
    y: { label: `Total ${uncapitalised(quantity)}`, unit: pattern.unit, domain: [ceiling - 6, ceiling] },
    series,
  };
}
