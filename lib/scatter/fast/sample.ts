/** A weighted sample of a matrix's rows, which is dense where they matter and thin elsewhere. */
import type { Random } from "../../common/random.ts";

/** Rows that are equally likely to be drawn: `count` of the list `from`, starting at `first`. */
export interface Run {
  from: Uint32Array;
  first: number;
  count: number;
  /** A row's chance is in proportion to this, until it is certain. */
  merit: number;
}

/** Each row's weight makes up for those like it that were not drawn. */
export interface RowSample {
  rows: Uint32Array;
  weights: number[];
}

/** The squared distance from unknown i to the nearest of some points. */
export function gapSquared(centres: Float64Array, i: number, points: Float64Array): number {
  const x = centres[3 * i], y = centres[3 * i + 1], z = centres[3 * i + 2];
  let least = Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const dx = points[at] - x, dy = points[at + 1] - y, dz = points[at + 2] - z, squared = dx * dx + dy * dy + dz * dz;
    if (squared < least) least = squared;
  }
  return least;
}

/** About `wanted` rows, at even steps from a random start. */
export function drawRows(runs: Run[], wanted: number, random: Random): RowSample {
  let rate = 0;
  for (let pass = 0; pass < 8; pass++) {
    let certain = 0, merits = 0;
    for (const { count, merit } of runs) {
      if (rate * merit >= 1) certain += count;
      else merits += count * merit;
    }
    if (merits > 0) rate = Math.max(rate, (wanted - certain) / merits);
  }
  const rows: number[] = [], weights: number[] = [];
  let next = random.uniform();
  for (const { from, first, count, merit } of runs) {
    const spacing = 1 / Math.min(1, rate * merit);
    for (; next * spacing < count; next++) {
      rows.push(from[first + Math.floor(next * spacing)]);
      weights.push(Math.sqrt(spacing));
    }
    next = Math.max(0, next - count / spacing);
  }
  return { rows: Uint32Array.from(rows), weights };
}
