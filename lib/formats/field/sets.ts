import { InputError } from "../../common/errors.ts";
import type { Complex, Vector } from "../../common/vector.ts";
import { directionAngles, type Field, type Points, sphericalPoints, wrapDegrees } from "../../pattern/field.ts";
import { EXPORT_AGAIN, NumberList } from "../text_numbers.ts";
import { type Components, type Mount, mountFrame, scaled, toThetaPhi } from "./components.ts";
import { type FieldSet, type Interpretation, peakOf } from "./format.ts";

/** The numbers of one frequency, as a file gives them. */
interface Readings {
  frequency?: number;
  /** Real and imaginary parts. */
  values: Float64Array;
  /** What turns the file's unit into V or V/m. */
  factor?: (interpretation: Interpretation) => Complex;
}

/** Two components at each pair of angles. */
export interface SphericalReadings extends Readings {
  /** θ and φ in degrees. θ may be signed, or run past 180. */
  angles: Float64Array;
  /** In metres, for a near field; otherwise whether the file says that the field is far. */
  radius: number | Float64Array | "far" | "unstated";
  /** E_θ and E_φ by default. */
  components?: Components;
}

/** A set on a sphere. The sample (−θ, φ) lies in the direction (θ, φ + 180°), with both components negated. */
export function sphericalSet(readings: SphericalReadings): FieldSet {
  const { frequency, radius, components = { axes: "theta-phi" } } = readings;
  const points = readings.angles.length / 2;
  const field = (interpretation: Interpretation): Field => {
    // Conjugation comes first, since it exchanges the formulas of the two circular components.
    const values = scaled(readings.values, interpretation.conjugate, readings.factor?.(interpretation));
    const angles = new Float64Array(2 * points);
    for (let i = 0; i < points; i++) {
      const theta = signedTheta(readings.angles[2 * i]), phi = readings.angles[2 * i + 1];
      toThetaPhi(values, i, theta, phi, components);
      if (theta < 0) negate(values, i);
      angles[2 * i] = Math.abs(theta);
      angles[2 * i + 1] = wrapDegrees(theta < 0 ? phi + 180 : phi);
    }
    if (typeof radius === "string") return { ...sphericalPoints(angles), zone: radius, values };
    return { ...sphericalPoints(angles, radius), values };
  };
  return { frequency, points, peak: peakOf(readings.values, 4), field };
}

/** θ in [−180, 180], with the rounding of a file in radians taken off the poles. */
function signedTheta(theta: number): number {
  if (Math.abs(theta) < 1e-9) return 0;
  if (Math.abs(Math.abs(theta) - 180) < 1e-3) return Math.sign(theta) * 180;
  return Math.abs(theta) > 180 ? wrapDegrees(theta + 180) - 180 : theta;
}

/** A set of readings at any points. */
export function freeSet(points: Points, readings: Readings): FieldSet {
  const count = points.positions.length / 3, power = new Float64Array(count);
  points.positionOf.forEach((position, i) => {
    power[position] += readings.values[2 * i] ** 2 + readings.values[2 * i + 1] ** 2;
  });
  return {
    frequency: readings.frequency,
    points: count,
    peak: Math.sqrt(power.reduce((a, b) => Math.max(a, b), 0)),
    field: (interpretation) => ({
      ...points,
      values: scaled(readings.values, interpretation.conjugate, readings.factor?.(interpretation)),
    }),
  };
}

/** Near points with the same number of readings at each position, one position after another. */
export function nearPoints(positions: Float64Array, polarisations: Float64Array): Points {
  const each = polarisations.length / positions.length;
  const positionOf = new Uint32Array(polarisations.length / 3).map((_, reading) => Math.floor(reading / each));
  return { zone: "near", positions, positionOf, polarisations };
}

/** The `count` numbers from `start` of each row of `width`. */
export function takeColumns(rows: Float64Array, width: number, start: number, count: number): Float64Array {
  return new Float64Array(rows.length / width * count).map((_, i) =>
    rows[Math.floor(i / count) * width + start + i % count]
  );
}

/** Two components at each of these unit directions; `values` has four numbers for each. */
export function directionSet(directions: Vector[], readings: Omit<SphericalReadings, "angles">): FieldSet {
  const angles = new Float64Array(2 * directions.length);
  directions.forEach((direction, i) => angles.set(directionAngles(direction), 2 * i));
  return sphericalSet({ ...readings, angles });
}

/** Two components at each pair of a positioner's azimuth and elevation, by default along their own unit vectors. */
export function mountSet(mount: Mount, readings: SphericalReadings, circular = false): FieldSet {
  const { angles } = readings, frame = (i: number): Vector[] => mountFrame(mount, angles[2 * i], angles[2 * i + 1]);
  const components = readings.components ?? { axes: (i) => frame(i).slice(1) as [Vector, Vector], circular };
  return directionSet(Array.from({ length: angles.length / 2 }, (_, i) => frame(i)[0]), { ...readings, components });
}

/**
 * Two components at each pair of direction cosines u, v, in the half-space z ≥ 0. Pairs outside the unit circle are
 * no direction: they count among the file's points, and are left out of the field.
 */
export function uvSet(readings: SphericalReadings, file: string, notes: Set<string>): FieldSet {
  const { angles: uv } = readings, directions: Vector[] = [], values = new NumberList();
  for (let i = 0; i < uv.length / 2; i++) {
    const square = 1 - uv[2 * i] ** 2 - uv[2 * i + 1] ** 2;
    if (square < -1e-8) continue;
    // Rounding must not give the axis an arbitrary φ, since E_θ and E_φ depend on it.
    const [u, v] = [uv[2 * i], uv[2 * i + 1]].map((cosine) => Math.abs(cosine) < 1e-12 ? 0 : cosine);
    directions.push([u, v, Math.sqrt(Math.max(0, square))]);
    values.append(readings.values, 4 * i, 4 * i + 4);
  }
  if (!directions.length) {
    throw new InputError("No point lies in the unit circle of u, v.", { file, remedy: EXPORT_AGAIN });
  }
  if (2 * directions.length < uv.length) notes.add("Points outside the unit circle of u, v are left out.");
  return { ...directionSet(directions, { ...readings, values: values.array }), points: uv.length / 2 };
}

/**
 * Brings to the rule of signed θ, in place, values that give (−θ, φ) the components of (θ, φ + 180°) unchanged.
 * θ = 0 belongs to the negative side, unless its neighbours on the positive side show otherwise.
 */
export function negateBelowPole(angles: Float64Array, values: Float64Array): void {
  const count = angles.length / 2, side = (i: number): number => Math.sign(signedTheta(angles[2 * i]));
  let likeness = 0;
  for (let i = 0; i + 1 < count; i++) {
    if (side(i) !== 0 || side(i + 1) <= 0 || angles[2 * i + 1] !== angles[2 * i + 3]) continue;
    for (let at = 4 * i; at < 4 * i + 4; at++) likeness += values[at] * values[at + 4];
  }
  const poleIsNegative = likeness ? likeness < 0 : angles.some((theta, at) => at % 2 === 0 && theta < 0);
  for (let i = 0; i < count; i++) {
    if (side(i) < 0 || (side(i) === 0 && poleIsNegative)) negate(values, i);
  }
}

function negate(values: Float64Array, position: number): void {
  for (let at = 4 * position; at < 4 * position + 4; at++) values[at] = -values[at];
}

/** The note for a near field on a sphere that has three components. */
export const RADIAL_LEFT_OUT = "The radial component is left out: the two tangential ones determine the field.";
