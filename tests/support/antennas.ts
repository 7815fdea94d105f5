/** Antennas of point sources, measured as a range would, at a wavelength of 1 m. */
import { ETA } from "../../lib/common/constants.ts";
import { cartesianPoints } from "../../lib/source/components.ts";
import { times, type Vector } from "../../lib/common/vector.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import {
  addNoise,
  analyse,
  type Antenna,
  antennaOf,
  type Basis,
  buildBasis,
  type Case,
  compareFields,
  type Dipole,
  type Field,
  type Radiator,
  reconstruct,
  simulate,
  sphereGrid,
} from "../../mod.ts";
import { dipole } from "./dipoles.ts";
import { FREQUENCY, RADIUS } from "./small_antenna.ts";

export const EMPTY: Case = { frequencies: [FREQUENCY], boxes: [], sources: [], scan: {} };

/** A quarter-wave monopole with its foot at the origin, and the open box round it. */
export const MONOPOLE = {
  sources: [dipole("electric", [0, 0, 0.06], [0, 0, 1]), dipole("electric", [0, 0, 0.18], [0, 0, 1], [0.4, 0])],
  boxes: [{ center: [0, 0, 0.2], size: [0.4, 0.4, 0.4], open: "-z" }],
} satisfies Partial<Case>;

/** The antenna from a scan, with noise if an SNR is given in dB. */
export async function antennaFrom(basis: Basis, scan: Field, snr?: number): Promise<Antenna> {
  return await antennaOf(await reconstruct(basis, snr === undefined ? scan : addNoise(scan, snr, 1)));
}

/** A case's point sources, as measured in its box on a 15° grid. */
export async function measure(spec: Case, snr?: number, radius = RADIUS): Promise<Antenna> {
  const scan = await (await simulate(spec)).fieldAt(aboveGround(sphereGrid(15, radius), spec.ground));
  return await antennaFrom(await buildBasis(spec), scan, snr);
}

/** The relative difference between two far fields. */
export async function difference(radiator: Radiator, truth: Radiator): Promise<number> {
  const directions = aboveGround(sphereGrid(10), truth.floor ? { z: 0 } : undefined);
  return compareFields(await radiator.fieldAt(directions), await truth.fieldAt(directions)).total;
}

/** |J₁·E₂|²/(16·P₁·P₂) in dB for two electric dipoles, from a solve with each as a point source. */
export async function pointCoupling(spec: Case, first: Dipole, second: Dipole): Promise<number> {
  const solves = [await simulate({ ...spec, sources: [first] }), await simulate({ ...spec, sources: [second] })];
  let powers = 16;
  for (const solve of solves) powers *= 2 * Math.PI / (ETA * (await analyse(solve)).scale);
  const { values } = await solves[1].fieldAt(cartesianPoints(Float64Array.from(first.position)));
  const along = (part: number, direction: Vector): number =>
    direction.reduce((sum, x, axis) => sum + x * values[2 * axis + part], 0);
  const [re, im] = times([along(0, first.direction), along(1, first.direction)], first.amplitude);
  return 10 * Math.log10((re * re + im * im) / powers);
}
