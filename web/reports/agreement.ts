/** The report of several measurements against a reference. */

import { group, max, range, sort, sum } from "d3";
import {
  type Agreement,
  matcherOf,
  type Measured,
  type Standing,
  standingText,
} from "../../lib/analysis/agreement/agreement.ts";
import type { Difference } from "../../lib/analysis/agreement/differences.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { count } from "../../lib/common/count.ts";
import type { Cut } from "../../lib/pattern/cuts.ts";
import type { BandPort, Cell, PlainBlock, Section, Verdict } from "../content.ts";
import { fixed } from "../format.ts";
import { cutAxis } from "../pattern/charts.ts";
import { cutIn, cutName, levels, traceAt } from "../pattern/cut.ts";
import { compactPattern, type GriddedPattern } from "../pattern/gridded.ts";
import { differenceChart, type LevelLine, overlayLook } from "../pattern/overlay.ts";
import { levelDomain, titled } from "../pattern/pattern.ts";
import type { Chart } from "../plots/chart.tsx";
import { GREY } from "../plots/colours.ts";
import type { DrawnSheet } from "../sheets.ts";
import { chooseEntries } from "./band/chooser.ts";
import { traceName, type Trend, trendChart } from "./band/trends.ts";
import { spreadText } from "./budget.ts";
import { anglesAlong, CUT_RANGE } from "./cuts.ts";
import { displayOf, valueText } from "./figures.ts";
import { farPattern } from "./sphere.ts";
import { frequencySpan, type ReportOptions, table, writeDraft } from "./write.ts";

const VERDICTS: Record<Standing["verdict"], Omit<Verdict, "text">> = {
  agrees: { tone: "good", heading: "Agrees" },
  differs: { tone: "bad", heading: "Differs" },
  unjudged: { tone: "caution", heading: "Not judged" },
};

/** The differences that are drawn against frequency, beside any that is the worst of a measurement. */
const CHARTED = /^(pattern|directivity|gain|efficiency|trp|peak_eirp|peak_level|beamwidth|side_lobe|region\.mean)/;

/** With more measurements than this, a table has a row for each, and not a column. */
const MOST_COLUMNS = 4;

const METHOD =
  "A difference is the measurement less the reference. Its uncertainty is their two intervals of 95 % in " +
  "quadrature, as if they shared no error, and the ratio is the one over the other. One difference in twenty has a ratio " +
  "above 1 by chance. Patterns are compared where both were measured, less one factor.";

/** The differences of each measurement at one of the reference's sheets. */
type Place = { sheet: DrawnSheet; sheets: (DrawnSheet | undefined)[]; differences: (Difference[] | undefined)[] };

/** Writes the report of `compareMeasurements`. The last of `all` is the reference. */
export async function writeAgreementReport(
  path: string,
  agreement: Agreement,
  all: Measured<DrawnSheet>[],
  options: ReportOptions = {},
): Promise<void> {
  const { measurements, reference } = agreement, places = placesOf(agreement, all);
  const worstFirst = sort(measurements, ({ verdict }) => verdict === "agrees", ({ worst }) => -(worst?.ratio ?? 0));
  const [worst] = worstFirst, others = measurements.filter(({ verdict }) => verdict === worst.verdict).length - 1;
  const tally = (verdict: Standing["verdict"]): number => sum(measurements, (each) => Number(each.verdict === verdict));
  const sections: Section[] = [
    { title: "Measurements", note: METHOD, blocks: [standingsTable(agreement, all)] },
    { title: "Across the band", blocks: trendCharts(measurements, places) },
    placesSection(all.map(({ name }) => name), places, worstFirst),
  ];

  await writeDraft(path, {
    kind: "Comparison",
    ...frequencySpan(places.map(({ sheet }) => sheet.frequency)),
    figures: [
      { name: "Measurements", value: count(measurements.length), detail: `against ${reference}` },
      ...(["agrees", "differs", "unjudged"] as const).filter(tally)
        .map((verdict) => ({ name: VERDICTS[verdict].heading, value: count(tally(verdict)) })),
      ...worst.worst
        ? [{ name: "Greatest ratio", value: fixed(worst.worst.ratio!, 2), detail: worst.worst.label }]
        : [],
    ],
    verdict: {
      ...VERDICTS[worst.verdict],
      text: standingText(worst, reference) + (others > 0 ? ` The table has ${others} more with this finding.` : ""),
    },
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  }, { ...options, title: options.title ?? `Comparison of ${all.length} measurements` });
}

