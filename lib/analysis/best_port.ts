/** The levels of the best port in each direction. */
import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import type { Direction } from "../pattern/field.ts";
import { type Figure, withheldFigure } from "../pattern/figures.ts";
import type { Region } from "../pattern/region.ts";
import type { Height } from "../pattern/summit.ts";
import { amplitudeRange } from "./blind.ts";
import { evenlyOver, exceededPowers, regionPower, withinRows } from "./region.ts";
import type { Analysis, Combination, RegionFigures } from "./result.ts";

/** One port, ready to be compared with the others. */
export interface ScaledPort {
  result: Analysis;
  pattern: DensePattern;
  /** Turns its |F|² into a ratio to isotropic. */
  scale: number;
  /** The interval of the true scale over that, in dB. */
  scaleInterval?: [number, number];
}

type Best = Omit<Combination["best"], "port">;

/** The least and the greatest that the best port's level could be, as ratios to isotropic. */
type Range = [low: number, high: number];

/** Levels that differ by less than this share are equal, and their ports share the direction. */
const TIE = 1e-9;

/** The figures of the best port, and each port's share of the directions, which is NaN if the data cannot give it. */
export function bestPort(ports: ScaledPort[], finest: DensePattern, asked?: Region): Best {
  const powers = ports.map(({ pattern }) => powerAt(pattern));
  const levels = (theta: number, phi: number): number[] => powers.map((power, i) => ports[i].scale * power(theta, phi));
  const best: Height = (theta, phi) => Math.max(...levels(theta, phi));
  const over = (cells: DensePattern): DensePattern => ({
    ...cells,
    powers: cells.powers.map((_, i) => best(cells.angles[2 * i], cells.angles[2 * i + 1])),
  });
  const peakDbi = bestPeak(ports), region = withinRows(finest, asked);
  const inside = asked && region && regionPower(over(patternOver(finest, region)), best, region);
  if (!region || (asked && !inside)) return { peakDbi, shares: ports.map(() => NaN) };

  // Every figure rises with the level in each direction, so the ends of those give the ends of its interval.
  const sample = (directions: Direction[]): { levels: number[]; range: Range }[] =>
    directions.map((direction) => ({ direction, levels: levels(...direction) }))
      .filter((each) => each.levels.every((level) => level >= 0))
      .map((each) => ({ levels: each.levels, range: bestRange(ports, each.direction, each.levels) }));
  const samples = sample(evenlyOver(region));
  const [lows, highs] = [0, 1].map((end) => Float64Array.from(samples, ({ range }) => range[end]).sort().reverse());
  const uncertain = samples.some(({ range }) => range[0] < range[1]);
  const figure = (level: number, [low, high]: Range): Figure => ({
    value: decibels(level),
    ...uncertain && { interval: [openDecibels(Math.min(low, level)), decibels(Math.max(high, level))] },
    belowStray: false,
  });

  const greatest = inside?.greatest.height ?? 10 ** (peakDbi.value / 10);
  const extremes = inside ? sample([inside.least.direction, inside.greatest.direction]) : [];
  const ends = (pick: typeof Math.min, at: number): Range =>
    [lows, highs].map((all, end) => pick(all.at(at)!, ...extremes.map(({ range }) => range[end]))) as Range;
  const curve = exceededPowers(best, region, greatest, inside?.least.height).map((level, percent) => {
    if (percent === 0) return inside ? figure(level, ends(Math.max, 0)) : peakDbi;
    const rank = Math.floor(samples.length * percent / 100);
    return figure(level, percent === 100 ? ends(Math.min, -1) : [lows[rank], highs[rank]]);
  });
  const coverage = curve.map((level, percent) => unlessWithheld(level, ports, (port) => port.coverage?.[percent]));
  const known = !coverage[50].withheld && samples.length > 0 && highs[0] < Infinity;
  const shares = known ? sharesOf(samples.map((each) => each.levels)) : ports.map(() => NaN);
  if (!inside) return { peakDbi, shares, coverage };

  const mean = inside.integral / inside.solidAngle;
  const sampled = samples.reduce((sum, each) => sum + Math.max(...each.levels), 0);
  const [less, more] = [lows, highs].map((all) => all.reduce((a, b) => a + b, 0) / sampled);
  const total = over(finest).powers.reduce((sum, power, i) => sum + (finest.areas[i] * power || 0), 0);
  const share = inside.integral / total;
  const held = (key: "powerShareDb" | "meanDbi" | "minDbi" | "maxDbi", own: Figure): Figure =>
    unlessWithheld(own, ports, (port) => port.region?.[key]);
  const figures: RegionFigures = {
    region: asked,
    known: Math.min(...ports.map(({ result }) => result.region?.known ?? 0)),
    powerShareDb: held("powerShareDb", figure(share, shareRange(share, ports))),
    meanDbi: held("meanDbi", figure(mean, [mean * less, mean * more])),
    minDbi: held("minDbi", curve[100]),
    maxDbi: held("maxDbi", curve[0]),
  };
  return { peakDbi, shares, coverage, region: figures };
}

