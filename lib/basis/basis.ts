import type { Model } from "../geometry/model.ts";
import type { Matrix } from "../linalg/matrix.ts";

/** How a basis was made. */
export interface BasisRecord {
  /** The release that built it. */
  version: string;
  /** "none" for an antenna in free space. */
  solver: "dense" | "fast" | "none";
  /** The equation that was solved. */
  formulation: "efie" | "cfie";
  /** Where the integrals ran. */
  backend: "webgpu" | "cpu";
  /** The smallest singular value kept is at least this fraction of the largest. */
  tolerance: number;
  /** `total`, `fill` and the other stages. */
  seconds: Record<string, number>;
  /** The measured peak of resident memory. */
  peakMemoryBytes: number;
  /** Only if it was interpolated between other frequencies: the estimated error that this gives a far field. */
  interpolationError?: number;
}

/**
 * A platform's response to every current function on its boxes.
 *
 * The columns are, box after box, the box's electric functions and then its magnetic ones, which are scaled by η.
 * Box coefficients x induce the platform current `platformCurrents · excitation · x`.
 */
export interface Basis {
  /** The meshes that the currents lie on. */
  model: Model;
  /** @internal Y, unknowns × rank: the currents induced by the leading singular vectors of the incident fields. */
  platformCurrents: Matrix;
  /** @internal ΣVᴴ, rank × columns. */
  excitation: Matrix;
  /** Of the incident fields, in falling order; some beyond the rank are included. */
  singularValues: Float64Array;
  /** How it was made. */
  record: BasisRecord;
  /** The file that it was read from, for messages and reports. */
  file?: string;
}

/** The record of work that was done in parts: their times are summed, and the peak memory is the greatest. */
export function sumOfRecords(like: BasisRecord, parts: BasisRecord[]): BasisRecord {
  const seconds: BasisRecord["seconds"] = {};
  for (const [stage, time] of parts.flatMap((part) => Object.entries(part.seconds))) {
    seconds[stage] = (seconds[stage] ?? 0) + time;
  }
  return { ...like, seconds, peakMemoryBytes: Math.max(...parts.map(({ peakMemoryBytes }) => peakMemoryBytes)) };
}
