import { basename } from "node:path";
import { extent } from "d3";
import type { Analysis } from "../../lib/analysis/result.ts";
import { InputError } from "../../lib/common/errors.ts";
import { writeAtomically } from "../../lib/common/files.ts";
import { sameFrequency } from "../../lib/common/frequency.ts";
import { currentProvenance } from "../../lib/common/provenance.ts";
import type { RunOptions } from "../../lib/common/run.ts";
import { VERSION } from "../../lib/common/version.ts";
import { type Region, regionName } from "../../lib/pattern/region.ts";
import type { Block, Cell, PlainBlock, Section, Summary, Table } from "../content.ts";
import { renderDocument } from "../document.tsx";
import { storedSheets } from "../sheets.ts";
import { folderRemover } from "./paths.ts";
import { checksumTables } from "./record.ts";

/** What every report accepts. */
export interface ReportOptions extends RunOptions {
  /** By default, made from the name of the main input. */
  title?: string;
  /** The files that the result was made from, by role, such as `{ Samples: "scan.csv" }`. */
  inputs?: Record<string, string | undefined>;
  /** The settings that it was made with, by default those given to `traced`. Undefined ones are skipped. */
  options?: Record<string, unknown>;
  /** The laboratory's own fields, such as `{ "Serial number": "A-17" }`. They head the page, in this order. */
  labels?: Record<string, string>;
  /** Shown under the key figures. */
  warnings?: string[];
  /** Rewords each of the page's sentences. The command line spells the library's options as its flags with it. */
  reword?(text: string): string;
}

/** A report before the caller's title, inputs and warnings are added. */
export interface Draft extends Omit<Summary, "title" | "created" | "hasPattern"> {
  /** The file that it is about, by default the first input. Its name is the title, unless the caller gives one. */
  subject?: string;
  sections: Section[];
  /** The files known from the result itself. The caller's take their place. */
  inputs?: ReportOptions["inputs"];
  /** What the result itself calls for. */
  warnings?: string[];
  /** Their figures are stored, so that the report can be compared with others. */
  results?: Analysis[];
  /** Further blocks for the closing section. */
  appendix?: Block[];
}

export function table(title: string, rows: (Cell[] | false | undefined)[], more: Partial<Table> = {}): PlainBlock {
  return { type: "table", table: { title, rows: rows.filter((row): row is Cell[] => Boolean(row)), ...more } };
}

/** The frequency that heads a report, or the ends of its band. */
export function frequencySpan(frequencies: (number | undefined)[]): Pick<Summary, "frequency" | "lastFrequency"> {
  const [low, high] = extent(frequencies, (frequency) => frequency);
  return { frequency: low, lastFrequency: low === undefined || sameFrequency(low, high) ? undefined : high };
}

/** Refuses what belongs to the analysis, which the page would otherwise leave out in silence. */
export function refuseUnused(options: object, names: string[]): void {
  const [name] = Object.entries(options).find(([name, value]) => names.includes(name) && value !== undefined) ?? [];
  if (!name) return;
  throw new InputError(`This report takes its \`${name}\` from its analysis.`, {
    remedy: "Give it to `analyseBand`, and the result as `band`.",
  });
}

/** Closes the draft with what it was made from, and writes it as one HTML file. */
export async function writeDraft(path: string, draft: Draft, options: ReportOptions): Promise<void> {
  const { kind, frequency, lastFrequency, port, figures, verdict, limits } = draft;
  const given = entries(options.inputs);
  const inputs = [
    ...given,
    ...entries(draft.inputs).filter(([role, file]) => !given.some((row) => row[0] === role || row[1] === file)),
  ];
  const subject = draft.subject ?? inputs[0]?.[1];
  const { command, options: traced, inputs: read = [] } = currentProvenance() ?? {};
  const settings = [...inputs, ...entries(options.options ?? traced)];
  const record = table("Inputs and options", [...entries({ Command: command }), ...settings, ["nearfar", VERSION]]);
  const closing = [record, ...draft.appendix ?? [], ...checksumTables(read)];
  const sections = [...draft.sections, { title: "Record", blocks: closing }];
  const summary: Summary = {
    kind,
    title: (options.title ?? (subject ? basename(subject) : kind)).slice(0, 1000),
    created: new Date().toISOString(),
    frequency,
    lastFrequency,
    port,
    figures,
    verdict,
    limits,
    hasPattern: sections.some(({ blocks }) =>
      blocks.some((block) => block.type === "pattern" || (block.type === "band" && draft.results))
    ),
  };
  const { reword = (text) => text } = options, labels = Object.entries(options.labels ?? {});
  const withoutFolders = folderRemover(settings.flatMap(([, value]) => value.split(/, (?=[\\/]|[A-Za-z]:)/)));
  const worded = <Data>(data: Data): Data => mapText(data, (text) => withoutFolders(reword(text)));
  const html = renderDocument({
    view: "report",
    report: {
      // The title and the labels are the caller's own choice of words.
      summary: { ...worded(summary), title: summary.title, labels: labels.length > 0 ? labels : undefined },
      warnings: [...new Set(worded([...options.warnings ?? [], ...draft.warnings ?? []]))],
      sections: worded(sections),
      version: VERSION,
      sheets: draft.results && storedSheets(draft.results),
    },
  });
  options.signal?.throwIfAborted();
  await writeAtomically(path, html);
}

/** The same plain data, with each of its strings changed. */
function mapText<Data>(data: Data, change: (text: string) => string): Data {
  if (typeof data === "string") return change(data) as Data;
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return data;
  if (Array.isArray(data)) return data.map((each) => mapText(each, change)) as Data;
  return Object.fromEntries(Object.entries(data).map(([key, each]) => [key, mapText(each, change)])) as Data;
}

function entries(record: Record<string, unknown> = {}): string[][] {
  return Object.entries(record).filter(([, value]) => value !== undefined).map((
    [name, value],
  ) => [name, describe(value)]);
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return value.map(describe).join(", ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "object" || value === null) return String(value);
  if ("theta" in value && Array.isArray(value.theta)) return regionName(value as Region);
  return entries({ ...value }).map((pair) => pair.join(" ")).join(", ");
}
