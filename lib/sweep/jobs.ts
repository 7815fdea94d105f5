/** The work of each stage of a sweep. Both engines reach it by `nearfar sweep run-job -o DIR STAGE INDEX`. */
import { existsSync } from "node:fs";
import type { Band } from "../analysis/result.ts";
import { writeRadiated } from "../analysis/write.ts";
import type { Basis } from "../basis/basis.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { basisSettings } from "../basis/estimate.ts";
import { loadBasis, saveBasis } from "../basis/file.ts";
import { saveSource } from "../basis/source_file.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { writeUnnamed } from "../common/unnamed_files.ts";
import { alignSamples, type Scan } from "../fit/align/align.ts";
import { fitJson } from "../fit/json.ts";
import { planNext } from "../plan/plan.ts";
import type { Alignment, Reconstruction } from "../fit/result.ts";
import { writePoints } from "../formats/field/write.ts";
import type { Model } from "../geometry/model.ts";
import { buildBasisFile } from "../jobs/basis_file.ts";
import { saveSnapshot } from "../linalg/snapshot.ts";
import { antennaOf } from "../source/separate.ts";
import { fitPorts, readFitInputs } from "./fit.ts";
import { ALIGN, EDITION, FILES, type Product, type SweepFolder, type SweepJob } from "./folder.ts";
import { gather } from "./gather.ts";
import { changedInput, type ChannelInputs, SweepInputs } from "./inputs.ts";
import { writeOwn } from "./outputs.ts";
import { type SweptFit, type SweptFrequency, UNFINISHED } from "./result.ts";

/** Writes a sweep's pages. The library cannot, as the reports are built on it. */
export interface Reporter {
  fit(path: string, fit: Reconstruction, page: { band: Band; samplesFile: string; nextPoints?: string }): Promise<void>;
  band(path: string, band: Band, page: { frequencies: SweptFrequency[]; warnings: string[] }): Promise<void>;
}

/** What a job works in. `run` adds each warning to `warnings`. */
export interface JobContext {
  folder: SweepFolder;
  reporter: Reporter;
  run: RunOptions;
  warnings: string[];
}

/** Does a job, unless it is finished. Its warnings and any failure go into its record. */
export async function runJob(job: SweepJob, context: JobContext): Promise<void> {
  const { folder, warnings } = context, { stage, index } = job;
  if (!folder.manifest.channels[index]) {
    throw new InputError(`The sweep has no frequency number ${index}.`, { remedy: "They count from 0." });
  }
  if (stage === "basis") await basisOf(index, (await readInputs([index], context))[0].model, context);
  else await folder.perform(job, warnings, () => ({ align, fit, gather })[stage](context, job));
}

async function readInputs(indices: number[], { folder, run }: JobContext): Promise<ChannelInputs[]> {
  const { task, channels } = folder.manifest, inputs = await SweepInputs.open(task, run);
  const read: ChannelInputs[] = [];
  for (const index of indices) {
    read.push(await inputs.at(channels[index].frequency));
    if (read.at(-1)!.channel.fitKey === channels[index].fitKey) continue;
    throw changedInput();
  }
  return read;
}

/** A frequency's basis. It is built if it is missing, damaged, or of another solve. */
async function basisOf(index: number, model: Model, { folder, run, warnings }: JobContext): Promise<Basis> {
  const job: SweepJob = { stage: "basis", index }, file = folder.file(job, FILES.basis);
  const settings = basisSettings(folder.manifest.task.settings), key = solveKey(model, settings);
  // If only [scan] changed, the currents still hold.
  const sameSolve = (await folder.lastRecord(job))?.summary.solve_key === key && existsSync(file);
  const kept = !sameSolve ? undefined : await loadBasis(file).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    run.onWarning?.(`${error.problem} It is built again.`);
  });
  let basis = kept ? { ...kept, model } : undefined;
  if (!basis) await folder.forget(job);
  await folder.perform(job, warnings, async () => {
    if (basis) await saveBasis(file, basis);
    else ({ basis } = await buildBasisFile(file, model, { ...settings, ...run }));
    return { files: [FILES.basis], summary: { solve_key: key, seconds: basis!.record.seconds } };
  });
  return { ...basis!, file };
}

