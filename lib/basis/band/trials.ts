/** A few antennas that stand for all those that a box can hold. A band's interpolation is fitted and judged on them. */
import { ETA } from "../../common/constants.ts";
import { seededRandom } from "../../common/random.ts";
import type { Model } from "../../geometry/model.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { evenDirections } from "../../pattern/directions.ts";
import type { RowSample } from "../../scatter/fast/sample.ts";
import type { Basis } from "../basis.ts";
import { respond, respondAlone, type ResponseOptions } from "../response.ts";
import { boxRanges } from "./blend.ts";

/** The antennas in each box. */
export const TRIALS = 8;

const DIRECTIONS = evenDirections(120);

/** What is kept of a solved frequency while the band is worked through. */
export interface Anchor {
  frequency: number;
  record: Basis["record"];
  /** Unknowns × trials: the platform's currents. */
  currents: Matrix;
  /** For each box, √∫|r·E/η|²dΩ of its trials on the platform, which has the units of a residual. */
  radiated: number[];
  /** What its currents leave on some exact rows, which the frequencies nearest to it then share. */
  own?: { sample: RowSample; residual: Matrix };
}

/**
 * Columns × trials, box after box. Each is the sum of beams in all directions with random phases. Random coefficients
 * would not do, since most of their field never leaves the box, and would hide the error of the part that does.
 */
export async function trialAntennas(model: Model, options: ResponseOptions): Promise<Matrix> {
  using patterns = await respondAlone({ ...model, platform: undefined }, DIRECTIONS, options);
  const mix = Matrix.gaussian(patterns.rows, TRIALS, seededRandom(1));
  const trials = Matrix.zeros(patterns.cols, TRIALS * model.boxes.length);

  for (const [box, [first, count]] of boxRanges(model).entries()) {
    const into = trials.block(first, TRIALS * box, count, TRIALS);
    await multiply(patterns.columnRange(first, count), mix, { left: "C", into });
    into.scaleColumns(into.columnNorms().map((norm) => 1 / norm));
  }
  return trials;
}

/** A solved frequency's answer to the trials. With a `guess` at its currents, also the far field's error for each box. */
export async function anchorOf(
  { model, record, platformCurrents, excitation }: Basis,
  trials: Matrix,
  guess: Matrix | undefined,
  { backend, signal }: ResponseOptions,
): Promise<Anchor & { errors?: number[] }> {
  const currents = await multiply(platformCurrents, await multiply(excitation, trials));
  using both = Matrix.beside([currents, guess ?? currents]);
  const { direct, scattered } = await respond({ model, platformCurrents: both }, DIRECTIONS, { backend, signal });

  const own = scattered.columnRange(0, trials.cols), missed = scattered.columnRange(trials.cols, trials.cols);
  const sizes = normsByBox((await multiply(direct, trials)).add(own));
  const errors = guess && normsByBox(missed.add(own, -1)).map((size, box) => size / sizes[box]);
  const solidAngle = 4 * Math.PI / (DIRECTIONS.positions.length / 3);
  const radiated = sizes.map((size) => size * Math.sqrt(solidAngle) / ETA);
  return { frequency: model.frequency, record, currents, radiated, errors };
}

function normsByBox(fields: Matrix): number[] {
  return Array.from({ length: fields.cols / TRIALS }, (_, box) => fields.columnRange(TRIALS * box, TRIALS).norm());
}
