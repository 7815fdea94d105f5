import { extent, greatest, sort } from "d3";
import { count } from "../../lib/common/count.ts";
import { formatFrequency, frequencyUnit } from "../../lib/common/frequency.ts";
import type { ErrorEstimate } from "../../lib/fit/result.ts";
import { addressOf, type Block, type Cell, type KeyFigure, type Verdict } from "../content.ts";
import { fixed, percent } from "../format.ts";
import type { Axis } from "../plots/axes.tsx";
import type { Series } from "../plots/chart.tsx";
import { BLUE, GREEN, VERMILION } from "../plots/colours.ts";
import { ESTIMATE_SCOPE, RELATIVE_LEVEL, VERDICTS } from "./verdict.ts";
import { type ReportOptions, table, writeDraft } from "./write.ts";

/** One frequency of a sweep: its figures, or why it has none. Errors are relative. */
export interface SweepRow {
  /** In Hz. */
  frequency: number;
  samples?: number;
  directivityDbi?: number;
  gainDbi?: number;
  estimatedError?: number;
  residual?: number;
  /** Against a reference. */
  error?: number;
  verdict?: ErrorEstimate["verdict"];
  /** The path of this frequency's own report, from the folder of the sweep's. */
  report?: string;
  failure?: string;
}

type Measure = "directivityDbi" | "gainDbi" | "estimatedError" | "residual" | "error";

/** Writes directivity and estimated error against frequency, with a link to each frequency's report. */
export async function writeSweepReport(
  path: string,
  sweep: { rows: SweepRow[] },
  options: ReportOptions = {},
): Promise<void> {
  const rows = sort(sweep.rows, (row) => row.frequency), [unit, size] = frequencyUnit(rows.at(-1)?.frequency ?? 0);
  const has = (measure: Measure): boolean => rows.some((row) => row[measure] !== undefined);
  const series = (measure: Measure, name: string, colour: string, style: Series["style"], factor = 1): Series[] => {
    const x = Float64Array.from(rows, (row) => row.frequency / size);
    return has(measure)
      ? [{ name, colour, style, x, y: Float64Array.from(rows, (row) => factor * (row[measure] ?? NaN)) }]
      : [];
  };
  const x: Axis = { label: "Frequency", unit };
  const blocks: Block[] = [{
    type: "chart",
    chart: {
      title: has("gainDbi") ? "Peak directivity and realised gain" : "Peak directivity",
      x,
      y: { label: has("gainDbi") ? "Peak level" : "Directivity", unit: "dBi" },
      series: [
        ...series("directivityDbi", "Directivity", BLUE, "joined-dots"),
        ...series("gainDbi", "Realised gain", VERMILION, "rings"),
      ],
    },
  }, {
    type: "chart",
    chart: {
      title: "Estimated error",
      x,
      y: { label: "Relative error", unit: "%", log: true },
      series: [
        ...series("estimatedError", "Estimated error", BLUE, "joined-dots", 100),
        ...series("error", "Against the reference", VERMILION, "crosses", 100),
        ...series("residual", "Residual", GREEN, "rings", 100),
      ],
    },
  }];
  const note = has("gainDbi") ? ESTIMATE_SCOPE : `${RELATIVE_LEVEL} ${ESTIMATE_SCOPE}`;
  await writeDraft(path, {
    kind: "Sweep",
    figures: keyFigures(rows),
    verdict: verdictOf(rows),
    sections: [{ title: "Across the band", note, blocks }, { title: "Each frequency", blocks: [rowsTable(rows, has)] }],
  }, options);
}

function keyFigures(rows: SweepRow[]): KeyFigure[] {
  const figures: KeyFigure[] = [], [low, high] = extent(rows, (row) => row.frequency);
  const done = rows.filter((row) => row.directivityDbi !== undefined).length;
  figures.push({
    name: "Frequencies",
    value: done < rows.length ? `${done} of ${rows.length}` : count(done),
    detail: low === undefined ? undefined : `${formatFrequency(low)} to ${formatFrequency(high)}`,
  });
  const add = (name: string, measure: Measure, format: (value: number) => string): void => {
    const row = greatest(rows.filter((row) => row[measure] !== undefined), (row) => row[measure]);
    if (row) figures.push({ name, value: format(row[measure]!), detail: `at ${formatFrequency(row.frequency)}` });
  };
  add("Highest directivity", "directivityDbi", (value) => `${fixed(value, 2)} dBi`);
  add("Highest realised gain", "gainDbi", (value) => `${fixed(value, 2)} dBi`);
  add("Largest estimated error", "estimatedError", percent);
  add("Largest residual", "residual", percent);
  return figures;
}

/** That of the worst frequency. */
function verdictOf(rows: SweepRow[]): Verdict | undefined {
  const list = (some: SweepRow[]): string =>
    some.length > 12 ? `${some.length} frequencies` : some.map((row) => formatFrequency(row.frequency)).join(", ");
  const failed = rows.filter((row) => row.failure !== undefined);
  if (failed.length) {
    return { tone: "bad", heading: "Incomplete", text: `There is no result at ${list(failed)}. The table says why.` };
  }
  for (const verdict of ["wrong-model", "measure-more"] as const) {
    const some = rows.filter((row) => row.verdict === verdict);
    if (some.length) {
      return { ...VERDICTS[verdict], text: `This is the finding at ${list(some)}. Each one's report has the advice.` };
    }
  }
  const judged = rows.length > 0 && rows.every((row) => row.verdict);
  return judged ? { ...VERDICTS.enough, text: "This is the finding at every frequency." } : undefined;
}

function rowsTable(rows: SweepRow[], has: (measure: Measure) => boolean): Block {
  const columns = ([
    ["directivityDbi", "Directivity (dBi)", (value) => fixed(value, 2)],
    ["gainDbi", "Realised gain (dBi)", (value) => fixed(value, 2)],
    ["estimatedError", "Estimated error", percent],
    ["error", "Error against the reference", percent],
    ["residual", "Residual", percent],
  ] satisfies [Measure, string, (value: number) => string][]).filter(([measure]) => has(measure));
  const cells = (row: SweepRow): Cell[] => [
    {
      text: formatFrequency(row.frequency).replace(" ", "\u00a0"),
      link: row.report && addressOf(row.report.replaceAll("\\", "/")),
    },
    row.samples === undefined ? "–" : count(row.samples),
    ...columns.map(([measure, , format]) => row[measure] === undefined ? "–" : format(row[measure])),
    row.failure === undefined
      ? (row.verdict ? VERDICTS[row.verdict].heading : "–")
      : { text: row.failure, flag: "failed" },
  ];
  return table("Results", rows.map(cells), {
    header: ["Frequency", "Samples", ...columns.map(([, name]) => name), "Finding"],
    wide: true,
  });
}
