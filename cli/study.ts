import type { Command } from "commander";
import { comparisonJson } from "../lib/analysis/json.ts";
import { count } from "../lib/common/count.ts";
import type { Job, JobSettings } from "../lib/job/job.ts";
import { runJob } from "../lib/job/run.ts";
import type { Study, StudyRow } from "../lib/study/result.ts";
import { defineCommand, option } from "./support/command.ts";
import { type JobFlags, jobOptions, performJob } from "./support/job.ts";
import {
  backendOption,
  correctOption,
  isolatedOptions,
  judgingOptions,
  readingOptions,
  saveJobOption,
  solverOptions,
  truncationOptions,
} from "./support/options.ts";
import type { Outcome, Session } from "./support/session.ts";
import { figure, listing, table } from "./support/text.ts";
import { angleStep, decibels, fraction, listOf, numberWhere, oneOf, wholeNumber } from "./support/values.ts";

export function studyCommand(): Command {
  const beamError = numberWhere("a positive number of dB", (value) => value > 0, /dB\s*$/i);
  return defineCommand({
    name: "study",
    summary: "thin a full scan and add noise, to find how few samples will do",
    operands: { "<basis>": "a basis, or a case file to build one from", "<samples>": "a full scan on a regular grid" },
    options: [
      option("--reference <field>", "the true far field").makeOptionMandatory(),
      option("--steps <deg,...>", "the sampling steps to try, each a multiple of the scan's", listOf(angleStep)),
      option("--snr <db,...>", "repeat with noise at these signal-to-noise ratios", listOf(decibels)),
      option("--seed <n>", "the seed of the noise (default: 1)", wholeNumber(0)),
      option("--no-phase", "fit the levels alone"),
      option("--methods <name,...>", "any of 1, 2, plain and swe", listOf(oneOf("1", "2", "plain", "swe"))),
      correctOption(),
      option("--target <error>", "the error to meet (default: 0.01)", fraction).conflicts("beamTarget"),
      option("--beam-target <db>", "meet this directivity error over the −3 dB beam instead", beamError),
      backendOption(),
      ...readingOptions(),
      ...isolatedOptions(),
      ...judgingOptions("report", "title"),
      saveJobOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: ["nearfar study x.basis full-scan.csv --reference reference.csv --steps 15,30,45 --snr 40"],
  }).action((basis: string, samples: string, flags: JobFlags) =>
    performJob({ command: "study", basis, samples }, flags, studyOutcome)
  );
}

export async function studyOutcome(job: Job, flags: JobSettings, session: Session): Promise<Outcome> {
  const result = await runJob({ ...job, command: "study" }, jobOptions(flags, session));
  return { json: { ...studyJson(result), report: job.report }, text: studyText(result, job.report) };
}

function studyJson({ frequency, rows, target, fewest, nyquist }: Study): Record<string, unknown> {
  const rowJson = ({ method, step, samples, snrDb, error, beamErrorDb }: StudyRow): Record<string, unknown> => (
    { method, step_deg: step, samples, snr_db: snrDb, ...comparisonJson({ ...error, beamErrorDb }) }
  );
  const limits = Object.entries(nyquist).map((
    [name, { radius, step, samples }],
  ) => [name, { radius_m: radius, step_deg: step, samples }]);
  return {
    frequency_hz: frequency,
    rows: rows.map(rowJson),
    target,
    fewest: fewest.map(({ method, snrDb, row }) => (
      { method, snr_db: snrDb, step_deg: row?.step ?? null, samples: row?.samples ?? null }
    )),
    nyquist: Object.fromEntries(limits),
  };
}

function studyText({ rows, target, fewest, nyquist: { mounted, isolated } }: Study, report?: string): string {
  const noise = (snrDb: number | null): string => snrDb === null ? "none" : `${snrDb} dB`;
  const errors = rows.map(({ method, snrDb, step, samples, error: { theta, phi, total }, beamErrorDb }) => [
    ...[method, noise(snrDb), `${figure(step, 5)}°`, count(samples)],
    ...[theta, phi, total].map((error) => figure(error, 2)),
    `${beamErrorDb.toFixed(2)} dB`,
  ]);
  const least = fewest.map(({ method, snrDb, row }) => [
    ...[method, noise(snrDb)],
    ...(row ? [`${figure(row.step, 5)}°`, count(row.samples)] : ["not met"]),
  ]);
  const goal = target.kind === "beam" ? `a beam error of ${target.value} dB` : `an error of ${target.value}`;
  const heading = ["Method", "SNR", "Step", "Samples"];
  return [
    table([[...heading, "θ error", "φ error", "Total", "Beam"], ...errors]),
    listing([
      ["Nyquist, mounted", `${figure(mounted.step)}°; ${count(mounted.samples)} samples`],
      ["Nyquist, alone", `${figure(isolated.step)}°; ${count(isolated.samples)} samples`],
      ["Wrote", report],
    ]),
    `The fewest samples for ${goal}:\n${table([heading, ...least])}`,
  ].join("\n\n");
}
