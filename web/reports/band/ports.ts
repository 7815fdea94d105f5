/** What several ports give together. */

import { cross, max, range } from "d3";
import type { LimitResult } from "../../../lib/analysis/limits/types.ts";
import type { Analysis, Combination } from "../../../lib/analysis/result.ts";
import { DEGREE } from "../../../lib/common/constants.ts";
import type { PlainBlock } from "../../content.ts";
import { decibels, fixed, percent } from "../../format.ts";
import { lineLook } from "../../plots/colours.ts";
import { catalogueRows, figureRow, figureTable } from "../figures.ts";
import { table } from "../write.ts";
import { type Row, rowOf } from "./rows.ts";
import { boundTrends, portLook, type Trend, trendChart } from "./trends.ts";

/** With more pairs of ports than this, only the greatest correlation is drawn. */
const MOST_PAIRS = 6;

/** The rows of the weighted sum and of the best port. */
export function combinedRows({ frequency, sum, best }: Combination): Row[] {
  const bestRow = rowOf({ ...best, frequency, port: "best" });
  bestRow.figures[sum.calibration ? "gain_dbi" : "directivity_dbi"] = best.peakDbi;
  return [rowOf(sum), bestRow];
}

/** The envelope correlation, and the share of the directions that each port serves, against frequency. */
export function portCharts(combinations: Combination[], limits: LimitResult[]): PlainBlock[] {
  const frequencies = combinations.map(({ frequency }) => frequency!);
  const names = [...new Set(combinations.flatMap(({ ports }) => ports))];
  const pairs = cross(names, names).filter(([a, b]) => names.indexOf(a) < names.indexOf(b));
  const between = ({ ports, envelopeCorrelation }: Combination, [a, b]: [string, string]): number =>
    envelopeCorrelation[ports.indexOf(a)]?.[ports.indexOf(b)] ?? NaN;
  const trend = (name: string, index: number, of: (combination: Combination) => number): Trend => (
    { name, ...lineLook(index), frequencies, values: combinations.map(of) }
  );
  const correlations = pairs.length > MOST_PAIRS
    ? [trend("Greatest of any pair", 0, (each) => max(pairs, (pair) => between(each, pair))!)]
    : pairs.map((pair, i) => trend(pair.join(" with "), i, (each) => between(each, pair)));
  const shares = names.map((name, i) =>
    trend(portLook(name, i).name, i, ({ ports, best }) => 100 * best.shares[ports.indexOf(name)])
  );
  return [
    ...trendChart("Envelope correlation", { label: "Correlation", domain: [0, 1] }, [
      ...correlations,
      ...boundTrends("envelope_correlation", limits, frequencies),
    ]),
    ...trendChart("Where each port is the best", { label: "Share of directions", unit: "%", domain: [0, 100] }, shares),
  ];
}

/** The ports at one frequency: the best of them, their weights and their correlation. */
export function portTables(combination: Combination, titled: (title: string) => string): PlainBlock[] {
  const { ports, best, weights, envelopeCorrelation, sum } = combination;
  const bestRows = [
    figureRow(sum.calibration ? "Peak realised gain" : "Peak directivity", best.peakDbi, "dBi"),
    ...catalogueRows(best as Partial<Analysis>, /^region\.m/),
  ];
  const weightRows = ports.map((port, i) => {
    const [re, im] = weights[i];
    const weight = re || im ? `${fixed(decibels(re, im), 1)} dB at ${fixed(Math.atan2(im, re) / DEGREE, 0)}°` : "none";
    return [port, percent(best.shares[i]), weight];
  });
  const correlationRows = range(1, ports.length).map((i) => [
    ports[i],
    ...range(ports.length - 1).map((j) => j < i ? fixed(envelopeCorrelation[i][j], 3) : ""),
  ]);
  return [
    figureTable(titled("The best port in each direction"), bestRows),
    table(titled("Ports"), weightRows, { header: ["Port", "Directions where it is the best", "Weight in the sum"] }),
    table(titled("Envelope correlation"), correlationRows, {
      header: ["Port", ...ports.slice(0, -1)],
      note: "From the far fields, for waves that arrive equally from every direction.",
    }),
  ];
}
