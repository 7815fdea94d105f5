/** What a far field that is known only on a grid leaves in doubt between its points. */
import type { DensePattern } from "../pattern/dense.ts";
import { withErrorOfSize } from "../pattern/error_draws.ts";
import { powerAt } from "../pattern/features.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inRegion, type Region } from "../pattern/region.ts";

const TOO_COARSE = "The grid is too coarse for the pattern, or the field is very noisy: a beam may lie between its " +
  "points. Take smaller steps.";

/** The radiator, with the error that its pattern's roughness shows. */
export function withGridDoubts(radiator: Radiator, { roughness, total, areas, at }: DensePattern): Radiator {
  if (roughness?.powerLost) {
    return { ...radiator, errorsAt: undefined, unseen: { ...radiator.unseen, detail: TOO_COARSE } };
  }
  if (!roughness?.error) return radiator;
  const mean = total / areas.reduce((a, b) => a + b), power = powerAt({ at });
  // A detector errs by some dB, and so by most where the level is highest.
  const powerFor = (theta: number, phi: number): number =>
    Math.max(mean, (radiator.farGrid?.phaseGroups && power(theta, phi)) || 0);
  return withErrorOfSize(radiator, (theta, phi) => roughness.error * Math.sqrt(powerFor(theta, phi)));
}

/**
 * The relative RMS error of the mean power, over all directions and over a region, where a grid's points are too far
 * apart to tell of one another. Each is then a sample by itself.
 */
export function samplingError(pattern: DensePattern, region?: Region): { whole: number; region?: number } | undefined {
  const { roughness, angles, areas, powers } = pattern;
  if (!roughness?.powerLost) return undefined;
  const over = (wanted?: Region): number => {
    let sum = 0, squares = 0;
    powers.forEach((power, i) => {
      if (!(power >= 0) || (wanted && !inRegion(wanted, angles[2 * i], angles[2 * i + 1]))) return;
      sum += areas[i] * power;
      squares += areas[i] * power * power;
    });
    return Math.sqrt(squares * roughness.cell) / sum;
  };
  return { whole: over(), region: region && over(region) };
}
