/** A sweep from start to end, on either engine. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { denoArguments } from "../../bin/permissions.js";
import { fingerprint } from "../../lib/sweep/fingerprint.ts";
import { FILES, type Job, SweepFolder } from "../../lib/sweep/folder.ts";
import { runLocally } from "../../lib/sweep/local.ts";
import { lockFolder } from "../../lib/sweep/lock.ts";
import { type Batch, schedule } from "../../lib/sweep/schedule.ts";
import { SlurmQueue } from "../../lib/sweep/slurm.ts";
import { InputError } from "../../mod.ts";
import { probeFile } from "../support/measurement.ts";
import { checkExtension, checkPaths } from "../support/paths.ts";
import type { Outcome, Session } from "../support/session.ts";
import { caseFiles } from "../support/source.ts";
import { hertz } from "../support/text.ts";
import { type Settings, SweepInputs } from "./inputs.ts";
import { conclude } from "./outcome.ts";
import { prepare } from "./prepare.ts";

/** Where and how the jobs run. None of it changes their results. */
export interface EngineFlags {
  engine?: "local" | "slurm";
  sbatch?: string[];
  detach?: boolean;
}

type Folder = SweepFolder<Settings>;

/** Runs whatever is unfinished of the sweep in the folder `path`, which is absolute. */
export async function runSweep(
  path: string,
  settings: Settings,
  engine: EngineFlags,
  session: Session,
): Promise<Outcome> {
  const inputs = await SweepInputs.open(settings, session);
  await checkFiles(path, inputs);
  using _lock = await lockFolder(path);
  const queue = engine.engine === "slurm" ? new SlurmQueue(path) : undefined;
  const { folder, memoryOf } = await prepare(path, inputs, queue !== undefined);
  const fits = (): Promise<unknown[]> =>
    Promise.all(folder.manifest.channels.map((_, index) => folder.finished({ stage: "fit", index })));
  const before = await fits();

  if (queue && await queue.count() > 0) {
    await checkSameSweep(folder, queue);
    if (engine.detach) return detached(queue, [], "Its jobs are still in the queue.");
    session.note("This sweep's jobs are still in the queue. Waiting for them.");
    await waitFor(queue, session);
  }
  const batches = await schedule(folder);
  await folder.save();
  for (const { frequency, refusal } of folder.manifest.channels) {
    if (refusal) session.note(`${hertz(frequency)} is left out. ${refusal}`);
  }
  await forgetFailures(folder, batches);

  if (!queue) await runHere(folder, batches, session);
  else if (batches.length > 0) {
    const jobs = await queue.submit(jobCommand(folder), batches, { memoryOf, sbatch: engine.sbatch });
    if (engine.detach) return detached(queue, jobs, `Submitted Slurm jobs ${jobs.join(", ")}.`);
    session.note(`Submitted Slurm jobs ${jobs.join(", ")}; their logs go to ${queue.logs}. Ctrl-C cancels them.`);
    await waitFor(queue, session);
  }
  const after = await fits();
  return await conclude(
    folder,
    before.map((record, i) => !!record && fingerprint(record) === fingerprint(after[i])),
    session,
  );
}

async function checkFiles(path: string, { settings, spec }: SweepInputs): Promise<void> {
  const { reference, isolated, gainStandard, standardGain, at, report } = settings.flags;
  const probe = probeFile({ probe: settings.flags.probe ?? spec.scan.probe });
  const gains = typeof standardGain === "string" ? standardGain : undefined;
  checkExtension(report, "a report", ".html", ".htm");
  await checkPaths(
    [...caseFiles(spec), ...settings.sampleFiles, reference, isolated, gainStandard, gains, at, probe],
    [join(path, FILES.field), report ?? join(path, FILES.report)],
  );
}

/** This program again, as one job but for its stage and index. */
function jobCommand({ path }: Folder): string[] {
  const args = ["sweep", "run-job", "--output", path];
  return [Deno.execPath(), ...Deno.build.standalone ? args : denoArguments(fileURLToPath(Deno.mainModule), args)];
}

/** Otherwise a job that is killed this time would show the last run's reason. */
async function forgetFailures(folder: Folder, batches: Batch[]): Promise<void> {
  for (const job of batches.flatMap(({ stage, indices }) => indices.map((index): Job => ({ stage, index })))) {
    if ((await folder.lastRecord(job))?.failure !== undefined) await folder.forget(job);
  }
}

function runHere(folder: Folder, batches: Batch[], session: Session): Promise<void> {
  const { channels } = folder.manifest;
  const name = ({ stage, index }: Job): string => {
    const channel = (): string => `${hertz(channels[index].frequency)} (${index + 1} of ${channels.length})`;
    return stage === "fit" ? channel() : stage === "basis" ? `${channel()}: basis` : `The band: ${stage}`;
  };
  return session.guarded(() =>
    runLocally(jobCommand(folder), batches, {
      signal: session.run.signal,
      onStart: (job) => session.note(name(job)),
      onKilled: (job, signal) => session.run.onWarning(`${name(job)} was ended by ${signal}.`),
    })
  );
}

async function waitFor(queue: SlurmQueue, session: Session): Promise<void> {
  try {
    await session.guarded(() => queue.wait(session.run));
  } finally {
    if (session.run.signal.aborted) await queue.cancel();
  }
}

async function checkSameSweep({ path, manifest }: Folder, queue: SlurmQueue): Promise<void> {
  const queued = await SweepFolder.open(path).catch(() => undefined);
  if (fingerprint(queued?.manifest) === fingerprint(manifest)) return;
  throw new InputError("Jobs with other inputs are still in the queue for this folder.", {
    file: path,
    remedy: `Wait for them, or cancel them with: scancel --name ${queue.name}`,
  });
}

function detached({ name, logs }: SlurmQueue, jobs: string[], news: string): Outcome {
  return {
    json: { detached: true, jobs, job_name: name, logs },
    text: `${news}\nFollow them with: squeue --name ${name}\nRun this command again for the results.`,
  };
}
