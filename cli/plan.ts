import type { Command } from "commander";
import { loneRegion } from "../lib/analysis/regions.ts";
import { count } from "../lib/common/count.ts";
import { checkExtension, checkPaths } from "../lib/common/paths.ts";
import { type Bases, openBases } from "../lib/job/bases.ts";
import { loadReports } from "../lib/job/report.ts";
import { openProbe, probeFile } from "../lib/reading/probe.ts";
import { type Basis, InputError, type Model, type Plan, planSamples, writePoints } from "../mod.ts";
import { defineCommand, option } from "./support/command.ts";
import { judgingOptions, outputOption, solverOptions, truncationOptions } from "./support/options.ts";
import { type PlanningFlags, planningOptions, readPlanning } from "./support/planning.ts";
import { checkReport, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { figure, listing } from "./support/text.ts";
import { height } from "./support/values.ts";

interface Flags extends PlanningFlags {
  output: string;
}

export function planCommand(): Command {
  return defineCommand({
    name: "plan",
    summary: "choose where to measure",
    operands: { "<basis...>": "a basis or a case file; several frequencies get one set of points" },
    options: [
      outputOption("points.csv", "the points to write, in the order to measure them"),
      ...planningOptions(),
      option("--position-error <rms>", `how well each coordinate of the probe is known, such as "2 cm"`, height),
      ...judgingOptions("report", "title", "region"),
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
  const { output, report, backend } = flags, region = loneRegion(flags.region, "in a plan");
  if ((flags.count === undefined) === (flags.target === undefined)) {
    throw new InputError("A plan needs one size.", {
      remedy: "Give either --count N, or --target ERROR with --snr DB.",
    });
  }
  checkExtension(output, "a list of points", ".csv");
  checkReport(flags);
  const sources: Bases[] = [], models: Model[] = [];
  for (const file of basisFiles) {
    const source = await openBases(file, flags, session.run);
    for (const frequency of source.frequencies) models.push(await source.modelAt(frequency));
    sources.push(source);
  }
  const [model] = models;
  await checkPaths([...sources.flatMap(({ files }) => files), flags.candidates, probeFile(flags, model)], [
    output,
    report,
  ]);

  const planning = await readPlanning(flags, models, session);
  const probes = [];
  for (const model of models) {
    probes.push(await openProbe(flags.probe ?? model.scan.probe, model.frequency, session.run));
  }

  const bases: Basis[] = [];
  for (const { frequencies, basisAt } of sources) for (const each of frequencies) bases.push(await basisAt(each));
  const plan = await planSamples(bases, { ...planning, region, probe: probes, backend });

  await session.guarded(() => writePoints(output, plan.points));
  if (report) {
    const made = provenance({ Basis: basisFiles.join(", "), Candidates: flags.candidates }, flags, session);
    const frequencies = bases.map((basis) => basis.model.frequency);
    await (await loadReports()).writePlanReport(report, plan, { model, frequencies, ...made });
  }
  return describe(plan, flags);
}

function describe(plan: Plan, { output, report }: Flags): Outcome {
  const { expectedError, snrDb, nyquistCount, regularGrid: grid, imperfect, cuts, travel } = plan;
  const against = (other: number): string => `${count(other)} samples, ${figure(other / plan.count, 2)} times as many`;
  return {
    json: {
      samples: plan.count,
      expected_error: expectedError,
      snr_db: snrDb,
      imperfect: imperfect && { model_error: imperfect.modelError, expected_error: imperfect.expectedError },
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
      [
        "",
        imperfect && imperfect.expectedError !== expectedError &&
        `${figure(imperfect.expectedError, 2)} if the model lacks ${imperfect.modelError} of the field`,
      ],
      ["Nyquist", nyquistCount >= plan.count && against(nyquistCount)],
      ["Regular grid", grid ? `${against(grid.count)}, in steps of ${figure(grid.step)}°` : "none tried does as well"],
      ["Travel", `${figure(travel.length)} ${travel.unit}`],
      ["Wrote", [output, report].filter(Boolean).join(", ")],
    ]),
  };
}
