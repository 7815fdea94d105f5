/** Holds one figure against its bounds. */
import { formatFrequency } from "../../common/frequency.ts";
import { rounded } from "../../common/wording.ts";
import type { Figure } from "../../pattern/figures.ts";
import { isPole } from "../../pattern/grid.ts";
import { figureNamed, mapFigure } from "../catalogue.ts";
import { delayAmbiguity } from "../over_band.ts";
import { levelShift, plus } from "./level.ts";
import { clearance, marginOf } from "./margin.ts";
import type { Subject } from "./subjects.ts";
import type { Bound, Decision, Margin } from "./types.ts";

/** In ns: the delay of 20 m of cable, which a range may well have. */
const LONGEST_DELAY = 100;

/** The margin, or why there is none. `frequencies` are all of the subject's port, rising. */
export function boundMargin(
  subject: Subject,
  bound: Bound,
  decision: Decision,
  frequencies: number[],
): Margin | string {
  const { figure: key, min, max } = bound, entry = figureNamed(key), own = subject.named?.[key] ?? entry.of(subject);
  if (!own) return entry.needs ? `it needs ${entry.needs}` : "the pattern has no such figure";
  const shift = levelShift(bound, subject);
  if (typeof shift === "string") return shift;
  const doubt = own.withheld ?? unknownPart(subject, key) ??
    (key === "group_delay_ns" ? ambiguity(own, bound, frequencies, subject.frequency!) : undefined);
  if (doubt) return doubt;

  const figure = key === "peak_phi_deg" ? turnedTo(own, bound) : plus(own, shift);
  return marginOf(subject, [clearance(figure, min, 1), clearance(figure, max, -1)], decision);
}

/** Why a figure is not of all that its name says, if so. */
function unknownPart({ region, valid, figures }: Subject, key: string): string | undefined {
  if (key === "peak_phi_deg" && isPole(figures!.peakTheta.value)) return "the peak is on the z axis, and has no φ";
  const needsRegion = key.startsWith("coverage.") && valid && !region;
  return needsRegion ? "the field is known only in the valid cone, so coverage needs a region inside that" : undefined;
}

/** Phases give a delay only modulo 1/Δf. It is known if no other delay that they allow is short enough to be true. */
function ambiguity({ value }: Figure, bound: Bound, frequencies: number[], frequency: number): string | undefined {
  const period = 1e9 * delayAmbiguity(frequencies, frequencies.indexOf(frequency)), size = Math.abs(value);
  const { longestDelayNs: longest = Math.max(LONGEST_DELAY, size) } = bound;
  if (size > longest) return `the delay comes to ${rounded(value, 3)} ns, more than \`longest_delay_ns\``;
  if (period - size > longest) return undefined;
  return `the delay is known only modulo ${rounded(period, 3)} ns; measure in steps under ` +
    `${formatFrequency(0.5e9 / longest, 2)}, or state \`longest_delay_ns\` if it must be under ${
      rounded(period - size, 3)
    } ns`;
}

/** φ is known only modulo a turn, so it is taken in the turn about the bounds. One bound alone is on 0° to 360°. */
function turnedTo(phi: Figure, { min, max }: Bound): Figure {
  if (min !== undefined && max !== undefined) {
    const turns = Math.round(((min + max) / 2 - phi.value) / 360);
    return mapFigure(phi, (value) => value + 360 * turns);
  }
  return phi.interval?.some((end) => end < 0 || end > 360) ? { ...phi, interval: [0, 360] } : phi;
}