/** In place of the best port's figures, where the data give none. `like` is any port. */
export function withheldBest(reason: string, count: number, like: Analysis): Best {
  const none = withheldFigure(reason), { region, coverage } = like;
  return {
    peakDbi: none,
    shares: Array(count).fill(NaN),
    coverage: coverage?.map(() => none),
    region: region && { ...region, powerShareDb: none, meanDbi: none, minDbi: none, maxDbi: none },
  };
}

/** The highest of the ports' own peaks, each moved to the scale by which it is compared. */
function bestPeak(ports: ScaledPort[]): Figure {
  const peaks = ports.map(({ result, scale, scaleInterval }): Figure => {
    const own = result.gainDbi ?? result.figures.directivityDbi, shift = decibels(scale / result.scale);
    if (own.withheld || shift === 0) return own;
    const [low, high] = own.interval ?? [own.value, own.value], [less, more] = scaleInterval ?? [0, 0];
    const interval: [number, number] = [low + shift + less, high + shift + more];
    return { ...own, value: own.value + shift, ...(own.interval ?? scaleInterval) && { interval } };
  });
  const top = peaks.find(({ withheld }) => withheld) ?? peaks.reduce((a, b) => b.value > a.value ? b : a);
  if (top.withheld || !peaks.some(({ interval }) => interval)) return top;
  const [low, high] = [0, 1].map((end) => Math.max(...peaks.map(({ value, interval }) => interval?.[end] ?? value)));
  return { ...top, interval: [low, high] };
}

function bestRange(ports: ScaledPort[], direction: Direction, levels: number[]): Range {
  const best: Range = [0, 0];
  ports.forEach(({ result, scale, scaleInterval = [0, 0] }, i) => {
    const amplitude = Math.sqrt(levels[i] / scale), range = amplitudeRange(result, direction, amplitude);
    for (const end of [0, 1]) {
      const level = range ? scale * range[end] ** 2 : levels[i];
      // No field stays none under an open scale.
      best[end] = Math.max(best[end], level * 10 ** (scaleInterval[end] / 10) || 0);
    }
  });
  return best;
}

/** The best port's share of the power in a region is taken to be as uncertain as the least certain port's. */
function shareRange(share: number, ports: ScaledPort[]): Range {
  const changes = ports.flatMap(({ result: { region } }) => {
    return region?.powerShareDb.interval?.map((end) => 10 ** ((end - region.powerShareDb.value) / 10)) ?? [];
  });
  return [share * Math.min(1, ...changes), Math.min(1, share * Math.max(1, ...changes))];
}

function sharesOf(samples: number[][]): number[] {
  const shares = samples[0].map(() => 0);
  for (const levels of samples) {
    const least = (1 - TIE) * Math.max(...levels), winners = [...levels.keys()].filter((i) => levels[i] >= least);
    for (const winner of winners) shares[winner] += 1 / winners.length;
  }
  return shares.map((count) => count / samples.length);
}

/** What one port cannot give, the best of them cannot. */
function unlessWithheld(figure: Figure, ports: ScaledPort[], of: (result: Analysis) => Figure | undefined): Figure {
  return ports.map(({ result }) => of(result)).find((own) => own?.withheld) ?? figure;
}

function openDecibels(level: number): number {
  return level > 0 ? decibels(level) : -Infinity;
}
