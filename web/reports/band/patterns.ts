/** The section in which the reader chooses a frequency and a port. */

import { group, least, range, sum } from "d3";
import type { LimitResult } from "../../../lib/analysis/limits/types.ts";
import type { Analysis, Band, Combination } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { sameFrequency } from "../../../lib/common/frequency.ts";
import type { BandPatterns, PlainBlock, Section } from "../../content.ts";
import { compacted, type GriddedPattern } from "../../pattern/gridded.ts";
import { titled } from "../../pattern/pattern.ts";
import { SUM } from "../../pattern/ports.ts";
import { coverageBlocks } from "../coverage.ts";
import { comparisonTable, furtherTables, sheetTable } from "../figures.ts";
import { isAt, isMask } from "../limits.ts";
import { patternNote } from "../single.ts";
import { farPattern } from "../sphere.ts";
import { type ResultOrigin, trustTables } from "../trust.ts";
import { portTables } from "./ports.ts";
import { portLook, traceName } from "./trends.ts";

/** What the patterns may take of a file, in bytes. It keeps the whole under the 10 MB that mail servers pass. */
const ROOM = 7.5e6;

/** What a pattern's tables and coverage curve take, in bytes. */
const TABLE_BYTES = 6000;

type Entry = BandPatterns["frequencies"][number];

/** Nothing if no result is on a grid. Where all the frequencies would not fit, evenly spaced ones are offered. */
export function patternsSections(band: Band, origins: Map<Analysis, ResultOrigin>): Section[] {
  const groups = [...group(band.results, ({ frequency }) => frequency).values()]
    .sort(([a], [b]) => a.frequency! - b.frequency!);
  const entryAt = (index: number): Entry => entryOf(groups[index], band, origins);
  // The highest frequency has the finest grid.
  const room = Math.max(1, Math.floor(ROOM / sizeOf(entryAt(groups.length - 1))));
  const offered = Math.min(room, groups.length);
  const indices = range(offered).map((i) => Math.round((offered > 1 ? i / (offered - 1) : 0.5) * (groups.length - 1)));
  const frequencies = indices.map(entryAt).filter(({ ports }) => ports.length);
  if (frequencies.length === 0) return [];

  const middle = (groups[0][0].frequency! + groups.at(-1)![0].frequency!) / 2;
  const first = least(range(frequencies.length), (i) => Math.abs(frequencies[i].frequency! - middle) || 0)!;
  const thinned = offered < groups.length
    ? ` To keep this file small, ${offered} of the ${groups.length} frequencies have their patterns here.`
    : "";
  return [{
    title: "Far field",
    note: patternNote(frequencies[first].ports[0].pattern) + thinned,
    blocks: [{ type: "band", band: { first, frequencies } }],
  }];
}

/** Base64 turns the two bytes of a value into 8/3. */
function sizeOf({ ports }: Entry): number {
  const values = ({ field, reference }: GriddedPattern): number =>
    field.values.length + (reference?.field.values.length ?? 0);
  return sum(ports, ({ pattern }) => 8 / 3 * values(pattern) + TABLE_BYTES);
}

function entryOf(results: Analysis[], { combinations, limits }: Band, origins: Map<Analysis, ResultOrigin>): Entry {
  const [{ frequency }] = results, name = setName({ frequency });
  const combination = combinations.find((each) => sameFrequency(each.frequency ?? 0, frequency ?? 0));
  const all = [...results, ...combination ? [combination.sum] : []];
  const here = (title: string): string => titled(title, { label: name });
  return {
    name,
    frequency,
    blocks: [...coverageOf(all, combination, here("Coverage")), ...combination ? portTables(combination, here) : []],
    ports: all.flatMap((result) => portOf(result, origins.get(result) ?? {}, limits?.results ?? [])),
  };
}

function coverageOf(results: Analysis[], combination: Combination | undefined, title: string): PlainBlock[] {
  const curves = [...results, ...combination ? [{ ...combination.best, port: "best" }] : []]
    .map(({ port, coverage }, i) => ({
      ...portLook(port, i),
      ...port === undefined && { name: "Coverage" },
      coverage,
    }));
  return coverageBlocks(title, curves, {
    calibrated: Boolean(results[0].calibration),
    region: results[0].region?.region,
  });
}

function portOf(result: Analysis, origin: ResultOrigin, limits: LimitResult[]): Entry["ports"] {
  const { port, comparison, reference } = result;
  const label = setName(result).replace(/port sum$/, SUM.toLowerCase());
  const name = port === undefined ? "Pattern" : traceName(port);
  const pattern = farPattern(result, { name, label, thetaMax: origin.thetaMax, thinReference: true });
  if (!pattern) return [];
  const here = (title: string): string => titled(title, { label });
  const advice = origin.estimate?.advice;
  return [{
    pattern: {
      ...pattern,
      field: compacted(pattern.field),
      reference: pattern.reference && { ...pattern.reference, field: compacted(pattern.reference.field) },
    },
    masks: limits.filter(({ margins }) => margins.some((margin) => isAt(margin, result)))
      .map(({ limit }) => limit).filter(isMask),
    blocks: [
      sheetTable(result, here("Pattern figures")),
      ...trustTables(here("How far to trust them"), origin, result, advice ? [["Advice", advice]] : []),
      ...comparison ? [comparisonTable(comparison, reference?.zone !== "near")] : [],
      ...furtherTables(result, here),
    ],
  }];
}
