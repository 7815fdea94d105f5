/** The last half of a job: its fields are calibrated, judged and written. */
import { extname } from "node:path";
import { analyseBand } from "../analysis/band.ts";
import { writeFigures } from "../analysis/figure_arrays.ts";
import type { Band } from "../analysis/result.ts";
import { writeDirectionTable } from "../analysis/table.ts";
import { setName } from "../analysis/warnings.ts";
import { writeRadiated } from "../analysis/write.ts";
import { InputError } from "../common/errors.ts";
import { writeUnnamed } from "../common/unnamed_files.ts";
import type { Reconstruction } from "../fit/result.ts";
import { holdsLevels, writePoints } from "../formats/field/write.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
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

  const unknown = results.find(({ phase }) => phase === "unknown"), subject = unknown && needOfPhase(job, points);
  if (subject) {
    const levels = await deliverLevels(job, inputs, results, options);
    const where = results.length > 1 ? ` at ${setName(unknown)}` : "";
    const next = levels ? `The far field's levels are in ${levels}.` : "Leave it out for the far field's levels.";
    throw new InputError(`${subject} needs the phase, which the readings did not give${where}.`, {
      remedy: `${next} ${unknown.unseen?.phase ?? ""}`.trim(),
    });
  }

  const calibrations = await inputs.calibrate(results.some((result) => "conjugated" in result && result.conjugated));
  const budget = judging.budget && (await import("./budget.ts")).budgetFor(job, inputs, { results, calibrations }, run);
  const band = await analyseBand(results, { ...judging, calibrations, budget, ...run });
  const gains = band.results.map(({ calibration }) => calibration);
  await protect(async () => {
    if (output) await writeRadiated(output, results, points, { calibrations: gains, ...run });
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
    if (source) {
      await (await import("../basis/source_file.ts")).saveSource(
        source,
        examined.map(({ antenna }) => antenna!),
      );
    }
    if (currents) {
      await (await import("../formats/vtu.ts")).writeCurrents(currents, fit!.basis.model, {
        ...fit!.currents(),
        love: diagnosis?.love,
      });
    }
    if (components) {
      await (await import("../source/components.ts")).writeComponents(
        components,
        examined.map(({ fit }) => fit!),
        points,
        run,
      );
    }
  });

  const nextPoints = results.every(isFit) ? await writeNextPoints(job, scan, results, options) : undefined;
  const result = { results, band, examined, nextPoints };
  if (figures) await protect(() => writeFigures(figures, band, resultsJson(result)));
  if (report) await writeJobReport(report, job, result, options);
  return result;
}

/** What the job asks for that needs a phase, as the start of a sentence. */
function needOfPhase(job: Job, points: Points[]): string | undefined {
  const given = NEED_PHASE.find((name) => job[name] !== undefined);
  if (given) return `The option \`${given}\``;
  if (points[0]?.zone === "near") return "A near field";
  return job.output && !holdsLevels(job.output) ? `The format of ${job.output}` : undefined;
}

/**
 * Only the fit shows whether levels give a phase, so its work is not thrown away: all that needs none is written. Gives
 * the path of the far field's levels, if a far field was asked for.
 */
async function deliverLevels(
  job: Job,
  inputs: Inputs,
  results: Radiator[],
  options: JobOptions,
): Promise<string | undefined> {
  const isNear = inputs.points[0]?.zone === "near", { output } = job;
  const write = async (output?: string): Promise<void> => {
    const rest = { ...job, ...Object.fromEntries(NEED_PHASE.map((name) => [name, undefined])), output };
    await deliver(rest, { ...inputs, elements: undefined, points: isNear ? [] : inputs.points }, results, options);
  };
  if (output && !isNear && !holdsLevels(output)) return await writeUnnamed(beside(output, "levels"), write, options);
  await write(isNear ? undefined : output);
  return isNear ? undefined : output;
}

/** The path of a table that goes with the field. */
function beside(output: string, kind: string): string {
  return `${output.slice(0, -extname(output).length)}.${kind}.csv`;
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
  const { points, count, expectedError } = await (await import("../plan/plan.ts")).planNext(worst, {
    probe,
    target,
    backend,
    ...run,
  });

  const write = (path: string): Promise<void> => writePoints(path, points);
  const file = await protect(async () => {
    if (nextPoints) await write(nextPoints);
    return nextPoints ?? await writeUnnamed(beside(output!, "next"), write, run);
  });
  return { file, count, expectedError };
}

/** That of each frequency and port. */
function probesOf(scan: Scan): Scan[number]["probe"][] {
  return scan.flatMap(({ ports, probe }) => ports.map(() => probe));
}
