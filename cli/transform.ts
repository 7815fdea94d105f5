import type { Command, Option } from "commander";
import { count } from "../lib/common/count.ts";
import {
  type Antenna,
  antennaOfScan,
  saveSource,
  transform,
  type Transformation,
  type TransformMethod,
} from "../mod.ts";
import { describeSaved, sourceOption } from "./support/antenna.ts";
import {
  bandOutcome,
  deliver,
  leastCertain,
  type OwnOutcome,
  readBandRequest,
  type ResultFlags,
  resultPaths,
} from "./support/band.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { probeFile, readBand, readBandCalibrations, statements } from "./support/measurement.ts";
import {
  fieldOutputOption,
  judgingOptions,
  type ReadingFlags,
  readingOptions,
  type StatedFlags,
  statedOptions,
  targetOption,
  writingOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { loadReports, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { figure, type Row } from "./support/text.ts";
import { type Length, length, metres, oneOf, wholeNumber } from "./support/values.ts";

/** The flags of `transform`. */
export interface TransformFlags extends CommonFlags, ReadingFlags, ResultFlags, StatedFlags {
  method?: TransformMethod;
  minimumRadius?: Length;
  degree?: number;
  target?: number;
  source?: string;
}

const METHODS: Record<TransformMethod, string> = {
  spherical: "spherical waves",
  planar: "the plane-wave spectrum",
  box: "currents on a box",
};

export function transformCommand(): Command {
  const methods = oneOf("spherical", "planar", "box");
  return defineCommand({
    name: "transform",
    summary: "the far field of a scan, with no model, at every frequency and port",
    operands: { "<samples>": "the measured field" },
    options: transformOptions(
      option("--method <name>", "spherical, planar or box (default: to suit the scan)", methods),
      sourceOption().conflicts("ground"),
    ),
    examples: [
      "nearfar transform band.csv -o farfield.csv --step 5 --report report.html",
      "nearfar transform scan.csv -o farfield.cut --gain-standard standard.csv --standard-gain 1.76",
    ],
  }).action((samples: string, flags: TransformFlags) =>
    Session.perform(flags, (session) => runTransform(samples, flags, session))
  );
}

/** The options that `transform` and `swe` share, with a command's `own`. */
export function transformOptions(...own: Option[]): Option[] {
  return [
    fieldOutputOption(),
    ...own,
    option("--minimum-radius <r>", "the radius of the sphere that holds antenna and platform", length)
      .conflicts("degree"),
    option("--degree <n>", "the highest degree of spherical waves (default: from the samples)", wholeNumber(1)),
    targetOption(),
    ...statedOptions(),
    ...readingOptions(),
    ...writingOptions(),
    ...judgingOptions(),
  ];
}

/** Does what the command does, by the flags' method unless another is named. */
export async function runTransform(
  samplesFile: string,
  flags: TransformFlags,
  session: Session,
  method = flags.method,
): Promise<Outcome> {
  const { output, report, source, degree, target } = flags, { inputs, outputs } = resultPaths(flags);
  checkExtension(source, "a source", ".source");
  outputs.push(source);
  await checkPaths([samplesFile, probeFile(flags), ...inputs], outputs);
  const measurements = await readBand(samplesFile, flags, undefined, session);
  const scans = measurements.flatMap(({ ports }) => ports);
  const frequency = measurements.length === 1 ? scans[0].frequency : undefined;
  const minimumRadius = metres("--minimum-radius", flags.minimumRadius, frequency);
  const stated = statements(flags, scans);
  const sets = scans.map(({ frequency, port }) => ({ frequency, port, ground: stated.ground }));
  const request = await readBandRequest(flags, sets, session);
  const calibrations = await readBandCalibrations(flags, measurements, stated, session);

  const { region } = request.options;
  const results = await transform(measurements, {
    method,
    minimumRadius,
    degree,
    region,
    target,
    ...stated,
    ...session.run,
  });
  const byResult = calibrations?.flatMap((calibration, i) => measurements[i].ports.map(() => calibration));
  const band = await deliver(request, results, session, byResult);
  if (report) {
    const files = { Samples: samplesFile, "Gain standard": flags.gainStandard, Reference: flags.reference };
    const content = { kind: "Transform", origins: results, ...provenance(files, flags, session) };
    await (await loadReports()).writeBandReport(report, band, content);
  }

  const probes = measurements.flatMap(({ ports, probe }) => ports.map(() => probe)), antennas: Antenna[] = [];
  for (const [i, result] of source ? results.entries() : []) {
    antennas.push(await antennaOfScan(result, { probe: probes[i], calibration: byResult?.[i], ...session.run }));
  }
  if (source) await session.guarded(() => saveSource(source, antennas));

  const saved = describeSaved(source, antennas);
  return bandOutcome(band, {
    ...describe(results),
    json: { ...saved.json, output, report },
    after: [...saved.rows, ["Wrote", outputs.filter(Boolean).join(", ")]],
    measured: true,
    advice: leastCertain(results),
  });
}

function describe(results: Transformation[]): OwnOutcome {
  const [{ residual, estimate }] = results, alone = results.length === 1;
  const range = (of: (result: Transformation) => number | undefined, spell: (value: number) => string) => {
    const values = results.flatMap((result) => of(result) ?? []).sort((a, b) => a - b);
    return values.length > 0 && [...new Set([values[0], values.at(-1)!].map(spell))].join(" to ");
  };
  const before: Row[] = [
    ["Samples", range(({ samples }) => samples.positions.length / 3, count)],
    ["Method", [...new Set(results.map(({ method }) => METHODS[method]))].join(", ")],
    ["Degree", range(({ degree }) => degree, String)],
    ["Valid cone", range(({ valid }) => valid?.halfAngle, (angle) => `${angle.toFixed(0)}°`)],
    ["Residual", alone && residual !== undefined && figure(residual)],
    [
      "Estimated error",
      alone && `${figure(estimate.total, 2)}; a stray signal of ${estimate.strayLevelDb.toFixed(0)} dB`,
    ],
  ];
  const errors = results.map(({ estimate }) => figure(estimate.total, 2));
  return { before, each: results.map(transformJson), columns: [["Est. error", errors]] };
}

function transformJson(
  { method, samples, degree, valid, thetaMax, residual, estimate }: Transformation,
): Record<string, unknown> {
  return {
    method,
    samples: samples.positions.length / 3,
    degree,
    valid_cone: valid && { axis: valid.axis, half_angle_deg: valid.halfAngle },
    theta_max_deg: thetaMax,
    residual,
    estimated_error: estimate.total,
    stray_level_db: estimate.strayLevelDb,
    verdict: estimate.verdict,
    advice: estimate.advice,
  };
}
