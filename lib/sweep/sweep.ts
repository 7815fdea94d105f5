/** A sweep from start to end, on either engine. */
import { join, resolve } from "node:path";
import type { Band } from "../analysis/result.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency } from "../common/frequency.ts";
import { checkExtension, checkPaths } from "../common/paths.ts";
import type { Alignment } from "../fit/result.ts";
import { meshFiles } from "../geometry/case.ts";
import { type Batch, checkEngine, type EngineOptions, jobCommand } from "../jobs/engine.ts";
import { runLocally } from "../jobs/local.ts";
import { lockFolder } from "../jobs/lock.ts";
import { SlurmQueue } from "../jobs/slurm.ts";
import { loadSnapshot } from "../linalg/snapshot.ts";
import { probeFile } from "../measurement/read.ts";
import { ALIGN, FILES, GATHER, type Stage, SweepFolder } from "./folder.ts";
import { SweepInputs } from "./inputs.ts";
import { prepare } from "./prepare.ts";
import { bandWarnings, collect, type Sweep } from "./result.ts";
import { schedule } from "./schedule.ts";
import { inputFiles, type SweepOptions, taskOf } from "./settings.ts";

/**
 * Builds a basis and reconstructs at every frequency of a case, or of the samples if the case gives none, and writes
 * farfield.csv and report.html. It is what `nearfar sweep` does: each job is a run of that program, so a script needs
 * the permission to start Deno. Work that the folder already holds is not done again.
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
): Promise<Sweep> {
  checkEngine(options);
  if (folder === "") throw new InputError("The folder's name is empty.", { remedy: "Name a folder for the results." });
  const path = resolve(folder), warned: string[] = [];
  const onWarning = (text: string): void => {
    if (warned.includes(text)) return;
    warned.push(text);
    options.onWarning?.(text);
  };
  const run = { signal: options.signal, onProgress: options.onProgress, onWarning }, engine = { ...options, ...run };
  const queue = options.engine === "slurm" ? new SlurmQueue(path, engine) : undefined;
  const inputs = await SweepInputs.open(await taskOf(caseFile, [samples].flat(), options), run);
  await checkFiles(path, inputs);

  using _lock = await lockFolder(path, "sweep");
  const { folder: state, memoryOf } = await prepare(path, inputs, queue !== undefined);
  const before = await fitStamps(state), saved = await SweepFolder.open(path).catch(() => undefined);
  let queued = await queue?.adopt(fingerprint(saved?.manifest) === fingerprint(state.manifest));
  if (queued) return { frequencies: [], queued };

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
  unrecorded?.forEach((failure, index) => result.frequencies[index].failure = failure);
  bandWarnings(result.frequencies, warned).forEach(onWarning);
  (await state.record(GATHER))?.warnings.forEach(onWarning);
  return result;
}

async function checkFiles(path: string, { task, spec }: SweepInputs): Promise<void> {
  const { caseFile, sampleFiles, settings } = task, probe = probeFile({ probe: settings.probe ?? spec.scan.probe });
  checkExtension(settings.report, "a report", ".html", ".htm");
  checkExtension(settings.source, "a source", ".source");
  await checkPaths(
    [caseFile, ...meshFiles(spec), ...sampleFiles, ...inputFiles(settings), probe],
    [join(path, FILES.field), settings.report ?? join(path, FILES.report), settings.source],
  );
}

/** When each frequency's fit was last recorded. */
async function fitStamps(folder: SweepFolder): Promise<(number | undefined)[]> {
  const files = folder.manifest.channels.map((_, index) => folder.file({ stage: "fit", index }, "fit.json"));
  return await Promise.all(files.map((file) => Deno.stat(file).then(({ mtime }) => mtime?.getTime(), () => undefined)));
}

/** Gives the reason for each fit's failure that the folder does not hold, by its channel. */
async function runHere(
  folder: SweepFolder,
  batches: Batch<Stage>[],
  options: EngineOptions,
): Promise<Map<number, string>> {
  const unrecorded = new Map<number, string>();
  const { channels } = folder.manifest, command = jobCommand("sweep", folder.path);
  for (const job of batches.flatMap(({ stage, indices }) => indices.map((index) => ({ stage, index })))) {
    const channel = `${formatFrequency(channels[job.index].frequency)} (${job.index + 1} of ${channels.length})`;
    const name =
      { basis: `${channel}: basis`, align: "The band: align", fit: channel, gather: "The band: gather" }[job.stage];
    options.onNote?.(name);
    const failure = await runLocally(command, job, options);
    // A job that crashed, or found the disk full, could not record why.
    if (!failure || await folder.record(job)) continue;
    options.onWarning?.(`${name}: ${failure}`);
    if (job.stage === "fit") unrecorded.set(job.index, failure.replace(/^[^]*?^Error: /m, ""));
  }
  return unrecorded;
}

/** `kept` says of each frequency whether its result is an earlier run's. */
async function conclude(folder: SweepFolder, kept: boolean[]): Promise<Sweep> {
  const frequencies = (await collect(folder)).map((result, i) => {
    return { ...result, status: result.failure !== undefined ? "failed" : kept[i] ? "kept" : "done" } as const;
  });
  const { settings } = folder.manifest.task;
  const alignment = settings.align ? (await folder.finished(ALIGN))?.summary.motion as Alignment : undefined;
  if (!await folder.finished(GATHER)) {
    return { frequencies, alignment, failure: (await folder.record(GATHER))?.failure ?? "Run the sweep again." };
  }
  return {
    frequencies,
    alignment,
    band: await loadSnapshot<Band>(folder.file(GATHER, FILES.figures)),
    output: folder.file(GATHER, FILES.field),
    report: folder.file(GATHER, settings.report ?? FILES.report),
  };
}
