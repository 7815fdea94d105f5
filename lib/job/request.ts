/** What is asked of a band's fields, read and checked before they are computed. */
import { type BandOptions, checkBand } from "../analysis/band.ts";
import { regionsOf } from "../analysis/regions.ts";
import { holdsWaves } from "../analysis/write.ts";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { frequenciesOf } from "../formats/field/choose.ts";
import { type ElementSite, readElements } from "../formats/positions.ts";
import { boundsOfAll } from "../geometry/antenna.ts";
import type { Points } from "../pattern/field.ts";
import type { JobSettings } from "./job.ts";
import { readReferences, requestedPoints, type RequestedSet } from "./points.ts";
import { folderLayout } from "./scan.ts";

export interface Request {
  /** Where each set's field is written. Empty if nothing is written at points of the job's choosing. */
  points: Points[];
  /** For the analysis. The `region` is the job's or the specification's, and serves a fit too. */
  judging: BandOptions;
  elements?: ElementSite[];
}

/** Reads the files that say what is wanted of fields at these frequencies and ports. */
export async function readRequest(settings: JobSettings, sets: RequestedSet[], run: RunOptions): Promise<Request> {
  const { output, step, at, radius, table, components, reference } = settings;
  const judging = await readJudging(settings);
  checkBand(sets, judging);

  const asWaves = output !== undefined && holdsWaves(output);
  if (asWaves && !components && (radius ?? (table ? undefined : step ?? at)) !== undefined) {
    run.onWarning?.("A step, points or a radius do not change a .sph file, which holds the waves themselves.");
  }

  const references = reference === undefined
    ? undefined
    : await readReferences(reference, await folderLayout(reference, settings), sets, run);
  const points = (output ?? components ?? step ?? at) === undefined ? [] : await requestedPoints(settings, sets, run);
  if (components) (await import("../source/components.ts")).checkNear(points[0]);

  const elements = settings.elements === undefined ? undefined : await readElements(settings.elements, run);
  for (const { model } of sets) {
    if (model && elements) (await import("../diagnosis/elements.ts")).checkElements(elements, model, settings.elements);
    if (model && settings.aperture) {
      (await import("../diagnosis/aperture.ts")).checkAperture(
        apertureAt(settings, model.frequency)!,
        boundsOfAll(model.boxes),
      );
    }
  }
  return { points, judging: { ...judging, references, asWaves }, elements };
}

/** The settings as the options of an analysis. */
export async function readJudging(settings: JobSettings): Promise<BandOptions> {
  const { coPol: coPolarisation, weights, delayDirection } = settings;
  const limits = settings.limits === undefined
    ? undefined
    : await (await import("../analysis/limits/read.ts")).readLimits(settings.limits);
  const budget = settings.budget === undefined
    ? undefined
    : await (await import("../budget/read.ts")).readBudget(settings.budget);
  return { coPolarisation, ...regionsOf({ region: settings.region, limits }), weights, delayDirection, limits, budget };
}

/** The plane of the aperture, in metres. */
export function apertureAt(
  { aperture }: JobSettings,
  frequency: number,
): { axis: "x" | "y" | "z"; at: number } | undefined {
  return aperture && { ...aperture, at: parseLength(aperture.at, wavelength(frequency)) };
}

/** Refuses a setting that is for one port, or for one frequency, if there are several. */
export function checkLone(settings: JobSettings, sets: RequestedSet[], file: string): void {
  const frequencies = frequenciesOf(sets).length;
  const ports = new Set(sets.map(({ port }) => port)).size;
  const refuse = (names: (keyof JobSettings)[], kind: string, count: number): void => {
    const given = names.find((name) => settings[name] !== undefined);
    if (given === undefined || count <= 1) return;
    throw new InputError(`The option \`${given}\` is for one ${kind}, and there are ${count}.`, {
      file,
      remedy: `Choose one with the option \`${kind}\`.`,
    });
  };
  refuse(["currents", "isolated", "aperture"], "port", ports);
  refuse(["currents", "aperture"], "frequency", frequencies);
  // Each frequency numbers its strays by its own levels.
  if (settings.withoutStrays !== "all") refuse(["withoutStrays"], "frequency", frequencies);
}
