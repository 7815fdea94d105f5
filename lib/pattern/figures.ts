import { DEGREE } from "../common/constants.ts";
import { densePattern } from "./dense.ts";
import { decibels } from "./directivity.ts";
import { type Features, findFeatures, type Site } from "./features.ts";
import type { Direction, SphericalField } from "./field.ts";
import { isPole } from "./grid.ts";
import { axialRatioDb, circularMagnitudes, type CoPolarisation, type Ellipse, ellipseAt } from "./polarisation.ts";
import { travel } from "./summit.ts";

/** One figure of a pattern. */
export interface Figure {
  /** In the unit that the figure's name gives. It is NaN if the figure is withheld. */
  value: number;
  /** Why the data cannot give the figure, as a sentence. */
  withheld?: string;
  /** Where the field's error is known, its range when twice that is added in the worst phase. An open end is infinite. */
  interval?: [number, number];
  /** It rests on a level weaker than the stray signal, so it is a bound and not a measurement. */
  belowStray: boolean;
}

/** The figures of a data sheet. One that the pattern does not have, or that its points do not reach, is absent. */
export interface PatternFigures {
  /** The one that was asked for, or else the antenna's own. */
  coPolarisation: CoPolarisation;
  /** θ and φ, in degrees, of the axis about which Ludwig's third definition is taken. It follows the beam. */
  polarAxis: Direction;
  /** At the peak, which on a grid is found between the points. */
  directivityDbi: Figure;
  /** The θ of that peak, in degrees. */
  peakTheta: Figure;
  /** Its φ, in degrees. */
  peakPhi: Figure;
  /** The φ of the plane of `beamwidthTheta`: the peak's own, or for a beam along ±z the co-polar angle (the E plane). */
  beamPlane: number;
  /** The half-power width in degrees, on the great circle through the peak in that plane. */
  beamwidthTheta?: Figure;
  /** The half-power width across that plane, in degrees. */
  beamwidthPhi?: Figure;
  /** The highest lobe outside the main beam, anywhere on the sphere, relative to the peak. */
  sideLobeDb?: Figure;
  /** The highest cross-polar level within 3 dB of the peak, relative to the co-polar peak. */
  crossPolarDb: Figure;
  /** The peak over the level in the opposite direction. */
  frontToBackDb?: Figure;
  /** At the peak. */
  axialRatioDb: Figure;
  /** The hand of the polarisation at the peak. It is withheld with the axial ratio. */
  sense?: Ellipse["sense"];
}

/** What `patternFigures` accepts. */
export interface FigureOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** The RMS error as a stray signal, in dB relative to the peak (negative). */
  strayLevelDb?: number;
}

/** An error is given as an RMS, and in one case it can well be twice that. */
export const COVERAGE_FACTOR = 2;

/** The highest of many lobes is found where the error happens to add most, which is about this many times its RMS. */
const OF_MANY = 1.25;

/**
 * The figures of a far field. Beamwidths, side lobe and front-to-back need a regular grid.
 *
 * @param field E_θ and E_φ in any unit. Directions that it does not cover count as having no power.
 * @param options The wanted polarisation, and the error in dB from the peak for the intervals.
 * @example
 * ```ts
 * import { patternFigures, readField, type SphericalField } from "nearfar";
 *
 * const figures = patternFigures(await readField("reference.csv") as SphericalField, { strayLevelDb: -40 });
 * console.log(figures.directivityDbi.value, figures.directivityDbi.interval);
 * ```
 */
export function patternFigures(field: SphericalField, options: FigureOptions = {}): PatternFigures {
  const { coPolarisation, strayLevelDb } = options, features = findFeatures(densePattern(field), coPolarisation);
  return figuresOf(features, () => strayLevelDb === undefined ? undefined : features.top * 10 ** (strayLevelDb / 20));
}

