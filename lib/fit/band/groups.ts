/** Which frequencies of a band are fitted together. Time then grows only as their number, and memory not at all. */
import type { Measurement } from "../../measurement/measurement.ts";

/** More frequencies than this over an octave tell little more of a stray's place. */
const MOST_FREQUENCIES = 8;

/** The memory for a group's open fits, and what a reading takes of it: for its frequency, and for each port. */
const BYTES = { group: 2e9, frequency: 2e5, port: 1.3e5 };

/** How many frequencies like this one can be held open at once. It is zero if not even one's ports can. */
export function roomFor({ ports }: Measurement): number {
  const each = ports[0].positionOf.length * (BYTES.frequency + ports.length * BYTES.port);
  return Math.min(MOST_FREQUENCIES, Math.floor(BYTES.group / each));
}

/**
 * Indices into the band, each group by rising frequency, and the highest octave first. A group takes every so many of
 * an octave's frequencies, since those that are far apart see a stray in different ways.
 */
export function groupsOf(band: Measurement[]): number[][] {
  const heights = band.map(({ ports }) => Math.log2(ports[0].frequency ?? 1));
  const rising = [...band.keys()].sort((a, b) => heights[a] - heights[b]);
  const lowest = heights[rising[0]], span = heights[rising.at(-1)!] - lowest, count = Math.ceil(span - 1e-6);
  const octaves = Map.groupBy(
    rising,
    (i) => count > 1 ? Math.min(count - 1, Math.floor(count * (heights[i] - lowest) / span)) : 0,
  );

  return [...octaves.values()].reverse().flatMap((octave) => {
    const stride = Math.ceil(octave.length / Math.max(1, Math.min(...octave.map((i) => roomFor(band[i])))));
    return [...Map.groupBy(octave, (_, place) => place % stride).values()];
  });
}

/** The middle, the highest and the lowest frequency, which stand for the band where one decision is made for it. */
export function spreadOver(band: Measurement[]): Measurement[] {
  const rising = band.toSorted((a, b) => a.ports[0].frequency! - b.ports[0].frequency!);
  return rising.length > 0 ? [...new Set([rising[rising.length >> 1], rising.at(-1)!, rising[0]])] : [];
}
