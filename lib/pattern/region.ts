import { InputError } from "../common/errors.ts";
import { dot, type Vector } from "../common/vector.ts";
import { sphericalFrame, wrapDegrees } from "./field.ts";
import { ANGLE_TOLERANCE } from "./grid.ts";
import { cosine } from "./trigonometry.ts";

/** A range of directions, in degrees. */
export interface Region {
  /** What tells it from other regions: letters, digits, spaces, _ and -. */
  name?: string;
  /** The least and the greatest θ. */
  theta: [number, number];
  /** φ runs upwards from the first to the second, through 360° if need be. By default it is the whole turn. */
  phi?: [number, number];
}

/** A region, or its text as the command takes it, such as "60:90", "60:90,0:180" or "horizon=60:90". */
export type RegionLike = Region | string;

/** Options whose `region` may be given as text too. */
export type WithRegionLike<Options> = Omit<Options, "region"> & { region?: RegionLike };

/** The directions near an axis. */
export interface Cone {
  /** A unit vector. */
  axis: Vector;
  /** In degrees. */
  halfAngle: number;
}

/** Whether a direction lies in a cone or on its edge. */
export function inCone({ axis, halfAngle }: Cone, theta: number, phi: number): boolean {
  return dot(axis, sphericalFrame(theta, phi)[0]) >= cosine(Math.min(180, halfAngle + ANGLE_TOLERANCE));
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

/** Reads ranges of θ and of φ in degrees, after any name, such as "60:90" or "horizon=60:90,0:180". */
export function parseRegion(text: string): Region {
  const equals = text.lastIndexOf("="), name = equals < 0 ? undefined : text.slice(0, equals).trim();
  const ranges = text.slice(equals + 1).replaceAll("−", "-").replace(/°|deg(rees?)?/gi, "").split(/[,;]/)
    .map((range) =>
      range.split(":").map((angle) => /^\s*[+-]?(\d+\.?\d*|\.\d+)\s*$/.test(angle) ? Number(angle) : NaN)
    );
  if (ranges.length > 2 || ranges.some((range) => range.length !== 2 || range.some(Number.isNaN))) {
    throw new InputError(`"${text}" is not a region.`, {
      remedy: "Give a range of θ, and if you wish one of φ, in degrees with points for decimals: 60:90 or 60:90,0:180.",
    });
  }
  const [theta, phi] = ranges as [number, number][];
  return checkRegion({ ...name !== undefined && { name }, theta, ...phi && { phi } });
}

/** The region that a script names, if it names one. Anything that is no region is refused. */
export function asRegion(region: RegionLike | undefined): Region | undefined {
  if (region === undefined) return undefined;
  if (typeof region === "string") return parseRegion(region);

  const isRange = (range: unknown): boolean =>
    Array.isArray(range) && range.length === 2 && range.every(Number.isFinite);
  const { name: _, theta, phi, ...others } = { ...region };
  if (isRange(theta) && (phi === undefined || isRange(phi)) && Object.keys(others).length === 0) {
    return checkRegion(region);
  }
  throw new InputError(`${JSON.stringify(region)} is not a region.`, {
    remedy: 'Give degrees, as "60:90,0:180" or { theta: [60, 90], phi: [0, 180] }. The range of φ is optional.',
  });
}

/** Refuses a region that holds no solid angle, and a name that could not stand in a figure's. */
export function checkRegion(region: Region): Region {
  const { name, theta: [top, bottom] } = region;
  if (name !== undefined && !/^([\p{L}\p{N}][\p{L}\p{M}\p{N}_ +±°-]*|[\d.:,-]+)$/u.test(name)) {
    throw new InputError(`${JSON.stringify(name)} cannot name a region.`, {
      remedy: "Use letters, digits, spaces, _ and -, as in horizon=60:90.",
    });
  }
  if (top >= 0 && bottom > top && bottom <= 180 && phiSpan(region) > 0) return region;
  throw new InputError(`The region ${regionName(region)} is empty, or not on the sphere.`, {
    remedy: "Let θ rise within 0 to 180. φ runs upwards, through 360 if need be, as in 330:30.",
  });
}

/** A region in words. */
export function regionName({ theta, phi }: Region): string {
  return `θ = ${theta[0]}° to ${theta[1]}°${phi ? `, φ = ${phi[0]}° to ${phi[1]}°` : ""}`;
}