function placesOf({ measurements }: Agreement, all: Measured<DrawnSheet>[]): Place[] {
  const reference = all.at(-1)!, matchers = all.map((measured) => matcherOf(measured, reference));
  const keyOf = ({ frequency, port }: Pick<DrawnSheet, "frequency" | "port">): string => `${frequency} ${port}`;
  const found = measurements.map(({ results }) =>
    new Map(results.map((result) => [keyOf(result), result.differences]))
  );
  return sort(reference.sheets, ({ frequency }) => frequency).map((sheet) => ({
    sheet,
    sheets: matchers.map((matching) => matching(sheet)),
    differences: found.map((own) => own.get(keyOf(sheet))),
  })).filter(({ differences }) => differences.some(Boolean));
}

function standingsTable({ measurements }: Agreement, all: Measured[]): PlainBlock {
  const rows = all.map(({ name, labels = {} }, i): Cell[] => {
    const named = { text: name, note: Object.entries(labels).map((label) => label.join(": ")).join("; ") || undefined };
    if (i === measurements.length) return [named, "the reference", "–", "–", "–"];

    const { verdict, judged, beyond, worst } = measurements[i], { heading, tone } = VERDICTS[verdict];
    return [
      named,
      { text: "", flag: heading, tone },
      worst ? `${count(beyond)} of ${count(judged)}` : "–",
      worst ? fixed(worst.ratio!, 2) : "–",
      worst ? [worst.label, setName(worst)].filter(Boolean).join(", at ") : "–",
    ];
  });
  return table("Against the reference", rows, {
    header: ["Measurement", "Finding", "Beyond their uncertainty", "Greatest ratio", "Of"],
  });
}

/** Each main difference against frequency, for each port, within the widest of the uncertainties. */
function trendCharts(measurements: Standing[], places: Place[]): PlainBlock[] {
  const isCharted = (key: string): boolean =>
    CHARTED.test(key) || measurements.some(({ worst }) => worst?.key === key && worst.ratio! > 1);
  return [...group(places, ({ sheet }) => sheet.port)].flatMap(([port, own]) => {
    const frequencies = own.map(({ sheet }) => sheet.frequency!);
    return figuresIn(own.length > 1 ? own : []).filter(({ key }) => isCharted(key)).flatMap(({ key, label, unit }) => {
      const { factor, unit: shown } = displayOf(unit), isPattern = key.startsWith("pattern");
      const found = own.map(({ differences }) => differences.map((some) => some?.find((one) => one.key === key)));
      const trends = measurements.map(({ name }, i): Trend => ({
        name,
        ...overlayLook(i, measurements.length + 1),
        frequencies,
        values: found.map((there) => factor * (there[i]?.difference ?? NaN)),
      }));
      const values = found.map((there) => factor * (max(there, (one) => one?.uncertainty) ?? NaN));
      const lower = values.map((width) => isPattern ? 0 : -width);
      trends.push({ name: "Combined uncertainty", colour: GREY, style: "area", frequencies, values, lower });
      const y = { label: "Difference", unit: shown.startsWith("dB") ? "dB" : shown, padded: true };
      return trendChart(titled(label, { label: setName({ port }) }), y, trends);
    });
  });
}

/** One of each figure that is compared anywhere. */
function figuresIn(places: Place[]): Difference[] {
  const all = places.flatMap(({ differences }) => differences.flatMap((some) => some ?? []));
  return [...new Map(all.map((one) => [one.key, one])).values()];
}

/** The figures and the cuts at a frequency and port of the reader's choice. The worst come first, if not all fit. */
function placesSection(names: string[], places: Place[], worstFirst: Standing[]): Section {
  const groups = [...group(places, ({ sheet }) => sheet.frequency).values()];
  const worst = worstFirst.map(({ worst }) => groups.findIndex(([{ sheet }]) => sheet.frequency === worst?.frequency));
  const named = worst.filter((index) => index >= 0);
  const { frequencies, plotted, note } = chooseEntries(groups.length, { named }, (index, plotted) => {
    const [{ sheet: { frequency } }] = groups[index];
    return {
      name: setName({ frequency }),
      frequency,
      blocks: [],
      ports: groups[index].map((place) => portOf(names, place, plotted)),
    };
  });
  const band = { first: frequencies.indexOf(plotted[0]), frequencies };
  return { title: "Figures and patterns", note, blocks: [{ type: "band", band }] };
}

function patternOf(sheet: DrawnSheet | undefined, name: string): GriddedPattern | undefined {
  const pattern = sheet?.drawn ?? (sheet?.result && farPattern(sheet.result, { name, thin: true }));
  return pattern &&
    compactPattern({ ...pattern, name, label: undefined, reference: undefined, uncertainty: undefined });
}

