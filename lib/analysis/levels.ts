/** The figures of one pattern that are levels in dBi over many directions, with their intervals. */
import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import { amplitudeDb, COVERAGE_FACTOR, type Figure, fromLevel, withheldFigure } from "../pattern/figures.ts";
import type { Cone, Region } from "../pattern/region.ts";
import type { Height } from "../pattern/summit.ts";
import { mappedErrors } from "./error_map.ts";
import { type ErrorsAt, factorInterval, type Interval, intervalOf, powerError, rmsError, shifted } from "./errors.ts";
import { evenAnglesOver, exceeded, regionPower, solidAngleOf, withinRows } from "./region.ts";
import type { Analysis } from "./result.ts";
import type { Scale } from "./scale.ts";

/** With more than this share of its directions unknown, a figure of many would be of the rest alone. */
const MOST_UNKNOWN = 0.05;

/** A region, and the pattern on cells that cover as much of it as the pattern's rows reach. */
export interface Patch {
  asked: Region;
  reached: Region;
  pattern: DensePattern;
}

/** The patch of a region, if the pattern has a field anywhere in it. */
export function patchOf(pattern: DensePattern, asked: Region): Patch | undefined {
  const reached = withinRows(pattern, asked), over = reached && patternOver(pattern, reached);
  return over && over.powers.some((power) => power >= 0) ? { asked, reached, pattern: over } : undefined;
}

/** An amplitude, whose RMS error may be known, as a level in dBi. */
export function levelOf(amplitude: number, error: number | undefined, scale: number): Figure {
  return fromLevel(Math.max(amplitude * Math.sqrt(scale), 1e-15), error && error * Math.sqrt(scale), amplitudeDb);
}

/** The coverage curve over all the directions that are judged. `peak` is the greatest |F|². */
export function wholeCoverage(pattern: DensePattern, peak: number, scaling: Scale, valid?: Cone): Figure[] {
  const { hidden, map } = scaling;
  const levels = levelsOver({ theta: [0, map.thetas.at(-1)!] }, powerAt(pattern), scaling);
  const silent = hidden || valid ? 0 : levels.absent;
  if (levels.unknown + silent <= MOST_UNKNOWN * levels.own.length) return curveOf(levels, scaling, peak);
  const lacking = hidden ? `${hidden.name} was not measured` : "those in which nothing radiates have no level in dB";
  const reason = `It needs every direction, and ${lacking}. Name a region that was measured.`;
  return new Array(101).fill(withheldFigure(reason));
}

/** The figures and the coverage curve of a region. `total` is ∫|F|² dΩ over all directions. */
export async function regionLevels(
  { asked, reached, pattern }: Patch,
  { total, floor, valid }: Pick<Analysis, "floor" | "valid"> & { total: number },
  scaled: Promise<Scale>,
  errorsAt: ErrorsAt,
): Promise<Pick<Analysis, "region" | "coverage">> {
  const power = powerAt(pattern), { integral, solidAngle, least, greatest } = regionPower(pattern, power, reached)!;
  const [scaling, own, atLeast, atGreatest] = await Promise.all([
    scaled,
    powerError(pattern, errorsAt),
    errorsAt([least.direction]),
    errorsAt([greatest.direction]),
  ]);
  const { scale, whole, ofHidden, calibrated, hidden } = scaling;
  const wanted: Region = floor ? { ...asked, theta: [asked.theta[0], Math.min(90, asked.theta[1])] } : asked;
  const levels = levelsOver(wanted, power, scaling), unknown = levels.unknown / levels.own.length;
  const known = Math.min(1 - unknown, solidAngle / solidAngleOf(wanted)), complete = known > 0.999;

  const lacking = hidden ? `${hidden.name}, which was not measured` : valid && "the outside of the plane's valid cone";
  const withheld = withheldFigure(
    `The region reaches into ${lacking || "directions in which nothing radiates"}. Name one that was measured.`,
  );
  if (!complete && (valid || unknown > MOST_UNKNOWN)) return withheldRegion(asked, known, withheld);

  const shareErrors = factorInterval(whole && own?.relative.map((error, draw) => error - whole.relative[draw]));
  const added = hidden && unknown > 0 ? Math.min(hidden.power, unknown * solidAngleOf(wanted) * hidden.level ** 2) : 0;
  const ofUnknown: Interval | undefined = added > 0
    ? [decibels(1 - unknown), decibels(1 + added / integral)]
    : undefined;
  const ofMean = calibrated ? [factorInterval(own?.relative), scaling.interval] : [shareErrors, ofHidden];
  const extreme = (height: number, draws?: Float64Array[]): Figure =>
    shifted(levelOf(Math.sqrt(height), draws && rmsError(draws), scale), scaling.interval);
  const curve = curveOf(levels, scaling, greatest.height, least.height);
  // Another direction may hold the true extreme, if its error is greater.
  const [highest, lowest] = [extreme(greatest.height, atGreatest), extreme(least.height, atLeast)];
  const maxDbi = spanning(highest, curve[0].interval?.[1]), minDbi = spanning(lowest, curve[100].interval?.[0]);
  const coverage = curve.with(0, maxDbi).with(100, minDbi);
  // Directions that are stated to be silent count in the mean, and have no level in dB.
  const silent = !complete && !hidden;
  const region = {
    region: asked,
    known,
    powerShareDb: shifted(exact(decibels(integral / total)), shareErrors, ofHidden, ofUnknown),
    meanDbi: shifted(
      exact(decibels(scale * integral / (silent ? solidAngleOf(wanted) : solidAngle))),
      ...ofMean,
      ofUnknown,
    ),
    minDbi: silent ? withheld : minDbi,
    maxDbi,
  };
  return { region, coverage: silent ? coverage.map(() => withheld) : coverage };
}

