/** Where a probe's own frame lies at each reading. */
import { add, cross, dot, norm, scale, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "./field.ts";

/** A probe that reads E along its polarisation. */
export const IDEAL_PROBE: readonly Dipole[] = [
  { kind: "electric", position: [0, 0, 0], direction: [1, 0, 0], amplitude: [1, 0] },
];

/** Turns vectors from the probe's frame at a reading: x is the polarisation, and z the boresight, made square to it. */
export function fromProbeFrame(points: Points, reading: number): (vector: Vector) => Vector {
  const x = vectorAt(points.polarisations, reading);
  const aim = points.boresights
    ? vectorAt(points.boresights, reading)
    : scale(vectorAt(points.positions, points.positionOf[reading]), -1);
  const across = (v: Vector): Vector => subtract(v, scale(x, dot(v, x)));
  // A radial reading leaves the boresight open; any square direction serves.
  const candidates: Vector[] = [aim, [0, 0, 1], [0, 1, 0]];
  const z = unit(across(candidates.find((v) => norm(across(v)) > 1e-9)!)), y = cross(z, x);
  return (v) => add(add(scale(x, v[0]), scale(y, v[1])), scale(z, v[2]));
}
