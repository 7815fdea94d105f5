import { analysisJson } from "../analysis/json.ts";
import type { PlacementSurvey } from "./place.ts";

/** A survey under the keys of `--json`. `results` has an entry for each frequency and, within it, each placement. */
export function surveyJson({ frequencies, criterion, results }: PlacementSurvey): Record<string, unknown> {
  return {
    frequencies_hz: frequencies,
    rank_by: criterion.key,
    results: frequencies.flatMap((frequency, i) =>
      results.map(({ name, offset, rotation, position, rank, refusal, band }) => ({
        name,
        offset_m: offset,
        rotation_deg: rotation,
        position_m: position,
        rank: rank ?? null,
        refused: refusal,
        ...band ? analysisJson(band[i].analysis!) : { frequency_hz: frequency, directivity_dbi: null },
      }))
    ),
  };
}
