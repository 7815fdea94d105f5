/** One figure for the error of the whole pattern, and the verdict on it. */
import { decibels, intensities, squareNorm } from "../../pattern/directivity.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { ANGLE_TOLERANCE } from "../../pattern/grid.ts";
import { advise, type Findings, warningsAbout } from "./advice.ts";
import { meanSquare } from "../../measurement/coverage.ts";
import { evenDirections } from "../../pattern/directions.ts";
import type { Causes, Levels } from "./residual_causes.ts";
import type { ErrorEstimate } from "../result.ts";
import type { Fit } from "../system.ts";

/** A fit's far field on a whole sphere, and what is known of its errors. */
export interface Outcome extends Pick<Findings, "target" | "residual" | "aligned" | "hasPlatform"> {
  fit: Fit;
  pattern: Field;
  levels: Levels;
  variancesAt(directions: Points): Promise<Causes<Float64Array>>;
  thetaMax?: number;
}

/** Errors are spread widely, so these few give their mean over the sphere to a few per cent. */
const DIRECTIONS = 600;

export async function estimateError(outcome: Outcome): Promise<{ estimate: ErrorEstimate; warnings: string[] }> {
  const { fit: { solver, observations }, pattern, levels, thetaMax } = outcome;
  const directions = evenDirections(DIRECTIONS), variances = await outcome.variancesAt(directions);
  const meanIntensity = squareNorm(pattern) / (4 * Math.PI);
  // The true pattern has the unmodelled field too, which keeps a hopeless fit's error near 1.
  const truePower = meanIntensity * DIRECTIONS + variances.model.reduce((a, b) => a + b);
  const relative = (from: number): Causes<number> => {
    const part = (values: Float64Array): number => {
      const beyond = values.filter((_, i) => directions.angles[2 * directions.positionOf[i]] > from);
      return Math.sqrt(beyond.reduce((sum, value) => sum + value, 0) / truePower);
    };
    return { sampling: part(variances.sampling), noise: part(variances.noise), model: part(variances.model) };
  };
  const size = ({ sampling, noise, model }: Causes<number>): number => Math.hypot(sampling, noise, model);
  const parts = relative(0), total = size(parts);
  const snrDb = decibels(meanSquare(observations) / levels.noise ** 2);
  const findings: Findings = {
    ...outcome,
    ...solver,
    parts,
    snrDb,
    modelChance: levels.modelChance,
    cone: thetaMax === undefined
      ? undefined
      : { thetaMax, errorShare: (size(relative(thetaMax + ANGLE_TOLERANCE)) / total) ** 2 },
  };
  const peak = intensities(pattern).reduce((a, b) => Math.max(a, b));
  return {
    estimate: { total, parts, snrDb, strayLevelDb: decibels(total ** 2 * meanIntensity / peak), ...advise(findings) },
    warnings: warningsAbout(findings),
  };
}
