/** A sweep from start to end, on either engine. */
import { resolve } from "node:path";
import type { Band } from "../analysis/result.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency } from "../common/frequency.ts";
import { checkPaths } from "../common/paths.ts";
import type { Provenance } from "../common/provenance.ts";
import { type Batch, checkEngine, type EngineOptions, jobCommand } from "../engine/engine.ts";
import { runLocally } from "../engine/local.ts";
import { lockFolder } from "../engine/lock.ts";
import { SlurmQueue } from "../engine/slurm.ts";
import { caseFiles, checkIsCase } from "../job/bases.ts";
import { filesOf } from "../job/files.ts";
import type { Job } from "../job/job.ts";
import { collecting, recorded, type Traced } from "../job/run.ts";
import { loadSnapshot } from "../linalg/snapshot.ts";
import { probeFile } from "../reading/probe.ts";
import { FILES, GATHER, type Stage, SweepFolder } from "./folder.ts";
import { SweepInputs } from "./inputs.ts";
import { prepare } from "./prepare.ts";
import { bandWarnings, collect, type Sweep } from "./result.ts";
import { schedule } from "./schedule.ts";
import { inFolder, jobOf, type SweepOptions } from "./settings.ts";

/**
 * Runs the job of `reconstruct` in a folder, at every frequency of a case, or of the samples if the case gives none.
 * Each basis and the band's fit are runs of the program `nearfar`, so a script needs the permission to start Deno. Work
 * that the folder already holds is not done again.
 *
 * A frequency that is refused or fails does not throw, unless all are refused: look at each one's `status`.
 *
 * @param caseFile The path of the case file.
 * @param samples The path of the scans, or of several files of them. Each must state its frequencies.
 * @param folder The folder for the results.
 * @param options Those of the command, in camel case: frequencies in Hz, lengths in metres, angles in degrees.
 * @returns Each frequency's fits, the band's figures, and the paths that were written.
 * @example
 * ```ts
 * import { sweep } from "nearfar";
 *
 * const { frequencies, band, report } = await sweep("band.toml", "band.csv", "band", { frequency: 3e9, step: 10 });
 * console.log(frequencies[0].status, band?.results[0].figures.directivityDbi.value, report);
 * ```
 */
export async function sweep(
  caseFile: string,
  samples: string | string[],
  folder: string,
  options: SweepOptions = {},
): Promise<Sweep & Traced> {
  checkEngine(options);
  if (folder === "") throw new InputError("The folder's name is empty.", { remedy: "Name a folder for the results." });
  const path = resolve(folder), job = jobOf(caseFile, [samples].flat(), path, options);
  return await recorded(job, (record) => runIn(path, job, options, record), path);
}

async function runIn(path: string, job: Job, options: EngineOptions, record: () => Provenance): Promise<Sweep> {
  const { run, warnings: warned } = collecting(options), engine = { ...options, ...run };
  const queue = options.engine === "slurm" ? new SlurmQueue(path, engine) : undefined;
  await checkIsCase(job.basis!);
  const inputs = await SweepInputs.open(path, job, run);
  await checkFiles(inputs);

  using _lock = await lockFolder(path, "sweep");
  const { folder: state, memoryOf } = await prepare(inputs, queue !== undefined);
  const before = await fitStamps(state), saved = await SweepFolder.open(path).catch(() => undefined);
  let queued = await queue?.adopt(
    fingerprint({ ...saved?.manifest, inputs: undefined }) === fingerprint(state.manifest),
  );
  if (queued) return { frequencies: [], queued };

  state.manifest.inputs = record().inputs;
  const batches = await schedule(state);
  await state.save();
  for (const { frequency, refusal } of state.manifest.channels) {
    if (refusal) options.onNote?.(`${formatFrequency(frequency)} is left out. ${refusal}`);
  }
  const unrecorded = queue ? undefined : await runHere(state, batches, engine);
  queued = await queue?.run(jobCommand("sweep", path), batches.map((batch) => ({ ...batch, memory: memoryOf(batch) })));
  if (queued) return { frequencies: [], queued };

  const after = await fitStamps(state);
  const result = await conclude(state, before.map((stamp, i) => stamp === after[i]));
  unrecorded?.forEach((failure, index) => result.frequencies[index].failure &&= failure);
  bandWarnings(result.frequencies, warned).forEach(run.onWarning);
  (await state.record(GATHER))?.warnings.forEach(run.onWarning);
  return result;
}

