/** A band as rows, one for each frequency and port: its key figures, its verdict and its table. */

import { extent, greatest, least } from "d3";
import type { Budget } from "../../../lib/analysis/budget.ts";
import type { FigureEntry } from "../../../lib/analysis/catalogue.ts";
import type { LimitsVerdict } from "../../../lib/analysis/limits/types.ts";
import type { Analysis } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { count } from "../../../lib/common/count.ts";
import { formatFrequency } from "../../../lib/common/frequency.ts";
import type { Figure } from "../../../lib/pattern/figures.ts";
import type { Region } from "../../../lib/pattern/region.ts";
import type { Cell, KeyFigure, PlainBlock, Verdict } from "../../content.ts";
import { fixed, frequencyRange, percent, span } from "../../format.ts";
import { fragmentOf } from "../../links.ts";
import { portName } from "../../pattern/ports.ts";
import { spreadText } from "../budget.ts";
import { keyFigure, valueText, WITHHELD } from "../figures.ts";
import { standingCell } from "../limits.ts";
import { positionCount } from "../positions.ts";
import { entriesOf } from "../regions.ts";
import { estimatedRegion, linkTo, regionSentence, type ResultOrigin, VERDICTS } from "../trust.ts";
import { table } from "../write.ts";

/** One frequency and port, or why there is no result. */
export interface Row {
  frequency?: number;
  port?: string;
  /** If it is of the ports together, and so has no `port`, the name of its trace. */
  together?: string;
  /** The catalogue, with its named regions. */
  entries?: FigureEntry[];
  /** By the keys of those. */
  figures: Record<string, Figure | undefined>;
  /** What belongs beside them, by the same keys. */
  notes?: Record<string, string>;
  /** Their totals of uncertainty, where there is a budget. */
  totals?: Budget["figures"];
  origin: ResultOrigin;
  /** The directions that its estimate is for, if not all. */
  region?: Region;
  /** The half-angle of its valid cone, in degrees. */
  cone?: number;
  /** Against a reference, as a ratio. */
  error?: number;
  /** It is known along a few cuts alone. */
  onCuts?: boolean;
  failure?: string;
}

/** A verdict names no more places than this. */
const MOST_NAMED = 6;
/** A note gives no more reasons than this. They may differ only in a number. */
const MOST_REASONS = 2;

/** The figures that the table has room for. */
const TABULATED = /^(directivity|gain|efficiency|trp|peak_eirp|region\.(mean|min)_dbi|regions\..*\.mean_dbi)/;

/** Those of cuts, which have no directivity. */
const OF_CUTS = /^(gain|peak_eirp|beamwidth|side_lobe|front_to_back)/;

export function rowOf(result: Partial<Analysis>, origin: ResultOrigin = {}): Row {
  const entries = entriesOf(result), figures = Object.fromEntries(entries.map(({ key, of }) => [key, of(result)]));
  const { frequency, port, notes, valid, comparison } = result, region = estimatedRegion(origin, result);
  const totals = result.budget?.figures;
  return {
    frequency,
    port,
    entries,
    figures,
    notes,
    totals,
    origin,
    region,
    onCuts: result.cuts !== undefined,
    cone: valid?.halfAngle,
    error: comparison?.total,
  };
}

/** The figures whose keys match, of those that the rows may have. */
export function entriesIn(rows: Row[], keys: RegExp): FigureEntry[] {
  return rows.find(({ entries }) => entries)?.entries?.filter(({ key }) => keys.test(key)) ?? [];
}

