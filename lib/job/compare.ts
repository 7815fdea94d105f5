/** Several units or runs against a reference: the job of `compare`. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { DrawnSheet } from "../../web/sheets.ts";
import { type Agreement, agreementOf, type Measured } from "../analysis/agreement/agreement.ts";
import { sheetOf } from "../analysis/agreement/sheet.ts";
import { regionsOf } from "../analysis/regions.ts";
import type { Band } from "../analysis/result.ts";
import { InputError, refuseIdle } from "../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../common/frequency.ts";
import { checkExtension, checkPaths } from "../common/paths.ts";
import { traced } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { layoutFor, layoutOf } from "../formats/field/layout.ts";
import { readFields } from "../formats/field/read.ts";
import { SOLVING } from "./check.ts";
import { withPaths } from "./files.ts";
import type { Job, JobOptions, JobSettings } from "./job.ts";
import { collecting, runJob } from "./run.ts";

/** The path of a scan, a far field, a saved job, a report or a sweep; or a band that is at hand. */
export type Comparable = string | { name: string; band: Band; labels?: Record<string, string> };

/** The settings of a job, which serve every scan and far field. A saved job and a report have their own. */
export interface CompareSettings extends JobSettings {
  /** The scans are fitted to this basis or case. Without it they are transformed. */
  basis?: string;
}

/** The settings that narrow the comparison of any measurement. */
const CHOOSING: (keyof Job)[] = ["frequency", "port", "region"];

/** The settings that have no meaning for a far field. */
const OF_SCANS: (keyof Job)[] = [
  "basis",
  "backend",
  ...SOLVING,
  "scanRadius",
  "probe",
  "minimumRadius",
  "align",
  "target",
];

/** What serves only the files that a job writes, or its own verdict. A comparison has none of those. */
const OF_DELIVERY = ["step", "at", "radius", "aperture", "elements", "limits", "reference"] as const;

/** The file of a whole measurement: a saved job, a report, or that in a sweep's folder. Nothing for a field. */
export function finishedFile(path: string): string | undefined {
  if (/\.(toml|html?)$/i.test(path)) return path;
  const report = join(path, "report.html");
  return existsSync(report) && existsSync(join(path, "farfield.csv")) ? report : undefined;
}

/**
 * Sets several measurements against the last of them: each figure and the pattern, at every frequency and port that
 * they share, against their combined uncertainty.
 *
 * @param sources Two or more. The last is the reference.
 * @param settings `frequency`, `port` and `region` choose what is compared, and `report` is the page to write.
 * @param options For progress, warnings and cancellation.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { compareMeasurements } from "nearfar";
 *
 * const { measurements } = await compareMeasurements(["full-scan.csv", "reference.csv"]);
 * const [{ differences }] = measurements[0].results;
 * assert.ok(Math.abs(differences.find(({ key }) => key === "directivity_dbi")!.difference) < 0.1);
 * ```
 */
export async function compareMeasurements(
  sources: Comparable[],
  settings: CompareSettings = {},
  options: JobOptions = {},
): Promise<Agreement> {
  const { report, title, label: labels, ...shared } = settings, { run, warnings } = collecting(options);
  const files = sources.filter((source) => typeof source === "string");
  checkSources(sources, settings);
  await checkPaths(files.map((file) => finishedFile(file) ?? file), [report]);

  return await traced({ command: "compare", options: settings }, async () => {
    const jobs = await jobsFor(files.filter((file) => !finishedFile(file)), shared, run);
    const used = [...jobs.values()].map(undelivered);
    const isIdle = (name: keyof Job): boolean =>
      !CHOOSING.includes(name) && used.every((job) => job[name] === undefined);
    refuseIdle<Partial<Job>>(shared, (Object.keys(shared) as (keyof Job)[]).filter(isIdle), "on these measurements");
    for (const file of files.filter((file) => /\.toml$/i.test(file))) jobs.set(file, await savedJob(file));

    const all = await Array.fromAsync(sources, async (source) => chosen(await open(source, jobs, run), settings));
    const agreement = agreementOf(all, { ...run, region: regionsOf({ region: settings.region }).region });
    if (report === undefined) return agreement;
    const inputs = Object.fromEntries(files.map((file, i) => [`Measurement ${i + 1}`, file]));
    const page = { options: shared, warnings, ...options.page, title, labels, inputs, signal: run.signal };
    await (await import("../../web/reports/agreement.ts")).writeAgreementReport(report, agreement, all, page);
    return agreement;
  });
}

