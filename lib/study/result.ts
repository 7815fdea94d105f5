import type { FieldError } from "../pattern/compare.ts";

/** The basis fitted by Method 1 or Method 2; by Method 1 with no corrections, as in the thesis; or spherical waves. */
export type StudyMethod = "1" | "2" | "plain" | "swe";

/** One method on one thinned scan. */
export interface StudyRow {
  /** The way in which the far field was found. */
  method: StudyMethod;
  /** In degrees, in θ and in φ. */
  step: number;
  /** Positions, with the repeats at the poles. */
  samples: number;
  /** Of the noise that was added; null for none. */
  snrDb: number | null;
  /** Against the reference. */
  error: FieldError;
  /** The largest error of directivity where the reference is within 3 dB of its peak. */
  beamErrorDb: number;
}

/** What a method must reach: a total error, or a directivity error over the −3 dB beam. */
export interface StudyTarget {
  /** Which of the two it is. */
  kind: "error" | "beam";
  /** A ratio, or dB for the beam. */
  value: number;
}

/** The coarsest scan with which a method meets the target. */
export interface FewestSamples {
  /** The way in which the far field was found. */
  method: StudyMethod;
  /** Of the noise that was added; null for none. */
  snrDb: number | null;
  /** Absent if no step meets the target. */
  row?: StudyRow;
}

/** What a classical scan needs for sources within a sphere. */
export interface NyquistLimit {
  /** Of that sphere, in metres. */
  radius: number;
  /** In degrees. */
  step: number;
  /** The positions of a whole grid at that step. */
  samples: number;
}

/** Error against sampling step, for each method and noise level. */
export interface Study {
  /** In Hz. */
  frequency: number;
  /** By method, then noise level, then rising step. */
  rows: StudyRow[];
  /** What `fewest` must meet. */
  target: StudyTarget;
  /** The closing table: one entry for each method and noise level. */
  fewest: FewestSamples[];
  /** For platform and boxes about the origin, and for the boxes alone about their own centre. */
  nyquist: { mounted: NyquistLimit; isolated: NyquistLimit };
  /** Whether Methods 1 and 2 had a scan of the antenna alone. */
  usedIsolated: boolean;
}
