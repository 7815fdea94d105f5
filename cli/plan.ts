import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import { type Basis, InputError, type Plan, planSamples, readPoints, writePoints } from "../mod.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { openProbe, probeFile } from "./support/measurement.ts";
import {
  backendOption,
  caseFrequencyOption,
  judgingOptions,
  outputOption,
  type ReadingFlags,
  readingOptions,
  type ReportFlags,
  solverOptions,
  truncationOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { checkReport, loadReports, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { type BasisSource, type BuildFlags, openBases } from "./support/source.ts";
import { figure, listing } from "./support/text.ts";
import { decibels, fraction, type Length, length, metres, wholeNumber } from "./support/values.ts";

interface Flags extends CommonFlags, ReportFlags, BuildFlags, ReadingFlags {
  output: string;
  count?: number;
  target?: number;
  snr?: number;
  candidates?: string;
  cuts?: boolean;
  radius?: Length;
}

export function planCommand(): Command {
  return defineCommand({
    name: "plan",
    summary: "choose where to measure",
    operands: { "<basis...>": "a basis or a case file; several frequencies get one set of points" },
    options: [
      outputOption("points.csv", "the points to write, in the order to measure them"),
      option("--count <n>", "choose this many positions", wholeNumber(1)).conflicts("target"),
      option("--target <error>", "choose as many as this error needs", fraction),
      option("--snr <db>", "the signal-to-noise ratio to expect", decibels),
      option("--candidates <file>", "the points that the positioner can reach"),
      option("--cuts", "choose whole cuts in θ"),
      option("--radius <r>", "the same as --scan-radius", length).conflicts("scanRadius"),
      caseFrequencyOption(),
      backendOption(),
      ...readingOptions("scanRadius", "thetaMax", "probe"),
      ...judgingOptions("report", "title"),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar plan x.basis --count 40 -o points.csv",
      "nearfar plan x.basis --target 0.02 --snr 40 --theta-max 150 --cuts -o points.csv",
    ],
  }).action((bases: string[], flags: Flags) => Session.perform(flags, (session) => run(bases, flags, session)));
}

async function run(basisFiles: string[], flags: Flags, session: Session): Promise<Outcome> {
  const { output, report, target, snr, cuts, backend } = flags;
  if (flags.count === undefined && target === undefined) {
    throw new InputError("A plan needs a size.", { remedy: "Give --count N, or --target ERROR with --snr DB." });
  }
  checkExtension(output, "a list of points", ".csv");
  checkReport(flags);
  const sources: BasisSource[] = [];
  for (const file of basisFiles) sources.push(...await openBases(file, flags, session));
  const { model } = sources[0], frequency = sources.length === 1 ? model.frequency : undefined;
  await checkPaths([...sources.flatMap(({ files }) => files), flags.candidates, probeFile(flags, model)], [
    output,
    report,
  ]);

  const radius = metres("--scan-radius", flags.scanRadius ?? flags.radius, frequency);
  const candidates = flags.candidates === undefined
    ? undefined
    : await readPoints(flags.candidates, { radius, defaultRadius: model.scan.radius, ...session.run });
  if (candidates ? candidates.zone === "unstated" : (radius ?? model.scan.radius) === undefined) {
    throw new InputError("The scan radius is not known.", {
      remedy: "Give --scan-radius, or `radius` under [scan] in the case.",
    });
  }
  const probes = [];
  for (const { model } of sources) {
    probes.push(await openProbe(flags.probe ?? model.scan.probe, model.frequency, session));
  }

  const bases: Basis[] = [];
  for (const source of sources) bases.push(await source.basis());
  const where = { candidates, cuts, radius: candidates ? undefined : radius, thetaMax: flags.thetaMax };
  const plan = await planSamples(bases, {
    count: flags.count,
    target,
    snr,
    probe: probes,
    backend,
    ...where,
    ...session.run,
  });

  await session.guarded(() => writePoints(output, plan.points));
  if (report) {
    const made = provenance({ Basis: basisFiles.join(", "), Candidates: flags.candidates }, flags, session);
    const frequencies = bases.map((basis) => basis.model.frequency);
    await (await loadReports()).writePlanReport(report, plan, { model, frequencies, ...made });
  }
  return describe(plan, flags);
}

function describe(plan: Plan, { output, report }: Flags): Outcome {
  const { expectedError, snrDb, nyquistCount, regularGrid: grid, cuts, travel } = plan;
  const against = (other: number): string => `${count(other)} samples, ${figure(other / plan.count, 2)} times as many`;
  return {
    json: {
      samples: plan.count,
      expected_error: expectedError,
      snr_db: snrDb,
      nyquist_samples: nyquistCount,
      regular_grid: grid ? { step_deg: grid.step, samples: grid.count, expected_error: grid.expectedError } : null,
      cuts_phi_deg: cuts,
      [`travel_${travel.unit}`]: travel.length,
      output,
      report,
    },
    text: listing([
      ["Samples", count(plan.count)],
      ["Cuts", cuts && `${cuts.length}, at φ = ${cuts.map((phi) => `${figure(phi, 5)}°`).join(", ")}`],
      ["Expected error", `${figure(expectedError, 2)} at an SNR of ${snrDb} dB`],
      ["Nyquist", against(nyquistCount)],
      ["Regular grid", grid ? `${against(grid.count)}, in steps of ${figure(grid.step)}°` : "none tried does as well"],
      ["Travel", `${figure(travel.length)} ${travel.unit}`],
      ["Wrote", [output, report].filter(Boolean).join(", ")],
    ]),
  };
}
