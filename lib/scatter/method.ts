/** Which equation is solved, and with which preconditioner, as far as the options leave that open. */
import { wavelength } from "../common/constants.ts";
import { closedness } from "../geometry/closedness.ts";
import type { Model, Platform } from "../geometry/model.ts";
import { hasTiedCurrent } from "./currents.ts";
import type { Formulation } from "./equation.ts";
import type { Preconditioner } from "./fast/solve.ts";
import type { SolverOptions } from "./options.ts";

export interface Method {
  formulation: Formulation;
  preconditioner: Preconditioner;
}

/** Why CFIE cannot be used on a platform, if it cannot. */
export function cfieObstacle(platform?: Platform): string | undefined {
  if (!platform?.closed.includes(1)) return "CFIE needs a closed surface, and the platform has none.";
  if (platform.regions) return "CFIE is not for a platform with solids.";
  if (hasTiedCurrent(platform)) return "CFIE is for perfect conductors, or for a surface impedance on a large body.";
}

/** CFIE has no resonances, so that small patches precondition it. EFIE is the more accurate, but needs the skeleton. */
export function methodFor(model: Model, options: SolverOptions): Method {
  const { formulation = "auto", solver } = options, { platform, frequency } = model;
  const shape = cfieObstacle(platform) ? "open" : closedness(platform!, wavelength(frequency));
  const local = shape === "large" && formulation !== "efie" && solver !== "dense";
  const preconditioner = options.preconditioner ?? (local ? "local" : "skeleton");
  if (formulation !== "auto") return { formulation, preconditioner };
  return { formulation: preconditioner === "local" && shape !== "open" ? "cfie" : "efie", preconditioner };
}
