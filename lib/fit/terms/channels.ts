/** A probe's two channels, unequal in gain and phase. */
import { DEGREE, NEPER_DB } from "../../common/constants.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { channelRule } from "../../measurement/channels.ts";
import type { Field } from "../../pattern/field.ts";
import type { Corrections } from "../result.ts";
import type { FaultTerm } from "./term.ts";

/** The logarithm of the gain is −½ of the coefficient in the first channel, and +½ of it in the second. */
export function channelsTerm(samples: Field): FaultTerm | undefined {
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
    describe(coefficients: Matrix): Corrections {
      const [nepers, radians] = coefficients.get(0, 0);
      return { channels: { gainDb: NEPER_DB * nepers, phaseDeg: radians / DEGREE } };
    },
  };
}
