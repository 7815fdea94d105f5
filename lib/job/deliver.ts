/** The last half of a job: its fields are calibrated, judged and written. */
import { extname } from "node:path";
import { analyseBand } from "../analysis/band.ts";
import type { Band } from "../analysis/result.ts";
import { writeDirectionTable } from "../analysis/table.ts";
import { writeRadiated } from "../analysis/write.ts";
import { saveSource } from "../basis/source_file.ts";
import type { RunOptions } from "../common/run.ts";
import { writeUnnamed } from "../common/unnamed_files.ts";
import { writePoints } from "../formats/field/write.ts";
import { writeCurrents } from "../formats/vtu.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { planNext } from "../plan/plan.ts";
import { writeComponents } from "../source/components.ts";
import { examine, type Examined } from "./examine.ts";
import { isFit, leastCertain } from "./find.ts";
import type { Job, JobOptions } from "./job.ts";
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

/** `results` has one field for each frequency and port of the inputs' scan. */
export async function deliver(
  job: Job,
  inputs: Inputs,
  results: Radiator[],
  options: JobOptions & { pageForEach?: boolean },
): Promise<JobResult> {
  const { output, table, source, currents, components, report } = job;
  const { scan, points, judging, elements } = inputs;
  const { signal, onProgress, onWarning, protect = (write) => write() } = options;
  const run = { signal, onProgress, onWarning };

  const calibrations = await inputs.calibrate(results.some((result) => "conjugated" in result && result.conjugated));
  const band = await analyseBand(results, { ...judging, calibrations, ...run });
  await protect(async () => {
    if (output) await writeRadiated(output, results, points, run);
    if (table) await writeDirectionTable(table, results, band.results, { directions: points[0], ...run });
  });

  const probes = scan.flatMap(({ ports, probe }) => ports.map(() => probe)), examined: Examined[] = [];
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

  const result: JobResult = { results, band, examined };
  if (results.every(isFit)) {
    // All frequencies and ports are read at each point, so the one that is known least chooses the next.
    const worst = leastCertain(results), probe = probes[results.indexOf(worst)];
    if (job.nextPoints !== undefined || (output !== undefined && worst.estimate.verdict === "measure-more")) {
      const plan = await planNext(worst, { probe, target: job.target, backend: job.backend, ...run });
      const file = await protect(() => writeNext(job, (path) => writePoints(path, plan.points), run));
      result.nextPoints = { file, count: plan.count, expectedError: plan.expectedError };
    }
  }
  if (report) await writeJobReport(report, job, result, options);
  return result;
}

/** Writes to the file that was named, or else beside the field. Gives the path. */
async function writeNext(job: Job, write: (path: string) => Promise<void>, run: RunOptions): Promise<string> {
  const { output = "", nextPoints } = job;
  if (!nextPoints) return await writeUnnamed(`${output.slice(0, -extname(output).length)}.next.csv`, write, run);
  await write(nextPoints);
  return nextPoints;
}
