/** The field of a posterior's mean. */
import type { Basis } from "../basis/basis.ts";
import { wavenumber } from "../common/constants.ts";
import { once } from "../common/once.ts";
import { norm, vectorAt } from "../common/vector.ts";
import { type Ball, fieldBall } from "../geometry/clearance.ts";
import { horizonStep } from "../geometry/ground.ts";
import { AT_REST, movePoint } from "../geometry/motion.ts";
import type { Conditioned } from "../inference/posterior.ts";
import { exactGrid, exactStep, type Reader, throughGrid } from "../pattern/band_limit.ts";
import type { SphericalField } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import type { Modes } from "../waves/modes.ts";
import { sphericalWaves } from "../waves/transform.ts";
import type { Scene } from "./scene.ts";
import { type Component, type Currents, isSource, sumOfCurrents } from "./term.ts";
import { View, type ViewOptions } from "./view.ts";

/** In the range's frame. Under a floor it is the mirror image of the field above. */
export interface Radiation {
  currents: Currents;
  /** In metres: the sources lie within this distance of the origin. */
  radius: number;
  /** They lie within this too. */
  ball: Ball;
  /** The field itself, with no probe. */
  read: Reader;
  /** The far field, on the coarsest grid that holds it. */
  pattern(): Promise<SphericalField>;
  waves(): Promise<Modes>;
}

export async function radiationOf(scene: Scene, posterior: Conditioned<Component>): Promise<Radiation> {
  const sources = posterior.prior.blocks.filter(isSource);
  const currents = await sumOfCurrents(scene.basis, sources.map((source) => [source.term, posterior.mean(source)]));
  return radiate(scene.basis, currents, scene.radius, scene.whole.options);
}

/** It outlives the fit's work, so it is given neither the scene nor the posterior. */
function radiate(basis: Basis, currents: Currents, modelRadius: number, options: ViewOptions): Radiation {
  const sites = currents.dipoles?.positions ?? new Float64Array();
  const shift = norm(options.motion?.offset ?? [0, 0, 0]) - 2 * Math.min(0, basis.model.ground?.z ?? 0);
  let radius = modelRadius;
  for (let i = 0; i < sites.length / 3; i++) radius = Math.max(radius, norm(vectorAt(sites, i)) + shift);

  const { frequency } = basis.model;
  const { backend, motion, signal } = options;
  const inModel = fieldBall({ ...basis.model, sources: [], antennas: undefined }, sites);
  const ball = { ...inModel, centre: movePoint(motion ?? AT_REST, inModel.centre) };
  const { step, phaseSlope } = exactGrid({ frequency, radius, ball });
  const exactly: Reader = (points, run) => View.outside(basis, points, { ...run, backend, motion }).radiate(currents);
  const read = horizonStep(basis.model) ? exactly : throughGrid(exactly, step, phaseSlope);
  const onGrid = async (spacing: number): Promise<SphericalField> => {
    const grid = sphereGrid(spacing);
    return { ...grid, values: await read(grid, { signal }), frequency };
  };
  const size = wavenumber(frequency) * modelRadius;
  const degree = Math.ceil(size + 2 * Math.cbrt(size));
  return {
    currents,
    radius,
    ball,
    read,
    pattern: once(async () => ({ ...await onGrid(step), phaseSlope })),
    waves: once(async () => sphericalWaves(await onGrid(exactStep(radius, frequency)), { degree, signal })),
  };
}
