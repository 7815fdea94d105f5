import { extname } from "node:path";
import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import { writeUnnamed } from "../lib/common/unnamed_files.ts";
import { fitJson } from "../lib/fit/json.ts";
import {
  InputError,
  planNext,
  type Points,
  reconstruct,
  type Reconstruction,
  type RunOptions,
  writeCurrents,
  writePoints,
} from "../mod.ts";
import { bandOutcome, deliver, readBandRequest, type ResultFlags, resultPaths } from "./support/band.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { probeFile, readBand, readBandCalibrations, readIsolated } from "./support/measurement.ts";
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
import { type Outcome, Session } from "./support/session.ts";
import { type BuildFlags, openBasis } from "./support/source.ts";
import { figure, type Row, wrap } from "./support/text.ts";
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
  const [measurement] = await readBand(samplesFile, flags, model, session), { ports, probe, thetaMax } = measurement;
  if (ports.length > 1 && (currents ?? flags.isolated)) {
    throw new InputError(`${currents ? "--currents" : "--isolated"} is for one port, and there are ${ports.length}.`, {
      file: samplesFile,
      remedy: "Choose one with --port.",
    });
  }
  const alone = await readIsolated(flags, model.frequency, session);
  const sets = ports.map(({ port }) => ({ frequency: model.frequency, port, model }));
  const request = await readBandRequest(flags, sets, session);
  const [calibration] = await readBandCalibrations(flags, [measurement], model, session) ?? [];

  const options = { method, align, target, probe, thetaMax, backend, ...alone, ...run }, basis = await source.basis();
  const fits: Reconstruction[] = [];
  for (const samples of ports) {
    fits.push(
      Object.assign(await reconstruct(basis, samples, options), { frequency: model.frequency, port: samples.port }),
    );
  }
  const band = await deliver(request, fits, session, fits.map(() => calibration));
  if (currents) await session.guarded(() => writeCurrents(currents, model, fits[0].currents()));

  // All ports are read at each point, so the one that is known least chooses the next.
  const worst = fits.reduce((a, b) => b.estimate.total > a.estimate.total ? b : a);
  const wantsMore = flags.nextPoints !== undefined || worst.estimate.verdict === "measure-more";
  const next = wantsMore ? await planNext(worst, { probe, target, backend, ...run }) : undefined;
  const nextFile = next && await session.guarded(() => writeNextPoints(next.points, flags, run));
  if (report) {
    const files = { Basis: basisFile, Samples: samplesFile, Reference: flags.reference, Isolated: flags.isolated };
    const made = provenance(files, flags, session), reports = await loadReports();
    if (fits.length > 1) {
      await reports.writeBandReport(report, band, { kind: "Reconstruction", origins: fits, ...made });
    } else await reports.writeReport(report, worst, { band, nextPoints: nextFile, ...made });
  }

  const nextPoints = next && { file: nextFile, count: next.count, expected_error: next.expectedError };
  const outcome = bandOutcome(band, {
    json: { next_points: nextPoints, output, report },
    each: fits.map(fitJson),
    before: fitRows(worst),
    after: [
      ["Next points", next && `${next.count} in ${nextFile}, for an error of about ${figure(next.expectedError, 2)}`],
      ["Wrote", [...outputs, currents].filter(Boolean).join(", ")],
    ],
    measured: true,
  });
  return { ...outcome, text: `${outcome.text}\n\n${wrap(worst.estimate.advice)}` };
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
