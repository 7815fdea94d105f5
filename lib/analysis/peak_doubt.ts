/** Where else a pattern's peak could be, and what that does to the figures that are read at it. */
import { DEGREE } from "../common/constants.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Features } from "../pattern/features.ts";
import { type Direction, wrapDegrees } from "../pattern/field.ts";
import { amplitudeDb, COVERAGE_FACTOR, type Figure, type PatternFigures } from "../pattern/figures.ts";
import { powerOf } from "../pattern/lattice.ts";
import { ellipseAt } from "../pattern/polarisation.ts";
import { travel } from "../pattern/summit.ts";
import { type ErrorMap, mappedError, nodesOf } from "./error_map.ts";
import { type ErrorsAt, reaching, reachOf } from "./errors.ts";

/** In degrees: the longest step of a difference, and the furthest that the peak is followed along its own top. */
const LOCAL = 15;

/** An error this many times that at a figure's own site is one that the site does not speak for. */
const CONCENTRATED = 2;

/**
 * The ends of the two axes along which errors can move the peak. It moves by the error's slope over the top's
 * curvature, which on a ridge is far more than the beam's edges move.
 */
export async function peakMoves({ at }: DensePattern, features: Features, errorsAt: ErrorsAt): Promise<Direction[]> {
  const { top, widths, sites: { peak: [peak] } } = features;
  const step = Math.min(LOCAL, ...widths.map((width) => width(Math.SQRT1_2 * top) / 4));
  const ring = [0, 45, 90, 135].flatMap((bearing) => [step, -step].map((angle) => travel(peak, bearing, angle)));
  const fields = ring.map((direction) => at(...direction)), draws = await errorsAt(ring);
  if (!draws || fields.some((field) => !field)) return [];

  const levels = fields.map((field) => Math.sqrt(powerOf(field!)));
  const bends = [0, 2, 4, 6].map((i) => (2 * top - levels[i] - levels[i + 1]) / step ** 2);
  const mean = (bends[0] + bends[2]) / 2, [plus, cross] = [(bends[0] - bends[2]) / 2, (bends[1] - bends[3]) / 2];
  const slopes = draws.map((draw) => {
    const rise = (i: number): number =>
      fields[i]!.reduce((sum, x, part) => sum + x * draw[4 * i + part], 0) / (levels[i] || 1);
    return [0, 4].map((i) => (rise(i) - rise(i + 1)) / (2 * step));
  });

  return [1, -1].flatMap((sign) => {
    const bearing = Math.atan2(sign * cross, sign * plus) / 2, bend = mean + sign * Math.hypot(plus, cross);
    const slope = reachOf(slopes.map(([down, along]) => down * Math.cos(bearing) + along * Math.sin(bearing)));
    const reach = bend > 0 ? Math.min(LOCAL, slope / bend) : LOCAL;
    return [reach, -reach].map((angle) => moved(peak, bearing, angle));
  });
}

/** Along a ring of one θ where that is the way, as the top of an upright antenna's beam is. */
function moved([theta, phi]: Direction, bearing: number, angle: number): Direction {
  if (Math.abs(theta - 90) > 90 - 2 * Math.abs(angle)) return travel([theta, phi], bearing / DEGREE, angle);
  return [theta + angle * Math.cos(bearing), phi + angle * Math.sin(bearing) / Math.sin(theta * DEGREE)];
}

/** What is known of a pattern's error. */
export interface Doubt {
  map: ErrorMap;
  /** The RMS error at the peak. */
  atPeak: number;
  moves: Direction[];
}

/** The greatest amplitude that the pattern could have where its error is far more than `usual`, among weaker nodes. */
export function levelInDoubt({ at }: DensePattern, map: ErrorMap, usual: number, under = Infinity): Contender[] {
  return nodesOf(map).flatMap((direction) => {
    const field = at(...direction), error = mappedError(map, direction)!;
    if (!field || error === Infinity || error <= CONCENTRATED * usual || powerOf(field) > under ** 2) return [];
    return { direction, level: Math.sqrt(powerOf(field)) + COVERAGE_FACTOR * error };
  });
}

