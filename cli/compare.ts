import type { Command } from "commander";
import { comparisonJson } from "../lib/analysis/json.ts";
import { count } from "../lib/common/count.ts";
import { checkPaths } from "../lib/common/paths.ts";
import { loadReports } from "../lib/job/report.ts";
import { bareReading } from "../lib/job/scan.ts";
import { compareOverlap, readField } from "../mod.ts";
import { comparisonRows } from "./support/band_text.ts";
import { defineCommand, option, refuseIdle } from "./support/command.ts";
import { judgingOptions, readingOptions, type SharedFlags } from "./support/options.ts";
import { checkReport, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";

type Flags = SharedFlags & { relative?: boolean };

export function compareCommand(): Command {
  return defineCommand({
    name: "compare",
    summary: "the errors of one field against another",
    operands: { "<field>": "the field to judge", "<reference>": "the field at whose points the errors are taken" },
    options: [
      option("--relative", "first remove one complex factor: a difference of level and phase"),
      ...readingOptions("frequency", "port", "set", "columns", "grid", "timeConvention", "scanRadius", "thetaMax"),
      ...judgingOptions("report", "title", "coPol"),
    ],
    examples: ["nearfar compare scan.csv full-scan.csv", "nearfar compare scan.csv full-scan.csv --relative"],
  }).action((field: string, reference: string, flags: Flags) =>
    Session.perform(flags, (session) => run(field, reference, flags, session))
  );
}

async function run(fieldFile: string, referenceFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { report, relative, thetaMax } = flags;
  if (report === undefined) refuseIdle(flags, ["coPol"], "without --report");
  checkReport(flags);
  await checkPaths([fieldFile, referenceFile], [report]);
  const scan = await readField(fieldFile, await bareReading(fieldFile, flags, session.run));
  const whole = await readField(referenceFile, { frequency: scan.frequency, defaultPort: scan.port, ...session.run });
  const { comparison, field, reference } = compareOverlap(scan, whole, { relative, thetaMax, ...session.run });
  if (report) {
    const made = provenance({ Field: fieldFile, Reference: referenceFile }, flags, session);
    await (await loadReports()).writePatternReport(report, field, { reference, coPolarisation: flags.coPol, ...made });
  }
  const points = reference.positions.length / 3;
  const { factor } = comparison;
  return {
    json: { points, ...comparisonJson(comparison), factor_db: factor?.db, factor_deg: factor?.deg, report },
    text: listing([
      ["Points", count(points)],
      ["Factor", factor && `${factor.db.toFixed(2)} dB, ${factor.deg.toFixed(1)}°`],
      ...comparisonRows(comparison),
      ["Wrote", report],
    ]),
  };
}
