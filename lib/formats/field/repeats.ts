/**
 * Whether readings that repeat a point are of one antenna. Noise makes repeats differ at random, and drift by nearly
 * one complex factor. Another antenna makes them differ by a pattern, which is alike at neighbouring points.
 */
import type { Complex } from "../../common/vector.ts";
import { scaled } from "./components.ts";
import { firstAlike } from "./positions.ts";

/** With fewer repeated points than this, a pattern cannot be told from a few bad readings. */
const FEWEST_POINTS = 8;

/** Of the power, what one factor leaves unexplained: by noise 2 dB under the readings, and by uneven drift of 8° RMS. */
const MOST_NOISE = 0.6;
const MOST_DRIFT = 0.02;

/** Drift does not change the power by this factor, nor turn the phase by a right angle. */
const MOST_LEVEL = 2;

/** The rows of one point, or of its polarisations, are among this many neighbours in the order of their coordinates. */
const NEIGHBOURS = [1, 2, 3];

/** The rows of one visit to a point and of the next. */
type Pair = [earlier: number, later: number];

/** The two rows that disagree most, if the repeats among `count` rows of coordinates and readings are not of one field. */
export function disagreeingRepeat(places: Float64Array, values: Float64Array, count: number): Pair | undefined {
  const pairs = repeatedRows(places, places.length / count);
  if (!pairs.length) return undefined;

  const width = values.length / count;
  const row = (index: number): Float64Array => values.subarray(width * index, width * (index + 1));
  const [earlier, later] = [0, 1].map((visit) => pairs.map((pair) => row(pair[visit])));
  const [before, after] = [earlier, later].map((rows) => overlap(rows, rows)[0]);

  // Repeats in a null hold only noise, so they are measured against the whole scan's level.
  const power = Math.max(before, after, overlap([values], [values])[0] * pairs.length / count);
  const [re, im] = overlap(earlier, later);
  const isDrift = re > 0 && after < MOST_LEVEL * before && before < MOST_LEVEL * after;
  // Least squares would shrink the factor by the noise, and so leave some of the pattern.
  const size = Math.sqrt(after / before) / Math.hypot(re, im);
  const factor: Complex = isDrift ? [size * re, size * im] : [1, 0];
  const rests = later.map((own, i) => less(own, factor, earlier[i]));
  const sizes = rests.map((rest) => overlap([rest], [rest])[0]);

  // A few wild readings are for the fit to find.
  const differing = sizes.filter((size, i) => size > MOST_DRIFT * overlap([later[i]], [later[i]])[0]);
  if (4 * differing.length < pairs.length) return undefined;

  const unexplained = sizes.reduce((a, b) => a + b);
  const pattern = Math.max(...NEIGHBOURS.map((lag) => Math.hypot(...overlap(rests.slice(lag), rests))));
  const byChance = 3 * unexplained / Math.sqrt(pairs.length);
  if (unexplained <= MOST_NOISE * power && pattern <= Math.max(MOST_DRIFT * power, byChance)) return undefined;
  return pairs[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)))];
}

/** The second visit to each point with the first, in the order of their coordinates; then the third, and so on. */
function repeatedRows(places: Float64Array, width: number): Pair[] {
  const visits = new Map<number, number[]>(), rounds: Pair[][] = [];
  const firsts = firstAlike(places, width);
  for (let row = 0; row < firsts.length; row++) {
    const first = firsts[row];
    if (first === row) continue;
    const rows = visits.getOrInsert(first, [first]);
    (rounds[rows.length - 1] ??= []).push([rows.at(-1)!, row]);
    rows.push(row);
  }
  if (visits.size < FEWEST_POINTS) return [];

  const byPlace = ([a]: Pair, [b]: Pair): number => {
    let axis = 0;
    while (axis < width - 1 && places[width * a + axis] === places[width * b + axis]) axis++;
    return places[width * a + axis] - places[width * b + axis];
  };
  return rounds.flatMap((round) => round.sort(byPlace));
}

/** Σ a*·b over the rows of `a`. */
function overlap(a: Float64Array[], b: Float64Array[]): Complex {
  let re = 0, im = 0;
  a.forEach((first, i) => {
    for (let at = 0; at < first.length; at += 2) {
      re += first[at] * b[i][at] + first[at + 1] * b[i][at + 1];
      im += first[at] * b[i][at + 1] - first[at + 1] * b[i][at];
    }
  });
  return [re, im];
}

/** a − factor·b. */
function less(a: Float64Array, factor: Complex, b: Float64Array): Float64Array {
  return scaled(b, false, factor).map((part, at) => a[at] - part);
}
