import process from "node:process";
import { createInterface } from "node:readline";
import type { Command } from "commander";
import { fitJson } from "../lib/fit/json.ts";
import { checkReading } from "../lib/plan/reply.ts";
import { type CorrectOptions, InputError, measure, type NextPoint, type Reading } from "../mod.ts";
import { bandOutcome, deliver, readBandRequest, type ResultFlags, resultPaths } from "./support/band.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { openProbe, probeFile } from "./support/measurement.ts";
import {
  correctOption,
  fieldOutputOption,
  judgingOptions,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { type PlanningFlags, planningOptions, readPlanning } from "./support/planning.ts";
import { loadReports, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { type BuildFlags, openBasis } from "./support/source.ts";
import { print } from "./support/streams.ts";

interface Flags extends CommonFlags, BuildFlags, PlanningFlags, CorrectOptions, ResultFlags {
  log: string;
}

const NOT_JSON = {
  problem: "This is not a reading.",
  remedy: 'Give {"etheta": [re, im], "ephi": [re, im]} on one line.',
};

export function measureCommand(): Command {
  return defineCommand({
    name: "measure",
    summary: "run a live scan, in JSON lines: ask for the best next point until the target is met",
    operands: { "<basis>": "a basis, or a case file to build one from" },
    options: [
      option("--log <scan.csv>", "takes each reading; a scan goes on from those that it has").makeOptionMandatory(),
      fieldOutputOption(),
      correctOption(),
      ...planningOptions(),
      ...writingOptions("step", "at"),
      ...judgingOptions("reference", "report", "title", "coPol", "table", "region", "limits"),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: ["nearfar measure x.basis --target 0.01 --log scan.csv -o farfield.csv"],
  }).action((basis: string, flags: Flags) => Session.perform({ json: true }, (session) => run(basis, flags, session)));
}

async function run(basisFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { log, output, report, correct, backend } = flags;
  if (flags.count === undefined && flags.target === undefined) {
    throw new InputError("A live scan needs an end.", { remedy: "Give --target ERROR, --count N, or both." });
  }
  checkExtension(log, "a log", ".csv");
  const { inputs, outputs } = resultPaths(flags);
  const source = await openBasis(basisFile, flags, session);
  const { model, model: { frequency } } = source;
  await checkPaths([...source.files, flags.candidates, probeFile(flags, model), ...inputs], [...outputs, log]);
  const planning = await readPlanning(flags, [model], session);
  const probe = await openProbe(flags.probe ?? model.scan.probe, frequency, session);
  // Here --radius is the scan's, as it is in `plan`.
  const request = await readBandRequest({ ...flags, radius: undefined }, [{ frequency, model }], session);

  using client = openClient(log);
  const options = { ...planning, log, read: client.read, probe, correct, backend, region: request.options.region };
  const fit = await measure(await source.basis(), options);
  const band = await deliver(request, [fit], session);
  if (report) {
    const made = provenance({ Samples: log, Basis: basisFile, Reference: flags.reference }, flags, session);
    await (await loadReports()).writeReport(report, fit, { band, ...made });
  }
  return bandOutcome(band, { json: { done: true, log, output, report }, each: [fitJson(fit)] });
}

/** The program at the other end of standard input and output. */
function openClient(log: string): { read(next: NextPoint): Promise<Reading> } & Disposable {
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  let line = 0;
  return {
    async read({ theta, phi, radius, estimatedError, measured }: NextPoint): Promise<Reading> {
      const next = { theta_deg: theta, phi_deg: phi, r_m: radius };
      print(JSON.stringify({ next, estimated_error: estimatedError, samples: measured }));
      let text: string | undefined = "";
      for (; text?.trim() === ""; line++) text = (await lines.next()).value;
      const resume = `The ${measured} readings so far are in ${log}; the same command goes on from them.`;
      if (text === undefined) throw new InputError("The input ended before the scan did.", { remedy: resume });
      try {
        return checkReading(JSON.parse(text.trim()), { theta, phi, radius });
      } catch (cause) {
        const { problem, remedy } = cause instanceof InputError ? cause : NOT_JSON;
        throw new InputError(problem, { file: "standard input", line, remedy: `${remedy} ${resume}`, cause });
      }
    },
    [Symbol.dispose]: () => input.close(),
  };
}
