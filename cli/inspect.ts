import type { Command } from "commander";
import { refuseIdle } from "../lib/common/errors.ts";
import { checkPaths } from "../lib/common/paths.ts";
import { chooseSets } from "../lib/formats/field/choose.ts";
import { describeField } from "../lib/formats/field/read.ts";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { checkOutside } from "../lib/geometry/clearance.ts";
import { summariseCase, summariseMesh } from "../lib/geometry/summary.ts";
import { caseFiles } from "../lib/job/bases.ts";
import { LAYOUT, layoutOf } from "../lib/formats/field/layout.ts";
import { kindOf } from "../lib/job/kind.ts";
import { loadReports } from "../lib/job/report.ts";
import { atRadius } from "../lib/measurement/samples.ts";
import { withinCone } from "../lib/pattern/select.ts";
import { loadBandBasis, loadSource, type Model, readCase, readPoints } from "../mod.ts";
import { describeSource } from "./support/antenna.ts";
import { describeBandBasis } from "./support/band_basis.ts";
import { defineCommand, option } from "./support/command.ts";
import { describeBasis, describeCase, describeFieldFile, describeMesh, type Description } from "./support/describe.ts";
import { caseFrequencyOption, judgingOptions, readingOptions, type SharedFlags } from "./support/options.ts";
import { checkReport, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";
import { metres } from "./support/values.ts";

interface Flags extends SharedFlags {
  samples?: string;
}

export function inspectCommand(): Command {
  return defineCommand({
    name: "inspect",
    summary: "say what a mesh, a field, a case, a basis or a source holds",
    operands: { "<file>": "any file that nearfar reads" },
    options: [
      option("--samples <file>", "check these points against a case or a basis, and draw them in its report"),
      caseFrequencyOption(),
      ...readingOptions(...LAYOUT, "scanRadius", "thetaMax"),
      ...judgingOptions("report", "title"),
    ],
    examples: ["nearfar inspect platform.stl", "nearfar inspect case.toml --samples scan.csv --report case.html"],
  }).action((file: string, flags: Flags) => Session.perform(flags, (session) => run(file, flags, session)));
}

async function run(file: string, flags: Flags, session: Session): Promise<Outcome> {
  checkReport(flags);
  const { json, rows } = await describe(file, flags, session);
  return {
    json: { ...json, report: flags.report },
    text: listing([["Kind", String(json.kind)], ...rows, ["Wrote", flags.report]]),
  };
}

async function describe(file: string, flags: Flags, session: Session): Promise<Description> {
  const kind = flags.columns && flags.samples === undefined ? "field" : await kindOf(file);
  const labelled = ({ json, rows }: Description): Description => ({ json: { kind, ...json }, rows });
  if (kind === "case") {
    const spec = await readCase(file, session.run);
    await checkPaths([...caseFiles(spec), flags.samples], [flags.report]);
    const summary = await summariseCase(spec, { frequency: flags.frequency, ...session.run });
    await inspectScan(summary.model, file, flags, session);
    return labelled(describeCase(summary, spec.frequencies));
  }
  if (kind === "basis") {
    await checkPaths([file, flags.samples], [flags.report]);
    const band = await loadBandBasis(file), { frequency = band.frequencies.at(-1)! } = flags;
    await inspectScan(await band.modelAt(frequency), file, flags, session);
    const isWhole = band.frequencies.length > 1 && flags.frequency === undefined;
    return labelled(isWhole ? await describeBandBasis(band) : describeBasis(await band.basisAt(frequency)));
  }
  refuseIdle(flags, ["report", "samples", "scanRadius", "thetaMax"], `on a ${kind}`);
  if (kind === "source") {
    refuseIdle(flags, LAYOUT, "on a source");
    return labelled(describeSource(chooseSets(await loadSource(file), file, { frequency: flags.frequency })));
  }
  if (kind === "field") {
    // This refuses a frequency that the file does not hold.
    if (flags.frequency !== undefined) await readPoints(file, { frequency: flags.frequency, ...layoutOf(flags) });
    return describeFieldFile(await describeField(file, flags));
  }
  refuseIdle(flags, ["frequency", ...LAYOUT], "on a mesh");
  const summary = summariseMesh(await readMesh(file, session.run));
  summary.warnings.forEach(session.run.onWarning);
  return labelled(describeMesh(summary));
}

/** Checks the scan against the model, and draws them together. */
async function inspectScan(model: Model, file: string, flags: Flags, session: Session): Promise<void> {
  const { report, samples } = flags;
  if (samples === undefined) refuseIdle(flags, LAYOUT, "without --samples");
  if (report === undefined && samples === undefined) {
    return refuseIdle(flags, ["scanRadius", "thetaMax"], "without --samples or --report");
  }
  const radius = metres("--scan-radius", flags.scanRadius, model.frequency);
  const scan = { ...model.scan, radius: radius ?? model.scan.radius, thetaMax: flags.thetaMax ?? model.scan.thetaMax };
  const points = samples === undefined ? undefined : withinCone(
    atRadius(await readPoints(samples, { radius, ...layoutOf(flags), ...session.run }), scan.radius),
    scan.thetaMax,
  );
  // The report comes first, as it is the way to see why samples are inside the model.
  if (report) {
    const made = provenance({ Model: file, Samples: samples }, flags, session);
    await (await loadReports()).writeCaseReport(report, { ...model, scan }, { points, ...made });
  }
  if (points?.zone === "near") checkOutside(model, points.positions, samples, session.run);
}
