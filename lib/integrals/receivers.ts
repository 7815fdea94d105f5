import { ETA } from "../common/constants.ts";
import { add, dot, scale, subtract, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import { fromProbeFrame, IDEAL_PROBE } from "../pattern/probe_frame.ts";
import { type Family, momentScale, type Term } from "./family.ts";

/**
 * The probe at each reading, as currents whose reaction with a field is the reading. The probe's dipoles are in its own
 * frame; without them it reads E along its polarisation.
 */
export function receiverFamily(points: Points, wavenumber: number, probe: readonly Dipole[] = IDEAL_PROBE): Family {
  const count = points.positionOf.length, far = points.zone !== "near";
  const terms = probe.map((dipole) => ({
    kind: dipole.kind,
    elements: { kind: far ? "direction" : "dipole", data: new Float64Array(6 * count) },
    weights: new Float64Array(2 * count),
  } satisfies Term));
  for (let reading = 0; reading < count; reading++) {
    const position = vectorAt(points.positions, points.positionOf[reading]), turn = fromProbeFrame(points, reading);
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
