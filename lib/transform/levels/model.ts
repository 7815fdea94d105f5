/** What the search for a phase knows of the waves between some surfaces. */
import type { Random } from "../../common/random.ts";
import type { Vector } from "../../common/vector.ts";
import type { LinearOperator } from "../../linalg/lsqr.ts";
import type { Matrix } from "../../linalg/matrix.ts";

/**
 * The map from coefficients to weighted readings, a column for each. A wave that crosses a surface gives its readings
 * the power of its coefficients, so the adjoint is nearly the inverse.
 */
export interface WaveModel extends LinearOperator {
  /** For each reading, the root of the area that it stands for. */
  weights: Float64Array;
  /** For each reading, 1 if it is of the second polarisation, and else 0. */
  channels: Uint8Array;
  /** Of planes: those two polarisations. */
  polarisations?: Vector[];
  /** The mean power of each coefficient and those like it. */
  pooled(powers: Float64Array): Float64Array;
  /** The readings of simple antennas that could have given these levels, to any scale. */
  guesses(count: number, random: Random): Promise<Matrix>;
  /** The readings of the antenna's mirror image, whose far field is the conjugate and so has the same levels. */
  mirrored?(readings: Matrix): Matrix;
  /** A model with more waves, if this one's last have some of these `gains`, and the scan holds more. */
  wider?(gains: Float64Array): WaveModel | undefined;
}
