/** A probe's two channels, unequal in gain and phase. */
import { DEGREE, NEPER_DB } from "../common/constants.ts";
import type { FaultTerm } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { channelRule } from "../measurement/channels.ts";
import type { Field } from "../pattern/field.ts";
import { type ShapedFault, shapedFault } from "./fault.ts";

export const channels: ShapedFault<{ gainDb: number; phaseDeg: number }> = shapedFault({
  option: "channels",
  scope: "scan",
  usual: 0.03,
  title: "Channels",
  remedy: "Calibrate the two channels against each other, or measure at a pole, where each reads what the other does.",
  words: ({ gainDb, phaseDeg }) =>
    `a second channel that differs from the first by ${gainDb.toFixed(2)} dB and ${phaseDeg.toFixed(1)}°`,
  termOf: channelsTerm,
  find(coefficients) {
    const [nepers, radians] = coefficients.get(0, 0);
    return { gainDb: NEPER_DB * nepers, phaseDeg: radians / DEGREE };
  },
});

/** The logarithm of the gain is −½ of the coefficient in the first channel, and +½ of it in the second. */
function channelsTerm(samples: Field): FaultTerm | undefined {
  const channelOf = channelRule(samples);
  return channelOf && {
    kind: "gain",
    name: "channels",
    sizes: [1],
    dispersion: 0,
    columnsAt(points: Field): Promise<Matrix> {
      const column = Matrix.zeros(points.positionOf.length, 1);
      for (let i = 0; i < column.rows; i++) column.set(i, 0, channelOf(points, i) - 0.5, 0);
      return Promise.resolve(column);
    },
  };
}
