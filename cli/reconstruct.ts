import { extname } from "node:path";
import type { Command } from "commander";
import { PeakMemory } from "../lib/common/peak_memory.ts";
import { writeUnnamed } from "../lib/common/unnamed_files.ts";
import { fitJson } from "../lib/fit/json.ts";
import { checkNear } from "../lib/source/components.ts";
import {
  InputError,
  planNext,
  type Points,
  type ReconstructOptions,
  reconstructPorts,
  type RunOptions,
  withoutStrays,
  writePoints,
} from "../mod.ts";
import { bandOutcome, deliver, leastCertain, readBandRequest, type ResultFlags, resultPaths } from "./support/band.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { type DiagnosisFlags, diagnosisOptions, diagnosisPaths, examine, readDiagnosis } from "./support/diagnosis.ts";
import { fitColumns, fitOptions, fitRows, scanRows } from "./support/fit.ts";
import { probeFile, readBand, readBandCalibrations, readIsolated } from "./support/measurement.ts";
import {
  backendOption,
  fieldOutputOption,
  type IsolatedFlags,
  isolatedOptions,
  judgingOptions,
  type ReadingFlags,
  readingOptions,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { loadReports, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { type BuildFlags, openBasis } from "./support/source.ts";
import { figure } from "./support/text.ts";

/** The flags of `reconstruct`. */
export interface ReconstructFlags
  extends CommonFlags, BuildFlags, ReadingFlags, IsolatedFlags, DiagnosisFlags, ResultFlags {
  method?: 1 | 2;
  correct?: ReconstructOptions["correct"];
  align?: boolean;
  target?: number;
  nextPoints?: string;
}

export function reconstructCommand(): Command {
  return defineCommand({
    name: "reconstruct",
    summary: "fit a basis to samples, and write the field",
    operands: { "<basis>": "a basis, or a case file to build one from", "<samples>": "the measured field" },
    options: [
      fieldOutputOption(),
      ...fitOptions(),
      option("--next-points <file.csv>", "write the next best points to measure (default: FIELD.next.csv, if needed)"),
      backendOption(),
      ...diagnosisOptions(),
      ...readingOptions(),
      ...isolatedOptions(),
      ...writingOptions(),
      ...judgingOptions(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar reconstruct x.basis scan.csv -o farfield.csv --report report.html",
      "nearfar reconstruct x.basis scan.csv -o farfield.cut --gain-standard standard.csv --standard-gain 1.76",
      "nearfar reconstruct x.basis scan.csv -o farfield.csv --source antenna.source",
    ],
  }).action((basis: string, samples: string, flags: ReconstructFlags) =>
    Session.perform(flags, (session) => runReconstruct(basis, samples, flags, session))
  );
}

/** Does what the command does. */
export async function runReconstruct(
  basisFile: string,
  samplesFile: string,
  flags: ReconstructFlags,
  session: Session,
): Promise<Outcome> {
  const { output, method, correct, align, target, backend, report } = flags, { run } = session;
  const { inputs, outputs } = resultPaths(flags);
  using memory = new PeakMemory();
  const own = diagnosisPaths(flags);
  checkExtension(flags.nextPoints, "a list of points", ".csv");
  const source = await openBasis(basisFile, flags, session), { model } = source;
  await checkPaths(
    [...source.files, samplesFile, flags.isolated, probeFile(flags, model), ...inputs, ...own.inputs],
    [...outputs, ...own.outputs, flags.nextPoints],
  );
  const [measurement] = await readBand(samplesFile, flags, model, session), { ports, probe } = measurement;
  const single = (["currents", "isolated", "aperture"] as const).find((name) => flags[name] !== undefined);
  if (ports.length > 1 && single) {
    throw new InputError(`--${single} is for one port, and there are ${ports.length}.`, {
      file: samplesFile,
      remedy: "Choose one with --port.",
    });
  }
  const alone = await readIsolated(flags, model.frequency, session);
  const sets = ports.map(({ port }) => ({ frequency: model.frequency, port, model }));
  const request = await readBandRequest(flags, sets, session);
  const asked = await readDiagnosis(flags, model, session), points = request.sets.map((set) => set.points);
  if (flags.components) checkNear(points[0]);
  const [calibration] = await readBandCalibrations(flags, [measurement], model, session) ?? [];

  const options = { method, correct, align, target, backend, region: request.options.region, ...alone, ...run };
  const fits = await reconstructPorts(await source.basis(), measurement, options);
  for (const [i, fit] of fits.entries()) {
    if (flags.withoutStrays) fits[i] = await withoutStrays(fit, flags.withoutStrays, { target, ...run });
  }
  const band = await deliver(request, fits, session, fits.map(() => calibration));
  const seen = await examine(fits, flags, { ...asked, calibration, points, backend }, session);

  // All ports are read at each point, so the one that is known least chooses the next.
  const worst = leastCertain(fits);
  const wantsMore = flags.nextPoints !== undefined || worst.estimate.verdict === "measure-more";
  const next = wantsMore ? await planNext(worst, { probe, target, backend, ...run }) : undefined;
  const nextFile = next && await session.guarded(() => writeNextPoints(next.points, flags, run));
  if (report) {
    const files = { Samples: samplesFile, Basis: basisFile, Reference: flags.reference, Isolated: flags.isolated };
    const made = provenance(files, flags, session), reports = await loadReports();
    if (fits.length > 1) {
      await reports.writeBandReport(report, band, { kind: "Reconstruction", origins: fits, ...made });
    } else await reports.writeReport(report, worst, { band, nextPoints: nextFile, diagnosis: seen.diagnosis, ...made });
  }

  const nextPoints = next && { file: nextFile, count: next.count, expected_error: next.expectedError };
  return bandOutcome(band, {
    json: { ...seen.json, next_points: nextPoints, peak_memory_bytes: memory.bytes, output, report },
    each: fits.map((fit, i) => ({ ...fitJson(fit), ...seen.each[i] })),
    columns: fitColumns(fits),
    before: [...scanRows(worst), ...fits.length === 1 ? fitRows(worst) : []],
    after: [
      ...seen.rows,
      ["Next points", next && `${next.count} in ${nextFile}, for an error of about ${figure(next.expectedError, 2)}`],
      ["Wrote", [...outputs, ...own.outputs].filter(Boolean).join(", ")],
    ],
    measured: true,
    advice: worst,
  });
}

/** Writes the next points to the file that was named, or else beside the field. Gives the path. */
async function writeNextPoints(points: Points, flags: ReconstructFlags, run: RunOptions): Promise<string> {
  const { output, nextPoints } = flags;
  const write = (path: string): Promise<void> => writePoints(path, points);
  if (!nextPoints) return await writeUnnamed(`${output.slice(0, -extname(output).length)}.next.csv`, write, run);
  await write(nextPoints);
  return nextPoints;
}
