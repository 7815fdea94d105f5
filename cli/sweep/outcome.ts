/** What `sweep` prints when its jobs have ended. */
import { join } from "node:path";
import { FILES, type SweepFolder } from "../../lib/sweep/folder.ts";
import type { Outcome, Session } from "../support/session.ts";
import { figure, hertz, listing, table } from "../support/text.ts";
import { bandWarnings, collect, type FrequencyResult, reportFile } from "./gather.ts";
import type { Settings } from "./inputs.ts";

/** `kept` says of each frequency whether its result is an earlier run's. */
export async function conclude(folder: SweepFolder<Settings>, kept: boolean[], session: Session): Promise<Outcome> {
  const results = await collect(folder), failed = results.filter(({ failure }) => failure !== undefined);
  for (const warning of bandWarnings(results, session.warnings)) session.run.onWarning(warning);
  const statuses = results.map(({ failure }, i) => failure !== undefined ? "failed" : kept[i] ? "kept" : "done");
  const gathering = await folder.record({ stage: "gather", index: 0 }), gathered = gathering && !gathering.failure;
  const files = gathered ? { output: join(folder.path, FILES.field), report: reportFile(folder) } : undefined;
  const alignment = results.find((result) => result.alignment)?.alignment;
  const reasons = [...Map.groupBy(failed, ({ failure }) => failure)].map(([reason, those]) =>
    `${those.map((result) => hertz(result.frequency_hz)).join(", ")}: ${reason}`
  );
  const triple = (values: number[], factor: number): string => values.map((x) => (factor * x).toFixed(2)).join(", ");
  const closing = listing([
    [
      "Alignment",
      alignment &&
      `moved by (${triple(alignment.offset_m, 1e3)}) mm, turned by (${triple(alignment.rotation_deg, 1)})°`,
    ],
    ["Wrote", files && `${files.output}, ${files.report}`],
  ]);
  return {
    json: { frequencies: results.map((result, i) => ({ ...result, status: statuses[i] })), alignment, ...files },
    text: `${resultTable(results, statuses)}\n\n${closing}`.trimEnd(),
    failure: failed.length > 0
      ? [
        `${failed.length} of ${results.length} frequencies failed. Run the sweep again to retry only those.`,
        ...reasons,
      ].join("\n")
      : gathered
      ? undefined
      : `The results were not gathered. ${gathering?.failure ?? "Run the sweep again."}`,
  };
}

function resultTable(results: FrequencyResult[], statuses: string[]): string {
  const level = (dbi?: number): string | undefined => dbi === undefined ? undefined : `${dbi.toFixed(2)} dBi`;
  const ratio = (value?: number): string | undefined => value === undefined ? undefined : figure(value, 2);
  const columns = Object.entries({
    "Frequency": results.map((result) => hertz(result.frequency_hz)),
    "Status": statuses,
    "Directivity": results.map((result) => level(result.directivity_dbi)),
    "Gain": results.map((result) => level(result.gain_dbi)),
    "Estimated error": results.map((result) => ratio(result.estimated_error)),
    "Error": results.map((result) => ratio(result.error?.total)),
    "Verdict": results.map((result) => result.verdict),
  }).filter(([, cells]) => cells.some(Boolean));
  return table([columns.map(([name]) => name), ...results.map((_, i) => columns.map(([, cells]) => cells[i] ?? ""))]);
}
