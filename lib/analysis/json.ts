/** Results under the keys of `--json`. */
import type { Comparison } from "../pattern/compare.ts";
import type { Analysis, Band } from "./result.ts";

type Json = Record<string, unknown>;

/** `results`, with an entry for each frequency and port. The keys of a lone result stand beside it too. */
export function bandJson({ results }: Band, extras: Json[] = []): Json {
  const entries = results.map((result, i) => ({ ...analysisJson(result), ...extras[i] }));
  return { ...entries.length === 1 && entries[0], results: entries };
}

/** One entry of `results`. */
export function analysisJson({ frequency, port, figures, gainDbi, efficiency, comparison }: Analysis): Json {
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
      cross_polar_db: figures.crossPolarDb.value,
      axial_ratio_db: figures.axialRatioDb.value,
      sense: figures.sense,
    },
    ...comparison && comparisonJson(comparison),
  };
}

/** The errors against a reference. */
export function comparisonJson({ theta, phi, total, beamErrorDb }: Comparison): Json {
  return { error: { theta, phi, total }, beam_error_db: beamErrorDb };
}
