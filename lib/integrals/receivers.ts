import { ETA } from "../common/constants.ts";
import { add, cross, dot, norm, scale, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import { type Family, momentScale, type Term } from "./family.ts";

const IDEAL_PROBE: Dipole[] = [{ kind: "electric", position: [0, 0, 0], direction: [1, 0, 0], amplitude: [1, 0] }];

/** A probe's axes at a reading: x is the polarisation, and z the boresight, made square to it. */
function probeAxes(points: Points, reading: number): Vector[] {
  const x = vectorAt(points.polarisations, reading);
  const aim = points.boresights
    ? vectorAt(points.boresights, reading)
    : scale(vectorAt(points.positions, points.positionOf[reading]), -1);
  // A radial reading leaves the boresight open; any square direction serves.
  const candidates: Vector[] = [aim, [0, 0, 1], [0, 1, 0]];
  const z = unit(candidates.map((v) => subtract(v, scale(x, dot(v, x)))).find((v) => norm(v) > 1e-9)!);
  return [x, cross(z, x), z];
}

/**
 * The probe at each reading, as currents whose reaction with a field is the reading. The probe's dipoles are in its own
 * frame; without them it reads E along its polarisation.
 */
export function receiverFamily(points: Points, wavenumber: number, probe: Dipole[] = IDEAL_PROBE): Family {
  const count = points.positionOf.length, far = points.zone !== "near";
  const terms = probe.map((dipole) => ({
    kind: dipole.kind,
    elements: { kind: far ? "direction" : "dipole", data: new Float64Array(6 * count) },
    weights: new Float64Array(2 * count),
  } satisfies Term));
  for (let reading = 0; reading < count; reading++) {
    const position = vectorAt(points.positions, points.positionOf[reading]), [x, y, z] = probeAxes(points, reading);
    const turn = (v: Vector): Vector => add(add(scale(x, v[0]), scale(y, v[1])), scale(z, v[2]));
    probe.forEach((dipole, i) => {
      const { elements, weights } = terms[i], offset = turn(dipole.position), [re, im] = dipole.amplitude;
      elements.data.set(far ? position : add(position, offset), 6 * reading);
      const moment = turn(dipole.direction);
      elements.data.set(far ? subtract(moment, scale(position, dot(moment, position))) : moment, 6 * reading + 3);
      const phase = far ? -wavenumber * dot(position, offset) : 0, size = ETA * momentScale(dipole);
      weights[2 * reading] = size * (re * Math.cos(phase) - im * Math.sin(phase));
      weights[2 * reading + 1] = size * (re * Math.sin(phase) + im * Math.cos(phase));
    });
  }
  return { count, terms };
}
