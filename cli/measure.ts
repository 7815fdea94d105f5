import type { Command } from "commander";
import { checkExtension, checkPaths } from "../lib/common/paths.ts";
import { type Bases, openBases } from "../lib/job/bases.ts";
import { checkJob } from "../lib/job/check.ts";
import { deliver, type JobResult } from "../lib/job/deliver.ts";
import { filesOf } from "../lib/job/files.ts";
import { fitScan } from "../lib/job/find.ts";
import { FEWEST_FREQUENCIES, refuseUnswept } from "../lib/room/room.ts";
import type { Job } from "../lib/job/job.ts";
import { type Inputs, readInputs, withModels } from "../lib/job/read.ts";
import { recorded } from "../lib/job/run.ts";
import type { Scan } from "../lib/measurement/measurement.ts";
import { openProbe, probeFile } from "../lib/reading/probe.ts";
import {
  describeField,
  InputError,
  measure,
  type Model,
  type PlanOptions,
  type RunOptions,
  sphericalPoints,
} from "../mod.ts";
import { defineCommand, option } from "./support/command.ts";
import { diagnosisOptions } from "./support/diagnosis.ts";
import { fitOptions } from "./support/fit.ts";
import { type JobFlags, jobOptions, outcomeOf } from "./support/job.ts";
import {
  fieldOutputOption,
  isolatedOptions,
  judgingOptions,
  readingOptions,
  saveJobOption,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { type PlanningFlags, planningOptions, readPlanning } from "./support/planning.ts";
import { openClient } from "./support/range_client.ts";
import { type Outcome, Session } from "./support/session.ts";

type Flags = Omit<JobFlags, "snr"> & PlanningFlags & { log: string };

export function measureCommand(): Command {
  return defineCommand({
    name: "measure",
    summary: "run a live scan, in JSON lines: ask for the best next point until the target is met",
    operands: { "<basis>": "a basis, or a case file to build one from at each of its frequencies" },
    options: [
      option("--log <scan.csv>", "takes each reply; a scan goes on from those that it has").makeOptionMandatory(),
      fieldOutputOption(),
      ...planningOptions(),
      // A plan's --target serves the fit too.
      ...fitOptions().filter(({ long }) => long !== "--target"),
      ...diagnosisOptions(),
      ...readingOptions("timeConvention"),
      ...isolatedOptions(),
      ...writingOptions("step", "at"),
      ...judgingOptions(),
      saveJobOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar measure x.basis --target 0.01 --log scan.csv -o farfield.csv",
      "nearfar measure band.toml --target 0.01 --log scan.csv -o farfield.csv --limits limits.toml",
    ],
  }).action((basis: string, flags: Flags) =>
    Session.perform({ ...flags, json: true }, (session) => run(basis, flags, session))
  );
}

/** The scan, and then the job of `reconstruct` on its log. */
async function run(basis: string, flags: Flags, session: Session): Promise<Outcome> {
  const {
    log,
    json: _,
    count,
    snr: _snr,
    modelError: _error,
    candidates: _candidates,
    cuts: _cuts,
    noPhase: _noPhase,
    ...settings
  } = flags;
  if (count === undefined && flags.target === undefined) {
    throw new InputError("A live scan needs an end.", { remedy: "Give --target ERROR, --count N, or both." });
  }
  checkExtension(log, "a log", ".csv");
  // Either radius is the one to ask for, from which the radius that was reached may differ.
  const job: Job = {
    ...settings,
    command: "reconstruct",
    basis,
    samples: log,
    radius: undefined,
    scanRadius: undefined,
  };
  checkJob(job);

  const outcome = await outcomeOf(job, () => recorded(job, () => scanAndFit(job, flags, session)));
  return { ...outcome, json: { ...outcome.json, done: true, log } };
}

async function scanAndFit(job: Job, flags: Flags, session: Session): Promise<JobResult> {
  const { log, candidates } = flags;
  const bases = await openBases(job.basis!, job, session.run);
  const models = await Array.fromAsync(bases.frequencies, (frequency) => bases.modelAt(frequency));
  const { inputs, outputs } = filesOf({ ...job, samples: undefined });
  await checkPaths([...bases.files, candidates, probeFile(job, models[0]), ...inputs], [...outputs, log]);
  if (job.gate && models.length < FEWEST_FREQUENCIES) refuseUnswept(models[0]);
  const planning = await readPlanning(flags, models, session);
  const early = await readEarly(job, models, planning, session.run);

  const built = await Array.fromAsync(bases.frequencies, (frequency) => bases.basisAt(frequency));
  using client = openClient(log);
  const fits = await measure(built, {
    ...planning,
    log,
    read: client.read,
    probe: early.scan.map(({ probe }) => probe),
    region: early.judging.region,
    backend: job.backend,
    timeConvention: job.timeConvention,
    fit: (scan, run) =>
      fitScan({ ...job, withoutStrays: undefined, gate: undefined }, { ...early, scan }, bases.basisAt, run),
  });

  const read = await readInputs(job, session.run, withRadius(bases, planning.radius));
  const isOtherFit = job.withoutStrays || job.gate || read.scan[0].whole;
  const results = isOtherFit ? await fitScan(job, read, bases.basisAt, session.run) : fits;
  return await deliver(job, read, results, jobOptions(flags, session));
}

/** Reads all that the job names before the range moves. One blank position stands in for the scan. */
async function readEarly(job: Job, models: Model[], planning: PlanOptions, run: RunOptions): Promise<Inputs> {
  const { radius, thetaMax, candidates } = planning;
  const point = sphericalPoints(
    Float64Array.of(0, 0),
    radius ?? models[0].scan.radius ?? Math.hypot(...candidates!.positions.subarray(0, 3)),
  );
  const [port] = job.reference === undefined ? [] : (await describeField(job.reference)).ports;

  const scan: Scan = [];
  for (const { frequency, scan: stated } of models) {
    const ports = [{ ...point, values: new Float64Array(4), frequency, port }];
    const probe = await openProbe(job.probe ?? stated.probe, frequency, run);
    scan.push({ ports, probe, thetaMax: thetaMax ?? stated.thetaMax });
  }
  // Only the first reply tells the ports that the weights are for.
  return await withModels({ ...job, weights: undefined }, scan, models, run);
}

/** The same, with this radius for a log or a gain standard that gives none. */
function withRadius(bases: Bases, radius: number | undefined): Bases {
  const modelAt = async (frequency: number): Promise<Model> => {
    const model = await bases.modelAt(frequency);
    return { ...model, scan: { ...model.scan, radius: radius ?? model.scan.radius } };
  };
  return { ...bases, modelAt };
}
