/** A gain standard that was measured along a few cuts, from which no spherical waves can be found. */
import { cutFeatures } from "../pattern/cut_features.ts";
import { findCuts } from "../pattern/cuts.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { asSpherical } from "../pattern/spherical.ts";

/** The greatest |F|² of a far field of cuts, which must pass through its beam. Nothing for any other field. */
export function peakOnCuts(scan: Field): number | undefined {
  const field = scan.zone === "far" ? asSpherical(scan) : undefined;
  const isComplete = !scan.phaseGroups && !scan.components;
  if (!field || (detectGrid(field)?.phis.length ?? 0) > (isComplete ? 2 : 4)) return undefined;

  const cuts = findCuts(field);
  return cuts && Math.max(...cuts.map((cut) => cutFeatures(cut).top)) ** 2;
}
