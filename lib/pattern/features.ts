/** The places in a pattern on which its figures rest. */
import { dot } from "../common/vector.ts";
import { beamCells, type Rival, rivalsOf } from "./beam.ts";
import type { DensePattern } from "./dense.ts";
import { type Direction, sphericalFrame } from "./field.ts";
import { isPole } from "./grid.ts";
import { powerOf } from "./lattice.ts";
import { cellsAbove, greatCircle, greatest, sideLobeCells, widthAt } from "./lobes.ts";
import { type BeamPolarisation, ownPolarisation, type PolarisationChoice } from "./own_polarisation.ts";
import { type CoPolarisation, DOWNWARD, polariser } from "./polarisation.ts";
import { inRegion, type Region } from "./region.ts";
import { type Height, highest, type Summit, travel } from "./summit.ts";

/** A place in a pattern. */
export type Site = "peak" | "thetaEdges" | "phiEdges" | "sideLobe" | "cross" | "back";

/** Amplitudes are in the field's units. */
export interface Features extends PolarisationChoice {
  /** The directions of each site; none if the pattern lacks it. */
  sites: Record<Site, Direction[]>;
  /** The amplitude at the peak, the field there, and its directivity as a ratio. */
  top: number;
  fieldAtPeak: Float64Array;
  directivity: number;
  beamPlane: number;
  /** The beam's width in degrees at an amplitude, in `beamPlane` and across it, through the peak or a direction near it. */
  widths: ((level: number, through?: Direction) => number)[];
  sideLobe?: number;
  back?: number;
  /** The greatest co-polar amplitude, and the greatest cross-polar one in the −3 dB beam that holds the peak. */
  coPeak: number;
  crossPeak: number;
  /** Up to 12 directions within 3 dB of the peak: the summits of other lobes, and points along a ring or a flat top. */
  rivals: Rival[];
}

/** A peak within this many degrees of a pole is a beam along that axis, and its φ means little. */
const POLAR_BEAM = 2;

/** A cross-polar power under this share of the peak's, −100 dB, is the rounding of a file or of interpolation. */
const NO_CROSS = 1e-10;

/** |F|² in any direction. */
export function powerAt({ at }: Pick<DensePattern, "at">): Height {
  return (theta, phi) => {
    const value = at(theta, phi);
    return value ? powerOf(value) : NaN;
  };
}

/**
 * Finds the peak, the beam's edges, the highest side lobe and the cross-polar peak. They are sought only `within` a
 * region, if one is given; the total power and the direction opposite the peak are the whole pattern's.
 */
export function findFeatures(whole: DensePattern, wanted?: CoPolarisation, within?: Region): Features {
  const pattern = within ? confined(whole, within) : whole;
  const { lattice, powers, at } = pattern, power = powerAt(pattern);
  const summit = highest(pattern, powers, power)!, { direction: found, height } = summit, top = Math.sqrt(height);
  const [theta, phi] = found, peak: Direction = isPole(theta) ? [180 * Math.round(theta / 180), 0] : found;
  const cell = powers.indexOf(height),
    fieldAtPeak = Float64Array.from(at(...peak) ?? pattern.values.subarray(4 * cell, 4 * cell + 4));
  const cells = beamCells(pattern, summit);
  const beam = ownPolarisation(pattern, summit, [...cells], wanted), { choice } = beam, { coPolarisation } = choice;

  const nearPole = Math.abs(theta - 90) >= 90 - POLAR_BEAM;
  const beamPlane = !nearPole ? phi : typeof coPolarisation === "number" ? coPolarisation : 0;
  const bearingAt = ([, own]: Direction): number => nearPole ? (beamPlane - own) * (theta > DOWNWARD ? -1 : 1) : 0;
  const step = lattice ? Math.min(lattice.theta.step, lattice.phi.step) : Infinity;
  const widths = [0, 90].map((turn) => (level: number, through = peak): number => {
    const circle = greatCircle(at, through, bearingAt(through) + turn);
    return level >= top ? 0 : (lattice && widthAt(circle, level, step)) ?? Infinity;
  });
  const halfPowerWidths = widths.map((width) => width(Math.SQRT1_2 * top));
  const [thetaEdges, phiEdges] = halfPowerWidths.map((width, i) => {
    const half = width / 2;
    return half < Infinity ? [half, -half].map((angle) => travel(peak, bearingAt(peak) + 90 * i, angle)) : [];
  });

  const lobe = lattice && highest(pattern, powers, power, { starts: sideLobeCells(powers, lattice, cells) });
  const opposite: Direction = [180 - theta, phi + 180], back = whole.at(...opposite);
  const [co, cross] = polarPeaks(pattern, beam, height / 2);
  return {
    ...choice,
    sites: {
      peak: [peak],
      thetaEdges,
      phiEdges,
      sideLobe: lobe ? [lobe.direction] : [],
      cross: [cross?.direction ?? peak],
      back: back ? [opposite] : [],
    },
    top,
    fieldAtPeak,
    directivity: 4 * Math.PI * height / pattern.total,
    beamPlane,
    widths,
    sideLobe: lobe && Math.sqrt(lobe.height),
    back: back && Math.sqrt(powerOf(back)),
    coPeak: Math.sqrt(co!.height),
    crossPeak: cross && cross.height > NO_CROSS * height ? Math.sqrt(cross.height) : 0,
    rivals: rivalsOf(pattern, power, summit, Math.min(...halfPowerWidths), lobe),
  };
}

/** The pattern with no field outside a region, unless that would leave it none. */
function confined(pattern: DensePattern, region: Region): DensePattern {
  const { angles, at } = pattern;
  const powers = pattern.powers.map((power, i) => inRegion(region, angles[2 * i], angles[2 * i + 1]) ? power : NaN);
  if (!powers.some((power) => power > 0)) return pattern;
  return { ...pattern, powers, at: (theta, phi) => inRegion(region, theta, phi) ? at(theta, phi) : undefined };
}

/** The greatest co-polar power anywhere, and the greatest cross-polar power in the beam, which ends at `edge`. */
function polarPeaks(pattern: DensePattern, beam: BeamPolarisation, edge: number): (Summit | undefined)[] {
  const { choice, cells, front } = beam;
  const polarise = polariser(choice.coPolarisation, choice.polarAxis), parts = new Float64Array(4);
  const powerOfPart = (first: number, theta: number, phi: number): number => {
    polarise(parts, 0, theta, phi);
    return parts[first] * parts[first] + parts[first + 1] * parts[first + 1];
  };

  const { angles, values } = pattern;
  const heightsAt = (chosen: number[], first: number): Float64Array => {
    const heights = new Float64Array(angles.length / 2).fill(NaN);
    for (const cell of chosen) {
      for (let part = 0; part < 4; part++) parts[part] = values[4 * cell + part];
      heights[cell] = powerOfPart(first, angles[2 * cell], angles[2 * cell + 1]);
    }
    return heights;
  };
  // A cell with less than half of the beam's co-polar power, in all, is not beside the co-polar peak.
  const co = heightsAt(cellsAbove(pattern.powers, greatest(heightsAt(cells, 0)) / 2), 0), cross = heightsAt(cells, 2);

  return ([[0, co, 0], [2, cross, edge]] as const).map(([first, heights, least]) => {
    return highest(pattern, heights, (theta, phi) => {
      const field = pattern.at(theta, phi);
      if (!field || powerOf(field) < least) return NaN;
      if (first > 0 && front && dot(front, sphericalFrame(theta, phi)[0]) < 0) return NaN;
      for (let part = 0; part < 4; part++) parts[part] = field[part];
      return powerOfPart(first, theta, phi);
    });
  });
}
