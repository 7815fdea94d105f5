/** A job's page. */
import type * as Reports from "../../web/mod.ts";
import type { JobResult } from "./deliver.ts";
import { isFit } from "./find.ts";
import type { Job, JobOptions } from "./job.ts";

const KINDS = { reconstruct: "Reconstruction", transform: "Transform", analyse: "Analysis", study: "Study" };

/** The report writers, which are slow to load and so are loaded only for a report. */
export function loadReports(): Promise<typeof Reports> {
  return import("../../web/mod.ts");
}

/** What a report says that it was made from. */
export function pageOptions(job: Job, { page, signal, onProgress }: JobOptions): Reports.ReportOptions {
  const { command, samples, basis, title, label: labels, ...settings } = job;
  const inputs = {
    [command === "analyse" ? "Field" : "Samples"]: [samples].flat().join(", "),
    "Basis": basis,
    "Gain standard": job.gainStandard,
    "Reference": job.reference,
    "Isolated": job.isolated,
  };
  return { options: settings, ...page, labels, title, inputs, signal, onProgress };
}

/** A lone fit has a page of its own kind, and all else that of a band. */
export async function writeJobReport(path: string, job: Job, found: JobResult, options: JobOptions): Promise<void> {
  const { results, band, examined: [{ diagnosis }], nextPoints } = found, [first] = results;
  const reports = await loadReports(), page = pageOptions(job, options);
  if (results.length === 1 && isFit(first)) {
    return await reports.writeReport(path, first, { band, diagnosis, nextPoints: nextPoints?.file, ...page });
  }
  // A far field that is taken as it is may say what was done about the room.
  const origins = results as Reports.ResultOrigin[];
  await reports.writeBandReport(path, band, { kind: KINDS[job.command], origins, diagnosis, ...page });
}
