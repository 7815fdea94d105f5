/** What a job found, under the keys of `--json`. The figures are in analysis/json.ts. */
import { correctionsJson } from "../causes/list.ts";
import type { ArrayExcitation } from "../diagnosis/elements.ts";
import { fitJson } from "../fit/json.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { RoomFindings } from "../room/account.ts";
import type { Transformation } from "../transform/result.ts";
import type { JobResult } from "./deliver.ts";
import { isFit, isTransform } from "./find.ts";

type Json = Record<string, unknown>;

/** For each entry of `results`, all but its figures. */
export function resultsJson({ results, examined }: JobResult): Json[] {
  return results.map((result: Radiator & RoomFindings, i) => ({
    ...result.corrections && { corrections: correctionsJson(result.corrections) },
    ...isFit(result) && fitJson(result),
    ...isTransform(result) && transformJson(result),
    ...examined[i].array && arrayJson(examined[i].array),
  }));
}

export function nextPointsJson({ nextPoints: next }: JobResult): Json | undefined {
  return next && { file: next.file, count: next.count, expected_error: next.expectedError };
}

function transformJson(result: Transformation): Json {
  const { valid, estimate } = result;
  return {
    method: result.method,
    samples: result.samples.positions.length / 3,
    conjugated: result.conjugated,
    degree: result.degree,
    valid_cone: valid && { axis: valid.axis, half_angle_deg: valid.halfAngle },
    theta_max_deg: result.thetaMax,
    residual: result.residual,
    corrections: correctionsJson(result.corrections),
    estimated_error: estimate.total,
    estimated_level_error: estimate.levels,
    estimated_phase_error_deg: estimate.phaseDeg,
    stray_level_db: estimate.strayLevelDb,
    verdict: estimate.verdict,
    advice: estimate.advice,
  };
}

function arrayJson({ elements, misfit }: ArrayExcitation): Json {
  return {
    elements: elements.map(({ name, levelDb, phaseDeg, phaseErrorDeg, flag }) => ({
      name,
      level_db: levelDb,
      phase_deg: phaseDeg,
      phase_error_deg: phaseErrorDeg,
      flag: flag ?? null,
    })),
    elements_misfit: misfit,
  };
}
