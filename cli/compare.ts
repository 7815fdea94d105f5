import type { Command } from "commander";
import { comparisonJson } from "../lib/analysis/json.ts";
import { count } from "../lib/common/count.ts";
import { refuseIdle } from "../lib/common/errors.ts";
import { checkPaths } from "../lib/common/paths.ts";
import { LAYOUT, layoutFor, layoutOf } from "../lib/formats/field/layout.ts";
import { type CompareSettings, finishedFile } from "../lib/job/compare.ts";
import { loadReports } from "../lib/job/report.ts";
import { bareReading } from "../lib/job/scan.ts";
import { compareFields, compareOverlap, type Field, readField, readFields } from "../mod.ts";
import { measurementsOutcome } from "./compare/measurements.ts";
import { comparisonRows } from "./support/band_text.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { gateOption, judgingOptions, readingOptions, statedOptions } from "./support/options.ts";
import { checkReport, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { figure, listing } from "./support/text.ts";

type Flags = CommonFlags & CompareSettings & { relative?: boolean; uncertainty?: boolean };

/** The flags that two bare fields take. Any other asks for their figures. */
const OF_FIELDS = [
  ...["frequency", "port", "set", ...LAYOUT, "timeConvention", "scanRadius", "thetaMax"],
  ...["json", "relative", "report", "title", "label", "coPol"],
];

/** Those of a job that a comparison has no use for. */
const UNUSED = ["reference", "table", "figures", "limits", "weights"];

export function compareCommand(): Command {
  return defineCommand({
    name: "compare",
    summary: "one field against another, or several units or runs against their uncertainty",
    operands: { "<files...>": "fields, scans, saved jobs or reports; the last is the reference" },
    options: [
      option("--relative", "of two fields, first remove one complex factor: a difference of level and phase"),
      option("--uncertainty", "take even two fields as measurements: their far fields, against their uncertainty"),
      option("--basis <file>", "fit the scans to this basis or case (default: transform them)"),
      gateOption(),
      ...readingOptions(),
      ...statedOptions(),
      ...judgingOptions().filter((each) => !UNUSED.includes(each.attributeName())),
    ],
    examples: [
      "nearfar compare scan.csv full-scan.csv --relative",
      "nearfar compare scan.csv full-scan.csv reference.csv --basis x.basis --report runs.html",
    ],
  }).action((files: string[], flags: Flags) => Session.perform(flags, (session) => run(files, flags, session)));
}

async function run(files: string[], flags: Flags, session: Session): Promise<Outcome> {
  if (files.length === 2 && !files.some(finishedFile) && Object.keys(flags).every((name) => OF_FIELDS.includes(name))) {
    checkReport(flags);
    await checkPaths(files, [flags.report]);
    const reading = {
      ...await bareReading(files[0], flags, session.run),
      ...layoutOf(await layoutFor(files[0], flags)),
    };
    const layout = await layoutFor(files[1], flags);
    refuseIdle(flags, LAYOUT.filter((name) => (reading[name] ?? layout[name]) === undefined), "on these files");
    const fields = await readFields(files[0], reading);
    if (fields.length === 1) return await fieldsOutcome(fields[0], files, flags, session);
  }

  const { json: _json, uncertainty: _uncertainty, relative: _relative, ...settings } = flags;
  refuseIdle(flags, ["relative"], "on whole measurements, whose patterns are always compared less one factor");
  return await measurementsOutcome(files, settings, session);
}

async function fieldsOutcome(scan: Field, files: string[], flags: Flags, session: Session): Promise<Outcome> {
  const { report, relative, thetaMax } = flags, [fieldFile, referenceFile] = files;
  if (report === undefined) refuseIdle(flags, ["coPol"], "without --report");
  // A table's columns are stated of the first file, as the reference is most often nearfar's own.
  const layout = { ...await layoutFor(referenceFile, flags), columns: undefined, grid: undefined };
  const whole = await readField(referenceFile, {
    frequency: scan.frequency,
    defaultPort: scan.port,
    ...layout,
    ...session.run,
  });

  const { comparison, field, reference } = compareOverlap(scan, whole, { relative, thetaMax, ...session.run });
  if (!relative) noteFactor(field, reference, comparison.total, session);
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

/** A retrieved phase, like another range's cable, is off by a constant. That alone can pass for an error of 200 %. */
function noteFactor(field: Field, reference: Field, error: number, { run }: Session): void {
  if (error < 0.1 || !field.values.some(Boolean)) return;
  const { total } = compareFields(field, reference, { relative: true });
  if (!(total < error / 3)) return;
  run.onWarning(`Most of the error is one factor of level and phase. With --relative it is ${figure(total, 2)}.`);
}
