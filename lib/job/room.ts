/** The room of a job's scan, where the job itself takes it out: by a gate, or from a far field. */
import { chosenCorrections, type CorrectOptions } from "../causes/list.ts";
import { InputError } from "../common/errors.ts";
import { nearestFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { DEFAULT_TARGET } from "../fit/outcome.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { readFields } from "../formats/field/read.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { Region } from "../pattern/region.ts";
import type { Judged } from "../room/account.ts";
import { type Room, withoutRoom } from "../room/room.ts";
import type { Job } from "./job.ts";
import { bareReading } from "./scan.ts";

/** Finds the fields of a scan from the delays that the job's gate keeps. With no gate, `find` has the scan as it is. */
export async function throughGate<Result extends Judged>(
  job: Job,
  { scan, judging: { region } }: { scan: Scan; judging: { region?: Region } },
  run: RunOptions,
  find: (scan: Scan) => Promise<Result[]>,
): Promise<Result[]> {
  if (job.gate === undefined) return await find(scan);
  const room = await withoutRoom(scan, { gate: job.gate, others: await restOfBand(job, scan, run), ...run });
  const aim = { region, target: job.target ?? DEFAULT_TARGET };
  return await Array.fromAsync(await find(room.band), (result) => room.account(result, aim));
}

/** The room of a far field that is to be analysed. */
export async function farRoom(job: Job, scan: Scan, run: RunOptions): Promise<Room> {
  const { gate } = job, isAsked = gate !== undefined || Array.isArray(job.correct);
  const others = isAsked ? await restOfBand(job, scan, run) : [];
  // A field with an input power comes from a solver, which has no room.
  const wanted = allowsRoom(job) && (isAsked || job.inputPower === undefined);
  return await withoutRoom(scan, { gate, wanted, others, ...run });
}

/** Whether the room may be taken out of a field that is not fitted. Refuses any other correction. */
export function allowsRoom(options: CorrectOptions): boolean {
  const chosen = chosenCorrections(options), other = chosen.find((name) => name !== "room");
  if (other === undefined || !Array.isArray(options.correct)) return chosen.includes("room");
  throw new InputError(`A field that is taken as it is cannot be corrected for "${other}".`, {
    remedy: "Give auto, none or room, or use `transform`.",
  });
}

/** What the job's files hold at the frequencies that it does not ask for. Delays are told by the whole band. */
async function restOfBand(job: Job, scan: Scan, run: RunOptions): Promise<Field[]> {
  if ((job.frequency ?? job.basis) === undefined) return [];
  const [{ ports: [first] }] = scan, all: Field[] = [];
  const defaultRadius = first.zone === "near" ? commonRadius(first, 1e-4) : undefined;
  for (const file of [job.samples].flat()) {
    const reading = await bareReading(file, { ...job, frequency: undefined, scanRadius: undefined }, run);
    all.push(...await readFields(file, { ...reading, defaultRadius }));
  }

  const held = frequenciesOf(all), wanted = scan.map(({ ports }) => nearestFrequency(held, ports[0].frequency ?? 0));
  return all.filter(({ frequency }) => !wanted.includes(frequency));
}
