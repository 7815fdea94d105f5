import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import { comparablePart } from "../lib/pattern/compare.ts";
import { withinCone } from "../lib/pattern/select.ts";
import { compareFields, readField } from "../mod.ts";
import { type CommonFlags, defineCommand, refuseIdle } from "./support/command.ts";
import { readScan } from "./support/measurement.ts";
import { type JudgingFlags, judgingOptions, type ReadingFlags, readingOptions } from "./support/options.ts";
import { checkPaths } from "./support/paths.ts";
import { checkReport, loadReports, provenance } from "./support/report.ts";
import { comparisonJson, comparisonRows } from "./support/result.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";

type Flags = CommonFlags & ReadingFlags & JudgingFlags;

export function compareCommand(): Command {
  return defineCommand({
    name: "compare",
    summary: "the errors of one field against another",
    operands: { "<field>": "the field to judge", "<reference>": "the field at whose points the errors are taken" },
    options: [
      ...readingOptions("frequency", "port", "set", "timeConvention", "scanRadius", "thetaMax"),
      ...judgingOptions("report", "title", "coPol"),
    ],
    examples: ["nearfar compare scan.csv full-scan.csv"],
  }).action((field: string, reference: string, flags: Flags) =>
    Session.perform(flags, (session) => run(field, reference, flags, session))
  );
}

async function run(fieldFile: string, referenceFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { report } = flags;
  if (report === undefined) refuseIdle(flags, ["coPol"], "without --report");
  checkReport(flags);
  await checkPaths([fieldFile, referenceFile], [report]);
  const field = await readScan(fieldFile, flags, undefined, session);
  const whole = await readField(referenceFile, { frequency: field.frequency, defaultPort: field.port, ...session.run });
  const reference = comparablePart(field, withinCone(whole, flags.thetaMax), session.run);
  const comparison = compareFields(field, reference);
  if (report) {
    const made = provenance({ Field: fieldFile, Reference: referenceFile }, flags, session);
    await (await loadReports()).writePatternReport(report, field, { reference, coPolarisation: flags.coPol, ...made });
  }
  const points = reference.positions.length / 3;
  return {
    json: { points, ...comparisonJson(comparison), report },
    text: listing([["Points", count(points)], ...comparisonRows(comparison), ["Wrote", report]]),
  };
}
