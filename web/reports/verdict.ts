import type { ErrorEstimate } from "../../lib/fit/result.ts";
import type { Verdict } from "../content.ts";

export const VERDICTS: Record<ErrorEstimate["verdict"], Omit<Verdict, "text">> = {
  "enough": { tone: "good", heading: "Target met" },
  "measure-more": { tone: "caution", heading: "Measure more" },
  "wrong-model": { tone: "bad", heading: "Check the model" },
};

export const ESTIMATE_SCOPE = "The estimate needs no reference. It covers noise, too few samples, unmeasured " +
  "directions and a model that does not match. It does not cover calibration or the chamber.";

export const RELATIVE_LEVEL =
  "No gain standard was given, so the level is relative: the plots show directivity, not gain.";
