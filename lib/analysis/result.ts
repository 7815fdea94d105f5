/** What an analysis finds. It is all plain data. */
import type { Complex, Vector } from "../common/vector.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Comparison } from "../pattern/compare.ts";
import type { Cut } from "../pattern/cuts.ts";
import type { Direction, Field, SphericalField } from "../pattern/field.ts";
import type { Figure, PatternFigures } from "../pattern/figures.ts";
import type { Unseen } from "../pattern/radiator.ts";
import type { Cone, Region } from "../pattern/region.ts";
import type { Budget } from "./budget.ts";
import type { ErrorMap } from "./error_map.ts";
import type { LimitsVerdict } from "./limits/types.ts";
import type { Match } from "./match.ts";

/** The level over a range of directions, in dBi: realised gain where there is a calibration, and else directivity. */
export interface RegionFigures {
  /** The directions that were asked for. */
  region: Region;
  /** The share of its solid angle, above any floor, in which the field is known. The figures are of that part. */
  known: number;
  /** The power in the region over that in all directions. */
  powerShareDb: Figure;
  /** Of power over solid angle. */
  meanDbi: Figure;
  /** The lowest level in any of them. */
  minDbi: Figure;
  /** The highest. */
  maxDbi: Figure;
  /** The power that is radiated into it. Only a region of an `Eirp` has it. */
  powerDbm?: Figure;
}

/** The levels over one region. */
export type RegionLevels = Pick<Analysis, "region" | "coverage">;

/** The levels of an antenna whose power is known. Those of its regions and its coverage are in dBm, though named dBi. */
export interface Eirp extends Pick<Analysis, "region" | "coverage" | "regions" | "scaleInterval"> {
  /** Turns |F|² into EIRP in mW. */
  scale: number;
  /** The total radiated power. */
  trpDbm: Figure;
  /** The greatest EIRP. */
  peakDbm: Figure;
}

/** One cut with its figures. One that it does not have is absent. */
export interface CutFigures extends Cut {
  /** The angle along it at which its level is greatest, in degrees. */
  peakDeg: Figure;
  /** That level, in dB from the highest of all the cuts. */
  peakDb: number;
  /** At half power, in degrees of its own angle. */
  beamwidth?: Figure;
  /** From its own peak. */
  sideLobeDb?: Figure;
  /** Its peak over the level 180° further along it. */
  frontToBackDb?: Figure;
}

/** The level in dBi that is exceeded over 0, 1, … 100 % of a region's solid angle. */
export type Coverage = Figure[];

/** The point from which the co-polar phase fronts are most nearly spheres. */
export interface PhaseCentre {
  /** In metres. It is NaN where `variationDeg` is withheld, for the same reason. */
  position: Vector;
  /** The half-width of each coordinate's interval, in metres, where the field's error is known. */
  uncertainty?: Vector;
  /** The RMS phase that remains about that point, in degrees, weighted by power. */
  variationDeg: Figure;
}

