import { DEGREE } from "../common/constants.ts";
import { dot, type Vector } from "../common/vector.ts";
import { sphericalFrame, wrapDegrees } from "./field.ts";
import { ANGLE_TOLERANCE } from "./grid.ts";

/** A range of directions, in degrees. */
export interface Region {
  /** The least and the greatest θ. */
  theta: [number, number];
  /** φ runs upwards from the first to the second, through 360° if need be. By default it is the whole turn. */
  phi?: [number, number];
}

/** The directions near an axis. */
export interface Cone {
  /** A unit vector. */
  axis: Vector;
  /** In degrees. */
  halfAngle: number;
}

/** Whether a direction lies in a cone or on its edge. */
export function inCone({ axis, halfAngle }: Cone, theta: number, phi: number): boolean {
  return dot(axis, sphericalFrame(theta, phi)[0]) >= Math.cos(Math.min(180, halfAngle + ANGLE_TOLERANCE) * DEGREE);
}

/** The width of a region's range of φ, in degrees. */
export function phiSpan({ phi }: Region): number {
  return !phi || phi[1] - phi[0] >= 360 ? 360 : wrapDegrees(phi[1] - phi[0]);
}

/** Whether a direction lies in a region or on its edge. */
export function inRegion(region: Region, theta: number, phi: number): boolean {
  if (theta < region.theta[0] - ANGLE_TOLERANCE || theta > region.theta[1] + ANGLE_TOLERANCE) return false;
  return wrapDegrees(phi - (region.phi?.[0] ?? 0) + ANGLE_TOLERANCE) <= phiSpan(region) + 2 * ANGLE_TOLERANCE;
}
