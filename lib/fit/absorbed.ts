/** The power that a platform's materials absorb of a fitted antenna's. */
import type { Basis } from "../basis/basis.ts";
import { besideBoxes, touchesLoss } from "../basis/near_loss.ts";
import { total } from "../inference/prior.ts";
import { type Currents, sumOfCurrents } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { absorberOf } from "../scatter/surface_terms.ts";
import { type Budget, sumOf } from "./errors.ts";

/** Each takes a current over the whole platform. They give a deviation to about a quarter. */
const DRAWS = 8;

/** Nothing is said of bare metal. */
export async function absorbedBy(
  basis: Basis,
  { platform }: Currents,
  budget: Budget,
): Promise<Pick<Radiator, "absorbedPower" | "absorbedPowerError">> {
  const absorbed = absorberOf(basis.model);
  if (!absorbed) return {};
  const errors = await sumOfCurrents(basis, [...sumOf(budget.values())]);
  const others = errors.platform.columnRange(0, DRAWS).add(Matrix.beside(Array(DRAWS).fill(platform)));
  using currents = await multiply(basis.platformCurrents, Matrix.beside([platform, others]));

  const [power, ...drawn] = Array.from(
    { length: currents.cols },
    (_, j) => absorbed(Float64Array.from(currents.column(j))),
  );
  const unseen = touchesLoss(basis.model)
    ? Infinity
    : absorbed(Float64Array.from(currents.column(0)), besideBoxes(basis.model));
  return {
    absorbedPower: power,
    absorbedPowerError: Math.sqrt(total(drawn.map((other) => (other - power) ** 2)) / DRAWS + unseen ** 2),
  };
}
