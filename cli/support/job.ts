/** Runs the job that a command has built, and says what it found. */
import { setName } from "../../lib/analysis/warnings.ts";
import { PeakMemory } from "../../lib/common/peak_memory.ts";
import { filesOf } from "../../lib/job/files.ts";
import type { JobResult } from "../../lib/job/deliver.ts";
import { isFit, isTransform, leastCertain } from "../../lib/job/find.ts";
import type { Job, JobOptions, JobSettings } from "../../lib/job/job.ts";
import { nextPointsJson, resultsJson } from "../../lib/job/json.ts";
import { runJob } from "../../lib/job/run.ts";
import type { RoomFindings } from "../../lib/room/account.ts";
import { describeSaved } from "./antenna.ts";
import { bandOutcome } from "./band_outcome.ts";
import type { CommonFlags } from "./command.ts";
import { diagnosisRows } from "./diagnosis.ts";
import { describeFits, removedRows } from "./fit.ts";
import { provenance } from "./report.ts";
import { type Outcome, Session } from "./session.ts";
import { figure, wrap } from "./text.ts";
import { describeTransforms } from "./transform.ts";

/** The flags of a command that runs a job are that job's settings. */
export type JobFlags = CommonFlags & JobSettings;

/** The action of such a command. `operands` are the rest of its job. */
export function performJob(
  operands: Pick<Job, "command" | "samples" | "basis" | "method">,
  flags: JobFlags,
  work = reportJob,
): Promise<void> {
  const { json: _json, ...settings } = flags;
  return Session.perform(flags, (session) => work({ ...settings, ...operands }, flags, session));
}

/** Runs a job. Its report lists the `flags` that were typed. */
export function reportJob(job: Job, flags: JobSettings, session: Session): Promise<Outcome> {
  return outcomeOf(job, () => runJob(job, jobOptions(flags, session)));
}

export function jobOptions(flags: Pick<JobSettings, "title">, session: Session): JobOptions {
  return { ...session.run, protect: (write) => session.guarded(write), page: provenance({}, flags, session) };
}

/** Does a job's `work`, and says what it found. */
export async function outcomeOf(job: Job, work: () => Promise<JobResult>): Promise<Outcome> {
  using memory = new PeakMemory();
  const found = await work();

  const { output, report } = job, { results, band, examined, nextPoints: next } = found;
  const fits = results.filter(isFit), transforms = results.filter(isTransform);
  const worst = job.command === "analyse" ? undefined : leastCertain([...fits, ...transforms]);
  const saved = describeSaved(job.source, examined.flatMap(({ antenna }) => antenna ?? []));

  return bandOutcome(band, {
    json: { ...saved.json, next_points: nextPointsJson(found), output, report, peak_memory_bytes: memory.bytes },
    each: resultsJson(found),
    ...fits.length > 0 && describeFits(fits),
    ...transforms.length > 0 && describeTransforms(transforms),
    after: [
      ...worst ? [] : removedRows((results as RoomFindings[]).find((one) => one.corrections)?.corrections ?? {}),
      ...diagnosisRows(found),
      ...saved.rows,
      ["Next points", next && `${next.count} in ${next.file}, for an error of about ${figure(next.expectedError, 2)}`],
      ["Wrote", filesOf({ ...job, nextPoints: undefined }).outputs.join(", ") || undefined],
    ],
    measured: worst !== undefined,
    advice: worst && wrap(`${results.length > 1 ? `At worst (${setName(worst)}): ` : ""}${worst.estimate.advice}`),
  });
}
