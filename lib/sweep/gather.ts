/** Puts a sweep's frequencies together: one field file, the band's figures, and one report. */
import { dirname, relative } from "node:path";
import { type BandOptions, checkBand, joinBand } from "../analysis/band.ts";
import { writeFigures } from "../analysis/figure_arrays.ts";
import type { Analysis, Band } from "../analysis/result.ts";
import { writeDirectionTable } from "../analysis/table.ts";
import { loadSource, saveSource } from "../basis/source_file.ts";
import { readInput, writeAtomically } from "../common/files.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { readFields } from "../formats/field/read.ts";
import { writeField } from "../formats/field/write.ts";
import type { Job } from "../job/job.ts";
import { requestedPoints } from "../job/points.ts";
import { loadReports, pageOptions } from "../job/report.ts";
import { readJudging } from "../job/request.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import type { Field } from "../pattern/field.ts";
import { interpolate } from "../pattern/interpolate.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { changedInput, FILES, GATHER, type Product, type SweepFolder } from "./folder.ts";
import { writeOwn } from "./outputs.ts";
import { heldWarnings } from "./prepare.ts";
import { bandWarnings, collect, type SweptFrequency } from "./result.ts";
import type { TaskContext } from "./tasks.ts";

const NEWLINE = 0x0a;

export async function gather(context: TaskContext): Promise<Product> {
  const { folder, run } = context,
    { job, limitsKey } = folder.manifest,
    { source, components, table, figures, report } = job;
  const frequencies = await collect(folder), done = frequencies.filter(({ output }) => output);
  // What an earlier sweep wrote is worth more than an empty file.
  if (done.every(({ stale }) => stale)) throw new Error("No frequency has a result of the present inputs.");
  await writeOwn(folder.file(GATHER, FILES.field), (path) => joinFields(path, done), run);

  if (source) {
    const parts = await partsOf("source", folder, frequencies, run);
    await saveSource(source, (await Promise.all(parts.map(loadSource))).flat());
  }
  if (components && !await joinTables(components, await partsOf("components", folder, frequencies, run))) {
    throw new Error(`${components} cannot be written, as only some of the frequencies have several ports.`);
  }

  const judging = await readJudging(job);
  if ((judging.limits && fingerprint(judging.limits)) !== limitsKey) throw changedInput();
  const band = await joinFigures(folder, frequencies, { ...judging, ...run });
  await saveSnapshot(folder.file(GATHER, FILES.figures), band);
  if (table) await writeTable(table, band.results, job, run);
  if (figures) await writeFigures(figures, band, frequencies.flatMap(({ fits }) => fits.map(({ json }) => json)));

  const write = (path: string): Promise<void> => writePage(path, band, frequencies, context);
  await (report ? write(report) : writeOwn(folder.file(GATHER, FILES.report), write, run));
  const named = [source, components, table, figures].filter((path) => path !== undefined);
  return { files: [FILES.field, FILES.figures, report ?? FILES.report, ...named], summary: {} };
}

/** The band's report, with a link to each fit's own. */
async function writePage(path: string, band: Band, frequencies: SweptFrequency[], context: TaskContext): Promise<void> {
  const { folder, run, pageFor } = context, { job } = folder.manifest;
  const origins = frequencies.flatMap(({ fits }) => fits)
    .map((fit) => ({ ...fit, report: relative(dirname(path), fit.report).replaceAll("\\", "/") }));
  const failures = frequencies.flatMap(({ frequency, failure }) => failure === undefined ? [] : { frequency, failure });
  const warnings = [...heldWarnings(folder), ...bandWarnings(frequencies), ...context.warnings];

  const page = pageOptions({ ...job, basis: undefined }, { ...run, page: { ...pageFor(job), warnings } });
  const inputs = { Case: job.basis, ...page.inputs };
  await (await loadReports()).writeBandReport(path, band, { kind: "Sweep", origins, failures, ...page, inputs });
}

/** The fits are gone, but each result keeps its far field on a grid that holds it. */
async function writeTable(path: string, results: Analysis[], job: Job, { signal }: RunOptions): Promise<void> {
  const radiators = results.map(({ pattern, floor }): Radiator => (
    { floor, fieldAt: (points) => Promise.resolve(interpolate(pattern, points)) }
  ));
  const [{ frequency, floor }] = results;
  const [directions] = await requestedPoints(job, [{ frequency, ground: floor ? { z: 0 } : undefined }], { signal });
  await writeDirectionTable(path, radiators, results, { directions, signal });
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

/** The frequencies' own files of an output. One that failed has none, and one from an earlier sweep may not. */
async function partsOf(
  output: "source" | "components",
  folder: SweepFolder,
  frequencies: SweptFrequency[],
  run: RunOptions,
): Promise<string[]> {
  const parts: string[] = [];
  for (const [index, { frequency }] of frequencies.entries()) {
    const task = { stage: "fit", index } as const;
    if ((await folder.finished(task))?.files[FILES[output]]) parts.push(folder.file(task, FILES[output]));
    else {run.onWarning?.(
        `${folder.manifest.job[output]} lacks ${formatFrequency(frequency)}, which has no such result.`,
      );}
  }
  return parts;
}

/** The tables differ in their headers only if their ports or points do. */
async function joinFields(path: string, done: SweptFrequency[]): Promise<void> {
  if (await joinTables(path, done.map(({ output }) => output!))) return;

  const fields: Field[] = [];
  for (const { output, fits } of done) {
    const own = await readFields(output!);
    fields.push(...own.map((field) => ({ ...field, port: field.port ?? fits[0].port })));
  }
  await writeField(path, fields);
}

/** Joins tables as text, a file at a time, if they have one header. Says whether they have. */
async function joinTables(path: string, tables: string[]): Promise<boolean> {
  const headers = new Set<string>();
  for (const table of tables) headers.add(await headerOf(table));
  if (headers.size === 1) await writeAtomically(path, rowsOf(tables));
  return headers.size === 1;
}

async function headerOf(path: string): Promise<string> {
  using file = await Deno.open(path);
  const start = new Uint8Array(1024);
  await file.read(start);
  return start.subarray(0, start.indexOf(NEWLINE)).join();
}

async function* rowsOf(tables: string[]): AsyncGenerator<Uint8Array> {
  for (const [i, table] of tables.entries()) {
    const bytes = await readInput(table);
    yield i === 0 ? bytes : bytes.subarray(bytes.indexOf(NEWLINE) + 1);
  }
}
