/** Results under the keys of `--json`. */
import type { Comparison } from "../pattern/compare.ts";
import type { Figure } from "../pattern/figures.ts";
import { budgetJson } from "./budget.ts";
import {
  coverageFigures,
  type FigureEntry,
  FIGURES,
  figuresFor,
  inRegionNamed,
  mapFigure,
  regionView,
  withheldOf,
} from "./catalogue.ts";
import type { LimitResult, LimitsVerdict, Margin } from "./limits/types.ts";
import type { Analysis, Band, Combination, CutFigures, PortOverBand } from "./result.ts";

type Json = Record<string, unknown>;

const COVERAGE = [...coverageFigures(5), ...coverageFigures(5, "dBm")];

/**
 * A band as the commands print it. `results` has an entry for each frequency and port, and the keys of a lone result
 * stand beside it too.
 *
 * @param band From `analyseBand`.
 * @param extras More keys for each entry of `results`.
 * @example
 * ```ts
 * import { analyseBand, bandJson, readFields } from "nearfar";
 *
 * console.log(bandJson(await analyseBand(await readFields("reference.csv"))).directivity_dbi);
 * ```
 */
export function bandJson(band: Band, extras: Record<string, unknown>[] = []): Record<string, unknown> {
  const { results, combinations, overBand, missing, limits } = band;
  const entries = results.map((result, i) => ({ ...analysisJson(result), ...extras[i] }));
  return {
    ...entries.length === 1 && entries[0],
    results: entries,
    ...combinations.length > 0 && { combinations: combinations.map(combinationJson) },
    ...overBand.length > 0 && { over_band: overBand.map(overBandJson) },
    ...missing && { missing: missing.map(setJson) },
    ...limits && { limits: verdictJson(limits) },
  };
}

/** One entry of `results`. */
export function analysisJson(result: Analysis): Json {
  const { figures, gainDbi, efficiency, eirp, phaseCentre, groupDelay, comparison } = result;
  const hasPolarisation = result.levelsOf !== "total" && result.levelsOf !== "unnamed";
  return {
    ...setJson(result),
    phase: result.phase,
    directivity_dbi: valueOf(figures.directivityDbi),
    gain_dbi: gainDbi && valueOf(gainDbi),
    efficiency: efficiency && valueOf(efficiency),
    mismatch_db: result.match && valueOf(result.match.mismatchDb),
    ieee_gain_dbi: result.match && valueOf(result.match.ieeeGainDbi),
    radiation_efficiency: result.match && valueOf(result.match.radiationEfficiency),
    platform_efficiency: result.platformEfficiency && valueOf(result.platformEfficiency),
    trp_dbm: eirp && valueOf(eirp.trpDbm),
    peak_eirp_dbm: eirp && valueOf(eirp.peakDbm),
    budget: result.budget && budgetJson(result.budget),
    pattern: {
      peak_theta_deg: valueOf(figures.peakTheta),
      peak_phi_deg: valueOf(figures.peakPhi),
      beamwidth_theta_deg: valueOf(figures.beamwidthTheta),
      beamwidth_phi_deg: valueOf(figures.beamwidthPhi),
      side_lobe_db: valueOf(figures.sideLobeDb),
      front_to_back_db: valueOf(figures.frontToBackDb),
      co_pol: hasPolarisation ? figures.coPolarisation : null,
      co_pol_axis_deg: hasPolarisation ? figures.polarAxis : null,
      cross_polar_db: valueOf(figures.crossPolarDb),
      axial_ratio_db: valueOf(figures.axialRatioDb),
      sense: figures.axialRatioDb.withheld ? null : figures.sense,
    },
    cuts: result.cuts?.map(cutJson),
    ...levelsJson(result),
    phase_centre_m: phaseCentre && !phaseCentre.variationDeg.withheld ? phaseCentre.position : null,
    phase_variation_deg: valueOf(phaseCentre?.variationDeg),
    group_delay_ns: groupDelay && valueOf(mapFigure(groupDelay, (seconds) => 1e9 * seconds)),
    ...trustJson(result),
    ...comparison && comparisonJson(comparison),
  };
}

/** The errors against a reference. */
export function comparisonJson({ theta, phi, total, beamErrorDb, levelsOnly }: Comparison): Json {
  const error = { theta: finite(theta), phi: finite(phi), total };
  return { error, beam_error_db: beamErrorDb, ...levelsOnly && { levels_only: true } };
}

/** JSON has no NaN and no infinity, so a withheld number and an open end are null. */
function finite(value: number | undefined): number | null {
  return Number.isFinite(value) ? value! : null;
}

function valueOf(figure: Figure | undefined): number | null {
  return finite(figure?.value);
}

function setJson({ frequency, port }: { frequency?: number; port?: string }): Json {
  return { frequency_hz: frequency ?? null, port: port ?? null };
}

