import { InputError } from "../../common/errors.ts";
import { holdsNumbers, NumberList, NumberReader, splitNumbers } from "../text_numbers.ts";
import { checkReadings, type FieldFormat } from "./format.ts";

/** A radar cross-section at one frequency. */
export interface RcsCurve {
  /** In Hz. */
  frequency: number;
  /** θ and φ of each point, in degrees. */
  angles: Float64Array;
  /** In dB over 1 m². */
  levels: Float64Array;
}

/** Parses the Austin benchmark's rows of Hz, θ, φ and dBsm. */
function parseRcs(bytes: Uint8Array, file: string): RcsCurve[] {
  const reader = new NumberReader(bytes, file), curves = new Map<number, [NumberList, NumberList]>();
  for (let count = 1; reader.upcoming() !== undefined; count++) {
    const [frequency, theta, phi, level] = reader.numbers("a row of Hz, θ, φ and dBsm", 4);
    checkReadings(count, file, reader.line);
    if (!curves.has(frequency)) curves.set(frequency, [new NumberList(), new NumberList()]);
    const [angles, levels] = curves.get(frequency)!;
    angles.append([theta, phi]);
    levels.push(level);
  }
  return [...curves].map(([frequency, [angles, levels]]) => ({
    frequency,
    angles: angles.array,
    levels: levels.array,
  }));
}

/** RCS curves can be described, but have no phase to make a field of. */
export const austinRcs: FieldFormat = {
  name: "Austin RCS curve",
  matches(opening) {
    const rows = opening.filter(Boolean).slice(0, 3);
    return rows.length > 0 &&
      rows.every((row) => !row.includes(",") && holdsNumbers(row, 4) && splitNumbers(row)[0] >= 1e5);
  },
  parse: (bytes, file) => ({
    notes: ["This is a radar cross-section, without phase or components. Its peak is the root of m²."],
    sets: parseRcs(bytes, file).map(({ frequency, levels }) => ({
      frequency,
      points: levels.length,
      peak: 10 ** (levels.reduce((a, b) => Math.max(a, b)) / 20),
      field() {
        throw new InputError("A radar cross-section has no phase, so it is not a field.", {
          file,
          remedy: "Give a file of complex readings.",
        });
      },
    })),
  }),
};
