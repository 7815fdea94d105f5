/** A job is plain data: the paths and the settings of a command, under its options' names in camel case. */
import type { BasisSettings } from "../basis/estimate.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import type { CorrectOptions } from "../causes/list.ts";
import type { FileLayout } from "../formats/field/layout.ts";
import type { Direction } from "../pattern/field.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { RegionLike } from "../pattern/region.ts";
import type { GateLike } from "../room/gate.ts";
import type { StudyMethod } from "../study/result.ts";
import type { TransformMethod } from "../transform/result.ts";

/**
 * All that a job may be told. Frequencies are in Hz and angles in degrees. A length is in metres, or is text such as
 * "5 lambda". A setting that has no meaning for the job is refused.
 */
export interface JobSettings extends BasisSettings, CorrectOptions, FileLayout {
  /** Take this frequency alone. */
  frequency?: number;
  /** Take this port alone. */
  port?: string;
  /** Take this set, from 1, of a file whose sets name no frequency. */
  set?: number;
  /** The time factor of the scans. By default the data decide. */
  timeConvention?: "+jwt" | "-iwt";
  /** For scans that give none. */
  scanRadius?: number | string;
  /** Readings beyond this θ are left out. */
  thetaMax?: number;
  /** The name of an open waveguide, or the path of the probe's far field. */
  probe?: string;
  /** The height of the metal floor under an antenna that has no model. */
  ground?: number | string;
  /** Nothing radiates where a scan with no model did not look. */
  unmeasured?: "zero";

  /** Of a fit, 1 or 2; of a transform, its name. */
  method?: 1 | 2 | TransformMethod;
  /** Find one motion between the model's frame and the range's. */
  align?: boolean;
  /** The delays to keep, such as "5ns:12ns" or two in seconds, in place of those that `room` would. */
  gate?: GateLike;
  /** The estimated error that counts as enough. */
  target?: number;
  /** The path of a scan of the antenna alone, or of its spherical waves. */
  isolated?: string;
  /** Three lengths, which move it to where it is mounted. */
  isolatedOffset?: (number | string)[];
  /** Of that scan, if its file gives none. */
  isolatedRadius?: number | string;
  /** For a transform: the radius of the sphere that holds all that radiates. */
  minimumRadius?: number | string;
  /** In place of that, the highest degree of spherical waves. */
  degree?: number;
  /** Strays to leave out of the field, by their numbers from 1. */
  withoutStrays?: "all" | number[];
  /** Give a fit's field over ground of this relative permittivity and conductivity in S/m, in place of its floor. */
  over?: [permittivity: number, conductivity: number];

  /** The path of the scans of a known antenna. */
  gainStandard?: string;
  /** Its realised gain in dBi, or the path of its table or certificate. */
  standardGain?: number | string;
  /** In watts: what a solver gave the antenna whose far field is analysed. */
  inputPower?: number;
  /** The readings are S21 to a probe of this realised gain: in dBi, or the path of its table or certificate. */
  probeGain?: number | string;
  /** What the cables take from those readings: in dB, or the path of their through measurement. */
  cableLoss?: number | string;
  /** From the antenna to the probe, where they were read in the far field. */
  distance?: number | string;
  /** The antenna's reflection: in dB, or the path of a Touchstone file. */
  s11?: number | string;
  /** The path of a laboratory's terms of uncertainty. */
  budget?: string;

  /** The path of a field to give the errors against. */
  reference?: string;
  /** By default the antenna's own. */
  coPol?: CoPolarisation;
  /** The directions that matter. Of several, a fit's estimate is for the one with no name, or else for the first. */
  region?: RegionLike | RegionLike[];
  /** The path of a specification. */
  limits?: string;
  /** Of the ports' sum. */
  weights?: Complex[];
  /** Of the group delay. */
  delayDirection?: Direction;
  /** The path of the places of an array's elements, whose excitation is wanted. */
  elements?: string;
  /** A plane on which the report maps the amplitude and the phase. */
  aperture?: { axis: "x" | "y" | "z"; at: number | string };

  /** The path of the field to write: by default the far field on a 1° grid. */
  output?: string;
  /** Another step of that grid. */
  step?: number;
  /** The path of the points to write it at. */
  at?: string;
  /** Write the near field on this sphere. */
  radius?: number | string;
  /** The path for each direction's level and polarisation. */
  table?: string;
  /** The path for the figures at each frequency and port, as arrays. */
  figures?: string;
  /** The path for E and H along x, y and z. */
  components?: string;
  /** The path for the antenna alone. */
  source?: string;
  /** The path for the currents. */
  currents?: string;
  /** The path for the next best points to measure. By default they go beside `output`, if they are needed. */
  nextPoints?: string;
  /** The path of the report. */
  report?: string;
  /** Its heading. */
  title?: string;
  /** The laboratory's own words for the report and the record, such as `{ "Serial number": "A-17" }`. */
  label?: Record<string, string>;
  /** The path at which to save the job with its inputs' checksums, for `loadJob`. */
  saveJob?: string;

  /** The sampling steps that a study tries. */
  steps?: number[];
  /** Its signal-to-noise ratios, in dB. */
  snr?: number[];
  /** Its fits see the levels alone. */
  noPhase?: boolean;
  /** Of its noise. */
  seed?: number;
  /** Its methods. */
  methods?: StudyMethod[];
  /** In place of `target`, its directivity error over the beam, in dB. */
  beamTarget?: number;
}

/** The work of one command. It survives `JSON.stringify`. */
export interface Job extends JobSettings {
  /** Fit a basis, transform with no model, take a far field as it is, or thin a scan. */
  command: "reconstruct" | "transform" | "analyse" | "study";
  /** The path of the scan or the far field. A fit's may be in several files, each with its own frequencies. */
  samples: string | string[];
  /** For a fit or a study: the path of a basis, or of a case to build one from at each frequency. */
  basis?: string;
}

/** How a job is watched. None of it changes a result. */
export interface JobOptions extends RunOptions {
  /** Runs the writing of files, for a caller that would hold back Ctrl-C meanwhile. */
  protect?: <Result>(write: () => Promise<Result>) => Promise<Result>;
  /** What a report lists as the job's options and warnings, and how it rewords them. By default they are its own. */
  page?: { options?: Record<string, unknown>; warnings?: string[]; reword?(text: string): string };
}
