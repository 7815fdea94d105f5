import process from "node:process";
import { createInterface } from "node:readline";
import type { Command } from "commander";
import { openBases } from "../lib/job/bases.ts";
import { filesOf } from "../lib/job/check.ts";
import { deliver } from "../lib/job/deliver.ts";
import type { Job } from "../lib/job/job.ts";
import { readInputs } from "../lib/job/read.ts";
import { readRequest } from "../lib/job/request.ts";
import { openProbe, probeFile } from "../lib/measurement/read.ts";
import { checkReading } from "../lib/plan/reply.ts";
import { InputError, measure, type NextPoint, type Reading } from "../mod.ts";
import { defineCommand, option } from "./support/command.ts";
import { type JobFlags, jobOptions, jobOutcome } from "./support/job.ts";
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
import { checkReport } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { print } from "./support/streams.ts";

type Flags = Omit<JobFlags, "snr"> & PlanningFlags & { log: string };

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
  const { log, correct, backend } = flags;
  if (flags.count === undefined && flags.target === undefined) {
    throw new InputError("A live scan needs an end.", { remedy: "Give --target ERROR, --count N, or both." });
  }
  checkExtension(log, "a log", ".csv");
  checkReport(flags);
  // Here --radius is the scan's, as it is in `plan`.
  const job: Job = {
    ...flags,
    command: "reconstruct",
    basis: basisFile,
    samples: log,
    radius: undefined,
    snr: undefined,
  };
  const { inputs, outputs } = filesOf(job);
  const bases = await openBases(basisFile, flags, session.run);
  const model = await bases.modelAt(flags.frequency ?? bases.frequencies[0]), { frequency } = model;
  await checkPaths([...bases.files, flags.candidates, probeFile(flags, model), ...inputs], [...outputs, log]);
  const planning = await readPlanning(flags, [model], session);
  const probe = await openProbe(flags.probe ?? model.scan.probe, frequency, session.run);
  const { judging: { region } } = await readRequest(job, [{ frequency, model }], session.run);

  using client = openClient(log);
  const options = { ...planning, log, read: client.read, probe, correct, backend, region };
  const fit = await measure(await bases.basisAt(frequency), options);
  const found = await deliver(job, await readInputs(job, session.run, bases), [fit], jobOptions(flags, session));
  const outcome = jobOutcome(job, found);
  return { ...outcome, json: { ...outcome.json, done: true, log } };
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
