/** The parts of a limit's band, and the ports, of which the data say nothing. */
import { formatFrequency, sameFrequency } from "../../common/frequency.ts";
import { median } from "../../common/statistics.ts";
import type { BandSet } from "../missing.ts";
import { setName } from "../warnings.ts";
import type { Scope } from "./types.ts";

type Span = [number, number];

/** A step is a gap if it is this many times the usual one, both in hertz and as a ratio; or if it is over an octave. */
const GAP = 2.5;

/** A reason names no more sets than this. */
const MOST_NAMED = 3;

export function inBand(frequency: number | undefined, band: Span | undefined): boolean {
  if (!band || frequency === undefined) return !band;
  return (frequency >= band[0] && frequency <= band[1]) || band.some((edge) => sameFrequency(frequency, edge));
}

/** Which of the `missing` sets a limit applies to, in words. With no `port` it applies to every port. */
export function missingIn(missing: BandSet[], { band, port }: Pick<Scope, "band" | "port">): string | undefined {
  const own = missing.filter((set) =>
    (set.frequency === undefined || inBand(set.frequency, band)) &&
    (port === undefined || set.port === undefined || set.port === port)
  );
  return own.length > 0 ? `there are no data for ${setsName(own)}` : undefined;
}

/** The first few sets in words, and how many more there are. */
export function setsName(sets: BandSet[]): string {
  const more = sets.length > MOST_NAMED ? ` and ${sets.length - MOST_NAMED} more` : "";
  return sets.slice(0, MOST_NAMED).map((set) => setName(set) || "one set").join("; ") + more;
}

/**
 * What one port's frequencies leave out of a band, in words. An edge that lies between two of them is covered only if
 * the outer one `passes` too.
 */
export function gapIn(band: Span, frequencies: number[], passes: (frequency: number) => boolean): string | undefined {
  const rising = [...new Set(frequencies)].toSorted((a, b) => a - b), span: Span = [rising[0], rising.at(-1)!];
  if (!band.every((edge) => inBand(edge, span))) return `of its band, the data cover only ${spanName(span)}`;

  const steps = rising.slice(1).map((frequency, i): Span => [rising[i], frequency]);
  const inside = steps.filter(([from, to]) => exceeds(to, band[0]) && exceeds(band[1], from));
  const gap = inside.find((step) => isGap(step, (inside.length > 1 ? inside : steps).filter((each) => each !== step)));
  if (gap) return `the data skip from ${spanName(gap)}`;

  const outer = inside.flat().find((frequency) => !inBand(frequency, band) && !passes(frequency));
  if (outer === undefined) return undefined;
  return `its band ends between two frequencies, and it is not met at the outer one, ${formatFrequency(outer)}`;
}

function isGap(step: Span, others: Span[]): boolean {
  if (exceeds(step[1], 2 * step[0])) return true;
  const widths = [([from, to]: Span) => to - from, ([from, to]: Span) => Math.log(to / from)];
  return others.length > 0 && widths.every((width) => width(step) > GAP * median(others.map(width)));
}

function exceeds(frequency: number, other: number): boolean {
  return frequency > other && !sameFrequency(frequency, other);
}

function spanName(span: Span): string {
  return [...new Set(span)].map((edge) => formatFrequency(edge)).join(" to ");
}
