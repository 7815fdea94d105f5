/** Draws of a fit's error, read from its posterior. */
import { seededRandom } from "../common/random.ts";
import { DRAWS, type Posterior } from "../inference/posterior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { type Component, isAntenna, isSource } from "./terms/term.ts";
import type { View } from "./view.ts";

/** Draws of the error of each component's coefficients. */
export type CoefficientErrors = Map<Component, Matrix>;

/** Something for each cause of error: too few samples, noise, and a wrong model. */
export interface Causes<T> {
  sampling: T;
  noise: T;
  model: T;
}

/** The errors that are left of the antenna, of the receiver's noise, and of everything else. */
export async function errorsByCause(posterior: Posterior<Component>): Promise<Causes<CoefficientErrors>> {
  return {
    sampling: await posterior.errors({ block: ({ term }) => isAntenna(term), noise: false }),
    noise: await posterior.errors({ block: () => false, noise: true }),
    model: await posterior.errors({ block: ({ term }) => !isAntenna(term), noise: false }),
  };
}

/** The error of each reading of a view, with a column for each draw. */
export async function errorsIn(view: View, errors: CoefficientErrors): Promise<Matrix> {
  const sum = Matrix.zeros(view.points.positionOf.length, DRAWS);
  for (const [component, draws] of errors) {
    if (isSource(component)) {
      await multiply(await view.columnsOf(component.term), draws.copy("single"), { into: sum, beta: 1 });
    }
  }
  return sum;
}

/** The same for any number of points, with an error of variance `unresolved` added that no term describes. */
export async function errorsAt(view: View, errors: CoefficientErrors, unresolved: number): Promise<Matrix> {
  const all = Matrix.gaussian(view.points.positionOf.length, DRAWS, seededRandom(1)).scale(Math.sqrt(unresolved));
  for (const { part, readings } of view.parts()) {
    all.assignRows(readings, (await errorsIn(part, errors)).add(all.selectRows(readings)));
  }
  return all;
}
