/** Reads and checks every frequency before any job starts. */

import { type Channel, FILES, SweepFolder } from "../../lib/sweep/folder.ts";
import type { Batch } from "../../lib/sweep/schedule.ts";
import { checkpoint } from "../../lib/common/run.ts";
import { estimateBasis, InputError } from "../../mod.ts";
import { readCalibration, readIsolated, readMeasurement } from "../support/measurement.ts";
import { readRequest, requestedPoints } from "../support/result.ts";
import { buildOptions } from "../support/source.ts";
import type { ChannelInputs, Settings, SweepInputs } from "./inputs.ts";

/** A sweep that is ready to run. */
export interface Prepared {
  folder: SweepFolder<Settings>;
  /** The estimated peak memory of the largest job of a batch, in bytes. */
  memoryOf(batch: Batch): number;
}

/** In bytes: to build a frequency's basis, to hold it, and to hold its field as text. */
interface Memory {
  solve: number;
  basis: number;
  text: number;
}

const BYTES_IN_A_ROW = 130;

/**
 * A frequency whose inputs are refused is marked so, and the rest go on; if all are refused, the first error is thrown.
 * Jobs that run `elsewhere` are not limited by this machine's memory.
 */
export async function prepare(path: string, inputs: SweepInputs, elsewhere: boolean): Promise<Prepared> {
  const { settings, spec, session } = inputs, { frequency: only, align = false } = settings.flags;
  const frequencies = only === undefined ? spec.frequencies.toSorted((a, b) => a - b) : [only];
  const channels: Channel[] = [], memory: Memory[] = [], refusals: InputError[] = [];
  const folder = new SweepFolder(path, { settings, align, channels });
  for (const [index, frequency] of frequencies.entries()) {
    checkpoint(session.run, "Checking the inputs", index / frequencies.length);
    try {
      const here = await inputs.at(frequency);
      channels[index] = here.channel;
      if (align || !await folder.finished({ stage: "fit", index })) await check(here, inputs);
      memory[index] = await estimate(here, inputs, elsewhere);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      channels[index] = { frequency, basisKey: "", fitKey: "", refusal: error.message };
      refusals.push(error);
    }
  }
  if (refusals.length === frequencies.length) throw refusals[0];

  const total = (use: keyof Memory): number => folder.indices.reduce((sum, index) => sum + memory[index][use], 0);
  const memoryOf = ({ stage, indices }: Batch): number => {
    if (stage === "gather") return total("text");
    const largest = Math.max(...(stage === "align" ? folder.indices : indices).map((index) => memory[index].solve));
    return largest + (stage === "align" ? total("basis") : 0);
  };
  return { folder, memoryOf };
}

/** Reads what `reconstruct` will, so that it cannot refuse it after the basis has been paid for. */
async function check({ samplesFile, flags, model }: ChannelInputs, { session }: SweepInputs): Promise<void> {
  const measurement = await readMeasurement(samplesFile, flags, model, session);
  await readIsolated(flags, model.frequency, session);
  await readRequest({ ...flags, output: FILES.field }, { frequency: model.frequency, model }, session);
  await readCalibration(flags, measurement, model, session);
}

async function estimate({ flags, model }: ChannelInputs, inputs: SweepInputs, elsewhere: boolean): Promise<Memory> {
  const { session, settings } = inputs, options = buildOptions(settings.flags);
  if (elsewhere) options.memory ??= Number.MAX_SAFE_INTEGER;
  const { peakMemoryBytes, unknowns, boxUnknowns } = await estimateBasis(model, { ...options, ...session.run });
  const { positionOf } = await requestedPoints(flags, model.frequency, session);
  // A basis has 8 bytes for each unknown and each kept current, and seldom keeps more currents than the box has unknowns.
  return { solve: peakMemoryBytes, basis: 8 * unknowns * boxUnknowns, text: BYTES_IN_A_ROW * positionOf.length };
}