function checkSources(sources: Comparable[], settings: CompareSettings): void {
  const names = sources.map((source) => typeof source === "string" ? source : source.name);
  if (names.length < 2 || new Set(names).size < names.length) {
    throw new InputError("A comparison needs two or more measurements, each named once.", {
      remedy: "Name each unit or run, and last the reference.",
    });
  }
  checkExtension(settings.report, "a report", ".html", ".htm");
  if (settings.report === undefined) refuseIdle(settings, ["title", "label"], "without the option `report`");
}

/** A file that has no job is a report. */
async function open(source: Comparable, jobs: Map<string, Job>, run: RunOptions): Promise<Measured<DrawnSheet>> {
  const sheetsOf = ({ results }: Band): DrawnSheet[] => results.map((result) => ({ ...sheetOf(result), result }));
  if (typeof source !== "string") return { ...source, sheets: sheetsOf(source.band) };
  const job = jobs.get(source);
  if (!job) return { ...await (await import("../../web/sheets.ts")).readReport(finishedFile(source)!), name: source };

  const onWarning = (text: string): void => run.onWarning?.(text.includes(source) ? text : `${source}: ${text}`);
  try {
    const { band } = await runJob(undelivered(job), { ...run, onWarning });
    return { name: source, labels: job.label, sheets: sheetsOf(band) };
  } catch (cause) {
    if (!(cause instanceof InputError) || cause.file !== undefined) throw cause;
    throw new InputError(cause.problem, { file: source, remedy: cause.remedy, cause });
  }
}

async function savedJob(file: string): Promise<Job> {
  const { job } = await (await import("./saved.ts")).loadJob(file);
  if (job.command !== "study") return job;
  throw new InputError("A study has no far field to compare.", { file, remedy: "Name the job of a measurement." });
}

/**
 * The job of each field: a scan is fitted or transformed, and a far field is taken as it is. Files that give no radius
 * are far fields, unless the settings for scans could be meant for no others.
 */
async function jobsFor(
  files: string[],
  settings: CompareSettings,
  { onWarning }: RunOptions,
): Promise<Map<string, Job>> {
  const { frequency, port, set, basis, scanRadius } = settings;
  const fields = await Array.fromAsync(files, async (samples) => {
    const layout = layoutOf(await layoutFor(samples, settings));
    const [{ zone }] = await readFields(samples, { ...layout, frequency, port, set });
    return { zone, own: { ...settings, ...layout, samples } };
  });

  const areScans = scanRadius !== undefined || (basis !== undefined && !fields.some(({ zone }) => zone === "near"));
  const bare = files.filter((_, i) => fields[i].zone === "unstated");
  if (bare.length > 0 && (basis ?? scanRadius) !== undefined) {
    onWarning?.(
      `No radius is given in ${bare.join(", ")}, so each is taken as a ${areScans ? "scan" : "far field"}. ` +
        "For one that is not, name its saved job or its report.",
    );
  }

  return new Map(fields.map(({ zone, own }): [string, Job] => [
    own.samples,
    zone === "near" || (zone === "unstated" && areScans)
      ? { ...own, command: basis === undefined ? "transform" : "reconstruct" }
      : without({ ...own, command: "analyse" }, OF_SCANS),
  ]));
}

/** The job with nothing to write, so that no earlier result is replaced. */
function undelivered(job: Job): Job {
  const unwritten = withPaths(job, (path) => path, () => "");
  const outputs = (Object.keys(job) as (keyof Job)[]).filter((name) => unwritten[name] === "" && job[name] !== "");
  return without(job, [...outputs, ...OF_DELIVERY, "title", "label"]);
}

function without(job: Job, names: readonly (keyof Job)[]): Job {
  return { ...job, ...Object.fromEntries(names.map((name) => [name, undefined])) };
}

/** The measurement at the frequency and the port that are asked for. */
function chosen(measured: Measured<DrawnSheet>, { frequency, port }: CompareSettings): Measured<DrawnSheet> {
  const nearest = frequency && (nearestFrequency(frequenciesOf(measured.sheets), frequency) ?? frequency);
  const sheets = measured.sheets.filter((sheet) =>
    (sheet.frequency ?? nearest) === (nearest ?? sheet.frequency) && (sheet.port ?? port) === (port ?? sheet.port)
  );
  if (sheets.length > 0) return { ...measured, sheets };

  const wanted = [frequency && formatFrequency(frequency), port && `the port ${port}`].filter(Boolean).join(" and ");
  throw new InputError(`It has no result${wanted && ` at ${wanted}`}.`, {
    file: measured.name,
    remedy: "Choose what every measurement has, or leave this one out.",
  });
}
