/** The work of each stage of a sweep. Both engines reach it by `nearfar sweep run-job -o DIR STAGE INDEX`. */
import { relative } from "node:path";
import { alignSamples, type Scan } from "../../lib/fit/align/align.ts";
import type { Alignment } from "../../lib/fit/result.ts";
import { FILES, type Job, type SweepFolder } from "../../lib/sweep/folder.ts";
import { type Basis, buildBasis, InputError, loadBasis, saveBasis } from "../../mod.ts";
import { runReconstruct } from "../reconstruct.ts";
import { describeBasis } from "../support/describe.ts";
import { readMeasurement } from "../support/measurement.ts";
import type { Session } from "../support/session.ts";
import { buildOptions } from "../support/source.ts";
import { gather, reportFile } from "./gather.ts";
import { type ChannelInputs, type Settings, SweepInputs } from "./inputs.ts";

type Folder = SweepFolder<Settings>;
type Summary = Record<string, unknown>;

/** Does a job, unless it is finished. Its warnings and any failure go into its record. */
export async function runJob(folder: Folder, job: Job, session: Session): Promise<void> {
  const work = { basis: solve, align, fit, gather }[job.stage];
  const names = {
    basis: [FILES.basis],
    align: [],
    fit: [FILES.field, FILES.report],
    gather: [FILES.field, relative(folder.path, reportFile(folder))],
  }[job.stage];
  // Read first, since starting a job removes its record.
  const earlier = (await folder.lastRecord(job))?.summary;
  await folder.perform(job, names, async () => {
    const summary = await work(folder, { ...job, earlier }, session);
    return { ...summary, warnings: session.warnings };
  });
}

/** A job may wait in a queue for hours, and must not file new inputs under the fingerprint of the old. */
async function readInputs(folder: Folder, indices: number[], session: Session): Promise<ChannelInputs[]> {
  const { settings, channels } = folder.manifest, inputs = await SweepInputs.open(settings, session);
  const read: ChannelInputs[] = [];
  for (const index of indices) {
    read.push(await inputs.at(channels[index].frequency));
    if (read.at(-1)!.channel.fitKey === channels[index].fitKey) continue;
    throw new InputError("An input changed after the sweep began.", { remedy: "Run the sweep again." });
  }
  return read;
}

async function solve(folder: Folder, job: Job & { earlier?: Summary }, session: Session): Promise<Summary> {
  const [{ model, solveKey }] = await readInputs(folder, [job.index], session), file = folder.file(job, FILES.basis);
  // If only [scan] changed, the currents still hold.
  const kept = job.earlier?.solve_key === solveKey ? await loadBasis(file).catch(() => undefined) : undefined;
  const options = { ...buildOptions(folder.manifest.settings.flags), ...session.run };
  const basis: Basis = kept ? { ...kept, model } : await buildBasis(model, options);
  await saveBasis(file, basis);
  return { ...describeBasis(basis).json, solve_key: solveKey };
}

/** The path of a frequency's basis, which is built if it is not there. */
async function basisFile(folder: Folder, index: number, session: Session): Promise<string> {
  const job: Job = { stage: "basis", index };
  await runJob(folder, job, session);
  return folder.file(job, FILES.basis);
}

async function align(folder: Folder, _: Job, session: Session): Promise<Summary> {
  const indices = await folder.built(), inputs = await readInputs(folder, indices, session), scans: Scan[] = [];
  for (const [i, { samplesFile, flags, model }] of inputs.entries()) {
    const { samples, probe } = await readMeasurement(samplesFile, flags, model, session);
    scans.push({
      basis: await loadBasis(folder.file({ stage: "basis", index: indices[i] }, FILES.basis)),
      samples,
      probe,
    });
  }
  const { thetaMax, backend } = folder.manifest.settings.flags;
  return { motion: await alignSamples(scans, { thetaMax, backend, ...session.run }) };
}

async function fit(folder: Folder, job: Job, session: Session): Promise<Summary> {
  const motion = folder.manifest.align ? await foundMotion(folder, job.index) : undefined;
  const [{ samplesFile, flags }] = await readInputs(folder, [job.index], session);
  const basis = await basisFile(folder, job.index, session);
  const outputs = { output: folder.file(job, FILES.field), report: folder.file(job, FILES.report) };
  const { json } = await runReconstruct(basis, samplesFile, { ...flags, ...outputs }, session, motion);
  return json;
}

/** The band's motion, for a frequency that had a part in finding it. */
async function foundMotion(folder: Folder, index: number): Promise<Alignment> {
  const jobs: Job[] = [{ stage: "basis", index }, { stage: "align", index: 0 }];
  const records = await Promise.all(jobs.map((job) => folder.record(job)));
  for (const [i, record] of records.entries()) {
    if (!record) throw new Error(`The ${jobs[i].stage} job did not finish. It may have run out of memory or time.`);
    if (record.failure !== undefined) throw new Error(record.failure);
  }
  return records[1]!.summary.motion as Alignment;
}
