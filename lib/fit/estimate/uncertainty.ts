/**
 * The error of a fit with no reference, by simulation. Readings whose far field is known are put through the same
 * solver: those of random box currents, of noise, and of sources that the model lacks. Their residuals, set against the
 * real one, say how strong the last two are; their errors then give the error of the fit.
 */
import { respond, type ResponseOptions } from "../../basis/response.ts";
import { seededRandom } from "../../common/random.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Points } from "../../pattern/field.ts";
import { type Columns, currentsOf, readingsOf } from "../columns.ts";
import { type Causes, findLevels, type Levels } from "./residual_causes.ts";
import { straySources } from "./stray.ts";
import type { Fit } from "../system.ts";

export interface Uncertainty {
  levels: Levels;
  /** The variance that each cause adds to each reading, at points in the model's frame. */
  variancesAt(points: Points, options: Omit<ResponseOptions, "probe">): Promise<Causes<Float64Array>>;
}

/** Of each cause. A single direction's deviation is then good to a tenth. */
const DRAWS = 32;

/**
 * Currents that strain to mimic what is outside the box grow with their order, so those that the samples miss are
 * larger than those that they see. The draws are widened by the strain, up to this factor.
 */
const MOST_WIDENING = 3;

export async function simulateErrors(columns: Columns, { design, observations, solver }: Fit): Promise<Uncertainty> {
  const { basis } = columns, random = seededRandom(1), stray = straySources(basis.model, DRAWS, random);
  const split = (all: Matrix): Causes<Matrix> => ({
    sampling: all.columnRange(0, DRAWS),
    noise: all.columnRange(DRAWS, DRAWS),
    model: all.columnRange(2 * DRAWS, DRAWS),
  });
  const truths = Matrix.gaussian(design.cols, DRAWS, random).scaleRows(solver.spreads);
  const readings = Matrix.zeros(design.rows, 3 * DRAWS, "double"), simulated = split(readings);
  simulated.sampling.assign(await multiply(design, truths));
  simulated.noise.assign(Matrix.gaussian(design.rows, DRAWS, random));
  const strayScale = Math.sqrt(design.rows * DRAWS) /
    simulated.model.assign(stray.readings(observations.samples)).norm();
  simulated.model.scale(strayScale);

  const { unknowns, residuals } = await solver.solve(readings);
  split(unknowns).sampling.add(truths, -1);
  const errors = await currentsOf(columns, unknowns);
  const levels = await findLevels(observations, solver.residuals, split(residuals), stray);

  return {
    levels,
    async variancesAt(points: Points, options: Omit<ResponseOptions, "probe">): Promise<Causes<Float64Array>> {
      const response = await respond(basis, points, { ...options, probe: undefined });
      using _direct = response.direct, _scattered = response.scattered;
      const { sampling, noise, model } = split(await readingsOf(errors, response));
      model.add(stray.readings(points), -strayScale);
      const variances = (draws: Matrix, level: number): Float64Array =>
        draws.transpose().columnNorms().map((size) => (level * size) ** 2 / DRAWS);
      return {
        sampling: variances(sampling, Math.min(Math.max(solver.strain, 1), MOST_WIDENING)),
        noise: variances(noise, levels.noise),
        model: variances(model, levels.model),
      };
    },
  };
}
