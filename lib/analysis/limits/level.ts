/** Whether a level in dBi is of gain or of directivity. */
import type { Figure } from "../../pattern/figures.ts";
import { mapFigure } from "../catalogue.ts";
import { shifted } from "../errors.ts";
import { isLevel } from "./check.ts";
import type { Subject } from "./subjects.ts";
import type { Bound, Level, Mask } from "./types.ts";

/** What a limit's levels are of, if it is on levels. */
export function levelNamed(limit: Bound | Mask, { calibration }: Subject): Level | undefined {
  if (!isLevel(limit)) return undefined;
  return limit.level ?? ("figure" in limit && !calibration ? "directivity" : "gain");
}

/** What to add to a subject's own levels, in dB, where they are not what a limit asks for; or why that is not known. */
export function levelShift(limit: Bound | Mask, subject: Subject): Figure | string | undefined {
  const { calibration, figures, gainDbi } = subject, level = levelNamed(limit, subject);
  if (level === "gain" && !calibration) return 'it needs a gain standard or an input power; or level = "directivity"';
  if (level !== "directivity" || !calibration) return undefined;
  if (!figures) return "with a calibration, the best port has a gain and no directivity";

  const { value, interval, withheld = gainDbi!.withheld } = figures.directivityDbi, peak = gainDbi!.value;
  return withheld ??
    { value: value - peak, interval: interval && [interval[0] - peak, interval[1] - peak], belowStray: false };
}

/** The sum of two figures in dB, with the sum of their intervals. */
export function plus(a: Figure, b: Figure | undefined): Figure {
  if (!b) return a;
  const moved = mapFigure(a, (level) => level + b.value);
  return shifted(moved, b.interval && [b.interval[0] - b.value, b.interval[1] - b.value]);
}
