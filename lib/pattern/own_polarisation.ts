/** The polarisation that an antenna has, and the axis about which to define it. */
import { DEGREE } from "../common/constants.ts";
import { add, dot, norm, scale, type Vector } from "../common/vector.ts";
import { unitOf } from "./beam.ts";
import type { DensePattern } from "./dense.ts";
import { type Direction, directionAngles, sphericalFrame } from "./field.ts";
import { cellsAbove } from "./lobes.ts";
import { type CoPolarisation, DOWNWARD, polarComponents } from "./polarisation.ts";
import { ringAxis } from "./ring_axis.ts";
import { gather } from "./select.ts";
import type { Summit } from "./summit.ts";

/** A polarisation, with the axis of Ludwig's definition. */
export interface PolarisationChoice {
  coPolarisation: CoPolarisation;
  polarAxis: Direction;
}

/** A polarisation, and the cells of the beam in which it is judged. */
export interface BeamPolarisation {
  choice: PolarisationChoice;
  cells: number[];
  /** The cross-polar share of their power. */
  cross: number;
  /** The peak's unit vector, if the beam ends at 90° from it. */
  front?: Vector;
}

type Beam = Pick<DensePattern, "angles" | "values" | "areas" | "powers">;

/** A beam whose unit vectors have a shorter mean than this is a ring, or much of one. Half a ring has 0.64. */
const RING = 0.7;

/** A ring that leaves less than this share of its power across θ, φ or a hand keeps that: it leans by under 8°. */
const UPRIGHT = 0.01;

const MOST_OF_A_TURN = 2 / 3;

/** A ring with more cross-polar power than this share may be two lobes of unlike polarisations that touch. */
const MIXED = 0.2;

/**
 * The polarisation that holds the most power in the `cells` of the peak's beam, unless one is `given`. Lobes that touch
 * and have no polarisation in common, such as a turnstile's two hands, are parted at 90° from the peak.
 */
export function ownPolarisation(
  pattern: DensePattern,
  peak: Summit,
  cells: number[],
  given?: CoPolarisation,
): BeamPolarisation {
  const whole = polarisationOver(pattern, cells, peak.height, given);
  const isLinear = given === undefined && typeof whole.choice.coPolarisation === "number";
  const round = isLinear ? roundTheAxis(pattern, peak.height, cells.length) : undefined;
  if (round) return polarisationOver(pattern, cells, peak.height, round);
  if (whole.cross < MIXED) return whole;

  const [axis] = sphericalFrame(...peak.direction);
  const front = whole.cells.filter((cell) => dot(axis, unitOf(pattern, cell)) >= 0);
  if (front.length === whole.cells.length) return whole;
  const half = polarisationOver(pattern, front, peak.height, given);
  return half.cross < 0.6 * whole.cross ? { ...half, front: axis } : whole;
}

/**
 * θ or φ, if the pattern has that polarisation round most of the z axis and ripples part it into lobes, as a car's do.
 * Some slant would suit the peak's own lobe, of `beamSize` cells, a little better, but not the antenna.
 */
function roundTheAxis(pattern: DensePattern, peak: number, beamSize: number): "theta" | "phi" | undefined {
  const { lattice, values, areas, powers } = pattern, cells = cellsAbove(powers, peak / 4);
  if (!lattice?.fullCircle || cells.filter((cell) => powers[cell] >= peak / 2).length <= beamSize) return undefined;

  const columns = new Set(cells.map((cell) => cell % lattice.phi.count));
  const { along } = stokes(gather(values, cells, 4), gather(areas, cells, 1));
  if (columns.size < MOST_OF_A_TURN * lattice.phi.count || (1 - Math.abs(along)) / 2 >= MIXED) return undefined;
  return along > 0 ? "theta" : "phi";
}

