/** Reads and checks every frequency before any job starts. */
import { type BandSet, checkBand } from "../analysis/band.ts";
import { requestedPoints } from "../job/points.ts";
import { basisSettings, estimateBasis } from "../basis/estimate.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency } from "../common/frequency.ts";
import { checkpoint } from "../common/run.ts";
import type { Batch } from "../jobs/engine.ts";
import { readFitInputs } from "./fit.ts";
import { type Channel, EDITION, FILES, type Stage, SweepFolder } from "./folder.ts";
import { type ChannelInputs, nearest, type SweepInputs } from "./inputs.ts";
import { isIntact } from "./outputs.ts";
import { bandOptionsOf } from "./settings.ts";

/** A sweep that is ready to run. */
export interface Prepared {
  folder: SweepFolder;
  /** The estimated peak memory of the largest job of a batch, in bytes. */
  memoryOf(batch: Batch<Stage>): number;
}

/** In bytes: to build a frequency's basis, to hold it, and to hold its results. */
interface Memory {
  solve: number;
  basis: number;
  results: number;
}

/** Of a field's reading, with its share of the figures and the report. */
const BYTES_IN_A_READING = 130;

/**
 * A frequency whose inputs are refused is marked so, and the rest go on; if all are refused, the first error is thrown.
 * Jobs that run `elsewhere` are not limited by this machine's memory.
 */
export async function prepare(path: string, inputs: SweepInputs, elsewhere: boolean): Promise<Prepared> {
  const { task, spec, run } = inputs, { frequency: only, align } = task.settings;
  const wanted = only === undefined ? spec.frequencies : [nearest(spec.frequencies, only) ?? only];
  const earlier = await SweepFolder.open(path).then(({ manifest }) => manifest.channels, () => []);
  const others = only === undefined ? new Set<number>() : await earlierFits(path, inputs, earlier, wanted[0]);
  const frequencies = [...wanted, ...others].sort((a, b) => a - b);

  const channels: Channel[] = [], memory: Memory[] = [], refusals: InputError[] = [], sets: BandSet[] = [];
  const undone = spec.frequencies.filter((frequency) => !frequencies.includes(frequency));
  const absent = [...undone.map((frequency) => ({ frequency })), ...inputs.emptySets];
  const folder = new SweepFolder(path, { task, channels, absent });
  for (const [index, frequency] of frequencies.entries()) {
    checkpoint(run, "Checking the inputs", index / frequencies.length);
    try {
      const here = await inputs.at(frequency);
      channels[index] = here.channel;
      if (align || !await folder.finished({ stage: "fit", index })) await readFitInputs(here, task.settings, run);
      memory[index] = await estimate(here, inputs, elsewhere);
      sets.push(...here.ports.map((port) => ({ frequency, port })));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      channels[index] = { frequency, basisKey: "", fitKey: "", refusal: error.message };
      if (!others.has(frequency)) refusals.push(error);
    }
  }
  if (refusals.length === wanted.length) throw refusals[0];
  checkBand(sets, await bandOptionsOf(task.settings));

  for (const [index, { frequency, fitKey }] of channels.entries()) {
    if (!others.has(frequency)) continue;
    const record = (await folder.lastRecord({ stage: "fit", index }))!;
    if (record.summary.edition !== EDITION || record.summary.fitKey === fitKey) continue;
    channels[index] = { frequency, basisKey: "", fitKey: "", held: record.key };
  }
  [...heldWarnings(folder), ...droppedWarnings(earlier, frequencies)].forEach((text) => run.onWarning?.(text));

  const total = (use: keyof Memory): number => memory.reduce((sum, each) => sum + each[use], 0);
  const memoryOf = ({ stage, indices }: Batch<Stage>): number => {
    if (stage === "gather") return total("results");
    const solves = (stage === "align" ? folder.indices : indices).map((index) => memory[index].solve);
    return solves.reduce((a, b) => Math.max(a, b)) + (stage === "align" ? total("basis") : 0);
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
async function earlierFits(path: string, inputs: SweepInputs, earlier: Channel[], but: number): Promise<Set<number>> {
  const { task, spec } = inputs;
  const found = new Set<number>();
  for (const frequency of new Set([...spec.frequencies, ...earlier.map(({ frequency }) => frequency)])) {
    const channel: Channel = { frequency, basisKey: "", fitKey: "" }, job = { stage: "fit", index: 0 } as const;
    const alone = new SweepFolder(path, { task, channels: [channel] });
    const record = await alone.lastRecord(job);
    channel.held = record?.key;
    if (frequency === but || !record || !await isIntact(alone, job)) continue;

    if (record.summary.edition !== EDITION) {
      channel.basisKey = await inputs.at(frequency).then((here) => here.channel.basisKey, () => "");
      if (!await alone.finished({ stage: "basis", index: 0 })) continue;
    }
    found.add(frequency);
  }
  return found;
}

async function estimate(
  { model, ports }: ChannelInputs,
  { task, run }: SweepInputs,
  elsewhere: boolean,
): Promise<Memory> {
  const options = basisSettings(task.settings);
  if (elsewhere) options.memory ??= Number.MAX_SAFE_INTEGER;
  const { peakMemoryBytes, unknowns, boxUnknowns } = await estimateBasis(model, { ...options, ...run });
  const { step, at } = task.settings;
  const readings = ports.length * (await requestedPoints({ step, at }, [{}], run))[0].positionOf.length;
  // A basis has 8 bytes for each unknown and each kept current, and seldom keeps more currents than the box has unknowns.
  return { solve: peakMemoryBytes, basis: 8 * unknowns * boxUnknowns, results: BYTES_IN_A_READING * readings };
}
