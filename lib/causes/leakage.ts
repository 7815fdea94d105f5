/** A signal that reaches the receiver past the antenna, as from a loose connector. It is the same wherever the probe is. */
import type { FaultTerm } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { channelRule } from "../measurement/channels.ts";
import type { Field } from "../pattern/field.ts";
import { type ShapedFault, shapedFault } from "./fault.ts";

export const leakage: ShapedFault<{ levelDb: number }> = shapedFault({
  option: "leakage",
  usual: 0.01,
  title: "Leakage",
  remedy: "Read the receiver with the antenna's cable on a load, and tighten what then shows.",
  words: ({ levelDb }) => `leakage of ${levelDb.toFixed(0)} dB`,
  termOf: leakageTerm,
  find: (_, share) => ({ levelDb: 20 * Math.log10(share) }),
});

/** A constant in each channel. */
function leakageTerm(samples: Field): FaultTerm {
  const channelOf = channelRule(samples);
  const count = channelOf ? 2 : 1;
  return {
    kind: "added",
    name: "leakage",
    sizes: [count],
    dispersion: 0,
    columnsAt(points: Field): Promise<Matrix> {
      const columns = Matrix.zeros(points.positionOf.length, count);
      for (let i = 0; i < columns.rows; i++) {
        const second = channelOf?.(points, i) ?? 0;
        for (let j = 0; j < count; j++) columns.set(i, j, j === 0 ? 1 - second : second, 0);
      }
      return Promise.resolve(columns);
    },
  };
}