/** The axis is the pole on the beam's side, or the beam's or the ring's own if that halves the cross-polar power. */
function polarisationOver(
  { angles, values, areas, powers }: DensePattern,
  cells: number[],
  peak: number,
  given?: CoPolarisation,
): BeamPolarisation {
  const beam = {
    angles: gather(angles, cells, 2),
    values: gather(values, cells, 4),
    areas: gather(areas, cells, 1),
    powers: gather(powers, cells, 1),
  };
  // The weight falls smoothly to the beam's edge, so that the mean does not depend on which cells lie just inside.
  const { direction, focus } = meanDirection(beam, (power) => 1e-9 + (2 * power / peak - 1) ** 2);
  const pole: Direction = [direction[0] > DOWNWARD && focus > 0.1 ? 180 : 0, 0];
  let linear = bestLinear(beam, pole);
  const aimed = focus > 0.5 ? bestLinear(beam, direction) : linear;
  if (aimed.cross < linear.cross / 2 - 1e-9) linear = aimed;

  // The axis does not change the size of a circular component, only its phase.
  const circularAxis = focus > 0.5 && Math.abs(direction[0] - pole[0]) > 10 ? direction : pole;
  const judged = (coPolarisation: CoPolarisation): BeamPolarisation => {
    const polarAxis = typeof coPolarisation === "number"
      ? linear.axis
      : coPolarisation === "dipole" || coPolarisation === "loop"
      ? roundedAngles(ringAxis(beam, coPolarisation), 6)
      : circularAxis;
    const { along } = stokes(polarComponents(beam, coPolarisation, polarAxis), beam.areas);
    return { choice: { coPolarisation, polarAxis }, cells, cross: (1 - along) / 2 };
  };
  if (given !== undefined) return judged(given);

  const { along, circular } = stokes(beam.values, beam.areas);
  let own: CoPolarisation = linear.angle, most = 1 - linear.cross;
  for (const [name, excess] of [["rhcp", circular], ["lhcp", -circular], ["theta", along], ["phi", -along]] as const) {
    if ((1 + excess) / 2 > 1.001 * most) [own, most] = [name, (1 + excess) / 2];
  }
  const usual = judged(own);
  if (meanDirection(beam, () => 1).focus > RING || (typeof own !== "number" && usual.cross < UPRIGHT)) return usual;

  const tilted = [judged("dipole"), judged("loop")].reduce((a, b) => b.cross < a.cross ? b : a);
  return tilted.cross < usual.cross / 2 - 1e-9 ? tilted : usual;
}

/** The weighted mean of a beam's directions. `focus` is its length: 1 for a pencil, and 0 for a ring. */
function meanDirection(beam: Beam, weightOf: (power: number) => number): { direction: Direction; focus: number } {
  let sum: Vector = [0, 0, 0], total = 0;
  beam.powers.forEach((power, cell) => {
    const weight = beam.areas[cell] * weightOf(power);
    sum = add(sum, scale(unitOf(beam, cell), weight));
    total += weight;
  });
  return { direction: roundedAngles(sum, 2), focus: norm(sum) / total };
}

function roundedAngles(vector: Vector, decimals: number): Direction {
  const [theta, phi] = directionAngles(vector).map((angle) => Number(angle.toFixed(decimals)));
  return [theta, theta % 180 ? phi % 360 : 0];
}

/** The whole angle in degrees that leaves the least cross-polar power about an axis, and that power's share. */
function bestLinear(beam: Beam, axis: Direction): { axis: Direction; angle: number; cross: number } {
  const { along, slant } = stokes(polarComponents(beam, 0, axis), beam.areas), sense = axis[0] > DOWNWARD ? -1 : 1;
  const tilt = Math.round(sense * Math.atan2(slant, along) / 2 / DEGREE);
  return { axis, angle: tilt === -90 ? 90 : tilt + 0, cross: (1 - Math.hypot(along, slant)) / 2 };
}

/** Stokes's parameters of pairs of components, summed over the cells, as shares of the power. */
function stokes(parts: Float64Array, areas: Float64Array): { along: number; slant: number; circular: number } {
  let total = 0, along = 0, slant = 0, circular = 0;
  areas.forEach((area, i) => {
    const xRe = parts[4 * i], xIm = parts[4 * i + 1], yRe = parts[4 * i + 2], yIm = parts[4 * i + 3];
    total += area * (xRe * xRe + xIm * xIm + yRe * yRe + yIm * yIm);
    along += area * (xRe * xRe + xIm * xIm - yRe * yRe - yIm * yIm);
    slant += 2 * area * (xRe * yRe + xIm * yIm);
    circular += 2 * area * (xIm * yRe - xRe * yIm);
  });
  return { along: along / total, slant: slant / total, circular: circular / total };
}
