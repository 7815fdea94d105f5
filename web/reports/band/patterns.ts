/** The section in which the reader chooses a frequency and a port. */

import { group, least, max, sort } from "d3";
import type { LimitResult } from "../../../lib/analysis/limits/types.ts";
import type { Analysis, Band } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { sameFrequency } from "../../../lib/common/frequency.ts";
import type { BandPort, Section } from "../../content.ts";
import { decibels } from "../../format.ts";
import { compactPattern } from "../../pattern/gridded.ts";
import { titled } from "../../pattern/pattern.ts";
import { SUM } from "../../pattern/ports.ts";
import { budgetTables } from "../budget.ts";
import { cutCharts, CUTS_NOTE, cutTables } from "../cuts.ts";
import { comparisonTable, furtherTables, sheetTable } from "../figures.ts";
import { isAt, isMask } from "../limits.ts";
import { patternNote } from "../single.ts";
import { farPattern, shownLevels } from "../sphere.ts";
import { type ResultOrigin, trustTables } from "../trust.ts";
import { chooseEntries, type Entry } from "./chooser.ts";
import { coverageOf, portTables } from "./ports.ts";
import { traceName } from "./trends.ts";

/** Nothing if no result is on a grid or on cuts. The `named` frequencies come first, then those that miss a limit. */
export function patternsSections(band: Band, origins: Map<Analysis, ResultOrigin>, named: string[]): Section[] {
  const groups = [...group(band.results, ({ frequency }) => frequency).values()]
    .sort(([a], [b]) => a.frequency! - b.frequency!);
  const names = groups.map(([{ frequency }]) => setName({ frequency }));
  const indicesOf = (some: string[]): number[] => some.map((name) => names.indexOf(name)).filter((i) => i >= 0);
  const missing = sort(band.limits?.results.flatMap(({ margins }) => margins) ?? [], ({ margin }) => margin)
    .filter(({ status }) => status !== "pass").map(({ frequency }) => setName({ frequency }));
  const { frequencies, plotted, note } = chooseEntries(
    groups.length,
    { named: indicesOf(named), wanted: indicesOf(missing) },
    (index, plotted) => entryOf(groups[index], band, origins, plotted),
  );

  const middle = (groups[0][0].frequency! + groups.at(-1)![0].frequency!) / 2;
  const drawn = plotted.filter(({ ports }) => ports[0].pattern || band.results[0].cuts);
  const first = least(sort(drawn, ({ frequency }) => frequency), ({ frequency }) => Math.abs(frequency! - middle) || 0);
  if (!first) return [];
  const { pattern } = first.ports[0];
  return [{
    title: "Far field",
    note: [pattern ? patternNote(pattern) : CUTS_NOTE, note].filter(Boolean).join(" "),
    blocks: [{ type: "band", band: { first: frequencies.indexOf(first), frequencies } }],
  }];
}

function entryOf(results: Analysis[], band: Band, origins: Map<Analysis, ResultOrigin>, plotted: boolean): Entry {
  const [{ frequency }] = results, name = setName({ frequency }), limits = band.limits?.results ?? [];
  const combination = band.combinations.find((each) => sameFrequency(each.frequency ?? 0, frequency ?? 0));
  const here = (title: string): string => titled(title, { label: name });

  const ports = results.map((result) =>
    portOf(result, { name: traceName(result), label: setName(result), origin: origins.get(result)!, limits, plotted })
  );
  if (!combination) {
    return {
      name,
      frequency,
      ports: ports.map(withCompactPattern),
      blocks: coverageOf(results, undefined, here),
    };
  }

  const { thetaMax } = origins.get(results[0])!;
  const { sum, best, withheld } = combination, label = [name, SUM.toLowerCase()].filter(Boolean).join(", ");
  ports.push(portOf(sum, { name: SUM, label, origin: { thetaMax }, limits, plotted: plotted && !withheld?.sum }));
  const lacksPort = withheld?.sum && best.peakDbi.withheld;
  return {
    name,
    frequency,
    ports: (lacksPort ? ports : withSharedScale(ports, [...results, sum])).map(withCompactPattern),
    blocks: [...portTables(combination, here), ...coverageOf(results, combination, here)],
  };
}

/** Each pattern has a scale of its own, unless it is a gain. The last, which is the sum, does not set the shared one. */
function withSharedScale(ports: BandPort[], results: Analysis[]): BandPort[] {
  const levels = ports.map(({ pattern }, i) => {
    const { calibration, scale } = shownLevels(results[i]);
    return pattern ? decibels(Math.sqrt(calibration ? scale : 1) / pattern.field.unit) : NaN;
  });
  const strongest = max(levels.slice(0, -1))!;
  return ports.map((port, i) => ({ ...port, levelDb: port.pattern && levels[i] - strongest }));
}

interface PortParts {
  name: string;
  /** Ends the titles of its tables and plots. */
  label: string;
  origin: ResultOrigin;
  limits: LimitResult[];
  plotted: boolean;
}

function portOf(result: Analysis, { name, label, origin, limits, plotted }: PortParts): BandPort {
  const { comparison, reference } = result, advice = origin.estimate?.advice;
  const pattern = plotted ? farPattern(result, { name, label, thetaMax: origin.thetaMax, thin: true }) : undefined;
  const here = (title: string): string => titled(title, { label });
  return {
    name,
    port: result.port,
    pattern,
    masks: limits.filter(({ margins }) => margins.some((margin) => isAt(margin, result)))
      .map(({ limit }) => limit).filter(isMask),
    blocks: [
      ...plotted && result.cuts ? cutCharts(result, label) : [],
      sheetTable(result, here("Pattern figures")),
      ...trustTables(here("How far to trust them"), origin, result, advice ? [["Advice", advice]] : []),
      ...comparison ? [comparisonTable(comparison, reference?.zone !== "near")] : [],
      ...furtherTables(result, here),
      ...cutTables(result.cuts, here),
      ...budgetTables(result.budget, here),
    ],
  };
}

function withCompactPattern(port: BandPort): BandPort {
  return { ...port, pattern: port.pattern && compactPattern(port.pattern) };
}
