/** The one list of causes, and what a user sees of them. */
import { InputError } from "../common/errors.ts";
import { badReadings } from "./bad_readings.ts";
import type { Cause, Fault } from "./cause.ts";
import { channels } from "./channels.ts";
import { drift } from "./drift.ts";
import { echo } from "./echo.ts";
import { leakage } from "./leakage.ts";
import { phase } from "./phase.ts";
import { pose } from "./pose.ts";
import { positions } from "./positions.ts";
import { reflections } from "./reflections.ts";
import { room } from "./room.ts";
import { coarseSkin, skin, skinInstead } from "./skin.ts";
import { strays } from "./strays.ts";
import { surroundings } from "./surroundings.ts";

/** The faults of the range that were found and removed. A level is an RMS, against the readings'. */
export interface Corrections {
  /** How far the receiver's gain and phase wandered during the scan, from the least to the greatest. */
  drift?: { gainDb: number; phaseDeg: number };
  /** The second channel, which is E_φ in a spherical scan, against the first. */
  channels?: { gainDb: number; phaseDeg: number };
  /** The level of a wall's echo, and how much further round which axis the wall sees the antenna. */
  echo?: { levelDb: number; turnDeg: number; axis: "theta" | "phi" };
  /** The RMS errors of the positioner: in its own angles for a scan of E_θ and E_φ, and along the axes for any other. */
  positions?: { thetaDeg: number; phiDeg: number; radiusM: number } | { xM: number; yM: number; zM: number };
  /** A signal that is the same at every position. */
  leakage?: { levelDb: number };
  /** Those between the probe and the antenna. */
  reflections?: { levelDb: number };
  /** The echoes that a band tells by their delay. */
  room?: { delayNs: number; levelDb: number }[];
}

/** What a fit may allow for: a platform that differs from its model or is not where that is, and each fault. */
export type Correction = "model" | "pose" | keyof Corrections;

/** The choice of what a fit may allow for. */
export interface CorrectOptions {
  /** "auto", the default, allows for all that the samples give evidence of. "none" fits the antenna alone. */
  correct?: "auto" | "none" | readonly Correction[];
}

export const FAULTS: { [Name in keyof Required<Corrections>]: Fault<Required<Corrections>[Name]> } = {
  drift,
  channels,
  echo,
  positions,
  leakage,
  reflections,
  room,
};

export const CAUSES: Record<string, Cause> = {
  badReadings,
  skin,
  strays,
  ...FAULTS,
  pose,
  phase,
  skinInstead,
  surroundings,
  coarseSkin,
};

export const CORRECTIONS = [...new Set(Object.values(CAUSES).flatMap(({ option }) => option ?? []))] as Correction[];

export function chosenCorrections({ correct = "auto" }: CorrectOptions): readonly Correction[] {
  if (correct === "auto") return CORRECTIONS;
  if (correct === "none") return [];
  const unknown = Array.isArray(correct) ? correct.find((name) => !CORRECTIONS.includes(name)) : correct;
  if (unknown === undefined) return correct;
  throw new InputError(`"${unknown}" is not something that a fit can correct.`, {
    remedy: `Give auto, none, or a list of any of ${CORRECTIONS.join(", ")}.`,
  });
}

/** The name of each fault that was removed, and its size in words. */
export function describeCorrections(corrections: Corrections): [name: string, size: string][] {
  return (Object.entries(FAULTS) as [keyof Corrections, Fault<unknown>][])
    .filter(([name]) => corrections[name])
    .map(([name, { title, words }]) => [title, words(corrections[name])]);
}

/** Under the keys of `--json`, which are the same words joined by underscores. */
export function correctionsJson(corrections: Corrections): Record<string, unknown> {
  const keyOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const json = (finding: object): object =>
    Array.isArray(finding)
      ? finding.map(json)
      : Object.fromEntries(Object.entries(finding).map(([name, value]) => [keyOf(name), value]));
  return Object.fromEntries(Object.entries(corrections).map(([name, finding]) => [name, finding && json(finding)]));
}
