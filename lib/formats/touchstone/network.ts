import { InputError } from "../../common/errors.ts";
import { counted } from "../../common/wording.ts";
import { quote } from "../text.ts";

/** The scattering matrix of a network over a band. */
export interface Network {
  /** How many ports it has. */
  ports: number;
  /** In Hz, rising. */
  frequencies: number[];
  /** The reference impedance of each port, in Ω. */
  references: number[];
  /** Real and imaginary parts of S, for exp(+jωt): by frequency, then row by row. */
  s: Float64Array;
  /** The file that it came from, for messages. */
  file?: string;
}

/**
 * One scattering parameter over the band.
 *
 * @param network From `readTouchstone`.
 * @param to The port that the wave leaves, from 1.
 * @param from The port that is driven.
 * @returns Its real and imaginary parts at each frequency.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parameterOf } from "nearfar";
 *
 * const s = Float64Array.of(0, 0, 0, 0, 0.5, -0.5, 0, 0);
 * const line = { ports: 2, frequencies: [1e9], references: [50, 50], s };
 * assert.deepEqual([...parameterOf(line, 2, 1)], [0.5, -0.5]);
 * ```
 */
export function parameterOf({ ports, frequencies, s, file }: Network, to: number, from: number): Float64Array {
  if (![to, from].every((port) => Number.isInteger(port) && port >= 1 && port <= ports)) {
    throw new InputError(`The file has ${counted(ports, "port")}, and so no ${parameterName(to, from)}.`, {
      file,
      remedy: ports === 1
        ? "If its one trace is the reading, give S11 as the option `parameter`."
        : "Choose another with the option `parameter`.",
    });
  }

  const values = new Float64Array(2 * frequencies.length);
  for (let i = 0; i < frequencies.length; i++) {
    const at = 2 * ((i * ports + to - 1) * ports + from - 1);
    values[2 * i] = s[at];
    values[2 * i + 1] = s[at + 1];
  }
  return values;
}

/** The two ports of a name such as S21, or S12_1 where one has two digits. */
export function parseParameter(name: string): [to: number, from: number] {
  const [, to, from] = /^s([1-9])([1-9])$/i.exec(name.trim()) ?? /^s([1-9]\d*)_([1-9]\d*)$/i.exec(name.trim()) ?? [];
  if (to) return [Number(to), Number(from)];
  throw new InputError(`${quote(name)} is not a scattering parameter.`, {
    remedy: "Write the option `parameter` like S21, or like S12_1 for the tenth port and beyond.",
  });
}

/** The inverse of `parseParameter`. */
export function parameterName(to: number, from: number): string {
  return `S${to}${to > 9 || from > 9 ? "_" : ""}${from}`;
}
