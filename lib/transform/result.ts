import type { RunOptions } from "../common/run.ts";
import type { ErrorEstimate } from "../fit/result.ts";
import type { Model } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import type { Modes } from "../waves/modes.ts";

/** Spherical waves, the plane-wave spectrum, or currents on a box. */
export type TransformMethod = "spherical" | "planar" | "box";

/** What may be said of the antenna, and what is wanted of the result. */
export interface TransformOptions extends RunOptions {
  /** By default the one that suits the scan. */
  method?: TransformMethod;
  /** In metres, of the sphere about the origin that holds all that radiates. By default the samples tell the size. */
  minimumRadius?: number;
  /** The highest degree of spherical waves, in place of `minimumRadius`. It implies that method. */
  degree?: number;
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
  /** How far the far field can be trusted, over the region or the valid cone if there is one. */
  estimate: ErrorEstimate;
  /** ‖fitted − readings‖ / ‖readings‖, unweighted. A plane has none: its transform fits any readings. */
  residual?: number;
  /** The waves of a spherical transform. */
  modes?: Modes;
  /** Directions beyond this θ, in degrees, were not measured on the sphere. */
  thetaMax?: number;
  /** The model that holds the box, where one was chosen. */
  model?: Model;
}
