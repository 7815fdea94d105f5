/** The directions in which a pattern is drawn but cannot be trusted. */

import { range } from "d3";
import { inCone, inRegion } from "../../lib/pattern/region.ts";
import type { Shading } from "../plots/chart.tsx";
import { GREY } from "../plots/colours.ts";
import type { Doubt } from "../plots/sphere_map.tsx";
import { directionAt } from "./cut.ts";
import { type Cut, horizonOf, type PatternFacts } from "./pattern.ts";

/** In degrees: how finely the edge of the shading is found. */
const EDGE_STEP = 0.25;

/** What lies outside a valid cone, or else was not measured, or not finely enough. Nothing under a floor counts. */
export function doubtOf(pattern: Pick<PatternFacts, "thetaMax" | "valid" | "floor" | "unseen">): Doubt | undefined {
  const { thetaMax = 180, valid, unseen: { beyond, detail } = {} } = pattern, horizon = horizonOf(pattern);
  if (detail) return { name: "Steps too coarse", covers: (theta) => theta <= horizon };
  if (!valid && !beyond && thetaMax >= horizon) return undefined;

  const isSound = (theta: number, phi: number): boolean =>
    theta <= thetaMax && (!valid || inCone(valid, theta, phi)) && (!beyond || inRegion(beyond, theta, phi));
  return {
    name: valid ? "Outside the valid cone" : "Not measured",
    covers: (theta, phi) => theta <= horizon && !isSound(theta, phi),
  };
}

/** The doubtful parts of a cut, over two turns, since a close-up may run past either end of one. */
export function shadingOn(pattern: PatternFacts, cut: Cut, colour = GREY): Shading[] {
  const doubt = doubtOf(pattern);
  if (!doubt) return [];
  const spans: Shading["spans"] = [], start = cut.fixed === "θ" ? -180 : -360;
  for (const x of range(start, start + 720, EDGE_STEP)) {
    if (!doubt.covers(...directionAt(cut, x + EDGE_STEP / 2))) continue;
    if (spans.at(-1)?.[1] === x) spans.at(-1)![1] += EDGE_STEP;
    else spans.push([x, x + EDGE_STEP]);
  }
  return [{ name: doubt.name, colour, spans }];
}
