/** The first half of a job: all that it names is read and checked, and nothing dear is done. */
import { InputError } from "../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../common/frequency.ts";
import { checkPaths } from "../common/paths.ts";
import type { RunOptions } from "../common/run.ts";
import { asRadiator } from "../analysis/field_radiator.ts";
import type { IsolatedOptions } from "../fit/isolated.ts";
import { fieldBall } from "../geometry/clearance.ts";
import type { Model } from "../geometry/model.ts";
import type { Scan } from "../measurement/measurement.ts";
import { probeFile } from "../reading/probe.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { withinCone } from "../pattern/select.ts";
import type { Bases } from "./bases.ts";
import { type Calibrate, openCalibration } from "./calibrate.ts";
import { filesOf } from "./files.ts";
import type { Job } from "./job.ts";
import { farRoom } from "./room.ts";
import { checkLone, readRequest, type Request } from "./request.ts";
import {
  readAlone,
  readScan,
  readScanOf,
  refuseUnlabelled,
  type Stated,
  statedFrequencies,
  statementsOf,
} from "./scan.ts";

/** What a job works from. */
export interface Inputs extends Request {
  scan: Scan;
  calibrate: Calibrate;
  /** Of a fit or a study. */
  bases?: Bases;
  /** With them, the antenna alone at each of the scan's frequencies. */
  alone?: IsolatedOptions[];
  /** And the diameter in metres of the antenna with its platform. */
  size?: number;
  /** Of an analysis: the scan's own fields. */
  farFields?: Radiator[];
}

/** `opened` stands for the job's `basis`, where the caller has it already. */
export async function readInputs(job: Job, run: RunOptions, opened?: Bases): Promise<Inputs> {
  const { inputs, outputs } = filesOf(job), files = [job.samples].flat();
  if (job.basis === undefined) {
    await checkPaths(inputs, outputs);
    return await withoutModel(job, run);
  }

  let listed: Promise<Stated> | undefined;
  const stated = (): Promise<Stated> => listed ??= statedFrequencies(job);
  const measured = async (): Promise<number[]> => [...new Set([...(await stated()).values()].flat())];
  const bases = opened ?? await (await import("./bases.ts")).openBases(job.basis, job, run, measured);

  const isBand = bases.frequencies.length > 1;
  const frequencies = isBand ? heldBy(await stated(), bases.frequencies, job, run) : bases.frequencies;
  const models: Model[] = [];
  for (const frequency of frequencies) models.push(await bases.modelAt(frequency));
  await checkPaths([...bases.files, ...inputs, probeFile(job, models[0])], outputs);

  const scan = await readScanOf(models, job, run, files.length > 1 ? await stated() : undefined);
  checkLone(job, scan.flatMap(({ ports }) => ports), files[0]);
  const read = await withModels(job, scan, models, run);

  // No limit passes for a frequency of the case that was not measured, or for one that was, beyond all that are fitted.
  const judgesAll = job.limits !== undefined && job.frequency === undefined;
  const beyond = judgesAll ? (await measured()).filter((frequency) => isBeyond(frequencies, frequency)) : [];
  const unmeasured = bases.frequencies.filter((frequency) => !frequencies.includes(frequency));
  read.judging.missing = [...unmeasured, ...beyond].map((frequency) => ({ frequency }));
  return { ...read, bases };
}

/** What goes with a scan that has a model at each frequency. */
export async function withModels(job: Job, scan: Scan, models: Model[], run: RunOptions): Promise<Inputs> {
  const sets = models.flatMap((model, i) =>
    scan[i].ports.map(({ port }) => ({ frequency: model.frequency, port, model }))
  );

  if (job.over) {
    const { modelOver } = await import("../fit/over_ground.ts"), [permittivity, conductivity] = job.over;
    for (const model of models) modelOver(model, { permittivity, conductivity });
  }
  const alone: IsolatedOptions[] = [];
  for (const { frequency } of models) alone.push(await readAlone(job, frequency, run, models.length > 1));
  const request = await readRequest(job, sets, run);
  const size = 2 * fieldBall(models[0]).radius;
  return { ...request, scan, alone, size, calibrate: await openCalibration(job, scan, models[0], run) };
}

async function withoutModel(job: Job, run: RunOptions): Promise<Inputs> {
  const scan = await readScan(job, run), fields = scan.flatMap(({ ports }) => ports);
  const stated = statementsOf(job, scan);
  const isFar = job.command === "analyse";
  const sets = fields.map(({ frequency, port }) => ({ frequency, port, ground: stated.ground }));
  checkLone(job, sets, fields[0].file!);

  const farFields: Radiator[] = [];
  const room = isFar ? await farRoom(job, scan, run) : undefined;
  for (const field of room?.band.flatMap(({ ports }) => ports) ?? []) {
    farFields.push(room!.accountFar(await asRadiator(withinCone(field, job.thetaMax), { ...stated, ...run })));
  }
  const calibrated = isFar ? farFields.map(({ farGrid }) => ({ ports: [farGrid!], thetaMax: job.thetaMax })) : scan;
  const request = await readRequest(job, sets, run);
  return {
    ...request,
    scan,
    farFields,
    calibrate: await openCalibration(job, calibrated, stated, run),
  };
}

/** Those of a case's frequencies at which there are samples. */
function heldBy(stated: Stated, frequencies: number[], job: Job, run: RunOptions): number[] {
  for (const [file, own] of stated) if (own.length === 0) refuseUnlabelled(file);
  const measured = [...stated.values()].flat();
  const held = frequencies.filter((frequency) => nearestFrequency(measured, frequency) !== undefined);
  const lacked = frequencies.filter((frequency) => !held.includes(frequency));
  if (lacked.length === 0) return held;

  const list = (some: number[]): string => some.map((frequency) => formatFrequency(frequency)).join(", ");
  if (held.length === 0) {
    throw new InputError(`The samples are at none of the case's frequencies, but at ${list(measured)}.`, {
      file: job.basis,
      remedy: "Give the case those, or leave out its `frequencies`.",
    });
  }
  run.onWarning?.(`There are no samples at the case's ${list(lacked)}.`);
  return held;
}

function isBeyond(fitted: number[], frequency: number): boolean {
  const isOutside = frequency < Math.min(...fitted) || frequency > Math.max(...fitted);
  return isOutside && nearestFrequency(fitted, frequency) === undefined;
}
