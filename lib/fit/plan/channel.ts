import type { Basis } from "../../basis/basis.ts";
import type { ResponseOptions } from "../../basis/response.ts";
import { wavelength } from "../../common/constants.ts";
import { seededRandom } from "../../common/random.ts";
import { checkOutside } from "../../geometry/clearance.ts";
import { meshArea } from "../../geometry/mesh.ts";
import type { Dipole, Model } from "../../geometry/model.ts";
import type { Motion } from "../../geometry/motion.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Points } from "../../pattern/field.ts";
import { Belief } from "./belief.ts";
import { columnsOf, designAt } from "../columns.ts";
import { evenDirections } from "../../pattern/directions.ts";
import { pointsInModelFrame } from "../../measurement/frame.ts";

/** One frequency of a plan: the design matrix at the candidates, and each candidate reading's present variance. */
export interface Channel {
  belief: Belief;
  design: Matrix;
  variances: Float64Array;
}

/** The design matrix of a channel at other points. */
export interface Evaluator {
  evaluate(points: Points): Promise<Matrix>;
}

/** Of the far field whose error is followed. */
const DIRECTIONS = 500;

/** One frequency's state before any point is chosen. */
export async function openChannel(
  basis: Basis,
  candidates: Points,
  measured: Points | undefined,
  options: ResponseOptions & { motion?: Motion; snr: number },
): Promise<Channel & Evaluator> {
  const { signal, backend, snr } = options, columns = columnsOf(basis);
  const evaluate = async (points: Points, probe: Dipole[] | undefined): Promise<Matrix> => {
    const moved = pointsInModelFrame(points, options.motion);
    if (moved.zone === "near") checkOutside(basis.model, moved.positions, points.file);
    return condense(await designAt(columns, moved, { signal, backend, probe }), basis.model);
  };
  const design = await evaluate(candidates, options.probe);
  using far = await evaluate(evenDirections(DIRECTIONS), undefined);
  const noise = design.norm() ** 2 / design.rows * 10 ** (-Math.min(snr, 100) / 10);
  const channel = { belief: new Belief(far.copy("double"), noise), design, variances: new Float64Array(design.rows) };
  addRowPowers(channel.variances, design, 1);
  if (measured) await explain(channel, await channel.belief.start(await evaluate(measured, options.probe)));
  return { ...channel, evaluate: (points) => evaluate(points, options.probe) };
}

/** Lowers the variances by what the new columns of the belief explain. */
export async function explain({ design, variances }: Omit<Channel, "belief">, learnt: Matrix): Promise<void> {
  using explained = await multiply(design, learnt.copy("single"));
  addRowPowers(variances, explained, -1);
}

function addRowPowers(sums: Float64Array, matrix: Matrix, sign: number): void {
  for (let j = 0; j < matrix.cols; j++) {
    const column = matrix.column(j);
    for (let i = 0; i < sums.length; i++) sums[i] += sign * (column[2 * i] ** 2 + column[2 * i + 1] ** 2);
  }
}

/**
 * A large box has many times more functions than the 2π·area/λ² fields that it can radiate. Random sums of its columns
 * then describe a random antenna as well, at a fraction of the cost.
 */
function condense(design: Matrix, { boxes, frequency }: Model): Matrix {
  const area = boxes.reduce((sum, { mesh }) => sum + meshArea(mesh), 0) / wavelength(frequency) ** 2;
  const width = Math.max(2400, Math.ceil(4 * 2 * Math.PI * area)), random = seededRandom(1);
  if (design.cols <= width) return design;
  using whole = design;
  const sums = Matrix.zeros(whole.rows, width);
  for (let j = 0; j < whole.cols; j++) {
    const phase = 2 * Math.PI * random.uniform();
    sums.columnRange(j % width, 1).add(whole.columnRange(j, 1), [Math.cos(phase), Math.sin(phase)]);
  }
  return sums;
}
