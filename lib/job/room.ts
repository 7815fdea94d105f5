/** The room of a job's scan, where the job itself takes it out: by a gate, by more of the band, or from a far field. */
import { chosenCorrections, type CorrectOptions } from "../causes/list.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { conjugate } from "../fit/convention.ts";
import { DEFAULT_TARGET } from "../fit/result.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { readFields } from "../formats/field/read.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { Region } from "../pattern/region.ts";
import type { Judged } from "../room/account.ts";
import { FEWEST_FREQUENCIES, type Room, withoutRoom } from "../room/room.ts";
import type { Job } from "./job.ts";
import { bareReading } from "./scan.ts";

/** A band of more readings than this, about 1 GB in memory, is read for the sake of a part of it only when asked. */
const MOST_READINGS = 1e7;

/**
 * Finds the fields of a scan from the delays that the job's gate keeps, or without the echoes that the rest of its
 * band shows. With neither, `find` has the scan as it is. `size` is the antenna's with its platform, in metres.
 */
export async function throughRoom<Result extends Judged & { conjugated?: boolean }>(
  job: Job,
  { scan, size, judging: { region } }: { scan: Scan; size?: number; judging: { region?: Region } },
  run: RunOptions,
  find: (scan: Scan) => Promise<Result[]>,
): Promise<Result[]> {
  const { gate } = job, others = await restOfBand(job, scan, run);
  if (gate === undefined && others.length === 0) return await find(scan);
  let room = await withoutRoom(scan, { gate, size, others, ...run }), results = await find(room.band);

  // The other time convention reverses every delay, so what was early and what was late must be judged again.
  if (gate === undefined && results.some(({ conjugated }) => conjugated)) {
    room = await withoutRoom(conjugateScan(scan), { size, others: others.map(conjugate), ...run });
    results = await find(conjugateScan(room.band));
  }
  const aim = { region, target: job.target ?? DEFAULT_TARGET };
  return await Array.fromAsync(results, (result) => room.account(result, aim));
}

function conjugateScan(scan: Scan): Scan {
  return scan.map((measurement) => ({ ...measurement, ports: measurement.ports.map(conjugate) }));
}

/** The room of a far field that is to be analysed. */
export async function farRoom(job: Job, scan: Scan, run: RunOptions): Promise<Room> {
  // A field with an input power comes from a solver, which has no room.
  const wanted = allowsRoom(job) && (isAsked(job) || job.inputPower === undefined);
  const others = wanted || isAsked(job) ? await restOfBand(job, scan, run) : [];
  return await withoutRoom(scan, { gate: job.gate, wanted, others, ...run });
}

function isAsked({ gate, correct }: Job): boolean {
  return gate !== undefined || (Array.isArray(correct) && correct.includes("room"));
}

/** Whether the room may be taken out of a field that is not fitted. Refuses any other correction. */
export function allowsRoom(options: CorrectOptions): boolean {
  const chosen = chosenCorrections(options), other = chosen.find((name) => name !== "room");
  if (other === undefined || !Array.isArray(options.correct)) return chosen.includes("room");
  throw new InputError(`A field that is taken as it is cannot be corrected for "${other}".`, {
    remedy: "Give auto, none or room, or use `transform`.",
  });
}

/**
 * The whole band of the job's files, if it asks for only a part, and enough of one to tell delays by. So a result does
 * not depend on which other frequencies were asked for.
 */
async function restOfBand(job: Job, scan: Scan, run: RunOptions): Promise<Field[]> {
  const [{ ports: [first], ports }] = scan;
  if (first.phaseGroups || (job.gate === undefined && !chosenCorrections(job).includes("room"))) return [];

  const wholes = [...new Set(scan.flatMap(({ whole }) => whole ?? []))];
  const files = [job.samples].flat();
  const unread = files.length > 1 ? files.filter((file) => !scan.some(({ ports }) => ports[0].file === file)) : [];
  if (wholes.length + unread.length === 0) return [];

  const frequencies = wholes.reduce((sum, whole) => sum + whole.frequencies, unread.length);
  if (unread.length === 0 && frequencies + scan.length < FEWEST_FREQUENCIES) return [];
  if (!isAsked(job) && frequencies * ports.length * first.positionOf.length > MOST_READINGS) {
    run.onWarning?.(
      `${first.file}: The band is large, so its other frequencies are not searched for the room's echoes. ` +
        "Name room in the option `correct` to have that done.",
    );
    return [];
  }

  try {
    const all = wholes.flatMap((whole) => whole.read());
    const defaultRadius = first.zone === "near" ? commonRadius(first, 1e-4) : undefined;
    for (const file of unread) {
      const reading = await bareReading(file, { ...job, frequency: undefined, scanRadius: undefined }, run);
      all.push(...await readFields(file, { ...reading, defaultRadius }));
    }
    return frequenciesOf([...all, ...scan.map(({ ports }) => ports[0])]).length < FEWEST_FREQUENCIES ? [] : all;
  } catch (error) {
    if (isAsked(job) || !(error instanceof InputError)) throw error;
    run.onWarning?.(`The other frequencies cannot be searched for the room's echoes. ${error.message}`);
    return [];
  }
}
