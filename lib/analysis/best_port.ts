/** The levels of the best port in each direction. */
import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import type { Direction } from "../pattern/field.ts";
import { type Figure, withheldFigure } from "../pattern/figures.ts";
import { inCone, type Region } from "../pattern/region.ts";
import type { Height } from "../pattern/summit.ts";
import { amplitudeRange } from "./blind.ts";
import { mapFigure } from "./catalogue.ts";
import { intervalOf, shifted } from "./errors.ts";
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

/** The best port, but for its name. */
export type Best = Omit<Combination["best"], "port">;

/** The least and the greatest that the best port's level could be, as ratios to isotropic. */
type Range = [low: number, high: number];

/** The ports in one direction. */
interface Sample {
  levels: number[];
  range: Range;
  /** The data say something of every port there. */
  measured: boolean;
  /** They carry no error. */
  exact: boolean;
}

const NOWHERE = "The field is not known anywhere in the region.";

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

  const peakDbi = highestOf(ports, ({ gainDbi, figures }) => gainDbi ?? figures.directivityDbi);
  const noShares = ports.map(() => NaN);
  const reached = withinRows(finest, asked);
  const inside = asked && reached && regionPower(over(patternOver(finest, reached)), best, reached);
  if (!reached || (asked && !inside)) return { ...withheldBest(NOWHERE, ports.length, ports[0].result), peakDbi };

  const sample = (directions: Direction[]): Sample[] =>
    directions.flatMap((direction) => sampleOf(ports, direction, levels(...direction)) ?? []);
  // Directions that could hide a field count, though the patterns do not reach them.
  const hides = ports.some(({ result }) => result.errorMap?.known), { floor, valid } = ports[0].result;
  const [top, bottom] = asked?.theta ?? [0, 180];
  const samples = sample(
    evenlyOver(hides && !valid ? { ...asked, theta: [top, Math.min(bottom, floor ? 90 : 180)] } : reached),
  );
  const extremes = inside ? sample([inside.least.direction, inside.greatest.direction]) : [];

  const greatest = inside?.greatest.height ?? 10 ** (peakDbi.value / 10);
  const curve = curveOf(exceededPowers(best, reached, greatest, inside?.least.height), samples, extremes);
  curve[0] = inside ? highestOf(ports, ({ region }) => region!.maxDbi) : peakDbi;
  const coverage = curve.map((level, percent) => unlessWithheld(level, ports, (port) => port.coverage?.[percent]));
  const shares = coverage[50].withheld ? noShares : sharesOf(samples);
  if (!inside) return { peakDbi, shares, coverage };

  const total = over(finest).powers.reduce((sum, power, i) => sum + (finest.areas[i] * power || 0), 0);
  const known = Math.min(...ports.map(({ result }) => result.region!.known));
  // Directions that are stated to be silent count in the mean.
  const share = inside.integral / total, mean = inside.integral / inside.solidAngle * (hides ? 1 : known);
  const held = (key: "powerShareDb" | "meanDbi" | "minDbi" | "maxDbi", own: Figure): Figure =>
    unlessWithheld(own, ports, (port) => port.region?.[key]);
  const region: RegionFigures = {
    region: asked,
    known,
    powerShareDb: held("powerShareDb", levelFigure(share, shareRange(share, ports))),
    meanDbi: held("meanDbi", levelFigure(mean, meanRange(mean, samples, ports))),
    minDbi: held("minDbi", curve[100]),
    maxDbi: held("maxDbi", curve[0]),
  };
  return { peakDbi, shares, coverage, region };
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

/** One of a port's own levels, moved to the scale by which it is compared. */
function compared({ result, scale, scaleInterval }: ScaledPort, own: Figure): Figure {
  const shift = decibels(scale / result.scale);
  return shift === 0 ? own : shifted(mapFigure(own, (level) => level + shift), scaleInterval);
}

/** The highest of a level that each port has. */
function highestOf(ports: ScaledPort[], of: (result: Analysis) => Figure): Figure {
  const all = ports.map((port) => compared(port, of(port.result)));
  const top = all.find(({ withheld }) => withheld) ?? all.reduce((a, b) => b.value > a.value ? b : a);
  if (top.withheld || !all.some(({ interval }) => interval)) return top;
  const [low, high] = [0, 1].map((end) => Math.max(...all.map((each) => intervalOf(each)[end])));
  return { ...top, interval: [low, high] };
}

