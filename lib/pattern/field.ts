import { DEGREE } from "../common/constants.ts";
import type { Vector } from "../common/vector.ts";
import { cosine, sine } from "./trigonometry.ts";

/** Where a field is read: positions, each with one or more readings. Any scan geometry is this one type. */
export interface Points {
  /**
   * "near": `positions` are in metres. "far": they are unit directions, and the field is lim r·exp(jkr)·E.
   * "unstated": unit directions from a file that says neither; a scan radius makes them near.
   */
  zone: "near" | "far" | "unstated";
  /** x, y, z of each position. Repeats, such as the poles of a grid, are kept. */
  positions: Float64Array;
  /** θ in [0, 180] and φ of each position, in degrees. Present only if its readings are E_θ, then E_φ. */
  angles?: Float64Array;
  /** For each reading, the index of its position. */
  positionOf: Uint32Array;
  /** For each reading, the probe's polarisation as a unit vector. */
  polarisations: Float64Array;
  /** For each reading, the probe's boresight as a unit vector. By default it points at the origin. */
  boresights?: Float64Array;
  /** They were given as x, y, z alone, and are read along θ̂ and φ̂. A list of them is written in the same way. */
  cartesian?: boolean;
  /** The file that the points came from, for messages and reports. */
  file?: string;
}

/** Complex readings at points, for the time factor exp(+jωt): samples, a near field or a far field. */
export interface Field extends Points {
  /** Real and imaginary parts of each reading. */
  values: Float64Array;
  /** In Hz, where known. */
  frequency?: number;
  /** The name of the antenna's port, where the file has one. */
  port?: string;
  /** In watts: all that the antenna radiates, where that is known better than these points could tell. */
  power?: number;
  /**
   * For a far field on a grid: the wavenumber times the middle of its sources. The grid is then fine enough only for the
   * phase about that point, which interpolation allows for. The `values` are referred to the origin all the same.
   */
  phaseSlope?: Vector;
  /** When each reading was taken, in seconds from any origin. Without it, the positions are in the order of measurement. */
  times?: Float64Array;
  /**
   * For each reading, a whole number that names its group. Readings of one group share a phase that is not known, so
   * levels alone are groups of one, with real `values`. Absent if the phase was measured throughout.
   */
  phaseGroups?: Float64Array;
  /**
   * What was read, where the pairs of `values` are not readings of E_θ and E_φ. "total": the level of both together, and
   * "unnamed": one polarisation, each in the place of E_θ. Else they are some field with the levels of those components.
   */
  components?: "total" | "unnamed" | "ludwig-3" | "circular";
  /**
   * What the file says that its readings are. "gain" and "eirp": a far field in peak volts, for one watt or for the
   * antenna's own power. "peak" and "rms": a field's strength in V/m. Absent for readings in a receiver's own unit.
   */
  unit?: "gain" | "eirp" | "peak" | "rms";
  /** The magnitude of the reflection coefficient at the antenna's port, where the scan's files hold it. */
  reflection?: number;
  /** Whether the user, the file or its format states the time factor. Otherwise exp(+jωt) is only assumed. */
  conventionStated?: boolean;
  /** The frequencies and ports that the field's file names, but holds no reading for. Absent if there are none. */
  missing?: { frequency?: number; port?: string }[];
}

/** Points whose position i has the readings 2i (along θ̂) and 2i + 1 (along φ̂). */
export type SphericalPoints = Points & { angles: Float64Array };

/** A field with `values` of Re E_θ, Im E_θ, Re E_φ, Im E_φ for each position. */
export type SphericalField = Field & SphericalPoints;

/** Every frequency of a file, of which only some were asked for. */
export interface WholeBand {
  /** How many there are. */
  frequencies: number;
  /** Their fields, at the ports that were asked for. */
  read(): Field[];
}

/** θ and φ in degrees. */
export type Direction = readonly [theta: number, phi: number];

/** The unit vectors r̂, θ̂ and φ̂ at angles in degrees. */
export function sphericalFrame(theta: number, phi: number): [Vector, Vector, Vector] {
  const st = sine(theta), ct = cosine(theta), sp = sine(phi), cp = cosine(phi);
  return [[st * cp, st * sp, ct], [ct * cp, ct * sp, -st], [-sp, cp, 0]];
}

/** θ and φ of a vector, in degrees. */
export function directionAngles(vector: Vector): [number, number] {
  const x = vector[0], y = vector[1], z = vector[2];
  return [Math.atan2(Math.sqrt(x * x + y * y), z) / DEGREE, wrapDegrees(Math.atan2(y, x) / DEGREE)];
}

/** The same angle in [0, 360). Rounding just short of a whole turn gives 0. */
export function wrapDegrees(angle: number): number {
  const wrapped = angle - 360 * Math.floor(angle / 360);
  return wrapped > 360 - 1e-7 || wrapped < 0 ? 0 : wrapped;
}

/**
 * Points that are read along θ̂ and φ̂.
 *
 * @param angles θ and φ of each position, in degrees.
 * @param radius In metres, for all or for each. Without it the points are directions of the far field.
 * @example
 * ```ts
 * import { sphericalPoints } from "nearfar";
 *
 * console.log(sphericalPoints(Float64Array.of(90, 0, 90, 45), 0.5).positions);
 * ```
 */
export function sphericalPoints(angles: Float64Array, radius?: number | Float64Array): SphericalPoints {
  const count = angles.length / 2;
  const positions = new Float64Array(3 * count), polarisations = new Float64Array(6 * count);
  const positionOf = new Uint32Array(2 * count);
  setFrames(
    angles,
    typeof radius === "object" ? radius : Float64Array.of(radius ?? 1),
    positions,
    polarisations,
    positionOf,
  );
  return { zone: radius === undefined ? "far" : "near", positions, angles, positionOf, polarisations };
}

/** `radii` has one for each position, or one for all. */
function setFrames(
  angles: Float64Array,
  radii: Float64Array,
  positions: Float64Array,
  polarisations: Float64Array,
  positionOf: Uint32Array,
): void {
  for (let i = 0; 2 * i < angles.length; i++) {
    const st = sine(angles[2 * i]), ct = cosine(angles[2 * i]);
    const sp = sine(angles[2 * i + 1]), cp = cosine(angles[2 * i + 1]);
    const r = radii[radii.length > 1 ? i : 0];
    positions[3 * i] = r * (st * cp);
    positions[3 * i + 1] = r * (st * sp);
    positions[3 * i + 2] = r * ct;
    polarisations[6 * i] = ct * cp;
    polarisations[6 * i + 1] = ct * sp;
    polarisations[6 * i + 2] = -st;
    polarisations[6 * i + 3] = -sp;
    polarisations[6 * i + 4] = cp;
    positionOf[2 * i] = positionOf[2 * i + 1] = i;
  }
}