async function align(context: JobContext): Promise<Product> {
  const { folder, run } = context, { settings } = folder.manifest.task;
  const indices = await folder.built(), scans: Scan[] = [];
  for (const [i, inputs] of (await readInputs(indices, context)).entries()) {
    const { measurement: { ports, probe } } = await readFitInputs(inputs, settings, run);
    const basis = await basisOf(indices[i], inputs.model, context);
    scans.push(...ports.map((samples) => ({ basis, samples, probe })));
  }
  const { thetaMax, backend } = settings;
  return { files: [], summary: { motion: await alignSamples(scans, { thetaMax, backend, ...run }) } };
}

async function fit(context: JobContext, job: SweepJob): Promise<Product> {
  const { folder, reporter, run } = context, { settings } = folder.manifest.task, { target, backend } = settings;
  const motion = settings.align ? await foundMotion(folder, job.index) : undefined;
  const [inputs] = await readInputs([job.index], context), read = await readFitInputs(inputs, settings, run);
  const basis = await basisOf(job.index, inputs.model, context);
  const { fits, band } = await fitPorts(basis, read, { ...settings, motion }, run);
  const points = read.request.points;
  await writeOwn(folder.file(job, FILES.field), (path) => writeRadiated(path, fits, points, run), run);
  await saveSnapshot(folder.file(job, FILES.figures), band.results);
  const antennas = [];
  for (const fit of settings.source ? fits : []) {
    antennas.push(await antennaOf(fit, { calibration: read.calibration, ...run }));
  }
  if (settings.source) await saveSource(folder.file(job, FILES.source), antennas);

  const swept: SweptFit[] = [];
  for (const [i, fit] of fits.entries()) {
    // A port's name may be anything, so its files go by its number.
    const suffix = fits.length > 1 ? `-${i + 1}` : "", report = FILES.report.replace(".", `${suffix}.`);
    const wantsMore = fit.estimate.verdict === "measure-more";
    const next = wantsMore
      ? await planNext(fit, { probe: read.measurement.probe, target, backend, ...run })
      : undefined;
    const file = next &&
      await writeUnnamed(folder.file(job, `farfield${suffix}.next.csv`), (path) => writePoints(path, next.points), run);
    const own = { results: [band.results[i]], combinations: [], overBand: [] };
    const page = { band: own, samplesFile: inputs.samplesFile, nextPoints: file };
    await writeOwn(folder.file(job, report), (path) => reporter.fit(path, fit, page), run);

    const { samples: { port, positions }, residual, estimate, corrections, strays, thetaMax } = fit;
    const json = {
      ...fitJson(fit),
      next_points: next && { file, count: next.count, expected_error: next.expectedError },
    };
    swept.push({
      port,
      samples: positions.length / 3,
      residual,
      estimate,
      corrections,
      strays,
      thetaMax,
      report,
      json,
    });
  }
  const files = [
    FILES.field,
    FILES.figures,
    ...settings.source ? [FILES.source] : [],
    ...swept.map(({ report }) => report),
  ];
  return { files, summary: { edition: EDITION, fitKey: inputs.channel.fitKey, fits: swept } };
}

/** The band's motion, for a frequency that had a part in finding it. */
async function foundMotion(folder: SweepFolder, index: number): Promise<Alignment> {
  const records = [await folder.record({ stage: "basis", index }), await folder.record(ALIGN)];
  for (const record of records) {
    if (!record || record.failure !== undefined) throw new Error(record?.failure ?? UNFINISHED);
  }
  return records[1]!.summary.motion as Alignment;
}
