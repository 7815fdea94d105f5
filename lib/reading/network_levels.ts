/** Levels by frequency from a network analyser's files: a transmission, the cables' loss, a port's mismatch. */
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { type Network, parameterOf } from "../formats/touchstone/network.ts";
import { readTouchstone } from "../formats/touchstone/read.ts";
import { type Knot, knotsAround, levelBetween } from "../measurement/between.ts";
import { mismatchOf } from "../measurement/friis.ts";
import type { Mismatch } from "../measurement/gain.ts";

/** A level in dB at a frequency in Hz, and how far it may be off between the frequencies that were measured. */
export type LevelAt = (frequency: number) => { level: number; errorDb: number };

/** 20·log₁₀|S21| of two ports. */
export function transmissionOf(network: Network): LevelAt {
  const { file, ports } = network;
  if (ports !== 2) {
    throw new InputError(`A transmission is between two ports, and the file has ${ports}.`, {
      file,
      remedy: "Give a .s2p file.",
    });
  }
  const levels = magnitudes(network, 2, 1).map((size) => 20 * Math.log10(size));
  return interpolating(network, levels, "S21 is zero", "Measure it, from port 1 to port 2.");
}

/** The cables' loss: a number of dB, or the path of a measurement with their two ends joined. */
export async function readCableLoss(loss: number | string = 0): Promise<LevelAt> {
  if (typeof loss === "string") {
    const through = transmissionOf(await readTouchstone(loss));
    return (frequency) => {
      const { level, errorDb } = through(frequency);
      return { level: -level, errorDb };
    };
  }
  if (loss >= 0) return () => ({ level: loss, errorDb: 0 });
  throw new InputError(`The option \`cableLoss\` is ${loss} dB, which could be a loss or a gain.`, {
    remedy: "Give a loss as a positive number. For a path with an amplifier, give its through measurement.",
  });
}

/** The mismatch of one of a network's ports, from 1. */
export function mismatchAt(network: Network, port: number): (frequency: number) => Mismatch {
  // An analyser writes zeros for what it did not measure.
  const sizes = magnitudes(network, port, port), isMeasured = sizes.some((size) => size > 0);
  const losses = sizes.map((size) => isMeasured ? mismatchOf(size)?.lossDb ?? NaN : NaN);
  const problem = `|S${port}${port}| is ${isMeasured ? "1 or more" : "zero"}`;
  const at = interpolating(network, losses, problem, "Measure it with the analyser calibrated at the antenna's port.");
  return (frequency) => {
    const { level, errorDb } = at(frequency);
    return { lossDb: level, uncertaintyDb: errorDb };
  };
}

/** |S| from one port to another, at each frequency. */
export function magnitudes(network: Network, to: number, from: number): number[] {
  const values = parameterOf(network, to, from);
  return network.frequencies.map((_, i) => Math.hypot(values[2 * i], values[2 * i + 1]));
}

/** Straight lines between a network's frequencies. `problem` says what a level that is not finite means. */
function interpolating({ file, frequencies }: Network, levels: number[], problem: string, remedy: string): LevelAt {
  const knots = frequencies.map((frequency, i): Knot => ({ frequency, level: levels[i] }));
  const [first, last] = [frequencies[0], frequencies.at(-1)!];

  return (frequency) => {
    const within = Math.min(last, Math.max(first, frequency));
    if (!sameFrequency(within, frequency)) {
      const [from, to, wanted] = [first, last, frequency].map((each) => formatFrequency(each));
      throw new InputError(`The sweep runs from ${from} to ${to}, and does not reach ${wanted}.`, {
        file,
        remedy: "Measure it over the whole band.",
      });
    }

    const near = knotsAround(knots, within), own = near.find((knot) => knot.frequency === within);
    const { level, errorDb } = own ? { level: own.level, errorDb: 0 } : levelBetween(near, within);
    if (Number.isFinite(level + errorDb)) return { level, errorDb };
    throw new InputError(`${problem} at or beside ${formatFrequency(frequency)}.`, { file, remedy });
  };
}
