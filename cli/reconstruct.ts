import { extname } from "node:path";
import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import { writeUnnamed } from "../lib/common/unnamed_files.ts";
import { fitJson } from "../lib/fit/json.ts";
import {
  planNext,
  type Points,
  reconstruct,
  type Reconstruction,
  type RunOptions,
  writeCurrents,
  writeField,
  writePoints,
} from "../mod.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { probeFile, readCalibration, readIsolated, readMeasurement } from "./support/measurement.ts";
import {
  backendOption,
  fieldOutputOption,
  type IsolatedFlags,
  isolatedOptions,
  judgingOptions,
  methodOption,
  type ReadingFlags,
  readingOptions,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { loadReports, provenance } from "./support/report.ts";
import {
  evaluate,
  readRequest,
  type ResultFlags,
  resultJson,
  resultPaths,
  resultRows,
  writeTable,
} from "./support/result.ts";
import { type Outcome, Session } from "./support/session.ts";
import { type BuildFlags, openBasis } from "./support/source.ts";
import { figure, listing, type Row, wrap } from "./support/text.ts";
import { fraction } from "./support/values.ts";

/** The flags of `reconstruct`. */
export interface ReconstructFlags extends CommonFlags, BuildFlags, ReadingFlags, IsolatedFlags, ResultFlags {
  method?: 1 | 2;
  align?: boolean;
  target?: number;
  nextPoints?: string;
  currents?: string;
}

export function reconstructCommand(): Command {
  return defineCommand({
    name: "reconstruct",
    summary: "fit a basis to samples, and write the field",
    operands: { "<basis>": "a basis, or a case file to build one from", "<samples>": "the measured field" },
    options: [
      fieldOutputOption(),
      methodOption(),
      option("--align", "find the shift and the turn between the model's frame and the range's"),
      option("--target <error>", "the estimated error that counts as enough (default: 0.01)", fraction),
      option("--next-points <file.csv>", "write the next best points to measure (default: FIELD.next.csv, if needed)"),
      option("--currents <file.vtu>", "write the currents for ParaView"),
      backendOption(),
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
  const { output, method, align, target, backend, report, currents } = flags, { run } = session;
  const { inputs, outputs } = resultPaths(flags);
  checkExtension(currents, "currents", ".vtu");
  checkExtension(flags.nextPoints, "a list of points", ".csv");
  const source = await openBasis(basisFile, flags, session), { model } = source;
  await checkPaths(
    [...source.files, samplesFile, flags.isolated, probeFile(flags, model), ...inputs],
    [...outputs, currents, flags.nextPoints],
  );
  const measurement = await readMeasurement(samplesFile, flags, model, session);
  const { samples, probe, thetaMax } = measurement;
  const alone = await readIsolated(flags, model.frequency, session);
  const request = await readRequest(flags, { frequency: model.frequency, model }, session);
  const calibration = await readCalibration(flags, measurement, model, session);

  const options = { method, align, target, probe, thetaMax, backend, ...run };
  const fit = await reconstruct(await source.basis(), samples, { ...options, ...alone });
  const result = await evaluate({ ...request, calibration }, (points) => fit.fieldAt(points, run), flags);

  await session.guarded(async () => {
    await writeField(output, result.field, run);
    await writeTable(result, flags);
    if (currents) await writeCurrents(currents, fit.basis.model, fit.currents());
  });
  const wantsMore = flags.nextPoints !== undefined || fit.estimate.verdict === "measure-more";
  const next = wantsMore ? await planNext(fit, { probe, target, backend, ...run }) : undefined;
  const nextFile = next && await session.guarded(() => writeNextPoints(next.points, flags, run));
  if (report) {
    const { pattern, reference } = result;
    const files = { Basis: basisFile, Samples: samplesFile, Reference: flags.reference, Isolated: flags.isolated };
    const content = {
      pattern,
      reference,
      gain: calibration,
      coPolarisation: flags.coPol,
      nextPoints: nextFile,
      ...provenance(files, flags, session),
    };
    await (await loadReports()).writeReport(report, fit, content);
  }

  const nextPoints = next && { file: nextFile, count: next.count, expected_error: next.expectedError };
  const written = [...outputs, currents].filter(Boolean).join(", ");
  const rows: Row[] = [
    ...fitRows(fit),
    ...resultRows(result, true),
    ["Next points", next && `${next.count} in ${nextFile}, for an error of about ${figure(next.expectedError, 2)}`],
    ["Wrote", written],
  ];
  return {
    json: { ...fitJson(fit), ...resultJson(result), next_points: nextPoints, output, report },
    text: `${listing(rows)}\n\n${wrap(fit.estimate.advice)}`,
  };
}

/** Writes the next points to the file that was named, or else beside the field. Gives the path. */
async function writeNextPoints(points: Points, flags: ReconstructFlags, run: RunOptions): Promise<string> {
  const { output, nextPoints } = flags;
  const write = (path: string): Promise<void> => writePoints(path, points);
  if (!nextPoints) return await writeUnnamed(`${output.slice(0, -extname(output).length)}.next.csv`, write, run);
  await write(nextPoints);
  return nextPoints;
}

function fitRows({ samples, residual, estimate, alignment, badReadings, thetaMax, poleSpread }: Reconstruction): Row[] {
  const triple = (values: readonly number[], factor: number): string =>
    `(${values.map((value) => (factor * value).toFixed(2)).join(", ")})`;
  const reach = thetaMax === undefined ? "" : `, up to θ = ${figure(thetaMax, 5)}°`;
  return [
    ["Samples", `${count(samples.positions.length / 3)}${reach}`],
    ["Bad readings", badReadings.length > 0 && `${badReadings.length}, left out`],
    ["Pole spread", poleSpread !== undefined && figure(poleSpread, 2)],
    [
      "Alignment",
      alignment && `moved by ${triple(alignment.offset, 1e3)} mm, turned by ${triple(alignment.rotation, 1)}°`,
    ],
    ["Residual", figure(residual)],
    ["Estimated error", `${figure(estimate.total, 2)}; a stray signal of ${estimate.strayLevelDb.toFixed(0)} dB`],
  ];
}
