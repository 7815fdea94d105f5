import { wavenumber } from "../common/constants.ts";
import { beamCells } from "../pattern/beam.ts";
import { type DensePattern, densePattern } from "../pattern/dense.ts";
import { type Features, findFeatures } from "../pattern/features.ts";
import type { Field } from "../pattern/field.ts";
import { withheldFigure } from "../pattern/figures.ts";
import { ownPolarisation, type PolarisationChoice } from "../pattern/own_polarisation.ts";
import type { Summit } from "../pattern/summit.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inRegion, type Region, regionName } from "../pattern/region.ts";
import { judgeCuts } from "./cuts.ts";
import { eirpOf, scalesOf, WATTS_OF_VOLTS } from "./eirp.ts";
import { type ErrorsAt, errorsOf } from "./errors.ts";
import { asRadiator, type FieldOptions } from "./field_radiator.ts";
import { samplingError, withGridDoubts } from "./grid_doubts.ts";
import { hiddenIn, measuredCells, unmeasuredPart } from "./hidden.ts";
import type { PowerCalibration } from "./input_power.ts";
import { type Patch, patchOf, regionLevels, wholeCoverage, withheldRegion } from "./levels.ts";
import { withMatch } from "./match.ts";
import { farGrid } from "./pattern.ts";
import { peakFigures } from "./peak.ts";
import { phaseCentre } from "./phase_centre.ts";
import { platformEfficiency } from "./platform.ts";
import { againstReference, asWaves } from "./reference.ts";
import { regionsOf, type WithRegions } from "./regions.ts";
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
import { levelFeatures, levelsOf, withoutPhase } from "./without_phase.ts";

/** What is asked of one far field. */
export interface AnalyseOptions extends FieldOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** The directions of the region figures, the coverage curve and the phase centre. */
  region?: Region;
  /** Regions with names, each of which gets figures and a coverage curve of its own. */
  regions?: Region[];
  /** With it the levels are realised gain. */
  calibration?: PowerCalibration;
  /** A field to give the errors against, at its own points. */
  reference?: Field;
  /** The field is to be written as spherical waves, so a far reference judges those. */
  asWaves?: boolean;
}

/** What may differ between two sets of one pattern's figures. */
interface Asked extends Pick<AnalyseOptions, "calibration" | "region"> {
  withCentre?: boolean;
}

/** Gives a pattern's figures. */
export type Judge = (asked: Asked) => Promise<Analysis>;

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
  given: WithRegions<AnalyseOptions> = {},
): Promise<Analysis> {
  const options = { ...given, ...regionsOf(given) };
  const result = await analyseQuietly(await asRadiator(source, options), options);
  warnOf([result], options);
  return result;
}

/**
 * As `analyse`, but it leaves the warnings about the result to the caller, who may have many. `coarse` says whether a
 * radiator's own grid is too coarse for it, if that is known.
 */
export async function analyseQuietly(source: Radiator, options: AnalyseOptions, coarse?: boolean): Promise<Analysis> {
  const { region, regions, reference, coPolarisation } = options, { absorbedPower } = source;
  const judge = await (source.unseen?.sphere ? judgeCuts(source, options) : judgeSphere(source, options, coarse));
  const { calibration, ofEirp, note } = scalesOf(source, options.calibration);

  // All that follows asks for its errors at once, so that the radiator is evaluated once.
  const inRegions = async (asked: Asked): Promise<Analysis> => {
    const own = judge({ ...asked, region });
    const named = regions?.map(async (each) => {
      const isOwn = region && regionName(each) === regionName(region);
      const found = await (isOwn ? own : judge({ calibration: asked.calibration, region: each }));
      return [each.name, { region: { ...found.region, region: each }, coverage: found.coverage }];
    });
    const [result, entries] = await Promise.all([own, Promise.all(named ?? [])]);
    return named ? { ...result, regions: Object.fromEntries(entries) } : result;
  };
  const [own, inMilliwatts, inWatts] = await Promise.all([
    inRegions({ calibration, withCentre: true }),
    ofEirp && inRegions({ calibration: ofEirp }),
    absorbedPower === undefined ? undefined : judge({ calibration: { scale: WATTS_OF_VOLTS } }),
  ]);

  const result: Analysis = {
    ...ofPassiveAntenna(own),
    phase: source.phase ?? (source.unseen?.phase ? "unknown" : "measured"),
    levelsOf: levelsOf(source),
    ...inMilliwatts && { eirp: eirpOf(inMilliwatts) },
    ...inWatts && { platformEfficiency: platformEfficiency(inWatts.efficiency!, source) },
    ...reference && await againstReference(options.asWaves ? asWaves(source, own.pattern) : source, reference, options),
  };
  return withMatch(withoutPhase(withNotes(result, { ...note && { trp_dbm: note } }), coPolarisation));
}

