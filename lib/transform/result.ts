import { chosenCorrections, type Corrections, type CorrectOptions, FAULTS } from "../causes/list.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import type { ErrorEstimate } from "../fit/result.ts";
import type { Ground, Model } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import type { Modes } from "../waves/modes.ts";

/** Radii that agree to this share are those of one sphere, as a real positioner traces it. */
export const ROUNDNESS = 0.05;

/** Spherical waves, the plane-wave spectrum, or currents on a box. */
export type TransformMethod = "spherical" | "planar" | "box";

/** What may be said of the antenna, and what is wanted of the result. */
export interface TransformOptions extends CorrectOptions, RunOptions {
  /** By default the one that suits the scan. */
  method?: TransformMethod;
  /**
   * In metres, of the sphere that holds all that radiates. It is about the origin, or about the point of a floor under
   * that. By default the samples tell the size.
   */
  minimumRadius?: number;
  /** The highest degree of spherical waves, in place of `minimumRadius`. It implies that method. */
  degree?: number;
  /** The scan was taken over an infinite metal floor at this height, as `[ground]` in a case says. */
  ground?: Ground;
  /** States that nothing radiates in the directions, the polarisation and the orders in φ that were not measured. */
  unmeasured?: "zero";
  /** The directions that the estimate is for. By default all, or a plane's valid cone. */
  region?: Region;
  /** The estimated error that counts as enough. By default 0.01. */
  target?: number;
}

/** The field of one scan, found with no model. */
export interface Transformation extends Radiator {
  /** The one that was asked for, or that suits the scan. */
  method: TransformMethod;
  /** The samples in use, after any blocked cone was removed. */
  samples: Field;
  /** The readings were found to be in the time convention exp(−iωt), and `samples` holds their conjugates. */
  conjugated?: boolean;
  /** The faults of the range that were removed. */
  corrections: Corrections;
  /** How far the far field can be trusted, over the region or the valid cone if there is one. */
  estimate: ErrorEstimate;
  /** ‖fitted − readings‖ / ‖readings‖, unweighted but for levels. One plane has none: it fits any readings. */
  residual?: number;
  /** Of planes whose phase is unknown: what the levels of the far field are known of. */
  levelsOf?: "ludwig-3" | "total";
  /** The highest degree of a spherical transform. */
  degree?: number;
  /** The waves of a spherical transform in free space. */
  modes?: Modes;
  /** Directions beyond this θ, in degrees, were not measured on the sphere. */
  thetaMax?: number;
  /** The model that holds the box, where one was chosen. */
  model?: Model;
}

/** Refuses what a user states of a scan, if it has no meaning. */
export function checkStatements({ ground, unmeasured }: Pick<TransformOptions, "ground" | "unmeasured">): void {
  if (ground !== undefined && !Number.isFinite(ground?.z)) {
    throw new InputError("The floor has no height.", { remedy: "Give it in metres, as in { z: 0 }." });
  }
  if (unmeasured !== undefined && unmeasured !== "zero") {
    throw new InputError(`What was not measured cannot be stated to be "${unmeasured}".`, {
      remedy: 'Give "zero", or leave the option `unmeasured` out.',
    });
  }
}

/** The faults of the range that may be removed. What is wrong with a model has no meaning without one. */
export function faultsAllowed(options: CorrectOptions): (keyof Corrections)[] {
  const chosen = chosenCorrections(options), ofModel = chosen.find((name) => !(name in FAULTS));
  if (!ofModel || !Array.isArray(options.correct)) {
    return chosen.filter((name): name is keyof Corrections => name in FAULTS);
  }
  throw new InputError(`A transform has no model, so it cannot correct "${ofModel}".`, {
    remedy: `Give auto, none, or a list of any of ${Object.keys(FAULTS).join(", ")}.`,
  });
}
