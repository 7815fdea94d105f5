import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import { withinCone } from "../lib/pattern/select.ts";
import { writeModes } from "../lib/formats/field/write.ts";
import { modesField, sphericalWaves, writeField } from "../mod.ts";
import { type CommonFlags, defineCommand, option, refuseIdle } from "./support/command.ts";
import { probeFile, readCalibration, readMeasurement } from "./support/measurement.ts";
import {
  fieldOutputOption,
  judgingOptions,
  type ReadingFlags,
  readingOptions,
  writingOptions,
} from "./support/options.ts";
import { checkPaths } from "./support/paths.ts";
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
import { listing } from "./support/text.ts";
import { type Length, length, metres, wholeNumber } from "./support/values.ts";

interface Flags extends CommonFlags, ReadingFlags, ResultFlags {
  minimumRadius?: Length;
  degree?: number;
}

export function sweCommand(): Command {
  return defineCommand({
    name: "swe",
    summary: "the classical spherical-wave transform of a full scan",
    operands: { "<samples>": "the measured field" },
    options: [
      fieldOutputOption(),
      option("--minimum-radius <r>", "the radius of the sphere that holds antenna and platform", length)
        .conflicts("degree"),
      option("--degree <n>", "the highest degree of the waves", wholeNumber(1)),
      ...readingOptions(),
      ...writingOptions(),
      ...judgingOptions(),
    ],
    examples: [`nearfar swe full-scan.csv --minimum-radius "0.1 m" -o farfield.csv`],
  }).action((samples: string, flags: Flags) => Session.perform(flags, (session) => run(samples, flags, session)));
}

async function run(samplesFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output, report, degree } = flags, { inputs, outputs } = resultPaths(flags);
  const asModes = output.toLowerCase().endsWith(".sph");
  if (asModes) refuseIdle(flags, ["step", "at", "radius"], "on a .sph file, which holds the waves themselves");
  await checkPaths([samplesFile, probeFile(flags), ...inputs], outputs);
  const measurement = await readMeasurement(samplesFile, flags, undefined, session);
  const { samples, probe, thetaMax } = measurement, { frequency } = samples;
  const minimumRadius = metres("--minimum-radius", flags.minimumRadius, frequency);
  const request = await readRequest(flags, { frequency }, session);
  const calibration = await readCalibration(flags, measurement, undefined, session);

  const modes = await sphericalWaves(samples, { degree, minimumRadius, probe, thetaMax, ...session.run });
  const result = await evaluate({ ...request, calibration }, (at) => Promise.resolve(modesField(modes, at)), flags);

  await session.guarded(async () => {
    await (asModes ? writeModes(output, modes) : writeField(output, result.field, session.run));
    await writeTable(result, flags);
  });
  const used = withinCone(samples, thetaMax), positions = used.positions.length / 3;
  if (report) {
    const { pattern, reference } = result;
    const made = provenance({ Samples: samplesFile, Reference: flags.reference }, flags, session);
    const content = { reference, gain: calibration, coPolarisation: flags.coPol, samples: used, modes, ...made };
    await (await loadReports()).writePatternReport(report, pattern, content);
  }
  return {
    json: { frequency_hz: frequency, samples: positions, degree: modes.degree, ...resultJson(result), output, report },
    text: listing([
      ["Samples", count(positions)],
      ["Degree", modes.degree],
      ...resultRows(result, true),
      ["Wrote", outputs.filter(Boolean).join(", ")],
    ]),
  };
}
