import type { Command } from "commander";
import { asRadiator, type FieldOptions } from "../lib/analysis/field_radiator.ts";
import { readReferences } from "../lib/analysis/request.ts";
import { parsePower } from "../lib/common/quantity.ts";
import { portsByFrequency } from "../lib/measurement/read.ts";
import { withinCone } from "../lib/pattern/select.ts";
import {
  analyseBand,
  calibrationForPower,
  type Field,
  type GainCalibration,
  type Radiator,
  readFields,
  writeDirectionTable,
} from "../mod.ts";
import { bandOutcome, readBandOptions, resultPaths } from "./support/band.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { readBandCalibrations, statements } from "./support/measurement.ts";
import {
  type JudgingFlags,
  judgingOptions,
  type ReadingFlags,
  readingOptions,
  type StatedFlags,
  statedOptions,
} from "./support/options.ts";
import { checkPaths } from "./support/paths.ts";
import { loadReports, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";

interface Flags extends CommonFlags, ReadingFlags, JudgingFlags, StatedFlags {
  inputPower?: number;
}

export function analyseCommand(): Command {
  return defineCommand({
    name: "analyse",
    summary: "the figures and the report of a far field, at every frequency and port",
    operands: { "<field>": "the far field, measured or simulated" },
    options: [
      option("--input-power <p>", `the power that a solver gave the antenna, such as "1 W", for its gain`, parsePower)
        .conflicts("gainStandard"),
      ...readingOptions("frequency", "port", "set", "columns", "grid", "timeConvention", "thetaMax"),
      ...statedOptions(),
      ...judgingOptions(),
    ],
    examples: ["nearfar analyse reference.csv --region 60:90 --report figures.html"],
  }).action((file: string, flags: Flags) => Session.perform(flags, (session) => run(file, flags, session)));
}

async function run(file: string, flags: Flags, session: Session): Promise<Outcome> {
  const { frequency, port, set, columns, grid, timeConvention, reference, table, report } = flags, { run } = session;
  const { inputs, outputs } = resultPaths(flags);
  await checkPaths([file, ...inputs], outputs);
  const sets = await readFields(file, { frequency, port, set, columns, grid, timeConvention, ...run });
  const fields = portsByFrequency(sets, file).flat(), radiators: Radiator[] = [];
  const stated = statements(flags, fields);
  for (const field of fields) {
    radiators.push(await asRadiator(withinCone(field, flags.thetaMax), { ...stated, ...run }));
  }
  const options = await readBandOptions(flags, fields);
  const references = reference === undefined ? undefined : await readReferences(reference, fields, run);
  const calibrations = await calibrationsOf(radiators.map(({ farGrid }) => farGrid!), flags, stated, session);

  const band = await analyseBand(radiators, { ...options, references, calibrations, ...run });
  if (table) await session.guarded(() => writeDirectionTable(table, radiators, band.results, run));
  if (report) {
    const files = { Field: file, "Gain standard": flags.gainStandard, Reference: reference };
    await (await loadReports()).writeBandReport(report, band, provenance(files, flags, session));
  }
  return bandOutcome(band, { json: { report }, after: [["Wrote", outputs.filter(Boolean).join(", ") || undefined]] });
}

async function calibrationsOf(
  fields: Field[],
  flags: Flags,
  stated: FieldOptions,
  session: Session,
): Promise<GainCalibration[] | undefined> {
  const { inputPower } = flags, band = fields.map((field) => ({ ports: [field], thetaMax: flags.thetaMax }));
  const measured = await readBandCalibrations(flags, band, stated, session);
  return inputPower === undefined ? measured : fields.map(() => calibrationForPower(inputPower));
}
