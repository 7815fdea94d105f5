/** What a plan saves over a regular scan. */
import { commonRadius, sphereGrid } from "../pattern/grid.ts";
import { withinCone } from "../pattern/select.ts";
import { View } from "../learning/view.ts";
import { aboveGround } from "../pattern/ground.ts";
import type { Errors, Forecast } from "./forecast.ts";
import { edgeOfScan } from "../measurement/coverage.ts";
import { GRID_STEPS } from "../pattern/directions.ts";
import type { Plan } from "./result.ts";

/** Grids are tried up to this many times the plan's size. */
const MOST_RATIO = 12;

/** The coarsest grid on the candidates' sphere, and within their reach, that does as well as the plan at all frequencies. */
export async function matchingGrid(
  band: { forecast: Forecast; view: View }[],
  which: keyof Errors,
  plan: Pick<Plan, "count" | "expectedError">,
): Promise<Plan["regularGrid"]> {
  const { points: candidates, basis: { model } } = band[0].view;
  const radius = commonRadius(candidates, 1e-3), edge = edgeOfScan(candidates);
  if (radius === undefined) return undefined;
  const size = (step: number): number => (180 / step + 1) * 360 / step;
  const errorAt = async (step: number): Promise<NonNullable<Plan["regularGrid"]>> => {
    const whole = sphereGrid(step, candidates.zone === "near" ? radius : undefined);
    const grid = aboveGround(withinCone(whole, edge), model.ground);
    const errors = [];
    for (const { forecast, view } of band) {
      errors.push(await forecast.errorsFrom(new View(view.basis, grid, view.options), which));
    }
    return { step, count: grid.positions.length / 3, expectedError: Math.max(...errors) };
  };
  // Coarse grids cost least to try.
  const steps = GRID_STEPS.filter((step) => size(step) >= plan.count && size(step) <= MOST_RATIO * plan.count);
  for (const step of steps.sort((a, b) => b - a)) {
    const grid = await errorAt(step);
    if (grid.expectedError <= plan.expectedError) return grid;
  }
  return undefined;
}
