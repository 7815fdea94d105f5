import type { Basis } from "../basis/basis.ts";
import type { RunOptions } from "../common/run.ts";
import type { Vector } from "../common/vector.ts";
import type { Field, Points, SphericalField } from "../pattern/field.ts";

/** How far a reconstruction can be trusted, judged from the samples alone. */
export interface ErrorEstimate {
  /** The expected relative error of the far field over the whole sphere. */
  total: number;
  /** What `total` is made of; the squares add up. `sampling` covers too few samples and an unmeasured cone. */
  parts?: { sampling: number; noise: number; model: number };
  /** The RMS reading over the RMS noise that the residual suggests, in dB. */
  snrDb?: number;
  /** The same error as a stray signal, in dB relative to the peak (negative). */
  strayLevelDb: number;
  verdict: "enough" | "measure-more" | "wrong-model";
  /** A few plain sentences: what limits the result, and what to do. */
  advice: string;
}

/** A reading that disagrees with the rest, and was left out. */
export interface BadReading {
  /** Index into the readings of `Reconstruction.samples`. */
  reading: number;
  /** Its distance from the value that the others predict, in standard deviations. */
  deviation: number;
}

/** The motion p′ = Rz·Ry·Rx·p + offset that was given to the platform and the boxes together. */
export interface Alignment {
  /** In metres. */
  offset: Vector;
  /** In degrees about x, y and z. */
  rotation: Vector;
}

/** A basis fitted to samples. Fields and points are in the range's frame. */
export interface Reconstruction {
  basis: Basis;
  /** The samples in use, after any blocked cone was removed. */
  samples: Field;
  /** The fit's value for each reading of `samples`, real and imaginary. */
  fitted: Float64Array;
  method: 1 | 2;
  /** ‖fitted − readings‖ / ‖readings‖, unweighted. */
  residual: number;
  /** Of the weighted matrix of the fit, in falling order. */
  singularValues: Float64Array;
  /** The Tikhonov strength, as a fraction of the largest singular value. */
  strength: number;
  /** The relative residual after each LSQR iteration, or after each singular vector. */
  convergence: { solver: "lsqr" | "svd"; residuals: Float64Array };
  estimate: ErrorEstimate;
  badReadings: BadReading[];
  alignment?: Alignment;
  /** Directions beyond this θ, in degrees, were not measured. */
  thetaMax?: number;
  /** The share of the radiated power, from 0 to 1, that the fit puts beyond `thetaMax`. */
  unmeasuredPowerShare?: number;
  /** The RMS spread of repeated pole readings, relative to the RMS reading: a check of drift. */
  poleSpread?: number;
  /** The far field on a regular grid, by default of 1°. */
  farField(options?: { step?: number } & RunOptions): Promise<SphericalField>;
  /** The near or far field at any points outside the model. */
  fieldAt<P extends Points>(points: P, options?: RunOptions): Promise<P & Field>;
  /** The standard deviation of each far-field reading's complex error, in the field's units. */
  uncertaintyAt(directions: Points, options?: RunOptions): Promise<Float64Array>;
  /** The RWG coefficients, real and imaginary: J in A/m, and on the boxes M in V/m too. */
  currents(): { platform?: Float64Array; boxes: { electric: Float64Array; magnetic: Float64Array }[] };
}
