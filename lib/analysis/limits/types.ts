import type { Plane } from "../../pattern/cuts.ts";
import type { RegionLike } from "../../pattern/region.ts";

/** "guarded" judges a figure by its whole interval, and "simple" by its value. */
export type Decision = "guarded" | "simple";

/** What a level in dBi is of: realised gain, which needs a calibration, or directivity. */
export type Level = "gain" | "directivity";

/** "unjudged": the data show neither that the limit is met nor that it is missed. */
export type Status = "pass" | "fail" | "unjudged";

/** What a bound and a mask share. */
export interface Scope {
  /** As the specification gives it, or else made from what it bounds. */
  name: string;
  /** The least and the greatest frequency to which it applies, in Hz. By default it applies to all. */
  band?: [number, number];
  /** A port's name, or "sum" or "best" for the ports together. By default it applies to each port. */
  port?: string;
  /** For a mask in dBi it is gain by default. For a region or coverage it is gain if there is a calibration. */
  level?: Level;
}

/** Bounds on one figure. */
export interface Bound extends Scope {
  /** The key of a figure, such as "gain_dbi" or "region.min_dbi". */
  figure: string;
  /** The least that passes, in the figure's unit. */
  min?: number;
  /** The greatest that passes. */
  max?: number;
  /** For a group delay: the longest that it could be, with the range's cables, in ns. By default it is 100. */
  longestDelayNs?: number;
}

/** The corners of a line on a cut: an angle in degrees, and a level in dB. */
export type MaskLine = [angle: number, level: number][];

/** Lines that the level on a cut must stay between. */
export interface Mask extends Scope {
  /** In degrees. At one φ the angle is θ, which is negative at φ + 180°. At one θ the angle is φ. */
  cut: Plane;
  /** The polarisation whose level is judged. */
  component: "total" | "co" | "cross";
  /** Whether the levels are in dB from the pattern's peak, or in dBi. */
  unit: "dB" | "dBi";
  /** The level must not rise above it. */
  upper?: MaskLine;
  /** The level must not fall below it. */
  lower?: MaskLine;
}

/** What an antenna must meet. */
export interface Specification {
  /** The file that it came from, for messages and reports. */
  file?: string;
  /** The directions of the region figures. */
  region?: RegionLike;
  /** Regions by name, whose figures are named as regions.NAME.min_dbi is. */
  regions?: Record<string, RegionLike>;
  /** By default it is guarded. */
  decision?: Decision;
  /** In the file's order. */
  limits: (Bound | Mask)[];
}

/** How one limit is met at one frequency and port. */
export interface Margin {
  /** In Hz, where known. */
  frequency?: number;
  /** The name of the port, where there is one. */
  port?: string;
  /** At this frequency and port alone. */
  status: Status;
  /** The figure, or for a mask the level where it comes nearest to a line. */
  value: number;
  /** The interval of that value, where it has one. */
  interval?: [number, number];
  /** The bound that it is nearest to, or furthest beyond. */
  bound: number;
  /** How far inside that bound it is, in the figure's unit. It is negative outside. */
  margin: number;
  /** The figure's interval reaches across a bound, so the truth may lie on the other side. */
  withinUncertainty: boolean;
  /** For a mask, the angle on the cut in degrees. */
  angle?: number;
}

/** How one limit is met over a band. */
export interface LimitResult {
  /** As the specification gives it. */
  limit: Bound | Mask;
  /** Of the values and margins. */
  unit: string;
  /** What the values are of, if they are levels in dBi over a region or a cut. */
  level?: Level;
  /** It fails if it fails anywhere, and passes only if it passes wherever it applies. */
  status: Status;
  /** Why it is unjudged; or for a failure, what else the data lack. */
  reason?: string;
  /** One for each frequency and port at which it was judged. */
  margins: Margin[];
  /** The least of those with the worst status. */
  worst?: Margin;
  /** Errors within the intervals could turn the pass into a failure, or the failure into a pass. */
  withinUncertainty: boolean;
}

/** The verdict on a specification. */
export interface LimitsVerdict {
  /** The specification's. */
  file?: string;
  /** The rule by which it was judged. */
  decision: Decision;
  /** Every limit was judged and met. */
  pass: boolean;
  /** One for each limit. */
  results: LimitResult[];
}
