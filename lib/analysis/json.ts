/** Results under the keys of `--json`. */
import type { Comparison } from "../pattern/compare.ts";
import type { Figure } from "../pattern/figures.ts";
import { budgetJson } from "./budget.ts";
import { coverageFigures, FIGURES, mapFigure, withheldOf } from "./catalogue.ts";
import type { LimitResult, LimitsVerdict, Margin } from "./limits/types.ts";
import type { Analysis, Band, Combination, PortOverBand } from "./result.ts";

type Json = Record<string, unknown>;

const COVERAGE = coverageFigures(5);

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
  const { figures, gainDbi, efficiency, phaseCentre, groupDelay, comparison } = result;
  return {
    ...setJson(result),
    directivity_dbi: valueOf(figures.directivityDbi),
    gain_dbi: gainDbi && valueOf(gainDbi),
    efficiency: efficiency && valueOf(efficiency),
    mismatch_db: result.match && valueOf(result.match.mismatchDb),
    ieee_gain_dbi: result.match && valueOf(result.match.ieeeGainDbi),
    radiation_efficiency: result.match && valueOf(result.match.radiationEfficiency),
    budget: result.budget && budgetJson(result.budget),
    pattern: {
      peak_theta_deg: valueOf(figures.peakTheta),
      peak_phi_deg: valueOf(figures.peakPhi),
      beamwidth_theta_deg: valueOf(figures.beamwidthTheta),
      beamwidth_phi_deg: valueOf(figures.beamwidthPhi),
      side_lobe_db: valueOf(figures.sideLobeDb),
      front_to_back_db: valueOf(figures.frontToBackDb),
      co_pol: figures.coPolarisation,
      co_pol_axis_deg: figures.polarAxis,
      cross_polar_db: valueOf(figures.crossPolarDb),
      axial_ratio_db: valueOf(figures.axialRatioDb),
      sense: figures.axialRatioDb.withheld ? null : figures.sense,
    },
    ...levelsJson(result),
    phase_centre_m: phaseCentre && !phaseCentre.variationDeg.withheld ? phaseCentre.position : null,
    phase_variation_deg: valueOf(phaseCentre?.variationDeg),
    group_delay_ns: groupDelay && valueOf(mapFigure(groupDelay, (seconds) => 1e9 * seconds)),
    ...trustJson(result),
    ...comparison && comparisonJson(comparison),
  };
}

/** The errors against a reference. */
export function comparisonJson({ theta, phi, total, beamErrorDb }: Comparison): Json {
  return { error: { theta, phi, total }, beam_error_db: beamErrorDb };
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
  const figures = [...more, ...[...FIGURES, ...COVERAGE].map(({ key, of }) => [key, of(result)] as const)];
  const intervals = figures.flatMap(([key, figure]) => figure?.interval ? [[key, figure.interval.map(finite)]] : []);
  const reasons = more.flatMap(([key, { withheld }]) => withheld ? [[key, withheld]] : []);
  return {
    ...intervals.length > 0 && { intervals: Object.fromEntries(intervals) },
    withheld: { ...Object.fromEntries(reasons), ...withheldOf(result) },
    notes: result.notes ?? {},
  };
}

function levelsJson({ region, coverage }: Pick<Analysis, "region" | "coverage">): Json {
  const named = COVERAGE.map(({ key, of }) => [key.replace("coverage.", ""), valueOf(of({ coverage }))]);
  const bare = coverage?.map((level, share) => [`p${share}_dbi`, valueOf(level)]).filter((_, share) => share % 5 === 0);
  return {
    region: region && {
      power_share_db: valueOf(region.powerShareDb),
      mean_dbi: valueOf(region.meanDbi),
      min_dbi: valueOf(region.minDbi),
      max_dbi: valueOf(region.maxDbi),
    },
    coverage: bare && Object.fromEntries([...named, ...bare]),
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