async function checkFiles({ folder, job, spec }: SweepInputs): Promise<void> {
  const { inputs, outputs } = filesOf(inFolder(job, folder)),
    probe = probeFile({ probe: job.probe ?? spec.scan.probe });
  await checkPaths([...caseFiles(spec), ...inputs, probe], outputs);
}

/** When each frequency's fit was last recorded. */
async function fitStamps(folder: SweepFolder): Promise<(number | undefined)[]> {
  const files = folder.manifest.channels.map((_, index) => folder.file({ stage: "fit", index }, "fit.json"));
  return await Promise.all(files.map((file) => Deno.stat(file).then(({ mtime }) => mtime?.getTime(), () => undefined)));
}

/** Gives the reason for each failure that the folder does not hold, by its channel. */
async function runHere(
  folder: SweepFolder,
  batches: Batch<Stage>[],
  options: EngineOptions,
): Promise<Map<number, string>> {
  const unrecorded = new Map<number, string>();
  const { channels } = folder.manifest, command = jobCommand("sweep", folder.path);
  for (const task of batches.flatMap(({ stage, indices }) => indices.map((index) => ({ stage, index })))) {
    if (task.stage === "band") {
      options.onNote?.(`Up to ${formatFrequency(channels[task.index].frequency)}: the bases that share a mesh`);
      // What this fails to do is left to each frequency's own task.
      await runLocally(command, task, options);
      continue;
    }

    if (task.stage === "basis" && await folder.finished(task)) continue;
    const { stage } = task, members = stage === "fit" ? folder.membersOf(task.index) : [task.index];
    const ends = new Set([members[0], members.at(-1)!].map((index) => formatFrequency(channels[index].frequency)));
    const count = stage === "basis" ? ` (${task.index + 1} of ${channels.length})` : "";
    const name = `${stage === "gather" ? "The band" : [...ends].join(" to ")}${count}: ${stage}`;
    options.onNote?.(name);
    const failure = await runLocally(command, task, options);

    // A task that crashed, or found the disk full, could not record why.
    for (const index of failure ? members : []) {
      if (await folder.record({ stage, index })) continue;
      options.onWarning?.(`${name}: ${failure}`);
      if (stage !== "gather" && !unrecorded.has(index)) unrecorded.set(index, failure!.replace(/^[^]*?^Error: /m, ""));
    }
  }
  return unrecorded;
}

/** `kept` says of each frequency whether its result is an earlier run's. */
async function conclude(folder: SweepFolder, kept: boolean[]): Promise<Sweep> {
  const frequencies = (await collect(folder)).map((result, i) => {
    return { ...result, status: result.failure !== undefined ? "failed" : kept[i] ? "kept" : "done" } as const;
  });
  const { job } = folder.manifest, fresh = frequencies.flatMap(({ fits, stale }) => stale ? [] : fits);
  const alignment = fresh.find((fit) => fit.alignment)?.alignment;
  if (!await folder.finished(GATHER)) {
    return { frequencies, alignment, failure: (await folder.record(GATHER))?.failure ?? "Run the sweep again." };
  }
  return {
    frequencies,
    alignment,
    band: await loadSnapshot<Band>(folder.file(GATHER, FILES.figures)),
    output: folder.file(GATHER, FILES.field),
    report: folder.file(GATHER, job.report ?? FILES.report),
  };
}
