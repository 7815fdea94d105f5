/** A gain standard's far field from which no spherical waves can be found: levels, one polarisation, or cuts. */
import { cutFeatures } from "../pattern/cut_features.ts";
import { findCuts } from "../pattern/cuts.ts";
import { densePattern } from "../pattern/dense.ts";
import { intensities } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { highest } from "../pattern/summit.ts";

/** The greatest |F|² of such a field, and ∫|F|² dΩ if it covers the sphere. Nothing for any other field. */
export function levelsOfStandard(scan: Field): { peak: number; power?: number } | undefined {
  if (scan.zone !== "far") return undefined;
  const field = asSpherical(scan), grid = field && detectGrid(field), isGrid = grid && grid.phis.length > 2;
  if (isGrid && !scan.phaseGroups && !scan.components) return undefined;

  const cuts = field && (isGrid && grid.phis.length > 4 ? undefined : findCuts(field));
  if (cuts) return { peak: Math.max(...cuts.map((cut) => cutFeatures(cut).top)) ** 2 };
  if (isGrid && scan.phaseGroups) {
    const pattern = densePattern(field), { height } = highest(pattern, pattern.powers, powerAt(pattern))!;
    return { peak: height, power: grid.wholeSphere && scan.components !== "unnamed" ? pattern.total : undefined };
  }
  return scan.phaseGroups || scan.components ? { peak: intensities(scan).reduce((a, b) => Math.max(a, b)) } : undefined;
}
