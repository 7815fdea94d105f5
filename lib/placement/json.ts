import { analysisJson } from "../analysis/json.ts";
import type { PlacementSurvey } from "./place.ts";

/** A survey under the keys of `--json`. `results` has an entry for each placement, in their order. */
export function surveyJson({ model, criterion, results }: PlacementSurvey): Record<string, unknown> {
  return {
    frequencies_hz: [model.frequency],
    rank_by: criterion.key,
    results: results.map(({ name, offset, rotation, position, rank, refusal, analysis }) => ({
      name,
      offset_m: offset,
      rotation_deg: rotation,
      position_m: position,
      rank: rank ?? null,
      refused: refusal,
      ...analysis ? analysisJson(analysis) : { directivity_dbi: null },
    })),
  };
}
