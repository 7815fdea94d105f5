/** A level in dB between the frequencies at which it is known. */

/** A level in dB at a frequency in Hz. */
export interface Knot {
  frequency: number;
  level: number;
}

/** The knots on each side that show how the level bends. */
const REACH = 3;

/** Ripple that the knots barely follow bends them to and fro. It hides about this many times the bends' range. */
const HIDDEN_RIPPLE = 3;

/** Of some things by rising frequency, those that bear on a frequency within their span. */
export function knotsAround<Each extends { frequency: number }>(all: Each[], frequency: number): Each[] {
  let above = 0;
  for (let end = all.length; above < end;) {
    const middle = (above + end) >> 1;
    if (all[middle].frequency < frequency) above = middle + 1;
    else end = middle;
  }
  return all.slice(Math.max(0, above - REACH), above + REACH);
}

/**
 * The level on the straight line between two knots, and how far in dB the truth may lie from it.
 *
 * @param knots By rising frequency, with one below `frequency` and one at or above it.
 * @param unseenDb The ripple to allow for where the knots are too few to show any.
 */
export function levelBetween(knots: Knot[], frequency: number, unseenDb = 0): { level: number; errorDb: number } {
  const above = knots.findIndex((knot) => knot.frequency >= frequency);
  const low = knots[above - 1], high = knots[above];
  const gap = high.frequency - low.frequency, rise = high.level - low.level;
  const share = (frequency - low.frequency) / gap;

  // How far the parabola through each three knots would leave the line, in the middle of the gap.
  const slope = (i: number): number =>
    (knots[i + 1].level - knots[i].level) / (knots[i + 1].frequency - knots[i].frequency);
  const bends = knots.slice(2).map(({ frequency }, i) =>
    (slope(i + 1) - slope(i)) / (frequency - knots[i].frequency) * gap * gap / 4
  );

  // A parabola that does not turn between two knots leaves their line by a quarter of its rise at most.
  let middle = Math.abs(rise) / 4 + unseenDb;
  if (bends.length === 1) middle = (1 + HIDDEN_RIPPLE) * Math.abs(bends[0]) + unseenDb / 2;
  if (bends.length > 1) {
    middle = Math.max(...bends.map(Math.abs)) + HIDDEN_RIPPLE * (Math.max(...bends) - Math.min(...bends));
  }
  return { level: low.level + share * rise, errorDb: 4 * share * (1 - share) * middle };
}