function portOf(names: string[], place: Place, plotted: boolean): BandPort {
  const { sheet, sheets } = place,
    label = setName(sheet),
    cuts = sheets.findLast((own) => own?.result?.cuts)?.result?.cuts;
  const blocks = [differencesTable(names, place, titled("Figures", { label }))];
  if (plotted && cuts) blocks.push(...cutsTogether(names, sheets, cuts));
  const overlaid = plotted && !cuts ? sheets.map((own, i) => patternOf(own, names[i])) : undefined;
  return { name: traceName(sheet), port: sheet.port, overlaid, masks: [], blocks };
}

/** Where a measurement is only cuts, all are drawn along those: as gain if each has one, and else from their peaks. */
function cutsTogether(names: string[], sheets: Place["sheets"], cuts: Cut[]): PlainBlock[] {
  const isGain = sheets.every((sheet) => !sheet || sheet.result?.calibration);
  const quantity = isGain ? "Realised gain" : "Relative level", planes = cuts.map(({ plane }) => cutIn(plane));
  const measured = sheets.flatMap((sheet, i) => {
    if (!sheet?.pattern) return [];
    const { at, error } = sheet.pattern();
    const traces = cuts.map((cut, k) => traceAt(at, planes[k], anglesAlong(cut), { coPolarisation: "theta" }));
    const own = traces.map((trace) => levels(trace, "total")), top = max(own, (some) => max(some))!;
    const offset = isGain ? 10 * Math.log10(sheet.result!.scale) : -top;
    return [traces.map(({ x }, k): LevelLine => ({
      name: names[i],
      look: overlayLook(i, sheets.length),
      quantity,
      peak: top + offset,
      error: error && error * 10 ** (offset / 20),
      scaleDb: isGain ? sheet.result!.scaleInterval?.[1] : undefined,
      x,
      y: own[k].map((level) => level + offset),
    }))];
  });

  return planes.flatMap((cut, k): PlainBlock[] => {
    const lines = measured.map((own) => own[k]), x = cutAxis(cut, {});
    const y = {
      label: quantity,
      unit: isGain ? "dBi" : "dB",
      domain: levelDomain(max(lines, ({ peak }) => peak)!, CUT_RANGE),
    };
    const series = lines.map(({ name, look, x, y }) => ({ name, ...look, x, y }));
    const charts: Chart[] = [{ title: `Total, ${cutName(cut)}`, x, y, series }];
    if (lines.length > 1 && sheets.at(-1)!.pattern) {
      charts.push({ ...differenceChart(lines, `Difference, ${cutName(cut)}`), x });
    }
    return charts.map((chart) => ({ type: "chart", chart }));
  });
}

function differencesTable(names: string[], place: Place, title: string): PlainBlock {
  const figures = figuresIn([place]), others = names.slice(0, -1);
  const of = (key: string, i: number): Difference | undefined => place.differences[i]?.find((one) => one.key === key);
  const referenceOf = ({ reference, unit }: Difference): string =>
    reference === undefined ? "–" : valueText(reference, unit);
  const note = "Under each value: its difference from the reference, ± the uncertainty of that.";
  if (others.length <= MOST_COLUMNS) {
    const rows = figures.map((
      figure,
    ) => [figure.label, referenceOf(figure), ...others.map((_, i) => cellOf(of(figure.key, i)))]);
    return table(title, rows, { header: ["Figure", `${names.at(-1)} (reference)`, ...others], note, wide: true });
  }

  const rows = figures.flatMap((figure) =>
    range(others.length).map((i) => [figure.label, others[i], referenceOf(figure), cellOf(of(figure.key, i))])
  );
  return table(title, rows, { header: ["Figure", "Measurement", "Reference", "Value"], note, wide: true });
}

function cellOf(found: Difference | undefined): Cell {
  if (!found) return "–";
  const { value, difference, uncertainty, ratio, unit } = found;
  const flag = ratio! > 1 ? `${fixed(ratio!, 1)} times its uncertainty` : undefined;
  const allowed = uncertainty === undefined ? "" : ` ± ${spreadText(uncertainty, unit)}`;
  if (value === undefined) return { text: spreadText(difference, unit), note: allowed.trim() || undefined, flag };
  return {
    text: valueText(value, unit),
    note: `${difference < 0 ? "−" : "+"}${spreadText(Math.abs(difference), unit)}${allowed}`,
    flag,
  };
}
