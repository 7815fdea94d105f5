import { DEGREE } from "../common/constants.ts";
import { decibels, intensities, peakDirectivity } from "./directivity.ts";
import type { Direction, SphericalField } from "./field.ts";
import { detectGrid, isPole } from "./grid.ts";
import { gridInterpolator } from "./interpolate.ts";
import { type GreatCircle, greatCircle, highestSideLobe, widthAt } from "./lobes.ts";
import {
  axialRatioDb,
  circularMagnitudes,
  type CoPolarisation,
  type Ellipse,
  ellipseAt,
  ownPolarisation,
  polarComponents,
} from "./polarisation.ts";

/** One figure of a pattern. */
export interface Figure {
  value: number;
  /** Given a stray level, its range when twice that signal is added in the worst phase. An open end is infinite. */
  interval?: [number, number];
  /** It rests on a level weaker than the stray signal, so it is a bound and not a measurement. */
  belowStray: boolean;
}

/** The figures of a data sheet. One that the pattern does not have, or that its points do not reach, is absent. */
export interface PatternFigures {
  coPolarisation: CoPolarisation;
  /** θ and φ, in degrees, of the axis about which Ludwig's third definition is taken. It follows the beam. */
  polarAxis: Direction;
  /** At the strongest of the field's points. */
  directivityDbi: Figure;
  /** The direction of that peak, in degrees. The intervals include half a step of the grid. */
  peakTheta: Figure;
  peakPhi: Figure;
  /** The φ of the plane of `beamwidthTheta`: the peak's own, or for a beam along ±z the co-polar angle (the E plane). */
  beamPlane: number;
  /** Half-power widths in degrees, on great circles through the peak: in that plane, and across it. */
  beamwidthTheta?: Figure;
  beamwidthPhi?: Figure;
  /** The highest lobe outside the main beam, anywhere on the sphere, relative to the peak. */
  sideLobeDb?: Figure;
  /** The highest cross-polar level within 3 dB of the peak, relative to the co-polar peak. */
  crossPolarDb: Figure;
  /** The peak over the level in the opposite direction. */
  frontToBackDb?: Figure;
  /** At the peak. */
  axialRatioDb: Figure;
  sense: Ellipse["sense"];
}

export interface FigureOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** The RMS error as a stray signal, in dB relative to the peak (negative). */
  strayLevelDb?: number;
}

/** The stray level is an RMS, and in one direction the error can well be twice that. */
const COVERAGE = 2;

/** A peak within this many degrees of a pole is a beam along that axis, and its φ means little. */
const POLAR_BEAM = 2;

