import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { densePattern } from "../pattern/dense.ts";
import { findFeatures } from "../pattern/features.ts";
import type { Field } from "../pattern/field.ts";
import { figuresOf } from "../pattern/figures.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { checkRegion, type Region } from "../pattern/region.ts";
import { errorsOf, powerError, rms, rmsError, widened, withError } from "./errors.ts";
import { asRadiator } from "./field_radiator.ts";
import { levelOf, patchOf, regionLevels, wholeCoverage } from "./levels.ts";
import { farGrid } from "./pattern.ts";
import { phaseCentre } from "./phase_centre.ts";
import { againstReference, asWaves } from "./reference.ts";
import type { Analysis } from "./result.ts";
import { warnOf } from "./warnings.ts";

/** What is asked of one far field. */
export interface AnalyseOptions extends RunOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** The directions of the region figures, the coverage curve and the phase centre. */
  region?: Region;
  /** With it the levels are realised gain. */
  calibration?: GainCalibration;
  /** A field to give the errors against, at its own points. */
  reference?: Field;
  /** The field is to be written as spherical waves, so a far reference judges those. */
  asWaves?: boolean;
}

/** Without a region, the phase centre is that of the directions within 10 dB of the peak. */
const PHASE_CENTRE_FLOOR = 0.1;

/**
 * The figures of one far field. They are found at the resolution that the antenna needs, and have intervals where the
 * source knows its error.
 *
 * @param source A fit, a transform or a simulation; or a far field, as read from a file.
 * @param options A `region` in degrees, the wanted polarisation, a gain `calibration` and a `reference`.
 * @example
 * ```ts
 * import { analyse, readField } from "nearfar";
 *
 * const { figures, region, phaseCentre } = await analyse(await readField("reference.csv"), {
 *   region: { theta: [60, 90] },
 * });
 * console.log(figures.directivityDbi.value, region?.minDbi.value, phaseCentre?.position);
 * ```
 */
export async function analyse(source: Radiator | Field, options: AnalyseOptions = {}): Promise<Analysis> {
  const result = await analyseQuietly(await asRadiator(source, options), options);
  warnOf([result], options);
  return result;
}

/**
 * As `analyse`, but it leaves the warnings about the result to the caller, who may have many. `coarse` says whether a
 * radiator's own grid is too coarse for it, if that is known.
 */
export async function analyseQuietly(radiator: Radiator, options: AnalyseOptions, coarse?: boolean): Promise<Analysis> {
  const { frequency, port, floor, valid } = radiator, { calibration, region, reference, signal } = options;
  if (region) checkRegion(region);
  const field = await farGrid(radiator, { signal });
  const pattern = densePattern(field, { valid, sparse: radiator.farGrid ? coarse : false });
  const features = findFeatures(pattern, options.coPolarisation), { top, sites } = features;
  const patch = region && patchOf(pattern, region), { total, sparse } = pattern;
  const scale = calibration?.scale ?? 4 * Math.PI / total;

  const errorsAt = errorsOf(radiator, { signal });
  const scaling = { scale, calibrated: calibration !== undefined, whole: powerError(pattern, errorsAt) };
  const [whole, atSites, levels, centre] = await Promise.all([
    scaling.whole,
    Promise.all(Object.values(sites).map(errorsAt)),
    patch
      ? regionLevels(patch, { total, floor }, scaling, errorsAt)
      : wholeCoverage(pattern, top * top, scaling).then((coverage) => region ? {} : { coverage }),
    frequency === undefined || sparse || (region && !patch) ? undefined : phaseCentre(
      patch?.pattern ?? pattern,
      {
        ...features,
        k: wavenumber(frequency),
        phaseSlope: field.phaseSlope,
        floor: patch ? 0 : PHASE_CENTRE_FLOOR,
        free: options.coPolarisation === undefined,
      },
      errorsAt,
    ),
  ]);
  const errors = new Map(Object.keys(sites).map((site, i) => [site, atSites[i] && rmsError(atSites[i])]));
  const figures = figuresOf(features, (site) => errors.get(site)), efficiency = scale * total / (4 * Math.PI);

  return {
    frequency,
    port,
    pattern: field,
    floor,
    valid,
    sparse,
    error: whole?.rms,
    scale,
    calibration,
    figures: { ...figures, directivityDbi: widened(figures.directivityDbi, whole?.relative) },
    gainDbi: calibration && levelOf(top, errors.get("peak"), scale),
    efficiency: calibration && withError(efficiency, whole && efficiency * rms(whole.relative), 0),
    ...levels,
    phaseCentre: centre,
    ...reference && await againstReference(options.asWaves ? asWaves(radiator, field) : radiator, reference, options),
  };
}
