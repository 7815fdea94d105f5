/** The polarisation that an antenna has, and the axis about which to define it. */
import { DEGREE } from "../common/constants.ts";
import { norm } from "../common/vector.ts";
import type { DensePattern } from "./dense.ts";
import { type Direction, directionAngles } from "./field.ts";
import { type CoPolarisation, DOWNWARD, polarComponents } from "./polarisation.ts";
import { gather } from "./select.ts";

/** A polarisation, with the axis of Ludwig's definition. */
export interface PolarisationChoice {
  coPolarisation: CoPolarisation;
  polarAxis: Direction;
}

type Beam = Pick<DensePattern, "angles" | "values" | "areas">;

/**
 * The polarisation that holds the most power within 3 dB of the peak, unless one is `given`. The axis is the pole on
 * the beam's side, or the beam's own direction if that halves the cross-polar power.
 */
export function ownPolarisation(pattern: DensePattern, peak: number, given?: CoPolarisation): PolarisationChoice {
  const { angles, values, areas, powers } = pattern, cells: number[] = [];
  powers.forEach((power, cell) => power >= peak / 2 && cells.push(cell));
  const beam = { angles: gather(angles, cells, 2), values: gather(values, cells, 4), areas: gather(areas, cells, 1) };

  const { direction, focus } = meanDirection(pattern, peak);
  const pole: Direction = [direction[0] > DOWNWARD && focus > 0.1 ? 180 : 0, 0];
  let linear = bestLinear(beam, pole);
  const aimed = focus > 0.5 ? bestLinear(beam, direction) : linear;
  if (aimed.cross < linear.cross / 2 - 1e-9) linear = aimed;

  const { along, circular } = stokes(beam.values, beam.areas);
  let own: CoPolarisation = linear.angle, most = 1 - linear.cross;
  for (const [name, excess] of [["rhcp", circular], ["lhcp", -circular], ["theta", along], ["phi", -along]] as const) {
    if ((1 + excess) / 2 > 1.001 * most) [own, most] = [name, (1 + excess) / 2];
  }
  const coPolarisation = given ?? own;
  // The axis does not change the size of a circular component, only its phase.
  const circularAxis = focus > 0.5 && Math.abs(direction[0] - pole[0]) > 10 ? direction : pole;
  return { coPolarisation, polarAxis: typeof coPolarisation === "number" ? linear.axis : circularAxis };
}

/** The mean direction, weighted by |F|⁸ to favour the beam. `focus` is 1 for a pencil, and 0 for a ring or two beams. */
function meanDirection({ angles, areas, powers }: DensePattern, peak: number): { direction: Direction; focus: number } {
  let x = 0, y = 0, z = 0, total = 0;
  powers.forEach((power, i) => {
    if (!(power > peak / 100)) return;
    const weight = areas[i] * (power / peak) ** 4, theta = angles[2 * i] * DEGREE, phi = angles[2 * i + 1] * DEGREE;
    x += weight * Math.sin(theta) * Math.cos(phi);
    y += weight * Math.sin(theta) * Math.sin(phi);
    z += weight * Math.cos(theta);
    total += weight;
  });
  const [theta, phi] = directionAngles([x, y, z]).map((angle) => Math.round(100 * angle) / 100);
  return { direction: [theta, theta % 180 ? phi % 360 : 0], focus: norm([x, y, z]) / total };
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