/** A direction, and the greatest amplitude that it could have. */
export interface Contender {
  direction: Direction;
  level: number;
}

/** The figures, with intervals that hold them wherever the peak could be. */
export function withPeakAnywhere(
  figures: PatternFigures,
  pattern: DensePattern,
  features: Features,
  { map, atPeak, moves }: Doubt,
): PatternFigures {
  const { top, rivals, widths, sideLobe, crossPeak, coPeak } = features, least = top - COVERAGE_FACTOR * atPeak;
  const near = rivals.filter(({ direction, level }) => level + COVERAGE_FACTOR * mappedError(map, direction)! >= least);
  const doubtful = levelInDoubt(pattern, map, atPeak).filter(({ level }) => level >= least);
  const tops = [...moves, ...near.map(({ direction }) => direction)].filter((direction) => pattern.at(...direction));
  const places = [...tops, ...doubtful.map(({ direction }) => direction)];

  const levelAt = (direction: Direction): number => Math.sqrt(powerOf(pattern.at(...direction) ?? [NaN, 0, 0, 0]));
  const phi = figures.peakPhi.value, turns = places.map(([, own]) => phi + wrapDegrees(own - phi + 180) - 180);
  // Rivals are only a few points of a ring, so those on opposite sides stand for all of it.
  const allRound = Math.max(phi, ...turns) - Math.min(phi, ...turns) > 180;
  const width = (figure: Figure | undefined, i: number): Figure | undefined =>
    figure && alsoAt(figure, tops.map((through) => widths[i](Math.SQRT1_2 * levelAt(through), through)), 0);
  const lobes = sideLobe === undefined ? [] : levelInDoubt(pattern, map, 0, sideLobe);
  const inBeam = nodesOf(map).filter((node) => levelAt(node) >= Math.SQRT1_2 * top).map((node) =>
    mappedError(map, node)!
  );
  const cross = crossPeak + COVERAGE_FACTOR * Math.max(0, ...inBeam.filter(Number.isFinite));
  return {
    ...figures,
    crossPolarDb: reaching(figures.crossPolarDb, amplitudeDb(cross / coPeak)),
    peakTheta: within(alsoAt(figures.peakTheta, places.map(([theta]) => theta)), 0, 180),
    peakPhi: within(alsoAt(figures.peakPhi, allRound ? [phi - 180, phi + 180] : turns), phi - 180, phi + 180),
    beamwidthTheta: width(figures.beamwidthTheta, 0),
    beamwidthPhi: width(figures.beamwidthPhi, 1),
    sideLobeDb: figures.sideLobeDb && reaching(figures.sideLobeDb, Math.min(0, highestDb(lobes, top))),
    frontToBackDb: figures.frontToBackDb &&
      alsoAt(figures.frontToBackDb, tops.map(([theta, own]) => amplitudeDb(top / levelAt([180 - theta, own + 180])))),
    axialRatioDb: alsoAt(
      figures.axialRatioDb,
      tops.map((place) => ellipseAt({ values: Float64Array.from(pattern.at(...place)!) }, 0).axialRatioDb),
      0,
    ),
  };
}

/** The greatest level of any contender, in dB over `top`. */
export function highestDb(contenders: Contender[], top: number): number {
  return decibels(Math.max(0, ...contenders.map(({ level }) => level / top)) ** 2);
}

/** The figure with its interval laid about each of these other values too. */
function alsoAt(figure: Figure, others: number[], least = -Infinity): Figure {
  const { value, interval } = figure, values = [value, ...others.filter((other) => !Number.isNaN(other))];
  if (!interval) return figure;
  const [low, high] = [Math.min(...values) - (value - interval[0]), Math.max(...values) + (interval[1] - value)];
  return { ...figure, interval: [Math.max(least, Math.min(interval[0], low || 0)), Math.max(interval[1], high || 0)] };
}

function within(figure: Figure, least: number, most: number): Figure {
  const { interval } = figure;
  return interval ? { ...figure, interval: [Math.max(least, interval[0]), Math.min(most, interval[1])] } : figure;
}