export function bandFigures(rows: Row[]): KeyFigure[] {
  const frequencies = new Set(rows.flatMap((row) => row.frequency ?? [])),
    [low, high] = extent(rows, (row) => row.frequency);
  const failed =
    [...frequencies].filter((at) => rows.every((row) => row.frequency !== at || row.failure !== undefined)).length;
  const ports = new Set(rows.flatMap((row) => row.port ?? []));
  const figures: KeyFigure[] = [];
  if (frequencies.size > 1 || ports.size < 2) {
    figures.push({
      name: "Frequencies",
      value: failed ? `${frequencies.size - failed} of ${frequencies.size}` : count(frequencies.size),
      detail: frequencyRange([low, high]) + (ports.size > 1 ? `, ${ports.size} ports` : ""),
    });
  } else figures.push({ name: "Ports", value: count(ports.size) });

  const inRegion = rows.some(({ region }) => region) ? " in the region" : "";
  const cones = coneRange(rows);
  return [
    ...figures,
    ...rows.some(({ onCuts }) => onCuts)
      ? [
        ...extremeFigure("Narrowest beam along θ", least, "beamwidth_theta_deg", rows),
        ...extremeFigure("Highest side lobe", greatest, "side_lobe_db", rows),
      ]
      : extremeFigure("Highest directivity", greatest, "directivity_dbi", rows),
    ...extremeFigure("Highest realised gain", greatest, "gain_dbi", rows),
    ...extremeFigure("Lowest efficiency", least, "efficiency", rows),
    ...extremeFigure("Lowest TRP", least, "trp_dbm", rows),
    ...extremeFigure("Highest EIRP", greatest, "peak_eirp_dbm", rows),
    ...extremeFigure("Lowest region mean", least, "region.mean_dbi", rows),
    ...worstError(`Worst estimated error${inRegion}`, rows, (row) => row.origin.estimate?.total),
    ...worstError("Worst reference error", rows, (row) => row.error),
    ...cones
      ? [{ name: "Valid cone", value: cones.text, detail: cones.narrowest && `least at ${cones.narrowest}` }]
      : [],
  ];
}

/** The greatest or the least of a figure. It says if it is only of some results, as the others are withheld. */
function extremeFigure(name: string, pick: typeof greatest, key: string, rows: Row[]): KeyFigure[] {
  const withheld = rows.flatMap(({ figures }) => figures[key]?.withheld ?? []);
  const row = pick(rows, ({ figures }) => figures[key]?.value ?? NaN);
  if (!row) return withheld.length ? [{ name, value: WITHHELD, caveat: withheld[0] }] : [];

  const caveats = [row.notes?.[key], withheld.length > 0 && `It is withheld for ${withheld.length} of the results.`];
  return [keyFigure(name, key, row.figures[key]!, { detail: setName(row), caveat: caveats.filter(Boolean).join(" ") })];
}

function worstError(name: string, rows: Row[], of: (row: Row) => number | undefined): KeyFigure[] {
  const row = greatest(rows, (row) => of(row) ?? NaN);
  return row ? [{ name, value: percent(of(row)!), detail: setName(row) }] : [];
}

/** The half-angles of the valid cones in words, and if they differ where the least is. */
function coneRange(rows: Row[]): { text: string; narrowest?: string } | undefined {
  const [low, high] = extent(rows, ({ cone }) => cone), spell = (angle: number): string => `${fixed(angle, 1)}°`;
  if (low === undefined) return undefined;
  const narrowest = spell(low) === spell(high) ? undefined : setName(rows.find(({ cone }) => cone === low)!);
  return { text: span([low, high], spell), narrowest };
}

/** That of the worst row, with the directions that it holds for. */
export function bandVerdict(rows: Row[]): Verdict | undefined {
  const verdict = worstVerdict(rows), cones = coneRange(rows);
  const cone = cones?.narrowest ? ` Over the band, the valid cone's half-angle runs from ${cones.text}.` : "";
  const region = regionSentence(rows.find(({ region }) => region)?.region);
  return verdict && { ...verdict, text: verdict.text + cone + region };
}

function worstVerdict(rows: Row[]): Verdict | undefined {
  const list = (some: Row[]): string =>
    some.length > MOST_NAMED
      ? `${some.length < rows.length ? `${some.length} of the` : "all"} ${rows.length} results`
      : some.map(setName).join("; ");
  const failed = rows.filter((row) => row.failure !== undefined);
  if (failed.length) {
    const others = worstVerdict(rows.filter((row) => row.failure === undefined));
    const text = `There is no result at ${list(failed)}. The table says why.`;
    return {
      tone: "bad",
      heading: "Incomplete",
      text: others ? `${text} Of the others: ${others.heading}. ${others.text}` : text,
    };
  }
  for (const verdict of ["wrong-model", "measure-more"] as const) {
    const some = rows.filter(({ origin }) => origin.estimate?.verdict === verdict);
    const worst = greatest(some, ({ origin }) => origin.estimate?.total ?? 0), advice = worst?.origin.estimate?.advice;
    if (!worst) continue;
    const more = advice ? `The advice for ${setName(worst)}: ${advice}` : "Each one's report has the advice.";
    return { ...VERDICTS[verdict], text: `This is the finding at ${list(some)}. ${more}` };
  }
  const judged = rows.length > 0 && rows.every(({ origin }) => origin.estimate?.verdict);
  return judged ? { ...VERDICTS.enough, text: "This is the finding for each result." } : undefined;
}

