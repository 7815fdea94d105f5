/**
 * What no other term has explained, as spherical waves. An even scan makes these orthogonal, so each degree's variance
 * is learnt alone, from the residual. It is what lets a dense scan reach the classical transform's result.
 */
import { wavelength, wavenumber } from "../common/constants.ts";
import { median } from "../common/statistics.ts";
import { total } from "../inference/prior.ts";
import type { Field } from "../pattern/field.ts";
import { ANGLE_TOLERANCE, commonRadius, detectGrid, gridValues, sphereGrid } from "../pattern/grid.ts";
import { degreeAt, type Modes } from "../waves/modes.ts";
import { degreeFor, sphericalWaves } from "../waves/transform.ts";
import type { Scene } from "../learning/scene.ts";
import { REACH } from "../learning/sites.ts";

export interface Remainder {
  /** In the range's frame. */
  waves: Modes;
  /** ∫|F|² dΩ of the waves, and of the noise that came in with them. */
  power: number;
  errorPower: number;
}

/** Readings on a sphere, and the highest degree that they hold. */
interface SphericalScan {
  field: Field;
  degree: number;
}

/** The share of the degrees, at the top, that are taken to hold only noise and aliases. */
const TOP = 0.1;
/** A degree is kept if it stands this many standard deviations above them. */
const SIGNIFICANCE = 5;

/** Wiener's filter on each degree of the residual's waves. An unmeasured cone has no residual. */
export async function remainderOf(scene: Scene, residual: Field): Promise<Remainder | undefined> {
  const { basis: { model: { frequency, ground } }, whole, radius } = scene;
  const scan = ground ? undefined : wholeSphereOf(residual) ?? denseSphereOf(scene, residual);
  if (!scan) return undefined;
  const { field } = scan;
  const physical = degreeFor(radius + REACH * wavelength(frequency), frequency);
  const visible = field.zone === "near" ? 0.8 * wavenumber(frequency) * commonRadius(field, 1e-3)! : Infinity;
  const degree = Math.floor(Math.min(scan.degree, 1.5 * physical, visible));
  if (degree < 1 / TOP) return undefined;
  const { probe, signal } = whole.options;
  const all = await sphericalWaves({ ...field, frequency }, { degree, probe, signal });

  const counts = Float64Array.from({ length: degree + 1 }, (_, n) => 2 * (2 * n + 1));
  const levels = new Float64Array(degree + 1);
  all.coefficients.forEach((value, at) => levels[degreeAt(at)] += value ** 2 / counts[degreeAt(at)]);
  const floor = median(levels.subarray(Math.floor((1 - TOP) * degree)));
  const gains = levels.map((level, n) =>
    n <= physical && level > floor * (1 + SIGNIFICANCE / Math.sqrt(counts[n])) ? 1 - floor / level : 0
  );
  if (total(gains) === 0) return undefined;
  const coefficients = all.coefficients.map((value, at) => value * gains[degreeAt(at)]);
  const highest = gains.findLastIndex((gain) => gain > 0);
  return {
    waves: { ...all, coefficients, minimumRadius: highest / wavenumber(frequency) },
    power: total(coefficients.map((value) => value ** 2)),
    errorPower: floor * total(gains.map((gain, n) => gain * counts[n])),
  };
}

/** A scan of whole rings from θ = 0, continued with zeros to the other pole. */
function wholeSphereOf(scan: Field): SphericalScan | undefined {
  const own = scan.angles && detectGrid(scan);
  if (!own?.fullCircle) return undefined;
  const rows = Math.round(180 / own.thetaStep);
  const degree = Math.min(rows - 1, own.phis.length / 2 - 1);
  if (own.wholeSphere) return { field: scan, degree };
  if (Math.max(own.thetas[0], own.phis[0], Math.abs(rows * own.thetaStep - 180)) > ANGLE_TOLERANCE) return undefined;
  const points = sphereGrid([180 / rows, 360 / own.phis.length], own.radius);
  const values = new Float64Array(2 * points.positionOf.length);
  values.set(gridValues(scan, own));
  return { field: { ...points, values }, degree };
}

/** A large scan of any points all over a sphere. It holds a wave for every two readings. */
function denseSphereOf({ whole, view, partial }: Scene, scan: Field): SphericalScan | undefined {
  if (whole === view || partial || !commonRadius(scan, 1e-3)) return undefined;
  return { field: scan, degree: Math.sqrt(scan.positionOf.length) / 2 - 1 };
}