/** The figures that rest on these features. `errorAt` gives the RMS error at each, in the field's units, if known. */
export function figuresOf(features: Features, errorAt: (site: Site) => number | undefined): PatternFigures {
  const { coPolarisation, polarAxis, beamPlane, top, directivity, sideLobe, back, crossPeak, coPeak } = features;
  const [theta, phi] = features.sites.peak[0], atPeak = { values: features.fieldAtPeak };
  const [right, left] = circularMagnitudes(atPeak, 0).map((magnitude) => Math.SQRT1_2 * magnitude);
  // A level away from the peak is taken relative to it, and so shares the peak's error.
  const figure = (site: Site, level: number, of: (level: number) => number): Figure => {
    const there = errorAt(site), own = there && there * (site === "cross" || site === "sideLobe" ? OF_MANY : 1);
    const shared = site === "peak" ? 0 : level / top * (errorAt("peak") ?? 0);
    return fromLevel(Math.max(level, 1e-15 * top), own && Math.hypot(own, shared), of);
  };
  const [beamwidthTheta, beamwidthPhi] = (["thetaEdges", "phiEdges"] as const).map((site, i) =>
    features.sites[site].length ? figure(site, Math.SQRT1_2 * top, features.widths[i]) : undefined
  );
  const aimed = (value: number, shift: number, [least, most]: number[]): Figure => {
    if (errorAt("peak") === undefined) return { value, belowStray: false };
    const belowStray = errorAt("peak")! > top;
    return { value, interval: [Math.max(least, value - shift), Math.min(most, value + shift)], belowStray };
  };
  const phiShift = isPole(theta) ? Infinity : beamShift(beamwidthPhi) / Math.sin(theta * DEGREE);
  // The cuts go through the peak, so they move and turn with it.
  const moved = [beamShift(beamwidthTheta), beamShift(beamwidthPhi)].flatMap((shift, i) =>
    shift < Infinity ? [shift, -shift].map((angle) => travel([theta, phi], 90 * i, angle)) : []
  );
  const onAnyCut = (width: Figure | undefined, i: number): Figure | undefined => {
    if (!width?.interval) return width;
    const changes = [0, ...moved.map((through) => features.widths[i](Math.SQRT1_2 * top, through) - width.value)];
    const [low, high] = width.interval;
    return { ...width, interval: [Math.max(0, low + Math.min(...changes)), high + Math.max(...changes)] };
  };
  return {
    coPolarisation,
    polarAxis,
    directivityDbi: figure("peak", top, (level) => decibels(directivity) + amplitudeDb(level / top)),
    peakTheta: aimed(theta, beamShift(beamwidthTheta), [0, 180]),
    peakPhi: aimed(phi, phiShift, [phi - 180, phi + 180]),
    beamPlane,
    beamwidthTheta: onAnyCut(beamwidthTheta, 0),
    beamwidthPhi: onAnyCut(beamwidthPhi, 1),
    sideLobeDb: sideLobe === undefined ? undefined : figure("sideLobe", sideLobe, (level) => amplitudeDb(level / top)),
    crossPolarDb: figure("cross", crossPeak, (level) => amplitudeDb(level / top) - decibels((coPeak / top) ** 2)),
    frontToBackDb: back === undefined ? undefined : figure("back", back, (level) => -amplitudeDb(level / top)),
    axialRatioDb: figure("peak", Math.abs(right - left), (minor) => Math.max(0, axialRatioDb(right + left, minor))),
    sense: ellipseAt(atPeak, 0).sense,
  };
}

/** In place of a figure that the data cannot give. */
export function withheldFigure(reason: string): Figure {
  return { value: NaN, withheld: reason, belowStray: false };
}

/** 20·log₁₀ of an amplitude, which is −∞ if an error has taken that to zero or below. */
export function amplitudeDb(level: number): number {
  return level > 0 ? decibels(level * level) : -Infinity;
}

/** The figure that a monotonic function makes of an amplitude, whose RMS `error` may be known. */
export function fromLevel(level: number, error: number | undefined, figure: (level: number) => number): Figure {
  const value = figure(level);
  if (error === undefined) return { value, belowStray: false };
  const ends = [figure(level - COVERAGE_FACTOR * error), figure(level + COVERAGE_FACTOR * error)];
  return { value, interval: [Math.min(...ends), Math.max(...ends)], belowStray: level < error };
}

/** An error moves the beam as far as it moves its edges, in degrees of arc. */
function beamShift(width: Figure | undefined): number {
  return width?.interval ? (width.interval[1] - width.interval[0]) / 4 : Infinity;
}