/** The figures of a far field. Beamwidths, side lobe and front-to-back need a regular grid. */
export function patternFigures(field: SphericalField, options: FigureOptions = {}): PatternFigures {
  const { coPolarisation = ownPolarisation(field), strayLevelDb } = options;
  const stray = strayLevelDb === undefined ? undefined : 10 ** (strayLevelDb / 20);
  const peak = peakDirectivity(field), powers = intensities(field), top = Math.sqrt(powers[peak.position]);
  const [right, left] = circularMagnitudes(field, peak.position).map((magnitude) => Math.SQRT1_2 * magnitude / top);
  const { co, cross } = polarPeaks(field, coPolarisation, powers.map((power) => Number(power >= top * top / 2)));

  const grid = detectGrid(field), at = grid && gridInterpolator(field, grid);
  const nearPole = Math.abs(peak.theta - 90) >= 90 - POLAR_BEAM;
  const beamPlane = !nearPole ? peak.phi : typeof coPolarisation === "number" ? coPolarisation : 0;
  const bearing = (beamPlane - peak.phi) * Math.sign(90 - peak.theta);
  const [beamwidthTheta, beamwidthPhi] = [bearing, bearing + 90].map((along) =>
    at && beamwidth(greatCircle(at, peak.theta, peak.phi, along), top, Math.min(grid.thetaStep, grid.phiStep, 5), stray)
  );
  const cells = new Float64Array(grid ? grid.thetas.length * grid.phis.length : 0);
  // A pole may have been read at only some φ.
  grid?.cellOf.forEach((cell, position) => {
    const first = cell - cell % grid.phis.length;
    if (isPole(field.angles[2 * position])) cells.fill(powers[position], first, first + grid.phis.length);
    else cells[cell] = powers[position];
  });
  const sideLobe = grid && highestSideLobe(cells, grid), back = at?.(180 - peak.theta, peak.phi + 180);

  return {
    coPolarisation,
    polarAxis: [0, 0],
    directivityDbi: fromLevel(1, stray, (level) => peak.directivityDbi + amplitudeDb(level)),
    peakTheta: direction(peak.theta, beamShift(beamwidthTheta) + (grid?.thetaStep ?? 0) / 2, stray, [0, 180]),
    peakPhi: direction(
      peak.phi,
      isPole(peak.theta)
        ? Infinity
        : beamShift(beamwidthPhi) / Math.sin(peak.theta * DEGREE) + (grid?.phiStep ?? 0) / 2,
      stray,
      [peak.phi - 180, peak.phi + 180],
    ),
    beamPlane,
    beamwidthTheta,
    beamwidthPhi,
    sideLobeDb: sideLobe === undefined ? undefined : fromLevel(Math.sqrt(sideLobe), stray, amplitudeDb),
    crossPolarDb: fromLevel(cross / top, stray, (level) => amplitudeDb(level) - decibels((co / top) ** 2)),
    frontToBackDb: back && fromLevel(Math.hypot(...back) / top, stray, (level) => -amplitudeDb(level)),
    axialRatioDb: fromLevel(Math.abs(right - left), stray, (minor) => Math.max(0, axialRatioDb(right + left, minor))),
    sense: ellipseAt(field, peak.position).sense,
  };
}

function amplitudeDb(level: number): number {
  return level > 0 ? decibels(level * level) : -Infinity;
}

/** The figure that a monotonic function makes of an amplitude, which like `stray` is relative to the peak. */
function fromLevel(level: number, stray: number | undefined, figure: (level: number) => number): Figure {
  const value = figure(Math.max(level, 1e-15));
  if (stray === undefined) return { value, belowStray: false };
  const ends = [figure(level - COVERAGE * stray), figure(level + COVERAGE * stray)];
  return { value, interval: [Math.min(...ends), Math.max(...ends)], belowStray: level < stray };
}

function beamwidth(circle: GreatCircle, top: number, step: number, stray?: number): Figure | undefined {
  const width = (level: number): number => level >= 1 ? 0 : widthAt(circle, level * top, step) ?? Infinity;
  return width(Math.SQRT1_2) < Infinity ? fromLevel(Math.SQRT1_2, stray, width) : undefined;
}

/** A stray signal moves the beam as far as it moves its edges, in degrees of arc. */
function beamShift(width: Figure | undefined): number {
  return width?.interval ? (width.interval[1] - width.interval[0]) / 4 : Infinity;
}

function direction(value: number, shift: number, stray: number | undefined, [least, most]: [number, number]): Figure {
  if (stray === undefined) return { value, belowStray: false };
  return { value, interval: [Math.max(least, value - shift), Math.min(most, value + shift)], belowStray: stray > 1 };
}

function polarPeaks(
  field: SphericalField,
  coPolarisation: CoPolarisation,
  inBeam: Float64Array,
): { co: number; cross: number } {
  const parts = polarComponents(field, coPolarisation);
  let co = 0, cross = 0;
  inBeam.forEach((inside, i) => {
    co = Math.max(co, Math.hypot(parts[4 * i], parts[4 * i + 1]));
    if (inside) cross = Math.max(cross, Math.hypot(parts[4 * i + 2], parts[4 * i + 3]));
  });
  return { co, cross };
}
