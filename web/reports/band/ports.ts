/** What several ports give together. */

import { cross } from "d3";
import { mapFigure } from "../../../lib/analysis/catalogue.ts";
import { pairCorrelations } from "../../../lib/analysis/correlation.ts";
import type { LimitResult } from "../../../lib/analysis/limits/types.ts";
import type { Analysis, Combination } from "../../../lib/analysis/result.ts";
import { DEGREE } from "../../../lib/common/constants.ts";
import type { PlainBlock } from "../../content.ts";
import { decibels, fixed, levelText, percent, span } from "../../format.ts";
import { BEST, portName, SUM } from "../../pattern/ports.ts";
import { lineLook } from "../../plots/colours.ts";
import { coverageBlocks, levelName } from "../coverage.ts";
import { catalogueRows, figureRow, figureTable, WITHHELD } from "../figures.ts";
import { inRegion, regionNames } from "../regions.ts";
import { table } from "../write.ts";
import { type Row, rowOf } from "./rows.ts";
import { boundTrends, traceLook, traceName, type Trend, trendChart } from "./trends.ts";

/** With more pairs of ports than this, only the greatest correlation is drawn. */
const MOST_PAIRS = 6;

const SHARED_SCALE = "With no calibration the ports keep the levels at which they were read. Their relative gain is " +
  "the gain that each would have if the strongest were lossless.";

/** The rows of the weighted sum and of the best port. */
export function combinedRows({ frequency, sum, best }: Combination): Row[] {
  const bestRow = { ...rowOf({ ...best, frequency }), together: BEST };
  bestRow.figures[sum.calibration ? "gain_dbi" : "directivity_dbi"] = best.peakDbi;
  return [{ ...rowOf(sum), port: undefined, together: SUM }, bestRow];
}

/** The envelope correlation, and the share of the directions that each port serves, against frequency. */
export function portCharts(
  combinations: Combination[],
  frequencies: number[],
  limits: LimitResult[],
): PlainBlock[] {
  const byFrequency = new Map(combinations.map((each) => [each.frequency, each]));
  const names = [...new Set(combinations.flatMap(({ ports }) => ports))];
  const pairs = cross(names, names).filter(([a, b]) => names.indexOf(a) < names.indexOf(b));
  const between = ({ ports, envelopeCorrelation }: Combination, [a, b]: [string, string]): number =>
    envelopeCorrelation[ports.indexOf(a)]?.[ports.indexOf(b)] ?? NaN;
  const trend = (name: string, index: number, of: (combination: Combination) => number): Trend => (
    {
      name,
      ...lineLook(index),
      frequencies,
      values: frequencies.map((at) => byFrequency.has(at) ? of(byFrequency.get(at)!) : NaN),
    }
  );
  const correlations = pairs.length > MOST_PAIRS
    ? [trend("Greatest of any pair", 0, (each) => Math.max(...pairs.map((pair) => between(each, pair))))]
    : pairs.map((pair, i) => trend(pair.join(" with "), i, (each) => between(each, pair)));
  const shares = names.map((name, i) =>
    trend(portName(name), i, ({ ports, best }) => 100 * best.shares[ports.indexOf(name)])
  );
  const levels = names.map((name, i) =>
    trend(portName(name), i, (each) => each.levelsDb[each.ports.indexOf(name)] ?? NaN)
  );
  const reason = (key: keyof NonNullable<Combination["withheld"]>): string | undefined =>
    combinations.flatMap(({ withheld }) => withheld?.[key] ? `Some are withheld. ${withheld[key]}` : [])[0];
  const { region } = combinations[0].best;
  return [
    ...trendChart("Envelope correlation", { label: "Correlation", domain: [0, 1] }, [
      ...correlations,
      ...boundTrends("envelope_correlation", limits, frequencies),
    ], reason("envelope_correlation")),
    ...trendChart(
      `Where each port is the best${region ? ", in the region" : ""}`,
      { label: `Share of ${region ? "the region" : "directions"}`, unit: "%", domain: [0, 100] },
      shares,
      reason("shares"),
    ),
    ...trendChart(
      "Power of each port",
      { label: "From the strongest", unit: "dB", leastSpan: 1 },
      levels,
      reason("levels_db"),
    ),
  ];
}

/** The ports at one frequency: the best of them, their weights and their correlation. */
export function portTables(
  combination: Combination,
  titled: (title: string) => string,
): PlainBlock[] {
  const { ports, best, weights, levelsDb, sum, withheld = {} } = combination;
  const bestRows = [
    figureRow(sum.calibration ? "Peak realised gain" : "Peak relative gain", best.peakDbi, "dBi"),
    ...catalogueRows(best, /^(peak_eirp|region\.m)/),
  ];
  const weightRows = ports.map((port, i) => {
    const [re, im] = weights[i];
    const weight = re || im ? `${fixed(decibels(re, im), 1)} dB at ${fixed(Math.atan2(im, re) / DEGREE, 0)}°` : "none";
    return [
      port,
      withheld.levels_db ? WITHHELD : levelText(levelsDb[i], 1, "dB"),
      withheld.shares ? WITHHELD : percent(best.shares[i]),
      weight,
    ];
  });
  const correlationRows = pairCorrelations(combination).map(({ pair, figure: { value, interval, withheld } }) => [
    pair.join(" with "),
    withheld ? { text: WITHHELD, note: withheld } : fixed(value, 3),
    ...interval ? [span(interval, (end) => fixed(end, 3))] : [],
  ]);
  const notes = new Set([withheld.levels_db, withheld.shares, !sum.calibration && SHARED_SCALE]);
  return [
    figureTable(titled("The best port in each direction"), bestRows),
    table(titled("Ports"), weightRows, {
      header: [
        "Port",
        "Power from the strongest",
        `Best in this share of ${best.region ? "the region" : "the directions"}`,
        "Weight in the sum",
      ],
      note: [...notes].filter(Boolean).join(" "),
    }),
    table(titled("Envelope correlation"), correlationRows, {
      header: ["Ports", "Correlation", "Interval"].slice(0, correlationRows[0].length),
      note: "From the far fields, for waves that arrive equally from every direction.",
    }),
  ];
}

/** The coverage of the ports at one frequency, and of any `combination` of them, in each region. Cuts have none. */
export function coverageOf(
  results: Analysis[],
  combination: Combination | undefined,
  titled: (title: string) => string,
): PlainBlock[] {
  const [first] = results, level = levelName(first), isRelative = combination && level.quantity === "Directivity";
  return (first.cuts ? [] : regionNames(first)).flatMap((name) => {
    const curveOf = (result: Partial<Analysis>): Analysis["coverage"] => {
      const own = inRegion(result, name), { coverage } = level.unit === "dBm" ? own.eirp ?? {} : own;
      const offset = isRelative && result.scale ? 10 * Math.log10(combination.scales[0] / result.scale) : 0;
      return coverage?.map((figure) => mapFigure(figure, (db) => db + offset));
    };
    const curves = results.map((result, i) => ({ ...traceLook(traceName(result), i), coverage: curveOf(result) }));
    if (combination) {
      curves.push(
        { ...traceLook(SUM, results.length), coverage: curveOf(combination.sum) },
        { ...traceLook(BEST, 0), coverage: curveOf(combination.best) },
      );
    }
    return coverageBlocks(titled(name === undefined ? "Coverage" : `Coverage: ${name}`), curves, {
      ...level,
      ...isRelative && { quantity: "Relative gain" },
      region: inRegion(first, name).region?.region,
    });
  });
}
