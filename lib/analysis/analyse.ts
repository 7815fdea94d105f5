import { wavenumber } from "../common/constants.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { beamCells } from "../pattern/beam.ts";
import { type DensePattern, densePattern } from "../pattern/dense.ts";
import { type Features, findFeatures } from "../pattern/features.ts";
import type { Field } from "../pattern/field.ts";
import { withheldFigure } from "../pattern/figures.ts";
import { ownPolarisation, type PolarisationChoice } from "../pattern/own_polarisation.ts";
import type { Summit } from "../pattern/summit.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { asRegion, inRegion, type Region, type WithRegionLike } from "../pattern/region.ts";
import { type ErrorsAt, errorsOf } from "./errors.ts";
import { asRadiator, type FieldOptions } from "./field_radiator.ts";
import { samplingError, withGridDoubts } from "./grid_doubts.ts";
import { hiddenIn, measuredCells, unmeasuredPart } from "./hidden.ts";
import { type Patch, patchOf, regionLevels, wholeCoverage, withheldRegion } from "./levels.ts";
import { withMatch } from "./match.ts";
import { farGrid } from "./pattern.ts";
import { peakFigures } from "./peak.ts";
import { phaseCentre } from "./phase_centre.ts";
import { againstReference, asWaves } from "./reference.ts";
import type { Analysis } from "./result.ts";
import { type Scale, scaleOf } from "./scale.ts";
import { warnOf } from "./warnings.ts";
import {
  ofPassiveAntenna,
  unresolved,
  withheldCentre,
  withHidden,
  withinValidCone,
  withNotes,
  withOnePolarisation,
} from "./withhold.ts";

/** What is asked of one far field. */
export interface AnalyseOptions extends FieldOptions {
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
 * source knows its error. One that the data cannot give is `withheld`, with the reason.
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
export async function analyse(
  source: Radiator | Field,
  given: WithRegionLike<AnalyseOptions> = {},
): Promise<Analysis> {
  const options = { ...given, region: asRegion(given.region) };
  const result = await analyseQuietly(await asRadiator(source, options), options);
  warnOf([result], options);
  return result;
}

/**
 * As `analyse`, but it leaves the warnings about the result to the caller, who may have many. `coarse` says whether a
 * radiator's own grid is too coarse for it, if that is known.
 */
export async function analyseQuietly(source: Radiator, options: AnalyseOptions, coarse?: boolean): Promise<Analysis> {
  const { frequency, port, floor, valid } = source, { calibration, region, reference, signal } = options;
  const field = await farGrid(source, { signal });
  const pattern = densePattern(field, { valid, sparse: source.farGrid ? coarse : false });
  const radiator = withGridDoubts(source, pattern), { unseen } = radiator;
  const errorsAt = errorsOf(radiator, { signal }), end = floor ? 90 : 180;

  const beyond = unseen?.beyond, extrapolates = !!radiator.errorsAt && !!beyond && reachesPast(pattern, beyond);
  const unmeasured = beyond && await unmeasuredPart(pattern, beyond, { end, extrapolates }, errorsAt);
  const features = findFeatures(pattern, options.coPolarisation, unmeasured?.measured);
  const hidden = unmeasured && hiddenIn(unmeasured, features);

  // Everything below asks for its errors at once, so that the radiator is evaluated once.
  const scaling = scaleOf(pattern, { calibration, hidden, end, edges: beyond?.theta }, errorsAt);
  const patch = region && patchOf(pattern, region);
  const phased = region ? patch?.pattern : hidden ? measuredCells(pattern, hidden) : pattern;
  const [peak, levels, centre] = await Promise.all([
    peakFigures(pattern, features, scaling, errorsAt),
    levelsOf(pattern, features, { region, patch, floor, valid }, scaling, errorsAt),
    phased && centreOf(phased, features, { ...options, frequency, field }, errorsAt),
  ]);
  const { scale, interval, whole, map } = await scaling;

  let result: Analysis = {
    frequency,
    port,
    pattern: field,
    floor,
    valid,
    unseen,
    sparse: pattern.sparse,
    error: whole?.rms,
    errorMap: map,
    scale,
    scaleInterval: interval,
    calibration,
    ...peak,
    ...levels,
    phaseCentre: centre,
    ...reference && await againstReference(options.asWaves ? asWaves(source, field) : source, reference, options),
  };
  if (hidden) result = withHidden(result, features, hidden);
  else if (beyond && !inRegion(beyond, ...features.sites.peak[0])) {
    result = withNotes(result, { peak_theta_deg: INFERRED });
  }
  if (centre && result.region?.meanDbi.withheld) result.phaseCentre = withheldCentre(result.region.meanDbi.withheld);
  result = ofPassiveAntenna(result);
  if (valid) result = withinValidCone(result);
  if (unseen?.polarisation) result = withOnePolarisation(result);
  if (unseen?.detail) return withMatch(unresolved(result, unseen.detail, samplingError(pattern, region)));
  return withMatch(result.figures.directivityDbi.belowStray ? unresolved(result, SWAMPED) : result);
}

const INFERRED = "The peak lies where the scan did not look, but the readings round it pin it down.";
const SWAMPED = "The field's error is as great as its peak. Measure more, or better.";

/** Whether a pattern has values outside the measured directions, as a transform's has and a file's has not. */
function reachesPast({ angles, powers }: DensePattern, measured: Region): boolean {
  return powers.some((power, i) => power >= 0 && !inRegion(measured, angles[2 * i], angles[2 * i + 1]));
}

async function levelsOf(
  pattern: DensePattern,
  { top }: Features,
  { region, patch, floor, valid }: Pick<Analysis, "floor" | "valid"> & { region?: Region; patch?: Patch },
  scaling: Promise<Scale>,
  errorsAt: ErrorsAt,
): Promise<Pick<Analysis, "region" | "coverage">> {
  if (!region) return { coverage: wholeCoverage(pattern, top * top, await scaling, valid) };
  if (patch) return await regionLevels(patch, { total: pattern.total, floor, valid }, scaling, errorsAt);
  return withheldRegion(region, 0, withheldFigure("The field is not known anywhere in the region."));
}

async function centreOf(
  pattern: DensePattern,
  features: Features,
  { frequency, field, region, coPolarisation }: AnalyseOptions & { frequency?: number; field: Field },
  errorsAt: ErrorsAt,
): Promise<Analysis["phaseCentre"]> {
  if (frequency === undefined) return undefined;
  if (pattern.sparse) return withheldCentre("The grid is too coarse to follow the phase. Take smaller steps.");
  return await phaseCentre(pattern, {
    ...features,
    ofRegion: region && polarisationAt(pattern, coPolarisation),
    k: wavenumber(frequency),
    phaseSlope: field.phaseSlope,
    floor: region ? 0 : PHASE_CENTRE_FLOOR,
    free: coPolarisation === undefined,
  }, errorsAt);
}

/** That of the beam round a pattern's strongest cell. */
function polarisationAt(pattern: DensePattern, wanted?: CoPolarisation): PolarisationChoice {
  const { angles, powers } = pattern,
    cell = powers.reduce((best, power, i) => power > (powers[best] || 0) ? i : best, 0);
  const summit: Summit = { direction: [angles[2 * cell], angles[2 * cell + 1]], height: powers[cell] };
  return ownPolarisation(pattern, summit, [...beamCells(pattern, summit)], wanted).choice;
}
