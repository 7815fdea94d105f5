/** Results under the keys of `--json`. */
import type { Comparison } from "../pattern/compare.ts";
import { FIGURES } from "./catalogue.ts";
import type { LimitResult, Margin } from "./limits/types.ts";
import type { Analysis, Band, Combination, PortOverBand } from "./result.ts";

type Json = Record<string, unknown>;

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
  const { results, combinations, overBand, limits } = band;
  const entries = results.map((result, i) => ({ ...analysisJson(result), ...extras[i] }));
  return {
    ...entries.length === 1 && entries[0],
    results: entries,
    ...combinations.length > 0 && { combinations: combinations.map(combinationJson) },
    ...overBand.length > 0 && { over_band: overBand.map(overBandJson) },
    ...limits && { limits: { file: limits.file, pass: limits.pass, results: limits.results.map(limitJson) } },
  };
}

/** One entry of `results`. */
export function analysisJson(result: Analysis): Json {
  const { frequency, port, figures, gainDbi, efficiency, phaseCentre, groupDelay, comparison } = result;
  const intervals = FIGURES.map(({ key, of }) => [key, of(result)?.interval]).filter(([, interval]) => interval);
  return {
    frequency_hz: frequency ?? null,
    port: port ?? null,
    directivity_dbi: figures.directivityDbi.value,
    gain_dbi: gainDbi?.value,
    efficiency: efficiency?.value,
    pattern: {
      peak_theta_deg: figures.peakTheta.value,
      peak_phi_deg: figures.peakPhi.value,
      beamwidth_theta_deg: figures.beamwidthTheta?.value ?? null,
      beamwidth_phi_deg: figures.beamwidthPhi?.value ?? null,
      side_lobe_db: figures.sideLobeDb?.value ?? null,
      front_to_back_db: figures.frontToBackDb?.value ?? null,
      co_pol: figures.coPolarisation,
      co_pol_axis_deg: figures.polarAxis,
      cross_polar_db: figures.crossPolarDb.value,
      axial_ratio_db: figures.axialRatioDb.value,
      sense: figures.sense,
    },
    ...levelsJson(result),
    phase_centre_m: phaseCentre?.position ?? null,
    phase_variation_deg: phaseCentre?.variationDeg.value ?? null,
    group_delay_ns: groupDelay && 1e9 * groupDelay.value,
    ...intervals.length > 0 && { intervals: Object.fromEntries(intervals) },
    ...comparison && comparisonJson(comparison),
  };
}

/** The errors against a reference. */
export function comparisonJson({ theta, phi, total, beamErrorDb }: Comparison): Json {
  return { error: { theta, phi, total }, beam_error_db: beamErrorDb };
}

function levelsJson({ region, coverage }: Pick<Analysis, "region" | "coverage">): Json {
  const points = coverage?.map(({ value }, share) => [`p${share}_dbi`, value]).filter((_, share) => share % 5 === 0);
  return {
    region: region && {
      power_share_db: region.powerShareDb.value,
      mean_dbi: region.meanDbi.value,
      min_dbi: region.minDbi.value,
      max_dbi: region.maxDbi.value,
    },
    coverage: points && Object.fromEntries(points),
  };
}

function combinationJson({ frequency, ports, best, weights, sum, envelopeCorrelation }: Combination): Json {
  return {
    frequency_hz: frequency ?? null,
    ports,
    best: {
      [sum.calibration ? "gain_dbi" : "directivity_dbi"]: best.peakDbi.value,
      shares: best.shares,
      ...levelsJson(best),
    },
    weights,
    sum: analysisJson(sum),
    envelope_correlation: envelopeCorrelation,
  };
}

function overBandJson(port: PortOverBand): Json {
  return {
    port: port.port ?? null,
    delay_direction_deg: port.delayDirection,
    delay_ambiguity_ns: 1e9 * port.delayAmbiguity,
    mean_phase_centre_m: port.meanPhaseCentre ?? null,
    phase_centre_variation_m: port.phaseCentreVariation ?? null,
  };
}

function limitJson({ limit, unit, status, reason, worst, margins, withinUncertainty }: LimitResult): Json {
  return {
    name: limit.name,
    figure: "figure" in limit ? limit.figure : "mask",
    unit,
    status,
    reason,
    ...worst ? marginJson(worst) : { margin: null },
    within_uncertainty: withinUncertainty,
    margins: margins.map(marginJson),
  };
}

function marginJson({ frequency, port, value, bound, margin, angle, withinUncertainty }: Margin): Json {
  const place = { frequency_hz: frequency ?? null, port: port ?? null, angle_deg: angle };
  return { margin, value, bound, ...place, within_uncertainty: withinUncertainty };
}
