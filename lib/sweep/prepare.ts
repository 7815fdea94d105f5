/** Reads and checks every frequency before any task starts. */
import { type BandSet, checkBand } from "../analysis/band.ts";
import { basisSettings, estimateBasis } from "../basis/estimate.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { formatFrequency, nearestFrequency } from "../common/frequency.ts";
import { checkpoint } from "../common/run.ts";
import type { Batch } from "../engine/engine.ts";
import { requestedPoints } from "../job/points.ts";
import { checkLone, readJudging } from "../job/request.ts";
import { type Channel, EDITION, FILES, type Stage, SweepFolder } from "./folder.ts";
import type { ChannelInputs, SweepInputs } from "./inputs.ts";
import { isIntact } from "./outputs.ts";

/** A sweep that is ready to run. */
export interface Prepared {
  folder: SweepFolder;
  /** The estimated peak memory of the largest task of a batch, in bytes. */
  memoryOf(batch: Batch<Stage>): number;
}

/** In bytes: to build a frequency's basis, to hold it with its fit, and to hold its results. */
interface Memory {
  solve: number;
  fit: number;
  results: number;
}

/** Of a field's reading, with its share of the figures and the report. */
const BYTES_IN_A_READING = 130;

/** In bytes. A band whose bases and fits would hold more is fitted in groups, so that a workstation can do it. */
const LARGEST_GROUP = 4e9;

/**
 * A frequency whose inputs are refused is marked so, and the rest go on; if all are refused, the first error is thrown.
 * Tasks that run `elsewhere` are not limited by this machine's memory.
 */
export async function prepare(inputs: SweepInputs, elsewhere: boolean): Promise<Prepared> {
  const { folder: path, job, spec, run } = inputs, { frequency: only } = job;
  const wanted = only === undefined ? spec.frequencies : [nearestFrequency(spec.frequencies, only) ?? only];
  const earlier = await SweepFolder.open(path).then(({ manifest }) => manifest.channels, () => []);
  const others = only === undefined ? new Set<number>() : await earlierFits(inputs, earlier, wanted[0]);
  const frequencies = [...wanted, ...others].sort((a, b) => a - b);

  const judging = await readJudging(job), channels: Channel[] = [];
  const undone = spec.frequencies.filter((frequency) => !frequencies.includes(frequency));
  const absent = [...undone.map((frequency) => ({ frequency })), ...inputs.emptySets];
  const limitsKey = judging.limits && fingerprint(judging.limits);
  const folder = new SweepFolder(path, { job, limitsKey, channels, absent });

  const usable = new Map<number, ChannelInputs & Memory>(), refusals: InputError[] = [];
  const refuse = (index: number, error: unknown): void => {
    if (!(error instanceof InputError)) throw error;
    channels[index] = { frequency: frequencies[index], basisKey: "", fitKey: "", refusal: error.message };
    usable.delete(index);
    if (!others.has(frequencies[index])) refusals.push(error);
  };
  for (const [index, frequency] of frequencies.entries()) {
    checkpoint(run, "Checking the inputs", index / frequencies.length);
    try {
      const here = await inputs.at(frequency);
      channels[index] = here.channel;
      usable.set(index, { ...here, ...await estimate(here, inputs, elsewhere) });
    } catch (error) {
      refuse(index, error);
    }
  }
  // Only if the band is refused are its files read again for each frequency, to find which are at fault.
  const models = [...usable.values()].map(({ model }) => model);
  if (models.length > 0 && !await inputs.read(models).catch(() => undefined)) {
    for (const [index, { model }] of usable) await inputs.read([model]).catch((error) => refuse(index, error));
  }
  if (refusals.length === wanted.length) throw refusals[0];

  const sets: BandSet[] = [...usable.values()].flatMap(({ model: { frequency }, ports }) =>
    ports.map((port) => ({ frequency, port }))
  );
  checkBand(sets, judging);
  const own = sets.filter(({ frequency }) => !others.has(frequency!));
  checkLone({ ...job, aperture: undefined }, own, [job.samples].flat()[0]);

  for (const [index, { frequency, fitKey }] of channels.entries()) {
    if (!others.has(frequency)) continue;
    const record = (await folder.lastRecord({ stage: "fit", index }))!;
    if (record.summary.edition !== EDITION || record.summary.fitKey === fitKey) continue;
    channels[index] = { frequency, basisKey: "", fitKey: "", held: record.key };
  }
  [...heldWarnings(folder), ...droppedWarnings(earlier, frequencies)].forEach((text) => run.onWarning?.(text));

  const total = (use: keyof Memory, indices: number[]): number =>
    indices.reduce((sum, index) => sum + usable.get(index)![use], 0);
  const active = [...usable.keys()].filter((index) => !channels[index].held);
  const groups = job.align ? 1 : folder.fitsTogether ? Math.ceil(total("fit", active) / LARGEST_GROUP) : active.length;
  const size = Math.ceil(active.length / groups);
  if (folder.fitsTogether && size < active.length) {
    run.onWarning?.(
      `The band is too large to hold at once, so it is fitted in groups of ${size}. Each finds its own pose, and ` +
        "one of under 16 frequencies keeps the room's echoes.",
    );
  }
  active.forEach((index, i) => channels[index].group = active[i - i % size]);

  const memoryOf = ({ stage, indices }: Batch<Stage>): number => {
    if (stage === "gather") return total("results", [...usable.keys()]);
    return Math.max(...indices.map((i) => stage === "fit" ? total("fit", folder.membersOf(i)) : total("solve", [i])));
  };
  return { folder, memoryOf };
}