type Column = [name: string, cell: (row: Row) => Cell | undefined];

/** The columns that no row fills are left out. `openable` are the names of the frequencies that the page can show. */
export function rowsTable(rows: Row[], openable: Set<string>, limits?: LimitsVerdict): PlainBlock {
  const opening = ({ frequency, port, failure }: Row, text: string): Cell => {
    const selection = { frequency: setName({ frequency }), port: port === undefined ? undefined : portName(port) };
    return { text, link: !failure && openable.has(selection.frequency) ? fragmentOf(selection) : undefined };
  };
  const ports = new Set(rows.map(({ port }) => port));
  const ratio = (value?: number): string | undefined => value === undefined ? undefined : percent(value);
  const tabulated = entriesIn(rows, rows.some(({ onCuts }) => onCuts) ? OF_CUTS : TABULATED);
  const figureColumns = tabulated.map(({ key, label, unit }): Column => {
    return [
      label,
      ({ figures: { [key]: figure }, totals }) => {
        if (!figure || figure.withheld) return figure && WITHHELD;
        return {
          text: valueText(figure.value, unit),
          note: totals?.[key] && `± ${spreadText(totals[key].expanded, unit)}`,
        };
      },
    ];
  });
  const all: Column[] = [
    ["Frequency", (row) => {
      const name = row.frequency ? formatFrequency(row.frequency) : undefined;
      return name && (row.origin.report ? linkTo(name, row.origin) : opening(row, name));
    }],
    ["Port", (row) => row.port && opening(row, row.port)],
    ["Limits", (row) => limits && standingCell(limits, row, ports)],
    [
      "Samples",
      ({ origin: { samples } }) =>
        samples === undefined ? undefined : count(typeof samples === "number" ? samples : positionCount(samples)),
    ],
    ...figureColumns,
    ["Valid cone", ({ cone }) => cone === undefined ? undefined : `${fixed(cone, 1)}°`],
    [
      `Estimated error${rows.some(({ region }) => region) ? " in the region" : ""}`,
      (row) => ratio(row.origin.estimate?.total),
    ],
    ["Error against the reference", (row) => ratio(row.error)],
    ["Residual", (row) => ratio(row.origin.residual)],
    [
      "Finding",
      ({ failure, origin: { estimate } }) =>
        failure === undefined
          ? estimate?.verdict &&
            { text: "", flag: VERDICTS[estimate.verdict].heading, tone: VERDICTS[estimate.verdict].tone }
          : { text: failure, flag: "failed", tone: "bad" },
    ],
  ];
  const columns = all.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return table(`${count(rows.length)} in all`, rows.map((row) => columns.map(([, cell]) => cell(row) ?? "–")), {
    header: columns.map(([name]) => name),
    note: [
      rows.some(({ totals }) => totals) && "± is the expanded uncertainty.",
      withheldNote(
        rows,
        tabulated.map(({ key }) => key),
      ),
    ]
      .filter(Boolean).join(" ") || undefined,
  });
}

/** Why any of these figures is withheld in any row. */
export function withheldNote(rows: Row[], keys: string[]): string | undefined {
  const reasons = new Set(rows.flatMap(({ figures }) => keys.flatMap((key) => figures[key]?.withheld ?? [])));
  const more = reasons.size > MOST_REASONS ? " Each result's own table gives its reason." : "";
  return reasons.size > 0 ? `Some are withheld. ${[...reasons].slice(0, MOST_REASONS).join(" ")}${more}` : undefined;
}
