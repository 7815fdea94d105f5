import { ETA } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { cross, norm, type Vector } from "../../lib/common/vector.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { dipole, dipoleField } from "./dipoles.ts";

/** Dipoles in free space, by their closed forms. */
export function dipoleRadiator(dipoles: Dipole[], frequency: number, more: Partial<Radiator> = {}): Radiator {
  return {
    frequency,
    radius: Math.max(...dipoles.map(({ position }) => norm(position))),
    fieldAt: (points) => Promise.resolve(dipoleField(dipoles, frequency, points)),
    ...more,
  };
}

/** A source with the pattern (1 + cos θ)/2 about `beam`, polarised along `along`. */
export function huygensSource(position: Vector, beam: Vector, along: Vector): Dipole[] {
  return [dipole("electric", position, along), dipole("magnetic", position, cross(beam, along), [ETA, 0])];
}

/** A dozen dipoles within `reach` metres on each axis, with random moments of this RMS size. */
export function randomDipoles(seed: number, reach: number, size: number): Dipole[] {
  const { uniform, normal } = seededRandom(seed);
  const vector = (): Vector => [reach * (2 * uniform() - 1), reach * (2 * uniform() - 1), reach * (2 * uniform() - 1)];
  return Array.from({ length: 12 }, () => dipole("electric", vector(), vector(), [size * normal(), size * normal()]));
}
