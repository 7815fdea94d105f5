/** The last half of a job: its fields are calibrated, judged and written. */
import { extname } from "node:path";
import { analyseBand } from "../analysis/band.ts";
import { writeFigures } from "../analysis/figure_arrays.ts";
import type { Band } from "../analysis/result.ts";
import { writeDirectionTable } from "../analysis/table.ts";
import { setName } from "../analysis/warnings.ts";
import { writeRadiated } from "../analysis/write.ts";
import { saveSource } from "../basis/source_file.ts";
import { InputError } from "../common/errors.ts";
import { writeUnnamed } from "../common/unnamed_files.ts";
import type { Reconstruction } from "../fit/result.ts";
import { writePoints } from "../formats/field/write.ts";
import { writeCurrents } from "../formats/vtu.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { planNext } from "../plan/plan.ts";
import { writeComponents } from "../source/components.ts";
import { examine, type Examined } from "./examine.ts";
import { isFit, leastCertain } from "./find.ts";
import type { Job, JobOptions } from "./job.ts";
import { resultsJson } from "./json.ts";
import type { Inputs } from "./read.ts";
import { writeJobReport } from "./report.ts";

/** What a job found. */
export interface JobResult {
  /** The fit, the transform or the far field of each frequency and port. */
  results: Radiator[];
  /** Their figures in the same order, the ports together, and the verdict on any limits. */
  band: Band;
  /** What was asked of the antenna itself, in the same order. */
  examined: Examined[];
  /** The next best points to measure, if they were written, and the error to expect with them. */
  nextPoints?: { file: string; count: number; expectedError: number };
}

const NEED_PHASE = ["source", "currents", "components", "elements", "aperture"] as const;

/** `results` has one field for each frequency and port of the inputs' scan. */
export async function deliver(
  job: Job,
  inputs: Inputs,
  results: Radiator[],
  options: JobOptions & { pageForEach?: boolean },
): Promise<JobResult> {
  const { output, table, figures, source, currents, components, report } = job;
  const { scan, points, judging, elements } = inputs;
  const { signal, onProgress, onWarning, protect = (write) => write() } = options;
  const run = { signal, onProgress, onWarning };
  checkPhase(job, results, points);

  const calibrations = await inputs.calibrate(results.some((result) => "conjugated" in result && result.conjugated));
  const budget = judging.budget && (await import("./budget.ts")).budgetFor(job, inputs, { results, calibrations }, run);
  const band = await analyseBand(results, { ...judging, calibrations, budget, ...run });
  await protect(async () => {
    if (output) await writeRadiated(output, results, points, run);
    if (table) await writeDirectionTable(table, results, band.results, { directions: points[0], ...run });
  });

  const probes = probesOf(scan), examined: Examined[] = [];
  const hasPage = options.pageForEach ?? (results.length === 1 && report !== undefined);
  for (const [i, result] of results.entries()) {
    const given = { elements, probe: probes[i], calibration: calibrations?.[i], hasPage };
    examined.push(await examine(result, job, given, run));
  }
  await protect(async () => {
    const [{ fit, diagnosis }] = examined;
    if (source) await saveSource(source, examined.map(({ antenna }) => antenna!));
    if (currents) await writeCurrents(currents, fit!.basis.model, { ...fit!.currents(), love: diagnosis?.love });
    if (components) await writeComponents(components, examined.map(({ fit }) => fit!), points, run);
  });

  const nextPoints = results.every(isFit) ? await writeNextPoints(job, scan, results, options) : undefined;
  const result = { results, band, examined, nextPoints };
  if (figures) await protect(() => writeFigures(figures, band, resultsJson(result)));
  if (report) await writeJobReport(report, job, result, options);
  return result;
}

/** Refuses what would rest on a phase that was not found. The levels of the far field may be good all the same. */
function checkPhase(job: Job, results: Radiator[], points: Points[]): void {
  const unknown = results.find(({ phase }) => phase === "unknown");
  const given = NEED_PHASE.find((name) => job[name] !== undefined);
  const subject = given ? `The option \`${given}\`` : points[0]?.zone === "near" && "A near field";
  if (!unknown || !subject) return;
  const where = results.length > 1 ? ` at ${setName(unknown)}` : "";
  throw new InputError(`${subject} needs the phase, which the readings did not give${where}.`, {
    remedy: `Leave it out for the far field's levels. ${unknown.unseen?.phase ?? ""}`.trim(),
  });
}

/** Writes the next best points to the file that was named, or if they are needed beside the field. */
export async function writeNextPoints(
  { output, nextPoints, target, backend }: Job,
  scan: Scan,
  fits: Reconstruction[],
  { signal, onProgress, onWarning, protect = (write) => write() }: JobOptions,
): Promise<JobResult["nextPoints"]> {
  // All frequencies and ports are read at each point, so the one that is known least chooses the next.
  const worst = leastCertain(fits), run = { signal, onProgress, onWarning };
  if (!nextPoints && !(output && worst.estimate.verdict === "measure-more")) return undefined;
  const probe = probesOf(scan)[fits.indexOf(worst)];
  const { points, count, expectedError } = await planNext(worst, { probe, target, backend, ...run });

  const write = (path: string): Promise<void> => writePoints(path, points);
  const file = await protect(async () => {
    if (nextPoints) await write(nextPoints);
    return nextPoints ?? await writeUnnamed(`${output!.slice(0, -extname(output!).length)}.next.csv`, write, run);
  });
  return { file, count, expectedError };
}

/** That of each frequency and port. */
function probesOf(scan: Scan): Scan[number]["probe"][] {
  return scan.flatMap(({ ports, probe }) => ports.map(() => probe));
}
