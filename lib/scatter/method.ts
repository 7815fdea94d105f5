/** Which equation is solved, and with which preconditioner, as far as the options leave that open. */
import { wavelength } from "../common/constants.ts";
import { areasOf, closedness, OPEN_SHARE } from "../geometry/closedness.ts";
import type { Ground, Model, Platform } from "../geometry/model.ts";
import { hasTiedCurrent } from "./currents.ts";
import type { Formulation } from "./equation.ts";
import type { Preconditioner } from "./fast/solve.ts";
import { skinOf } from "./magnetic_share.ts";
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

/**
 * From this many functions, small patches beat the skeleton on a body that has no open sheets. They do not on a mesh of
 * more functions than this for each square wavelength, whose charges are coupled too strongly from patch to patch.
 * CFIE is as accurate as EFIE only if the skin is smooth.
 */
const MIDDLING = { functions: 20_000, density: 1000, sharp: 0.005 };

function isMiddling(platform: Platform, wavelength: number, ground?: Ground): boolean {
  const { total, open } = areasOf(platform), { count } = platform.rwg;
  const isSized = count > MIDDLING.functions && count < MIDDLING.density * total / wavelength ** 2;
  return open === 0 && isSized && skinOf(platform, ground).sharp < MIDDLING.sharp;
}

/** CFIE has no resonances, so that small patches precondition it. EFIE holds on any surface, but needs the skeleton. */
export function methodFor(model: Model, options: SolverOptions): Method {
  const { formulation = "auto", solver } = options, { platform, ground } = model, lambda = wavelength(model.frequency);
  const shape = cfieObstacle(platform) ? "open" : closedness(platform!, lambda);
  const suits = shape === "large"
    ? skinOf(platform!, ground).sheetlike <= OPEN_SHARE
    : shape === "closed" && isMiddling(platform!, lambda, ground);
  const local = suits && formulation !== "efie" && solver !== "dense";
  const preconditioner = options.preconditioner ?? (local ? "local" : "skeleton");
  if (formulation !== "auto") return { formulation, preconditioner };
  return { formulation: preconditioner === "local" && shape !== "open" ? "cfie" : "efie", preconditioner };
}
