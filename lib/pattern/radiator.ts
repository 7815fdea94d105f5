import type { RunOptions } from "../common/run.ts";
import type { Ball } from "../geometry/clearance.ts";
import type { Field, Points, SphericalField } from "./field.ts";
import type { Cone, Region } from "./region.ts";

/** What a scan or a file did not look at, and could therefore hide. */
export interface Unseen {
  /** Only these directions were measured. Elsewhere the field is an extrapolation, or is absent. */
  beyond?: Region;
  /** What the user could state of the other directions, as sentences, if anything. */
  statable?: string;
  /** One polarisation alone was measured. The field and the draws of its error are those of that one. */
  polarisation?: boolean;
  /** The steps are too coarse to hold the pattern, so no figure of the beam can be given: why, and the remedy. */
  detail?: string;
  /** The levels are known and the phase is not, so no figure that needs it can be given: why, and the remedy. */
  phase?: string;
  /** Only a few cuts were measured, so no figure that needs the sphere can be given: why, and the remedy. */
  sphere?: string;
  /** The user states that nothing radiates beyond the ends of those cuts. */
  silent?: boolean;
}

/** An antenna's field at one frequency and port, however it was found: by a fit, a transform or a simulation. */
export interface Radiator {
  /** In Hz, where known. */
  frequency?: number;
  /** The name of the port, where the measurement has one. */
  port?: string;
  /** In metres: the sources lie within this distance of the origin, which bounds how fine the pattern can be. */
  radius?: number;
  /** @internal They lie within this too, so an antenna far from the origin needs no finer a grid than its size asks. */
  ball?: Ball;
  /** It stands over a conducting floor: it has no field beyond θ = 90°, and is never asked for one. */
  floor?: boolean;
  /** That floor is real ground, over which the field needs steps in θ of at most this many degrees. */
  horizonStep?: number;
  /** The far field can be trusted only in these directions, and is judged on them alone. */
  valid?: Cone;
  /** Where its phase comes from; by default it was measured. With "unknown", `unseen.phase` says why. */
  phase?: "measured" | "retrieved" | "unknown";
  /** What the platform's materials absorb, in the unit in which the field radiates ∮|F|² dΩ/2η: watts, for volts. */
  absorbedPower?: number;
  /** One standard deviation of that. It is infinite if a box all but touches a lossy material. */
  absorbedPowerError?: number;
  /** What its data could hide. */
  unseen?: Unseen;
  /** The far field on a grid of θ and φ, where that is all that is known of it. */
  farGrid?: SphericalField;
  /** The near or far field at any points outside the sources. */
  fieldAt<P extends Points>(points: P, options?: RunOptions): Promise<P & Field>;
  /** Independent draws of the field's error at any points, each with real and imaginary parts like `Field.values`. */
  errorsAt?(points: Points, options?: { cause?: string } & RunOptions): Promise<Float64Array[]>;
}