/** The figures of a region that the data cannot give. */
export function withheldRegion(region: Region, known: number, figure: Figure): Pick<Analysis, "region" | "coverage"> {
  return {
    region: { region, known, powerShareDb: figure, meanDbi: figure, minDbi: figure, maxDbi: figure },
    coverage: new Array(101).fill(figure),
  };
}

/** The amplitudes in even directions over a region. */
interface Levels {
  own: Float64Array;
  /** The least and the greatest that each could be, where that is known. */
  limits?: [Float64Array, Float64Array];
  /** How many of them the data say nothing of, and how many are NaN for any reason. */
  unknown: number;
  absent: number;
}

function levelsOver(region: Region, power: Height, { map, hidden }: Scale): Levels {
  const angles = evenAnglesOver(region), errors = mappedErrors(map, angles), count = errors.length;
  const own = new Float64Array(count), least = new Float64Array(count), most = new Float64Array(count);
  const levels: Levels = { own, limits: map.errors || hidden ? [least, most] : undefined, unknown: 0, absent: 0 };
  for (let i = 0; i < count; i++) {
    const reach = COVERAGE_FACTOR * errors[i], isKnown = reach !== Infinity;
    own[i] = isKnown ? Math.sqrt(power(angles[2 * i], angles[2 * i + 1])) : NaN;
    least[i] = isKnown ? Math.max(0, own[i] - reach) : 0;
    most[i] = isKnown ? own[i] + reach : hidden!.level;
    if (!isKnown) levels.unknown++;
    if (Number.isNaN(own[i])) levels.absent++;
  }
  return levels;
}

/** Raising any direction's level raises every point of the curve or none, so the curves of the bounds bound it. */
function curveOf(levels: Levels, { scale, interval }: Scale, greatest: number, least?: number): Figure[] {
  const ends = [Math.sqrt(greatest), least && Math.sqrt(least)] as const, root = Math.sqrt(scale);
  const own = exceeded(levels.own, ...ends), { limits } = levels;
  const bounds = limits && [exceeded(limits[0], 0, ends[1]), exceeded(limits[1], ends[0])];
  return own.map((level, share) => {
    const figure = levelOf(level, undefined, scale);
    if (!bounds) return shifted(figure, interval);
    const [low, high] = [Math.min(level, bounds[0][share]), Math.max(level, bounds[1][share])];
    return shifted({
      ...figure,
      interval: [amplitudeDb(low * root), amplitudeDb(high * root)],
      belowStray: high > 3 * level,
    }, interval);
  });
}

function exact(value: number): Figure {
  return { value, belowStray: false };
}

/** The figure, with its interval stretched to hold a level, if there is one. */
function spanning(figure: Figure, level: number | undefined): Figure {
  const [low, high] = intervalOf(figure);
  return level === undefined ? figure : { ...figure, interval: [Math.min(low, level), Math.max(high, level)] };
}
