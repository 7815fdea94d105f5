/**
 * Which delays are the room's.
 *
 * Ringing only dies away, and a platform's echoes come at every delay from none to its size, as it turns. A wall's echo
 * rises again after a gap. So the power by delay is cut at its valleys, and the arrivals that stand apart are echoes.
 */
import { median } from "../common/statistics.ts";
import { total } from "../inference/prior.ts";
import { OVERSAMPLING } from "./traces.ts";

/** An arrival stands this many times above the valleys on either side. */
const CONTRAST = 10;

/** And this many times above the median. One random trace does so at one delay in a million. */
export const OVER_MEDIAN = 20;

/** Of the antenna's own power. A weaker echo changes no figure, and a stronger may well be a second element. */
export const LEVELS = { least: 1e-6, most: 0.25 };

/** The share of the power that may lie beyond either end of the antenna's span, and of an echo's. */
const OUTLYING = { own: 5e-4, echo: 1e-2 };

/** Delays are counted in steps of the grid from the strongest, and go round once a period. */
export interface Arrival {
  /** Those that it takes up. */
  delays: number[];
  /** How much later than the antenna's own it comes, on average. */
  lateness: number;
  /** The γ of the valley before it, which the antenna's own tail may still have under it. */
  valley: number;
}

/**
 * @param variances γ at every delay.
 * @param noise The γ that noise gives one resolved delay.
 * @param reach The antenna's own echoes may come this many steps before or after its direct wave.
 * @returns The echoes, with `delays` as indices into `variances`.
 */
export function findEchoes(variances: Float64Array, noise: number, reach: number): Arrival[] {
  const count = variances.length;
  const resolved = around(variances, OVERSAMPLING >> 1, total);
  const peak = resolved.indexOf(Math.max(...resolved));
  const indexOf = (delay: number): number => (peak + delay + count) % count;
  const [powers, profile] = [variances, resolved].map((all) => all.map((_, delay) => all[indexOf(delay)]));
  const least = OVER_MEDIAN * (median(profile) + noise);

  // The lobes of a filter's response, or the beats of two resonances, have nulls no wider than the response itself.
  for (let fill = OVERSAMPLING >> 1;;) {
    const envelope = around(profile, fill, (near) => Math.max(...near) + noise);
    const { own, echoes } = sortArrivals(powers, valleysOf(envelope, least), reach);
    const [first, last] = spanOf(powers, own, OUTLYING.own);
    if (echoes.length > 0 && (last - first) >> 2 > fill) {
      fill = (last - first) >> 2;
      continue;
    }

    const weakest = LEVELS.least * powerIn(powers, own);
    return echoes.filter((delays) => powerIn(powers, delays) > weakest).map((delays) => ({
      delays: delays.map(indexOf),
      lateness: meanDelay(powers, delays) - meanDelay(powers, own),
      valley: (envelope[delays[0]] - noise) / OVERSAMPLING,
    }));
  }
}

/** The lowest point between each arrival and the next, from the strongest round to itself. */
function valleysOf(envelope: Float64Array, least: number): number[] {
  const valleys: number[] = [];
  let falling = true, extreme = 0;
  envelope.forEach((power, delay) => {
    if (falling ? power < envelope[extreme] : power > envelope[extreme]) extreme = delay;
    const turns = falling
      ? power > Math.max(CONTRAST * envelope[extreme], least)
      : CONTRAST * power < envelope[extreme];
    if (!turns) return;
    if (falling) valleys.push(extreme);
    [falling, extreme] = [!falling, delay];
  });
  return valleys;
}

/** The antenna takes in each arrival that does not stand apart, with all that lie between, and so grows. */
function sortArrivals(powers: Float64Array, valleys: number[], reach: number): { own: number[]; echoes: number[][] } {
  const count = powers.length;
  if (valleys.length < 2) return { own: range(0, count), echoes: [] };
  const own = range(valleys.at(-1)! - count, valleys[0]);
  const [first, last] = spanOf(powers, own, OUTLYING.own);
  const echoes = valleys.slice(1).map((end, i) => range(valleys[i], end));

  for (const [i, delays] of echoes.entries()) {
    const [start, end] = spanOf(powers, delays, OUTLYING.echo);
    const after = start - first, before = count + last - end;
    // What has crossed the antenna once may cross it again.
    const apart = Math.min(after, before) > Math.max(2 * (last - first), end - start, reach);
    if (apart && powerIn(powers, delays) < LEVELS.most * powerIn(powers, own)) continue;
    return sortArrivals(powers, after < before ? valleys.slice(i + 1) : valleys.slice(0, i + 1), reach);
  }
  return { own, echoes };
}

/** The first and the last of these delays, without a share of their power at either end. */
function spanOf(powers: Float64Array, delays: number[], outlying: number): [number, number] {
  const limit = outlying * powerIn(powers, delays);
  const edge = (inwards: number[]): number => {
    let sum = 0;
    return inwards.find((delay) => (sum += powers.at(delay)!) >= limit)!;
  };
  return [edge(delays), edge(delays.toReversed())];
}

function powerIn(powers: Float64Array, delays: number[]): number {
  return total(delays.map((delay) => powers.at(delay)!));
}

function meanDelay(powers: Float64Array, delays: number[]): number {
  return total(delays.map((delay) => delay * powers.at(delay)!)) / powerIn(powers, delays);
}

/** A summary of the values within `radius` of each. */
function around(values: Float64Array, radius: number, summary: (near: number[]) => number): Float64Array {
  return values.map((_, i) => summary(range(i - radius, i + radius + 1).map((at) => values.at(at % values.length)!)));
}

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}
