// Closed-form fields of Hertzian dipoles in free space, for exp(+jωt). Nothing here uses the library's integrals.
import { ETA, wavenumber } from "../../lib/common/constants.ts";
import {
  add,
  type Complex,
  cross,
  dot,
  norm,
  scale,
  subtract,
  unit,
  type Vector,
  vectorAt,
} from "../../lib/common/vector.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import type { Field, Points } from "../../lib/pattern/field.ts";

/** A dipole with its direction normalised. */
export function dipole(kind: Dipole["kind"], position: Vector, direction: Vector, amplitude: Complex = [1, 0]): Dipole {
  return { kind, position, direction: unit(direction), amplitude };
}

/** E along each reading's polarisation: in V/m at near points, and lim r·exp(jkr)·E in volts at any others. */
export function dipoleField<P extends Points>(dipoles: Dipole[], frequency: number, points: P): P & Field {
  return read(points, frequency, (position, along) => electric(dipoles, frequency, position, along, points.zone));
}

/** H in the same way, in A/m or amperes. */
export function dipoleMagneticField<P extends Points>(dipoles: Dipole[], frequency: number, points: P): P & Field {
  return dipoleField(dipoles.map(dual), frequency, points);
}

/**
 * What a probe of dipoles reads at near points: Σ amplitude·(E·direction) over its electric dipoles, less
 * Σ amplitude·(H·direction) over its magnetic ones. Its +z is the boresight and its +x the polarisation.
 */
export function probeReadings<P extends Points>(
  dipoles: Dipole[],
  frequency: number,
  points: P,
  probe: Dipole[],
): P & Field {
  const duals = dipoles.map(dual);
  return read(points, frequency, (position, x, reading) => {
    const z = points.boresights ? vectorAt(points.boresights, reading) : scale(unit(position), -1), y = cross(z, x);
    const turn = (v: Vector): Vector => add(add(scale(x, v[0]), scale(y, v[1])), scale(z, v[2]));
    return sum(probe.map((part) => {
      const at = add(position, turn(part.position)), along = turn(part.direction);
      const value = part.kind === "electric"
        ? electric(dipoles, frequency, at, along, "near")
        : electric(duals, frequency, at, scale(along, -1), "near");
      return times(part.amplitude, value);
    }));
  });
}

/** ‖a − b‖ / ‖b‖, unweighted. */
export function relativeDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let difference = 0, size = 0;
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    difference += (a[i] - b[i]) ** 2;
    size += b[i] ** 2;
  }
  return Math.sqrt(difference / size);
}

function read<P extends Points>(
  points: P,
  frequency: number,
  reading: (position: Vector, polarisation: Vector, index: number) => Complex,
): P & Field {
  const values = new Float64Array(2 * points.positionOf.length);
  points.positionOf.forEach((position, i) =>
    values.set(reading(vectorAt(points.positions, position), vectorAt(points.polarisations, i), i), 2 * i)
  );
  return { ...points, values, frequency };
}

/** The dipole whose E is this one's H. */
function dual(source: Dipole): Dipole {
  return source.kind === "electric"
    ? { ...source, kind: "magnetic", amplitude: times(source.amplitude, [-1, 0]) }
    : { ...source, kind: "electric", amplitude: times(source.amplitude, [ETA ** -2, 0]) };
}

function electric(dipoles: Dipole[], frequency: number, point: Vector, along: Vector, zone: Points["zone"]): Complex {
  const k = wavenumber(frequency), near = zone === "near";
  return sum(dipoles.map(({ kind, position, direction, amplitude }) => {
    const offset = near ? subtract(point, position) : point, range = norm(offset), u = unit(offset);
    const phase = near ? -k * range : k * dot(u, position), size = k / (4 * Math.PI * range);
    const jkG: Complex = [-size * Math.sin(phase), size * Math.cos(phase)], s = near ? 1 / (k * range) : 0;
    const parallel = dot(direction, along), radial = dot(direction, u) * dot(u, along);
    const twist = dot(cross(u, direction), along);
    const shape: Complex = kind === "magnetic"
      ? [twist, -s * twist]
      : [-ETA * ((1 - s * s) * parallel - (1 - 3 * s * s) * radial), ETA * s * (parallel - 3 * radial)];
    return times(amplitude, times(jkG, shape));
  }));
}

function times(a: Complex, b: Complex): Complex {
  return [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
}

function sum(terms: Complex[]): Complex {
  return terms.reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
}
