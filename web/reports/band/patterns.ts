/** The section in which the reader chooses a frequency and a port. */

import { group, least, max, range, sort, sum } from "d3";
import { mapFigure } from "../../../lib/analysis/catalogue.ts";
import type { LimitResult } from "../../../lib/analysis/limits/types.ts";
import type { Analysis, Band, Combination } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { sameFrequency } from "../../../lib/common/frequency.ts";
import type { BandPatterns, BandPort, PlainBlock, Section } from "../../content.ts";
import { decibels } from "../../format.ts";
import { compacted, type GriddedPattern } from "../../pattern/gridded.ts";
import { titled } from "../../pattern/pattern.ts";
import { BEST, portName, SUM } from "../../pattern/ports.ts";
import { budgetTables } from "../budget.ts";
import { coverageBlocks, levelName } from "../coverage.ts";
import { comparisonTable, furtherTables, sheetTable } from "../figures.ts";
import { isAt, isMask } from "../limits.ts";
import { patternNote } from "../single.ts";
import { farPattern } from "../sphere.ts";
import { type ResultOrigin, trustTables } from "../trust.ts";
import { portTables } from "./ports.ts";
import { traceLook, traceName } from "./trends.ts";

/** What the patterns may take of a file, in bytes. It keeps the whole under the 10 MB that mail servers pass. */
export const ROOM = 7.5e6;

/** What a pattern's tables and coverage curve take, in bytes. */
const TABLE_BYTES = 6000, BUDGET_BYTES = 8000;

type Entry = BandPatterns["frequencies"][number];

/**
 * Nothing if no result is on a grid. Where all the frequencies would not fit, the `named` ones come first, then those
 * that do not pass a limit, then others spread over the band. More of them have their tables than their plots.
 */
export function patternsSections(band: Band, origins: Map<Analysis, ResultOrigin>, named: string[]): Section[] {
  const groups = [...group(band.results, ({ frequency }) => frequency).values()]
    .sort(([a], [b]) => a.frequency! - b.frequency!);
  const names = groups.map(([{ frequency }]) => setName({ frequency }));
  const indicesOf = (some: string[]): number[] => some.map((name) => names.indexOf(name)).filter((i) => i >= 0);
  const missing = sort(band.limits?.results.flatMap(({ margins }) => margins) ?? [], ({ margin }) => margin)
    .filter(({ status }) => status !== "pass").map(({ frequency }) => setName({ frequency }));
  const order = [...new Set([...indicesOf(named), ...indicesOf(missing), ...coarseToFine(groups.length)])];

  const eachBytes = TABLE_BYTES + (band.results[0].budget ? BUDGET_BYTES : 0);
  const tableBytes = eachBytes * (groups[0].length + Math.min(1, band.combinations.length));
  const assured = Math.max(new Set(indicesOf(named)).size, Math.floor(ROOM / 3 / tableBytes));
  let room = ROOM - tableBytes * Math.min(assured, groups.length);
  const entries: Entry[] = [];
  for (const index of order) {
    if (entries.length >= assured) room -= tableBytes;
    const entry = room > 0 || entries.length === 0 ? entryOf(groups[index], band, origins, true) : undefined;
    room -= sum(entry?.ports ?? [], ({ pattern }) => pattern ? sizeOf(pattern) : 0);
    if (entry && (room >= 0 || entries.length === 0)) entries.push(entry);
    else if (entries.length < assured) entries.push(entryOf(groups[index], band, origins, false));
    else break;
  }
  const frequencies = sort(entries, ({ frequency }) => frequency);

  const middle = (groups[0][0].frequency! + groups.at(-1)![0].frequency!) / 2;
  const drawn = frequencies.filter(({ ports }) => ports[0].pattern);
  const first = least(drawn, ({ frequency }) => Math.abs(frequency! - middle) || 0);
  if (!first) return [];
  const thinned = drawn.length < groups.length
    ? ` To keep this file small, ${drawn.length} of the ${groups.length} frequencies have their patterns here, ` +
      `and ${entries.length} their tables.`
    : "";
  return [{
    title: "Far field",
    note: patternNote(first.ports[0].pattern!) + thinned,
    blocks: [{ type: "band", band: { first: frequencies.indexOf(first), frequencies } }],
  }];
}

/** Every index below `count`, in an order of which any beginning is evenly spread: the middle, the ends, the quarters… */
export function coarseToFine(count: number): number[] {
  const halvings = range(1, Math.log2(count) + 2).flatMap((level) =>
    range(1, 2 ** level, 2).map((n) => n / 2 ** level)
  );
  return [0.5, 0, 1, ...halvings].map((share) => Math.round(share * (count - 1)));
}

/** Base64 turns the two bytes of a value into 8/3. */
export function sizeOf({ field, reference }: GriddedPattern): number {
  return 8 / 3 * (field.values.length + (reference?.field.values.length ?? 0));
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
      blocks: coverageOf(results, undefined, here("Coverage")),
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
    blocks: [...portTables(combination, here), ...coverageOf(results, combination, here("Coverage"))],
  };
}

/** Each pattern has a scale of its own, unless it is a gain. The last, which is the sum, does not set the shared one. */
function withSharedScale(ports: BandPort[], results: Analysis[]): BandPort[] {
  const levels = ports.map(({ pattern }, i) => {
    const { calibration, scale } = results[i];
    return pattern ? decibels(Math.sqrt(calibration ? scale : 1) / pattern.field.unit) : NaN;
  });
  const strongest = max(levels.slice(0, -1))!;
  return ports.map((port, i) => ({ ...port, levelDb: port.pattern && levels[i] - strongest }));
}

function coverageOf(results: Analysis[], combination: Combination | undefined, title: string): PlainBlock[] {
  const [{ region, calibration }] = results;
  if (!combination) {
    const curves = results.map(({ port, coverage }, i) => (
      { ...traceLook(port === undefined ? "Coverage" : portName(port), i), coverage }
    ));
    return coverageBlocks(title, curves, { quantity: levelName(results[0]), region: region?.region });
  }

  const shared = combination.scales[0];
  const onShared = ({ coverage, scale }: Analysis): Analysis["coverage"] =>
    calibration ? coverage : coverage?.map((level) => mapFigure(level, (dbi) => dbi + 10 * Math.log10(shared / scale)));
  const curves = [
    ...results.map((result, i) => ({ ...traceLook(traceName(result), i), coverage: onShared(result) })),
    { ...traceLook(SUM, results.length), coverage: onShared(combination.sum) },
    { ...traceLook(BEST, 0), coverage: combination.best.coverage },
  ];
  const quantity = calibration ? "Realised gain" : "Relative gain";
  return coverageBlocks(title, curves, { quantity, region: region?.region });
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
      sheetTable(result, here("Pattern figures")),
      ...trustTables(here("How far to trust them"), origin, result, advice ? [["Advice", advice]] : []),
      ...comparison ? [comparisonTable(comparison, reference?.zone !== "near")] : [],
      ...furtherTables(result, here),
      ...budgetTables(result.budget, here),
    ],
  };
}

function withCompactPattern(port: BandPort): BandPort {
  return { ...port, pattern: port.pattern && compactPattern(port.pattern) };
}

/** In half the room. */
export function compactPattern({ field, reference, ...facts }: GriddedPattern): GriddedPattern {
  return {
    ...facts,
    field: compacted(field),
    reference: reference && { ...reference, field: compacted(reference.field) },
  };
}
