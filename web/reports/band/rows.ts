/** A band as rows, one for each frequency and port: its key figures, its verdict and its table. */

import { extent, greatest, least } from "d3";
import { FIGURES } from "../../../lib/analysis/catalogue.ts";
import type { Analysis } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { count } from "../../../lib/common/count.ts";
import { formatFrequency } from "../../../lib/common/frequency.ts";
import type { Figure } from "../../../lib/pattern/figures.ts";
import type { Cell, KeyFigure, PlainBlock, Verdict } from "../../content.ts";
import { fixed, percent } from "../../format.ts";
import { displayOf } from "../figures.ts";
import { positionCount } from "../positions.ts";
import { linkTo, type ResultOrigin, VERDICTS } from "../trust.ts";
import { table } from "../write.ts";

/** One frequency and port, or why there is no result. */
export interface Row {
  frequency?: number;
  port?: string;
  /** By the keys of the catalogue. */
  figures: Record<string, Figure | undefined>;
  origin: ResultOrigin;
  /** Against a reference, as a ratio. */
  error?: number;
  failure?: string;
}

/** A verdict names no more places than this. */
const MOST_NAMED = 6;

/** The figures that the table has room for. */
const TABULATED = ["directivity_dbi", "gain_dbi", "efficiency", "region.mean_dbi", "region.min_dbi"];

export function rowOf(result: Partial<Analysis>, origin: ResultOrigin = {}): Row {
  const figures = Object.fromEntries(FIGURES.map(({ key, of }) => [key, of(result)]));
  return { frequency: result.frequency, port: result.port, figures, origin, error: result.comparison?.total };
}

export function bandFigures(rows: Row[]): KeyFigure[] {
  const frequencies = new Set(rows.map((row) => row.frequency)), [low, high] = extent(rows, (row) => row.frequency);
  const failed = new Set(rows.flatMap((row) => row.failure === undefined ? [] : [row.frequency])).size;
  const ports = new Set(rows.flatMap((row) => row.port ?? []));
  const figures: KeyFigure[] = [];
  const band = low === undefined ? [] : [...new Set([low, high])].map((end) => formatFrequency(end));
  if (frequencies.size > 1 || ports.size < 2) {
    figures.push({
      name: "Frequencies",
      value: failed ? `${frequencies.size - failed} of ${frequencies.size}` : count(frequencies.size),
      detail: band.join(" to ") + (ports.size > 1 ? `, ${ports.size} ports` : ""),
    });
  } else figures.push({ name: "Ports", value: count(ports.size) });

  function add(name: string, pick: typeof greatest, of: (row: Row) => number | undefined, format = dbi): void {
    const row = pick(rows.filter((row) => of(row) !== undefined), of);
    if (row) figures.push({ name, value: format(of(row)!), detail: setName(row) });
  }
  add("Highest directivity", greatest, (row) => row.figures.directivity_dbi?.value);
  add("Highest realised gain", greatest, (row) => row.figures.gain_dbi?.value);
  add("Lowest efficiency", least, (row) => row.figures.efficiency?.value, percent);
  add("Lowest region mean", least, (row) => row.figures["region.mean_dbi"]?.value);
  add("Worst estimated error", greatest, (row) => row.origin.estimate?.total, percent);
  add("Worst reference error", greatest, (row) => row.error, percent);
  return figures;
}

function dbi(value: number): string {
  return `${fixed(value, 2)} dBi`;
}

/** That of the worst row. */
export function bandVerdict(rows: Row[]): Verdict | undefined {
  const list = (some: Row[]): string =>
    some.length > MOST_NAMED
      ? `${some.length < rows.length ? `${some.length} of the` : "all"} ${rows.length} results`
      : some.map(setName).join("; ");
  const failed = rows.filter((row) => row.failure !== undefined);
  if (failed.length) {
    return { tone: "bad", heading: "Incomplete", text: `There is no result at ${list(failed)}. The table says why.` };
  }
  for (const verdict of ["wrong-model", "measure-more"] as const) {
    const some = rows.filter(({ origin }) => origin.estimate?.verdict === verdict);
    const worst = greatest(some, ({ origin }) => origin.estimate?.total ?? 0), advice = worst?.origin.estimate?.advice;
    if (!worst) continue;
    const more = advice ? `The advice for ${setName(worst)}: ${advice}` : "Each one's report has the advice.";
    return { ...VERDICTS[verdict], text: `This is the finding at ${list(some)}. ${more}` };
  }
  const judged = rows.length > 0 && rows.every(({ origin }) => origin.estimate?.verdict);
  return judged ? { ...VERDICTS.enough, text: "This is the finding for every result." } : undefined;
}

type Column = [name: string, cell: (row: Row) => Cell | undefined];

/** The columns that no row fills are left out. */
export function rowsTable(rows: Row[]): PlainBlock {
  const ratio = (value?: number): string | undefined => value === undefined ? undefined : percent(value);
  const figureColumns = FIGURES.filter(({ key }) => TABULATED.includes(key)).map(({ key, label, unit }): Column => {
    const { factor, decimals, unit: shown } = displayOf(unit);
    return [`${label} (${shown})`, ({ figures }) => figures[key] && fixed(factor * figures[key].value, decimals)];
  });
  const all: Column[] = [
    ["Frequency", ({ frequency, origin }) => frequency ? linkTo(formatFrequency(frequency), origin) : undefined],
    ["Port", (row) => row.port],
    [
      "Samples",
      ({ origin: { samples } }) =>
        samples === undefined ? undefined : count(typeof samples === "number" ? samples : positionCount(samples)),
    ],
    ...figureColumns,
    ["Estimated error", (row) => ratio(row.origin.estimate?.total)],
    ["Error against the reference", (row) => ratio(row.error)],
    ["Residual", (row) => ratio(row.origin.residual)],
    [
      "Finding",
      ({ failure, origin: { estimate } }) =>
        failure === undefined
          ? estimate?.verdict && VERDICTS[estimate.verdict].heading
          : { text: failure, flag: "failed", tone: "bad" },
    ],
  ];
  const columns = all.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return table(`${count(rows.length)} in all`, rows.map((row) => columns.map(([, cell]) => cell(row) ?? "–")), {
    header: columns.map(([name]) => name),
  });
}