/** The figures of one far field. */
export interface Analysis {
  /** In Hz, where known. */
  frequency?: number;
  /** The name of the port, where there is one. */
  port?: string;
  /** The far field on the coarsest grid that holds it; `interpolate` gives any other. Over a floor it ends at 90°. */
  pattern: SphericalField;
  /** Where the phase comes from. One that was "retrieved" is known only up to a factor. */
  phase?: "measured" | "retrieved" | "unknown";
  /** Only the levels of these components are known, and not the phase between them. */
  levelsOf?: Field["components"] | "theta-phi";
  /** Where the file has only a few cuts. `pattern` is then their points, and is on no grid. */
  cuts?: CutFigures[];
  /** It stands over a floor, and power is counted above that. */
  floor?: boolean;
  /** The figures are those of these directions alone. */
  valid?: Cone;
  /** What its data could hide. The figures and their intervals allow for it. */
  unseen?: Unseen;
  /** Sentences that belong beside a figure, under its name in a specification. */
  notes?: Record<string, string>;
  /** The grid was too coarse for the field, so only its power was interpolated, and there is no phase centre. */
  sparse?: boolean;
  /** The RMS error over the directions that are judged, in the field's units, where it is known. */
  error?: number;
  /** @internal The RMS error direction by direction, where it is known. `errorToward` reads it. */
  errorMap?: ErrorMap;
  /** The interval of the true `scale` over this one, in dB: from the calibration, or else from the total power. */
  scaleInterval?: [number, number];
  /** Turns |F|² into a ratio to isotropic: realised gain with a `calibration`, and directivity without. Cuts then have NaN. */
  scale: number;
  /** The one that was given, if any. */
  calibration?: GainCalibration;
  /** Those of a data sheet. */
  figures: PatternFigures;
  /** The peak realised gain, given a calibration. */
  gainDbi?: Figure;
  /** Radiated over incident power, as a ratio, given a calibration. */
  efficiency?: Figure;
  /** Those two without the mismatch, where the calibration has the antenna's S11. */
  match?: Match;
  /** Each figure's uncertainty term by term, where a laboratory's terms were given. */
  budget?: Budget;
  /** Radiated power over that and what the platform's materials absorb, where they absorb any. */
  platformEfficiency?: Figure;
  /** Where the field's absolute size is known. */
  eirp?: Eirp;
  /** The levels over each region that has a name. */
  regions?: Record<string, RegionLevels>;
  /** Where a region was named. */
  region?: RegionFigures;
  /** Over the region, or without one over all the directions that are judged. */
  coverage?: Coverage;
  /** Over the region, or without one over the directions within 10 dB of the peak. It needs the frequency. */
  phaseCentre?: PhaseCentre;
  /** In seconds, towards its port's `delayDirection`. Only a band gives it. */
  groupDelay?: Figure;
  /** The errors against `reference`, at the reference's points. */
  comparison?: Comparison;
  /** The part of the reference that was judged. */
  reference?: Field;
}

/** What several ports give together at one frequency. */
export interface Combination {
  /** In Hz, where known. */
  frequency?: number;
  /** Their names, in the order of `shares`, `weights` and `envelopeCorrelation`. */
  ports: string[];
  /** What turns each port's |F|² into the level by which they are compared. */
  scales: number[];
  /** Each port's total power over that of the strongest, in dB. */
  levelsDb: number[];
  /** The best port in each direction. With no calibration, every port has the `scale` of the strongest. */
  best: Pick<Analysis, "region" | "coverage" | "regions" | "notes"> & {
    /** Where every port has one. Its TRP is withheld. */
    eirp?: Eirp;
    /** "best", in brackets if one of the ports has that name. */
    port: string;
    peakDbi: Figure;
    /** For each port, the share of the region, or of all directions, in which it is the best. */
    shares: number[];
  };
  /** One for each port, scaled so that their squares add up to 1. */
  weights: Complex[];
  /** The sum of the ports' fields with those weights. Its port is "sum", in brackets if a port has that name. */
  sum: Analysis;
  /** |∫F₁·F₂* dΩ|² / (∫|F₁|² dΩ · ∫|F₂|² dΩ) of each pair of ports. */
  envelopeCorrelation: number[][];
  /** The interval of each of those, where the ports' errors are known. */
  envelopeIntervals?: [number, number][][];
  /** Why the data cannot give these, whose numbers are then NaN. A withheld sum has a pattern of zeros. */
  withheld?: { levels_db?: string; shares?: string; envelope_correlation?: string; sum?: string };
}

/** How one port changes over a band. */
export interface PortOverBand {
  /** Its name, where it has one. */
  port?: string;
  /** The direction of the group delay: by default the peak at the middle frequency. NaN if that is withheld. */
  delayDirection: Direction;
  /** In seconds, 1/Δf of the widest step that is no gap: the phases give the group delay only modulo this. */
  delayAmbiguity: number;
  /** In metres: the mean of the phase centres, if every frequency has one. */
  meanPhaseCentre?: Vector;
  /** In metres: the greatest distance of a phase centre from that mean. */
  phaseCentreVariation?: number;
}

/** The figures of an antenna at every frequency and port. One pattern is a band of one. */
export interface Band {
  /** One for each frequency and port, in the order given. */
  results: Analysis[];
  /** One for each frequency that has several ports. */
  combinations: Combination[];
  /** One for each port that has several frequencies. */
  overBand: PortOverBand[];
  /** The frequencies and ports that should have a result and have none. Absent if there are none. */
  missing?: { frequency?: number; port?: string }[];
  /** Where a specification was given. */
  limits?: LimitsVerdict;
}
