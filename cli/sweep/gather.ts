/** Puts a sweep's frequencies together: one field file, one report, and the figures that the command prints. */
import { dirname, join, relative } from "node:path";
import { writeAtomically } from "../../lib/common/files.ts";
import { FILES, type Job, type SweepFolder } from "../../lib/sweep/folder.ts";
import type { SweepRow } from "../../web/mod.ts";
import { loadReports, provenance } from "../support/report.ts";
import type { Session } from "../support/session.ts";
import { hertz } from "../support/text.ts";
import type { Settings } from "./inputs.ts";

/** One frequency: the `--json` of its `reconstruct`, of which these keys are used here, or else why it has none. */
export interface FrequencyResult {
  frequency_hz: number;
  failure?: string;
  samples?: number;
  residual?: number;
  estimated_error?: number;
  verdict?: SweepRow["verdict"];
  directivity_dbi?: number;
  gain_dbi?: number;
  error?: { total: number };
  alignment?: { offset_m: number[]; rotation_deg: number[] };
  warnings?: string[];
  output?: string;
  report?: string;
}

const UNFINISHED = "The job did not finish. It may have run out of memory or time.";

export function reportFile({ path, manifest }: SweepFolder<Settings>): string {
  return manifest.settings.flags.report ?? join(path, FILES.report);
}

/** Each channel's result as its records stand. */
export function collect(folder: SweepFolder): Promise<FrequencyResult[]> {
  return Promise.all(folder.manifest.channels.map(async ({ frequency, refusal }, index) => {
    const job: Job = { stage: "fit", index }, record = refusal ? undefined : await folder.finished(job);
    if (!record) {
      return { frequency_hz: frequency, failure: refusal ?? (await folder.record(job))?.failure ?? UNFINISHED };
    }
    const files = { output: folder.file(job, FILES.field), report: folder.file(job, FILES.report) };
    return { ...record.summary, frequency_hz: frequency, ...files };
  }));
}

/** Each distinct warning once, with its frequencies unless it holds at them all. Those in `known` are left out. */
export function bandWarnings(results: FrequencyResult[], known: string[] = []): string[] {
  const done = results.filter(({ failure }) => failure === undefined);
  return [...new Set(done.flatMap(({ warnings = [] }) => warnings))].filter((text) => !known.includes(text)).map(
    (text) => {
      const at = done.filter(({ warnings }) => warnings?.includes(text)).map((result) => hertz(result.frequency_hz));
      return at.length === done.length ? text : `${at.join(", ")}: ${text}`;
    },
  );
}

export async function gather(
  folder: SweepFolder<Settings>,
  job: Job,
  session: Session,
): Promise<Record<string, unknown>> {
  const results = await collect(folder), fields = results.flatMap(({ output }) => output ?? []);
  // What an earlier sweep wrote is worth more than an empty file.
  if (fields.length === 0) throw new Error("No frequency has a result.");
  // The tables have one layout, with frequency_hz, so they are joined as text under the first one's header.
  const tables = await Promise.all(fields.map((file) => Deno.readFile(file)));
  const chunks = tables.map((bytes, i) => i === 0 ? bytes : bytes.subarray(bytes.indexOf(0x0a) + 1));
  await writeAtomically(folder.file(job, FILES.field), chunks);

  const report = reportFile(folder), { caseFile, sampleFiles, flags } = folder.manifest.settings;
  const rows = results.map((result): SweepRow => ({
    frequency: result.frequency_hz,
    samples: result.samples,
    directivityDbi: result.directivity_dbi,
    gainDbi: result.gain_dbi,
    estimatedError: result.estimated_error,
    residual: result.residual,
    error: result.error?.total,
    verdict: result.verdict,
    report: result.report && relative(dirname(report), result.report).replaceAll("\\", "/"),
    failure: result.failure,
  }));
  const made = provenance({ Case: caseFile, Samples: sampleFiles.join(", ") }, flags, session);
  await (await loadReports()).writeSweepReport(report, { rows }, { ...made, warnings: bandWarnings(results) });
  return {};
}
