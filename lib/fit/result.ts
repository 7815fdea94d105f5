import type { Basis } from "../basis/basis.ts";
import type { Ground } from "../geometry/model.ts";
import type { ProbeOptions } from "../basis/response.ts";
import type { Correction, Corrections } from "../causes/list.ts";
import type { RunOptions } from "../common/run.ts";
import type { Vector } from "../common/vector.ts";
import type { BadReading } from "../learning/noise.ts";
import type { Alignment } from "../learning/scene.ts";
import type { Field, Points, SphericalField } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import type { Remembered } from "./learnt.ts";

/** How far a reconstruction can be trusted, judged from the samples alone. */
export interface ErrorEstimate {
  /** The expected relative error of the far field over the whole sphere, or over the region that was asked for. */
  total: number;
  /** Of readings without phase, whose `total` is less one common phase: the same error of the magnitudes alone. */
  levels?: number;
  /** And the RMS error of the phase in degrees, weighted by the power. */
  phaseDeg?: number;
  /** What `total` is made of; the squares add up. `sampling` covers too few samples and an unmeasured cone. */
  parts?: { sampling: number; noise: number; model: number };
  /** The same by cause: `sampling`, `noise`, `model`, and each fault that was found or could not be ruled out. */
  causes?: Record<string, number>;
  /** The RMS reading over the RMS noise that the residual suggests, in dB. */
  snrDb?: number;
  /** The same error as a stray signal, in dB relative to the peak (negative). */
  strayLevelDb: number;
  /** Whether the target is met; and if not, whether more samples or a better model would help. */
  verdict: "enough" | "measure-more" | "wrong-model";
  /** A few plain sentences: what limits the result, and what to do. */
  advice: string;
}

export type { Alignment, BadReading, Correction, Corrections };

/** A place that radiates though the model has nothing there that would. */
export interface Stray {
  /** In metres, in the model's frame. */
  position: Vector;
  /** The power of what it radiates that the antenna could not, relative to the whole pattern's. */
  levelDb: number;
  /** ln of how much likelier the readings are with sources here than with the other sources alone. */
  evidence: number;
}

/** A basis fitted to samples. Fields and points are in the range's frame. */
export interface Reconstruction extends Radiator {
  /** The one that was fitted. */
  basis: Basis;
  /** The ground that `overGround` put in place of the basis's. The fields and the currents are those over it. */
  over?: Required<Ground>;
  /** The samples in use, after any blocked cone was removed. */
  samples: Field;
  /** The fit's value for each reading of `samples`, real and imaginary. */
  fitted: Float64Array;
  /** Method 2 fits the direct and the scattered fields apart. */
  method: 1 | 2;
  /** ‖fitted − readings‖ / ‖readings‖, unweighted. */
  residual: number;
  /** Of the antenna's weighted columns, in falling order. */
  singularValues: Float64Array;
  /** How far the far field can be trusted. */
  estimate: ErrorEstimate;
  /** The readings were found to be in the time convention exp(−iωt), and `samples` holds their conjugates. */
  conjugated?: boolean;
  /** Those that were left out. */
  badReadings: BadReading[];
  /** The faults of the range that were removed. */
  corrections: Corrections;
  /** The strongest first. They are part of the field, unless `leftOut` names them. */
  strays: Stray[];
  /** The level, as a stray's, of the rest of what the model lacks, which the readings do not tie to any one place. */
  spreadDb?: number;
  /** What `withoutStrays` took out of the field: strays by their numbers from 1, or all that the model lacks. */
  leftOut?: "all" | readonly number[];
  /** The RMS of the field that the model lacks, relative to the whole field. It is zero if none was found. */
  discrepancy: number;
  /** The motion of the model, if one was found or given. */
  alignment?: Alignment;
  /** The directions that the estimate is for, if not all. */
  region?: Region;
  /** Directions beyond this θ, in degrees, were not measured. */
  thetaMax?: number;
  /** The share of the radiated power, from 0 to 1, that the fit puts beyond `thetaMax`. */
  unmeasuredPowerShare?: number;
  /** The RMS spread of repeated pole readings, relative to the RMS reading: a check of drift. */
  poleSpread?: number;
  /** @internal What a plan or the antenna alone goes on from. */
  learnt: Remembered;
  /** @internal The field of the same coefficients in a basis with the same boxes and `excitation`. */
  on(basis: Basis): Promise<Pick<Reconstruction, "fieldAt" | "farField" | "currents" | "errorsAt" | "uncertaintyAt">>;
  /** The far field on a regular grid, by default of 1°. */
  farField(options?: { step?: number } & RunOptions): Promise<SphericalField>;
  /** The near or far field at any points outside the model. */
  fieldAt<P extends Points>(points: P, options?: ProbeOptions): Promise<P & Field>;
  /** The standard deviation of each far-field reading's complex error, in the field's units. */
  uncertaintyAt(directions: Points, options?: RunOptions): Promise<Float64Array>;
  /**
   * Independent draws of the field's error at any points, each with real and imaginary parts like `Field.values`.
   * With `cause`, a key of `estimate.causes`, they are the part of the same draws that is due to it. With
   * `levels`, or if the phase is unknown, a fit without phase leaves out what only turns the phase at a position.
   */
  errorsAt(points: Points, options?: { cause?: string; levels?: boolean } & RunOptions): Promise<Float64Array[]>;
  /** The RWG coefficients, real and imaginary: J in A/m, and on the boxes M in V/m too. */
  currents(): { platform?: Float64Array; boxes: { electric: Float64Array; magnetic: Float64Array }[] };
}

/** The error that a fit aims at, unless told otherwise. */
export const DEFAULT_TARGET = 0.01;
