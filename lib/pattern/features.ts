/** The places in a pattern on which its figures rest. */
import type { DensePattern } from "./dense.ts";
import type { Direction } from "./field.ts";
import { isPole } from "./grid.ts";
import { powerOf } from "./lattice.ts";
import { greatCircle, sideLobeCells, widthAt } from "./lobes.ts";
import { ownPolarisation, type PolarisationChoice } from "./own_polarisation.ts";
import { type CoPolarisation, DOWNWARD, polarComponents } from "./polarisation.ts";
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
  /** The greatest co-polar amplitude, and the greatest cross-polar one within 3 dB of the peak. */
  coPeak: number;
  crossPeak: number;
}

/** A peak within this many degrees of a pole is a beam along that axis, and its φ means little. */
const POLAR_BEAM = 2;

/** |F|² in any direction. */
export function powerAt({ at }: Pick<DensePattern, "at">): Height {
  return (theta, phi) => {
    const value = at(theta, phi);
    return value ? powerOf(value) : NaN;
  };
}

/** Finds the peak, the beam's edges, the highest side lobe and the cross-polar peak. */
export function findFeatures(pattern: DensePattern, wanted?: CoPolarisation): Features {
  const { lattice, powers, at } = pattern, power = powerAt(pattern);
  const { direction: found, height } = highest(pattern, powers, power)!, top = Math.sqrt(height);
  const [theta, phi] = found, peak: Direction = isPole(theta) ? [180 * Math.round(theta / 180), 0] : found;
  const cell = powers.indexOf(height),
    fieldAtPeak = Float64Array.from(at(...peak) ?? pattern.values.subarray(4 * cell, 4 * cell + 4));
  const choice = ownPolarisation(pattern, height, wanted), { coPolarisation } = choice;

  const nearPole = Math.abs(theta - 90) >= 90 - POLAR_BEAM;
  const beamPlane = !nearPole ? phi : typeof coPolarisation === "number" ? coPolarisation : 0;
  const bearingAt = ([, own]: Direction): number => nearPole ? (beamPlane - own) * (theta > DOWNWARD ? -1 : 1) : 0;
  const step = lattice ? Math.min(lattice.theta.step, lattice.phi.step) : Infinity;
  const widths = [0, 90].map((turn) => (level: number, through = peak): number => {
    const circle = greatCircle(at, through, bearingAt(through) + turn);
    return level >= top ? 0 : (lattice && widthAt(circle, level, step)) ?? Infinity;
  });
  const [thetaEdges, phiEdges] = widths.map((width, i) => {
    const half = width(Math.SQRT1_2 * top) / 2;
    return half < Infinity ? [half, -half].map((angle) => travel(peak, bearingAt(peak) + 90 * i, angle)) : [];
  });

  const lobe = lattice && highest(pattern, powers, power, { starts: sideLobeCells(powers, lattice) });
  const opposite: Direction = [180 - theta, phi + 180], back = at(...opposite);
  const [co, cross] = polarPeaks(pattern, choice, height / 2);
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
    crossPeak: Math.sqrt(cross?.height ?? 0),
  };
}

/** The greatest co-polar power anywhere, and the greatest cross-polar power where the total is at least `edge`. */
function polarPeaks(pattern: DensePattern, choice: PolarisationChoice, edge: number): (Summit | undefined)[] {
  const { coPolarisation, polarAxis } = choice, parts = polarComponents(pattern, coPolarisation, polarAxis);
  return [[0, 0], [2, edge]].map(([first, least]) => {
    const heights = pattern.powers.map((power, i) =>
      power >= least ? parts[4 * i + first] ** 2 + parts[4 * i + first + 1] ** 2 : NaN
    );
    return highest(pattern, heights, (theta, phi) => {
      const values = pattern.at(theta, phi);
      if (!values || powerOf(values) < least) return NaN;
      const own = polarComponents({ angles: [theta, phi], values }, coPolarisation, polarAxis);
      return own[first] ** 2 + own[first + 1] ** 2;
    });
  });
}
