/** Which equation is solved, and with which preconditioner, as far as the options leave that open. */
import { wavelength } from "../common/constants.ts";
import type { Model } from "../geometry/model.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";
import type { Formulation } from "./equation.ts";
import type { Preconditioner } from "./fast/solve.ts";
import type { SolverOptions } from "./options.ts";

export interface Method {
  formulation: Formulation;
  preconditioner: Preconditioner;
}

/** Above this many unknowns and square wavelengths, the skeleton costs so much that CFIE's larger error is worth it. */
const LARGE = { unknowns: 100_000, area: 250 };

/** It counts as closed if no more than this share of its area is open sheets. */
const OPEN_SHARE = 0.05;

/** The platform's area in square wavelengths, and how much of that is open sheets. */
export function electricalArea({ platform, frequency }: Model): { total: number; open: number } {
  const sums = { total: 0, open: 0 }, unit = wavelength(frequency) ** 2;
  trianglesOf(platform!).areas.forEach((area, t) => {
    sums.total += area / unit;
    if (!platform!.closed[t]) sums.open += area / unit;
  });
  return sums;
}

/** Whether CFIE can be used, and then applies to nearly all of the platform; and whether that is large. */
function closedness(model: Model): "open" | "closed" | "large" {
  if (!model.platform || model.platform.impedance) return "open";
  const { total, open } = electricalArea(model);
  if (open > OPEN_SHARE * total) return "open";
  return total > LARGE.area && model.platform.rwg.count > LARGE.unknowns ? "large" : "closed";
}

/** CFIE has no resonances, so that small patches precondition it. EFIE is the more accurate, but needs the skeleton. */
export function methodFor(model: Model, options: SolverOptions): Method {
  const { formulation = "auto", solver } = options, shape = closedness(model);
  const local = shape === "large" && formulation !== "efie" && solver !== "dense";
  const preconditioner = options.preconditioner ?? (local ? "local" : "skeleton");
  if (formulation !== "auto") return { formulation, preconditioner };
  return { formulation: preconditioner === "local" && shape !== "open" ? "cfie" : "efie", preconditioner };
}
