/** A positioner's errors with no model: the part of a sphere's residual that lies along the field's own slopes. */
import { ADMISSION, HARMLESS } from "../causes/cause.ts";
import { positions } from "../causes/positions.ts";
import { DEGREE, wavenumber } from "../common/constants.ts";
import { inner } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import { Posterior } from "../inference/posterior.ts";
import { type Block, noBlock, powerOf } from "../inference/prior.ts";
import { retune, support } from "../inference/retune.ts";
import { Matrix } from "../linalg/matrix.ts";
import { meanSquare } from "../measurement/coverage.ts";
import { sphericalPoints } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { Expansion } from "../waves/expansion.ts";
import { modeOperator } from "../waves/operator.ts";
import { modeCount } from "../waves/truncation.ts";
import type { Corrected } from "./corrected.ts";
import { combined } from "./rings/report.ts";

/** How the scan was read, and how to take other readings of it to waves and back. */
export interface Solver {
  probe?: readonly Dipole[];
  again(values: Float64Array): Promise<Expansion>;
  readingsOf(expansion: Expansion): Matrix;
}

/** Each round takes out what the last waves leave along the slopes, and so nears the fit that weighs them rightly. */
const ROUNDS = 3;

/** In radians, of angle and of path: the step of a slope. */
const STEP = 1e-4;

/** The same result, less the errors of position if the residual about `fitted` has evidence of them. */
export async function withoutJitter(result: Corrected, fitted: Matrix, solver: Solver): Promise<Corrected> {
  const { expansion: first, corrections, leftover } = result, { samples, modes, causes } = first;
  const readings = Matrix.vector(samples.values), residual = readings.copy().add(fitted, -1), count = readings.rows;
  const variance = residual.norm() ** 2 / count, spare = 1 - modeCount(modes) / count;
  // What steps that are too coarse leave in the residual follows the field's slopes too.
  if (causes.tail > causes.noise || isSmooth(residual)) return result;
  if (variance < HARMLESS ** 2 * meanSquare(samples) || spare < 0.2 || !growsWithField(residual, fitted)) return result;

  // Whatever else grows with the field lies as much a quarter turn out of phase with the slopes as along them.
  const slopes = slopesOf(first, fitted, solver),
    noise = { shape: new Float64Array(count).fill(1), variance: variance / 2 };
  if (!leansAlong(residual, slopes)) return result;
  const learnt = (columns: Matrix): Promise<Posterior> => {
    const variances = columns.columnNorms().map((size) => size > 0 ? variance * count / 2 / size ** 2 : 1);
    const sizes = Array(columns.cols).fill(samples.positions.length / 3);
    const block: Block = { columns, sizes, variances, dispersion: Infinity, owners: samples.positionOf };
    return Posterior.of({ blocks: [block, noBlock(count)], noise }, residual).then((start) =>
      retune(start, { rounds: 8 })
    );
  };
  const along = await learnt(slopes);
  if (powerOf(along.prior.blocks[0]) < along.prior.noise.variance / 4) return result;
  if (support(along) - support(await learnt(slopes.copy().scale([0, 1]))) < ADMISSION) return result;

  let expansion = first;
  for (let round = 0; round < ROUNDS; round++) {
    const left = round === 0 ? residual : readings.copy().add(solver.readingsOf(expansion), -1);
    using posterior = await Posterior.of(along.prior, left);
    expansion = await solver.again(readings.copy().add(await posterior.fitted(), -1).data as Float64Array);
  }

  // The readings that are left agree with the waves by construction, so the error is reckoned from those before.
  const power = inner(modes.coefficients, modes.coefficients);
  const size = Math.sqrt(Math.max(0, causes.noise - expansion.causes.noise) / power);
  const [theta, phi, radius = 0] = along.prior.blocks[0].variances.map((value) => Math.sqrt(value / spare / 2));
  return {
    expansion,
    corrections: { ...corrections, positions: { thetaDeg: theta / DEGREE, phiDeg: phi / DEGREE, radiusM: radius } },
    leftover: combined([
      { name: "positions", size, advice: `Most of it comes from the positioner. ${positions.remedy}` },
      ...leftover ? [leftover] : [],
    ]),
  };
}

/** Whether each position's residual is like the next one's, as a field's is and a positioner's errors are not. */
function isSmooth({ data }: Matrix): boolean {
  let alike = 0, power = 0;
  for (let at = 4; at < data.length; at++) {
    alike += data[at] * data[at - 4];
    power += data[at] ** 2;
  }
  return alike > 0.1 * power;
}

/** Whether the residual is clearly greater where the field is, as it is for any error of position. */
function growsWithField({ data: residual }: Matrix, { data: field }: Matrix): boolean {
  let weighted = 0, weights = 0, squares = 0, all = 0;
  for (let at = 0; at < field.length; at += 2) {
    const weight = field[at] ** 2 + field[at + 1] ** 2, power = residual[at] ** 2 + residual[at + 1] ** 2;
    weighted += weight * power;
    weights += weight;
    squares += weight * weight;
    all += power;
  }
  return weighted / weights > all / (field.length / 2) * (1 + 2 * Math.sqrt(squares) / weights);
}

/**
 * Whether, for any slope, the residual's part along it is greater than its part a quarter turn out of phase by more than
 * chance. It is a far weaker test than the evidence, and spares most scans that work.
 */
function leansAlong({ data: residual }: Matrix, slopes: Matrix): boolean {
  return Array.from({ length: slopes.cols }, (_, j) => slopes.column(j)).some((slope) => {
    let excess = 0, squares = 0;
    for (let start = 0; start < slope.length; start += 4) {
      let along = 0, across = 0, size = 0;
      for (let at = start; at < start + 4; at += 2) {
        along += slope[at] * residual[at] + slope[at + 1] * residual[at + 1];
        across += slope[at] * residual[at + 1] - slope[at + 1] * residual[at];
        size += slope[at] ** 2 + slope[at + 1] ** 2;
      }
      const own = size && (along * along - across * across) / size;
      excess += own;
      squares += own * own;
    }
    return excess > 1.5 * Math.sqrt(squares);
  });
}

/** The change in the readings for a radian more of θ and of φ, and in the near field for a metre more of radius. */
function slopesOf({ samples, modes }: Expansion, fitted: Matrix, { probe }: Solver): Matrix {
  const k = wavenumber(samples.frequency ?? 0), radius = samples.zone === "near" ? commonRadius(samples)! : undefined;
  const slope = (angles: Float64Array, distance: number | undefined, step: number): Matrix => {
    const moved = modeOperator(modes, k, sphericalPoints(angles, distance), probe).apply(modes.coefficients);
    return Matrix.vector(moved).add(fitted, -1).scale(1 / step).copy("single");
  };
  const turnedIn = (axis: number): Float64Array =>
    samples.angles!.map((angle, at) => at % 2 === axis ? angle + STEP / DEGREE : angle);
  const angular = [0, 1].map((axis) => slope(turnedIn(axis), radius, STEP));
  return Matrix.beside(radius ? [...angular, slope(samples.angles!, radius + STEP / k, STEP / k)] : angular);
}