/** What must be read beside the figures, by their names. `more` are figures that the catalogue does not find. */
function trustJson(result: Partial<Analysis>, more: [key: string, figure: Figure][] = []): Json {
  const curves = Object.keys(result.regions ?? {}).flatMap((name) => COVERAGE.map((each) => inRegionNamed(each, name)));
  const figures = [
    ...more,
    ...[...figuresFor(result), ...COVERAGE, ...curves].map(({ key, of }) => [key, of(result)] as const),
  ];
  const intervals = figures.flatMap(([key, figure]) => figure?.interval ? [[key, figure.interval.map(finite)]] : []);
  const reasons = more.flatMap(([key, { withheld }]) => withheld ? [[key, withheld]] : []);
  return {
    ...intervals.length > 0 && { intervals: Object.fromEntries(intervals) },
    withheld: { ...Object.fromEntries(reasons), ...withheldOf(result) },
    notes: result.notes ?? {},
  };
}

function levelsJson(result: Partial<Analysis>): Json {
  const regions = Object.entries(result.regions ?? {}).map(([name, levels]) => {
    const { region, coverage } = regionJson(regionView(result, name)), { theta, phi } = levels.region!.region;
    return [name, { name, theta_deg: theta, phi_deg: phi ?? [0, 360], ...region, coverage }];
  });
  return { ...regionJson(result), regions: result.regions && Object.fromEntries(regions) };
}

function regionJson(result: Partial<Analysis>): { region?: Json; coverage?: Json } {
  const under = (prefix: string, entries: readonly FigureEntry[]): [string, unknown][] =>
    entries.filter(({ key, of }) => key.startsWith(prefix) && of(result))
      .map(({ key, of }) => [key.slice(prefix.length), valueOf(of(result))]);
  const bare = result.coverage?.map((level, share) => [`p${share}_dbi`, valueOf(level)]).filter((_, i) => i % 5 === 0);
  return {
    region: result.region && Object.fromEntries(under("region.", FIGURES)),
    coverage: bare && Object.fromEntries([...under("coverage.", COVERAGE), ...bare]),
  };
}

function cutJson({ plane, peakDeg, peakDb, beamwidth, sideLobeDb, frontToBackDb }: CutFigures): Json {
  const figures = Object.entries({
    peak_deg: peakDeg,
    beamwidth_deg: beamwidth,
    side_lobe_db: sideLobeDb,
    front_to_back_db: frontToBackDb,
  });
  return {
    ..."phi" in plane ? { phi_deg: plane.phi } : { theta_deg: plane.theta },
    peak_db: finite(peakDb),
    ...Object.fromEntries(figures.map(([key, figure]) => [key, valueOf(figure)])),
    ...trustJson({}, figures.filter((entry): entry is [string, Figure] => !!entry[1])),
  };
}

function combinationJson(combination: Combination): Json {
  const { frequency, ports, levelsDb, best, weights, sum, withheld = {} } = combination;
  const peak = sum.calibration ? "gain_dbi" : "directivity_dbi";
  return {
    frequency_hz: frequency ?? null,
    ports,
    levels_db: levelsDb?.map(finite),
    best: {
      [peak]: valueOf(best.peakDbi),
      peak_eirp_dbm: best.eirp && valueOf(best.eirp.peakDbm),
      shares: best.shares.map(finite),
      ...levelsJson(best),
      ...trustJson(best as Partial<Analysis>, [[peak, best.peakDbi]]),
    },
    weights,
    sum: analysisJson(sum),
    envelope_correlation: combination.envelopeCorrelation.map((row) => row.map(finite)),
    ...combination.envelopeIntervals && { intervals: { envelope_correlation: combination.envelopeIntervals } },
    withheld,
  };
}

function overBandJson(port: PortOverBand): Json {
  return {
    port: port.port ?? null,
    delay_direction_deg: port.delayDirection.some(Number.isNaN) ? null : port.delayDirection,
    delay_ambiguity_ns: 1e9 * port.delayAmbiguity,
    mean_phase_centre_m: port.meanPhaseCentre ?? null,
    phase_centre_variation_m: port.phaseCentreVariation ?? null,
  };
}

function verdictJson({ file, decision, pass, results }: LimitsVerdict): Json {
  return { file, decision, pass, results: results.map(limitJson) };
}

function limitJson({ limit, unit, level, status, reason, worst, margins, withinUncertainty }: LimitResult): Json {
  return {
    name: limit.name,
    figure: "figure" in limit ? limit.figure : "mask",
    unit,
    level,
    ...worst ? marginJson(worst) : { margin: null },
    status,
    reason,
    within_uncertainty: withinUncertainty,
    margins: margins.map(marginJson),
  };
}

function marginJson(each: Margin): Json {
  const { status, margin, value, interval, bound, angle, withinUncertainty } = each;
  return {
    status,
    margin: finite(margin),
    value: finite(value),
    interval: interval?.map(finite),
    bound,
    ...setJson(each),
    angle_deg: angle,
    within_uncertainty: withinUncertainty,
  };
}