/** Finds a whole pattern's features, which no scale and no region changes. */
async function judgeSphere(source: Radiator, options: AnalyseOptions, coarse?: boolean): Promise<Judge> {
  const { frequency, port, floor, valid } = source, { coPolarisation, signal } = options;
  const field = await farGrid(source, { signal });
  const pattern = densePattern(field, { valid, sparse: source.farGrid ? coarse : false });
  const radiator = withGridDoubts(source, pattern), { unseen } = radiator;
  const errorsAt = errorsOf(radiator, { signal, levels: true }), end = floor ? 90 : 180;
  const phaseErrorsAt = radiator.phase === "retrieved" ? errorsOf(radiator, { signal }) : errorsAt;

  const beyond = unseen?.beyond, extrapolates = !!radiator.errorsAt && !!beyond && reachesPast(pattern, beyond);
  const unmeasured = beyond && await unmeasuredPart(pattern, beyond, { end, extrapolates }, errorsAt);
  const kind = levelsOf(source), within = unmeasured?.measured;
  const features = kind
    ? levelFeatures(pattern, kind, coPolarisation, within)
    : findFeatures(pattern, coPolarisation, within);
  const hidden = unmeasured && hiddenIn(unmeasured, features);

  return async ({ calibration, region, withCentre }) => {
    const scaling = scaleOf(pattern, { calibration, hidden, end, edges: beyond?.theta }, errorsAt);
    const patch = region && patchOf(pattern, region);
    const phased = region ? patch?.pattern : hidden ? measuredCells(pattern, hidden) : pattern;
    const [peak, levels, centre] = await Promise.all([
      peakFigures(pattern, features, scaling, errorsAt),
      levelsOver(pattern, features, { region, patch, floor, valid }, scaling, errorsAt),
      withCentre && phased && !unseen?.phase
        ? centreOf(phased, features, { coPolarisation, region, frequency, field }, phaseErrorsAt)
        : undefined,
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
    };
    if (hidden) result = withHidden(result, features, hidden);
    else if (beyond && !inRegion(beyond, ...features.sites.peak[0])) {
      result = withNotes(result, { peak_theta_deg: INFERRED });
    }
    const lacking = result.region?.meanDbi.withheld;
    if (centre && lacking) result.phaseCentre = withheldCentre(lacking);
    if (valid) result = withinValidCone(result);
    if (unseen?.polarisation) result = withOnePolarisation(result);
    if (unseen?.detail) return unresolved(result, unseen.detail, samplingError(pattern, region));
    return result.figures.directivityDbi.belowStray ? unresolved(result, SWAMPED) : result;
  };
}

const INFERRED = "The peak lies where the scan did not look, but the readings round it pin it down.";
const SWAMPED = "The field's error is as great as its peak. Measure more, or better.";

/** Whether a pattern has values outside the measured directions, as a transform's has and a file's has not. */
function reachesPast({ angles, powers }: DensePattern, measured: Region): boolean {
  return powers.some((power, i) => power >= 0 && !inRegion(measured, angles[2 * i], angles[2 * i + 1]));
}

async function levelsOver(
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