/** Nothing for a direction that does not count. A port's level is NaN where its pattern has no field. */
function sampleOf(ports: ScaledPort[], direction: Direction, levels: number[]): Sample | undefined {
  if (ports.some(({ result: { valid } }) => valid && !inCone(valid, ...direction))) return undefined;

  const sample: Sample = { levels: levels.map((level) => level || 0), range: [0, 0], measured: true, exact: true };
  ports.forEach(({ result, scale, scaleInterval }, i) => {
    const own = amplitudeRange(result, direction, Math.sqrt(sample.levels[i] / scale));
    sample.measured &&= own?.[1] !== Infinity;
    sample.exact &&= !own && !scaleInterval;
    for (const end of [0, 1]) {
      const level = own ? scale * own[end] ** 2 : sample.levels[i];
      // No field stays none under an open scale.
      sample.range[end] = Math.max(sample.range[end], level * 10 ** ((scaleInterval?.[end] ?? 0) / 10) || 0);
    }
  });
  return sample;
}

/** Each point of the curve rises with the level in every direction, so the ends of those give its interval. */
function curveOf(levels: number[], samples: Sample[], extremes: Sample[]): Figure[] {
  if (samples.every(({ exact }) => exact)) return levels.map((level) => levelFigure(level));
  const [lows, highs] = [0, 1].map((end) => {
    const falling = Float64Array.from([...samples, ...extremes], ({ range }) => range[end]).sort().reverse();
    return levels.map((_, percent) => falling[Math.round((falling.length - 1) * percent / 100)]);
  });
  return levels.map((level, percent) => levelFigure(level, [lows[percent], highs[percent]]));
}

/** The samples give the mean less exactly than the cells did, so they give only its changes. */
function meanRange(mean: number, samples: Sample[], ports: ScaledPort[]): Range | undefined {
  if (samples.every(({ exact }) => exact)) return undefined;
  const meanOf = (all: Sample[], level: (sample: Sample) => number): number =>
    all.reduce((sum, each) => sum + level(each), 0) / all.length;
  const sampled = meanOf(samples.filter(({ measured }) => measured), ({ levels }) => Math.max(...levels));
  const [low, high] = [0, 1].map((end) => mean / sampled * meanOf(samples, ({ range }) => range[end]));

  // The best port has no more power than all of them together, which each bounds even where it was not measured.
  const highs = ports.map((port) => intervalOf(compared(port, port.result.region!.meanDbi))[1]);
  return [low, Math.min(high, highs.reduce((sum, level) => sum + 10 ** (level / 10), 0))];
}

/** The best port's share of the power in a region is taken to be as uncertain as the least certain port's. */
function shareRange(share: number, ports: ScaledPort[]): Range | undefined {
  const changes = ports.flatMap(({ result: { region } }) => {
    return region?.powerShareDb.interval?.map((end) => 10 ** ((end - region.powerShareDb.value) / 10)) ?? [];
  });
  if (changes.length === 0) return undefined;
  return [share * Math.min(1, ...changes), Math.min(1, share * Math.max(1, ...changes))];
}

function sharesOf(samples: Sample[]): number[] {
  const lit = samples.filter(({ levels, measured }) => measured && levels.some((level) => level > 0));
  const shares = samples[0].levels.map(() => 0);
  for (const { levels } of lit) {
    const least = (1 - TIE) * Math.max(...levels), winners = [...levels.keys()].filter((i) => levels[i] >= least);
    for (const winner of winners) shares[winner] += 1 / winners.length;
  }
  return shares.map((count) => count / lit.length);
}

/** What one port cannot give, the best of them cannot. */
function unlessWithheld(figure: Figure, ports: ScaledPort[], of: (result: Analysis) => Figure | undefined): Figure {
  return ports.map(({ result }) => of(result)).find((own) => own?.withheld) ?? figure;
}

function levelFigure(level: number, range?: Range): Figure {
  const figure = { value: decibels(level), belowStray: false };
  if (!range) return figure;
  const low = Math.min(range[0], level), high = Math.max(range[1], level);
  return { ...figure, interval: [low > 0 ? decibels(low) : -Infinity, decibels(high)] };
}
