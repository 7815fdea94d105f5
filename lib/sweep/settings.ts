/** What a sweep is asked to do. */
import { resolve } from "node:path";
import { type BandOptions, regionOf } from "../analysis/band.ts";
import { readLimits } from "../analysis/limits/read.ts";
import type { JobSettings } from "../job/job.ts";
import type { BasisSettings } from "../basis/estimate.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import type { CorrectOptions } from "../causes/list.ts";
import type { TableLayout } from "../formats/field/csv_layout.ts";
import type { EngineOptions } from "../jobs/engine.ts";
import { probeFile } from "../measurement/read.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { WithRegionLike } from "../pattern/region.ts";
import { checkSeparable } from "../source/separate.ts";

/**
 * The options that decide a sweep's results. They are those of the command, in camel case, and apply at every
 * frequency. A length is in metres, or is text such as "5 lambda".
 */
export interface SweepSettings
  extends
    BasisSettings,
    CorrectOptions,
    TableLayout,
    Pick<JobSettings, "step" | "at" | "radius" | "reference">,
    Pick<BandOptions, "region" | "weights" | "delayDirection"> {
  /** In Hz: work on this frequency alone. The folder's other results are kept. */
  frequency?: number;
  /** Take this port alone. */
  port?: string;
  /** The time factor of the scans; "+jwt" by default. */
  timeConvention?: "+jwt" | "-iwt";
  /** For scans that give none. */
  scanRadius?: number | string;
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
  /** The name of an open waveguide, or the path of the probe's far field. */
  probe?: string;
  /** As in `reconstruct`. */
  method?: 1 | 2;
  /** Find one motion of the model for the whole band. */
  align?: boolean;
  /** The estimated error that counts as enough. */
  target?: number;
  /** The path of a scan of the antenna alone, or of its spherical waves. */
  isolated?: string;
  /** Three lengths, which move it to where it is mounted. */
  isolatedOffset?: (number | string)[];
  /** Of that scan, if its file gives none. */
  isolatedRadius?: number | string;
  /** By default the antenna's own. */
  coPol?: CoPolarisation;
  /** The path of the scans of a known antenna. */
  gainStandard?: string;
  /** Its realised gain in dBi, or the path of its table or certificate. */
  standardGain?: number | string;
  /** The path of a specification, for the whole band. */
  limits?: string;
  /** The path of the band's report; by default report.html in the folder. */
  report?: string;
  /** That report's heading. */
  title?: string;
  /** The path at which to save the antenna alone, at every frequency and port. */
  source?: string;
}

/** Options of `sweep`. */
export interface SweepOptions extends WithRegionLike<SweepSettings>, EngineOptions {}

/** What the jobs are told. Paths are absolute, since jobs may run in another folder, and on another machine. */
export interface Task {
  caseFile: string;
  sampleFiles: string[];
  /** Their region is the specification's, if that gives one. */
  settings: SweepSettings;
  /** The fingerprint of the specification. */
  limitsKey?: string;
}

const PATHS = ["reference", "isolated", "gainStandard", "standardGain", "at", "limits", "report", "source"] as const;

/** Options that do nothing without another. */
const NEEDS = [
  ["gainStandard", "standardGain"],
  ["standardGain", "gainStandard"],
  ["isolatedOffset", "isolated"],
  ["isolatedRadius", "isolated"],
] as const;

export async function taskOf(caseFile: string, sampleFiles: string[], options: SweepOptions): Promise<Task> {
  const { engine: _e, sbatch: _s, throttle: _t, detach: _d, ...rest } = options;
  const { signal: _signal, onProgress: _progress, onWarning: _warning, onNote: _note, ...settings } = rest;
  for (const [given, needed] of NEEDS) {
    if (settings[given] === undefined || settings[needed] !== undefined) continue;
    throw new InputError(`The option ${given} needs ${needed}.`, { remedy: "Give both, or neither." });
  }
  if (settings.step !== undefined && settings.at !== undefined) {
    throw new InputError("A step and a file of points are both given.", { remedy: "Give one." });
  }
  if (settings.source !== undefined) checkSeparable(settings.method);
  if (sampleFiles.length === 0) throw new InputError("There are no samples.", { remedy: "Name a file of them." });

  for (const name of [...PATHS, ...probeFile(settings) ? ["probe"] as const : []]) {
    const path = settings[name];
    if (path && typeof path === "string") settings[name] = resolve(path);
  }
  const { limits, region } = await bandOptionsOf(settings);
  return {
    caseFile: resolve(caseFile),
    sampleFiles: sampleFiles.map((file) => resolve(file)),
    settings: { ...settings, region },
    limitsKey: limits && fingerprint(limits),
  };
}

/** What the settings ask of the band as a whole. */
export async function bandOptionsOf(settings: WithRegionLike<SweepSettings>): Promise<BandOptions> {
  const { coPol: coPolarisation, weights, delayDirection } = settings;
  const limits = settings.limits === undefined ? undefined : await readLimits(settings.limits);
  return { coPolarisation, region: regionOf({ region: settings.region, limits }), weights, delayDirection, limits };
}

/** The settings that can change the result at one frequency. */
export function fitSettings(settings: SweepSettings): SweepSettings {
  const others = ["frequency", "memory", "report", "title", "limits", "weights", "delayDirection"];
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !others.includes(name)));
}

/** The files that the options name for reading. */
export function inputFiles(settings: SweepSettings): string[] {
  return PATHS.filter((name) => name !== "report" && name !== "source").map((name) => settings[name]).filter((path) =>
    typeof path === "string"
  );
}
