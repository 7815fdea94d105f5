/** Puts a sweep's frequencies together: one field file, the band's figures, and one report. */
import { type BandOptions, checkBand, joinBand } from "../analysis/band.ts";
import type { Analysis, Band } from "../analysis/result.ts";
import { loadSource, saveSource } from "../basis/source_file.ts";
import { readInput, writeAtomically } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { readFields } from "../formats/field/read.ts";
import { writeField } from "../formats/field/write.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import type { Field } from "../pattern/field.ts";
import { FILES, type Product, type SweepFolder, type SweepJob } from "./folder.ts";
import { changedInput } from "./inputs.ts";
import type { JobContext } from "./jobs.ts";
import { writeOwn } from "./outputs.ts";
import { heldWarnings } from "./prepare.ts";
import { bandWarnings, collect, type SweptFrequency } from "./result.ts";
import { bandOptionsOf } from "./settings.ts";

const NEWLINE = 0x0a;

export async function gather({ folder, reporter, run, warnings }: JobContext, job: SweepJob): Promise<Product> {
  const frequencies = await collect(folder), done = frequencies.filter(({ output }) => output);
  // What an earlier sweep wrote is worth more than an empty file.
  if (done.every(({ stale }) => stale)) throw new Error("No frequency has a result of the present inputs.");
  await writeOwn(folder.file(job, FILES.field), (path) => joinFields(path, done), run);

  const { settings, limitsKey } = folder.manifest.task, { report, source } = settings;
  if (source) await joinSources(source, folder, frequencies, run);
  const options = await bandOptionsOf(settings);
  if ((options.limits && fingerprint(options.limits)) !== limitsKey) throw changedInput();
  const band = await joinFigures(folder, frequencies, { ...options, ...run });
  await saveSnapshot(folder.file(job, FILES.figures), band);

  const page = { frequencies, warnings: [...heldWarnings(folder), ...bandWarnings(frequencies), ...warnings] };
  const write = (path: string): Promise<void> => reporter.band(path, band, page);
  await (report ? write(report) : writeOwn(folder.file(job, FILES.report), write, run));
  return { files: [FILES.field, FILES.figures, report ?? FILES.report, ...source ? [source] : []], summary: {} };
}

/** A stale result is listed in its place. For the limits, and for all that joins results, it is missing. */
async function joinFigures(folder: SweepFolder, frequencies: SweptFrequency[], options: BandOptions): Promise<Band> {
  const fresh: Analysis[] = [], held: Analysis[] = [];
  const missing = [...folder.manifest.absent ?? []];
  for (const [index, { frequency, output, stale }] of frequencies.entries()) {
    if (!output || stale) missing.push({ frequency });
    if (!output) continue;
    const own = await loadSnapshot<Analysis[]>(folder.file({ stage: "fit", index }, FILES.figures));
    (stale ? held : fresh).push(...own!);
  }

  const band = await joinBand(fresh, { ...options, missing });
  // The weights go by the ports' order, which is lost if no frequency that has them all is left.
  if (band.combinations.length > 0) checkBand(fresh, { weights: options.weights });
  return { ...band, results: [...band.results, ...held].sort((a, b) => a.frequency! - b.frequency!) };
}

/** A result that is held from an earlier sweep may have no source. */
async function joinSources(
  path: string,
  folder: SweepFolder,
  frequencies: SweptFrequency[],
  run: RunOptions,
): Promise<void> {
  const antennas = [];
  for (const [index, { frequency, output }] of frequencies.entries()) {
    const file = folder.file({ stage: "fit", index }, FILES.source);
    if (output && (await folder.lastRecord({ stage: "fit", index }))?.files[FILES.source]) {
      antennas.push(...await loadSource(file));
    } else run.onWarning?.(`${path} lacks ${formatFrequency(frequency)}, which was not fitted for a source.`);
  }
  await saveSource(path, antennas);
}

/** Tables with one header are joined as text, a file at a time. They differ only if their ports or points do. */
async function joinFields(path: string, done: SweptFrequency[]): Promise<void> {
  const headers = new Set<string>();
  for (const { output } of done) headers.add(await headerOf(output!));
  if (headers.size === 1) return await writeAtomically(path, tablesOf(done));

  const fields: Field[] = [];
  for (const { output, fits } of done) {
    const own = await readFields(output!);
    fields.push(...own.map((field) => ({ ...field, port: field.port ?? fits[0].port })));
  }
  await writeField(path, fields);
}

async function headerOf(path: string): Promise<string> {
  using file = await Deno.open(path);
  const start = new Uint8Array(1024);
  await file.read(start);
  return start.subarray(0, start.indexOf(NEWLINE)).join();
}

async function* tablesOf(done: SweptFrequency[]): AsyncGenerator<Uint8Array> {
  for (const [i, { output }] of done.entries()) {
    const bytes = await readInput(output!);
    yield i === 0 ? bytes : bytes.subarray(bytes.indexOf(NEWLINE) + 1);
  }
}
