import type { Complex } from "../../common/vector.ts";
import { type Field, type Points, sphericalPoints } from "../../pattern/field.ts";
import { type Components, scaled, toThetaPhi, wrapDegrees } from "./components.ts";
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
      if (theta < 0) { for (let part = 4 * i; part < 4 * i + 4; part++) values[part] = -values[part]; }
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
