/** A port's response in time, as a network analyser would show it. */
import { rowPowers } from "../inference/prior.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Gate } from "./gate.ts";
import { delayAxis, taperOf, type Traces } from "./traces.ts";

/** More delays than a plot has room for are given by the greatest of each few. */
const MOST_POINTS = 1200;

/** In dB: far under the taper's side lobes. */
const FLOOR = -150;

/** The mean power of a port's readings at each delay, over one period of 1/Δf. Levels are in dB from the strongest. */
export interface TimeResponse {
  /** The port's name, where it has one. */
  port?: string;
  /** The first and the last frequency, in Hz. */
  band: [number, number];
  /** The first delay, with that of the cables. */
  firstNs: number;
  /** From each delay to the next. */
  stepNs: number;
  /** Of the readings as they were given. */
  readDb: number[];
  /** Of what was kept, if anything was taken. */
  keptDb?: number[];
  /** Of what was taken for the room. */
  takenDb?: number[];
  /** The user's, if that chose what was kept. */
  gate?: Gate;
}

/** The taper is for this picture alone, in which a strong arrival's side lobes would hide a weak one. */
export async function timeResponse(traces: Traces, taken?: Matrix, gate?: Gate): Promise<TimeResponse> {
  const { frequencies, values, steering, spacing } = traces, count = steering.cols;
  const { first, turn } = delayAxis(traces, gate), stride = Math.ceil(count / MOST_POINTS);
  const powersOf = async (part: Matrix): Promise<number[]> => {
    const powers = rowPowers(await multiply(steering, part.copy().scaleRows(taperOf(frequencies)), { left: "C" }));
    const turned = [...powers.subarray(turn), ...powers.subarray(0, turn)];
    const greatest = (i: number): number => Math.max(...turned.slice(i * stride, (i + 1) * stride));
    return Array.from({ length: Math.ceil(count / stride) }, (_, i) => greatest(i));
  };

  const read = await powersOf(values), top = Math.max(...read);
  const inDb = (powers: number[]): number[] =>
    powers.map((power) => Math.round(100 * Math.max(FLOOR, decibels(power / top))) / 100);
  return {
    band: [frequencies[0], frequencies.at(-1)!],
    firstNs: 1e9 * (first + spacing * (stride - 1) / 2),
    stepNs: 1e9 * spacing * stride,
    readDb: inDb(read),
    keptDb: taken && inDb(await powersOf(values.copy().add(taken, -1))),
    takenDb: taken && inDb(await powersOf(taken)),
    gate,
  };
}