/** Says which of the gathered frequencies did not come from the present inputs. */
export function heldWarnings({ manifest }: SweepFolder): string[] {
  const held = manifest.channels.filter(({ held }) => held).map(({ frequency }) => formatFrequency(frequency));
  if (held.length === 0) return [];
  return [
    `The results at ${held.join(", ")} are kept from a run with other inputs, so no limit and no figure of the band ` +
    "rests on them. Sweep the whole band to redo them.",
  ];
}

/** Says which frequencies of the folder's last sweep are not gathered again. */
function droppedWarnings(earlier: Channel[], frequencies: number[]): string[] {
  const dropped = earlier.filter(({ frequency, refusal }) => !refusal && !frequencies.includes(frequency));
  if (dropped.length === 0) return [];
  const list = dropped.map(({ frequency }) => formatFrequency(frequency)).join(", ");
  return [`This sweep leaves ${list} out of ${FILES.field}. Their own folders keep the earlier results.`];
}

/**
 * The frequencies other than `but` that have a result in the folder. One of an earlier edition counts only if it can be
 * fitted again on the basis that it has.
 */
async function earlierFits(inputs: SweepInputs, earlier: Channel[], but: number): Promise<Set<number>> {
  const { folder, job, spec } = inputs, found = new Set<number>();
  for (const frequency of new Set([...spec.frequencies, ...earlier.map(({ frequency }) => frequency)])) {
    const alone = SweepFolder.at(folder, job, { frequency }), [channel] = alone.manifest.channels;
    const fit = { stage: "fit", index: 0 } as const, record = await alone.lastRecord(fit);
    channel.held = record?.key;
    if (frequency === but || !record || !await isIntact(alone, fit)) continue;

    if (record.summary.edition !== EDITION) {
      channel.basisKey = await inputs.at(frequency).then((here) => here.channel.basisKey, () => "");
      if (!await alone.finished({ stage: "basis", index: 0 })) continue;
    }
    found.add(frequency);
  }
  return found;
}

async function estimate(
  { model, ports, readings }: ChannelInputs,
  { job, run }: SweepInputs,
  elsewhere: boolean,
): Promise<Memory> {
  const options = basisSettings(job);
  if (elsewhere) options.memory ??= Number.MAX_SAFE_INTEGER;
  const { peakMemoryBytes, unknowns, boxUnknowns } = await estimateBasis(model, { ...options, ...run });
  const [written] = await requestedPoints({ step: job.step, at: job.at }, [{}], run);
  return {
    solve: peakMemoryBytes,
    // A basis has 8 bytes for each unknown and each kept current, and seldom more currents than the box has unknowns.
    // Its fit keeps about two copies of its columns at the readings, in double precision.
    fit: 8 * boxUnknowns * (unknowns + 8 * readings + 1),
    results: BYTES_IN_A_READING * ports.length * written.positionOf.length,
  };
}
