import type { ErrorEstimate } from "../../lib/fit/result.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { bandDraft } from "./band/report.ts";
import type { Row } from "./band/rows.ts";
import { type ReportOptions, writeDraft } from "./write.ts";

/** One frequency of a sweep: its figures, or why it has none. Errors are relative. */
export interface SweepRow {
  /** In Hz. */
  frequency: number;
  /** The positions that were fitted. */
  samples?: number;
  /** At the peak. */
  directivityDbi?: number;
  /** The peak realised gain, given a standard. */
  gainDbi?: number;
  /** Of the far field. */
  estimatedError?: number;
  /** Of the readings, unweighted. */
  residual?: number;
  /** Against a reference. */
  error?: number;
  /** Whether the samples are enough. */
  verdict?: ErrorEstimate["verdict"];
  /** The path of this frequency's own report, from the folder of the sweep's. */
  report?: string;
  /** Why there are no figures. */
  failure?: string;
}

/**
 * Writes the report of a band from a few figures at each frequency, with no patterns. `writeBandReport` gives more.
 *
 * @param path The HTML file to write.
 * @param sweep One row for each frequency, in any order.
 * @param options Its `title`, and the `inputs`, `options` and `warnings` to list.
 * @example
 * ```ts
 * import { writeSweepReport } from "nearfar/report";
 *
 * const rows = [{ frequency: 2.4e9, directivityDbi: 5.1 }, { frequency: 2.5e9, directivityDbi: 5.3 }];
 * await writeSweepReport("sweep.html", { rows });
 * ```
 */
export async function writeSweepReport(
  path: string,
  sweep: { rows: SweepRow[] },
  options: ReportOptions = {},
): Promise<void> {
  const draft = bandDraft(sweep.rows.map(asRow), { results: [], combinations: [], overBand: [] });
  await writeDraft(path, { kind: "Sweep", ...draft }, options);
}

function asRow(row: SweepRow): Row {
  const { frequency, samples, estimatedError: total, verdict, residual, report, error, failure } = row;
  const figure = (value?: number): Figure | undefined => value === undefined ? undefined : { value, belowStray: false };
  return {
    frequency,
    figures: { directivity_dbi: figure(row.directivityDbi), gain_dbi: figure(row.gainDbi) },
    origin: { samples, estimate: { total, verdict }, residual, report },
    error,
    failure,
  };
}
