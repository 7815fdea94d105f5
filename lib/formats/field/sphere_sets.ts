/** Readings on a sphere, from whichever angles and components a format gives to θ, φ, E_θ and E_φ. */
import { InputError } from "../../common/errors.ts";
import type { Vector } from "../../common/vector.ts";
import { directionAngles, sphericalPoints } from "../../pattern/field.ts";
import { EXPORT_AGAIN, NumberList } from "../text_numbers.ts";
import { type Components, type Mount, mountFrame, scaled, toThetaPhi } from "./components.ts";
import { type FieldSet, type Interpretation, peakOf } from "./format.ts";
import { axesAtPoles, isPhiReversed, mendPoles } from "./poles.ts";
import type { Readings } from "./sets.ts";
import { foldTheta, type NegativeTheta, smoothRule, withSignedTheta } from "./signed_theta.ts";
import type { ZonedField } from "./zone.ts";

/** Two components at each pair of angles. */
export interface SphericalReadings extends Readings {
  /** θ and φ in degrees. θ may be signed, or run past 180. */
  angles: Float64Array;
  /** In metres, for a near field; otherwise what the file says of its distance. */
  radius: number | Float64Array | "far" | "near" | "unstated";
  /** E_θ and E_φ by default. */
  components?: Components;
  /** The format's rule for E_θ and E_φ at a negative θ, which holds unless the data contradict it; "signed" by default. */
  negativeTheta?: NegativeTheta;
  /** Whether the program is known to write E_φ negated, which is then undone if a pole shows it. */
  negatesPhi?: boolean;
}

/** How SatEnv writes a far field, in a .trx file or as text. */
export const SATENV = { negativeTheta: "unsigned, with the pole", negatesPhi: true } as const;

/** A set on a sphere. Its conventions are checked against the data, since a field is smooth and single-valued. */
export function sphericalSet(readings: SphericalReadings): FieldSet {
  const { frequency, radius } = readings, points = readings.angles.length / 2;
  const field = (interpretation: Interpretation): ZonedField => {
    const { warn } = interpretation;
    // Conjugation comes first, since it exchanges the formulas of the two circular components.
    const values = scaled(readings.values, interpretation.conjugate, readings.factor?.(interpretation));
    const angles = withSignedTheta(readings.angles);
    const components = axesAtPoles(angles, values, readings.components ?? { axes: "theta-phi" }, warn);
    const turned = components.axes !== "theta-phi" || components.circular;
    for (let i = 0; turned && i < points; i++) toThetaPhi(values, i, angles[2 * i], angles[2 * i + 1], components);

    // Other components belong to the direction alone, and points at several radii cannot be set side by side.
    const oneSphere = typeof radius !== "object" || isOneRadius(radius);
    const checked = oneSphere && components.axes === "theta-phi";
    const rule = checked ? smoothRule(angles, values, readings.negativeTheta ?? "signed", warn) : "signed";
    foldTheta(angles, values, rule);
    if (oneSphere) checkPoles(angles, values, rule !== "signed", readings, interpretation);

    if (radius === "near") return { ...sphericalPoints(angles), zone: "unstated", knownNear: true, values };
    if (typeof radius === "string") return { ...sphericalPoints(angles), zone: radius, values };
    return { ...sphericalPoints(angles, radius), values };
  };
  return { frequency, points, peak: peakOf(readings.values, 4), field };
}

function isOneRadius(radii: Float64Array): boolean {
  for (let i = 0; i < radii.length; i++) if (!(Math.abs(radii[i] / radii[0] - 1) < 1e-3)) return false;
  return true;
}

function checkPoles(
  angles: Float64Array,
  values: Float64Array,
  signInDoubt: boolean,
  { negatesPhi }: SphericalReadings,
  { warn, file }: Interpretation,
): void {
  if (isPhiReversed(angles, values)) {
    if (!negatesPhi) {
      throw new InputError(
        "The values at a pole are not one vector: a component has the wrong sign, or φ runs the other way.",
        {
          file,
          remedy: "Negate E_φ, or φ itself if the positioner turns clockwise about +z.",
        },
      );
    }
    for (let at = 0; at < values.length; at++) if (at % 4 >= 2) values[at] *= -1;
    warn("E_φ is negated, since only then is the field one vector at a pole.");
  }
  mendPoles(angles, values, signInDoubt, warn);
}

/** Two components at each of these unit directions; `values` has four numbers for each. */
export function directionSet(directions: Vector[], readings: Omit<SphericalReadings, "angles">): FieldSet {
  const angles = new Float64Array(2 * directions.length);
  // Rounding must not give the axis an arbitrary φ, since E_θ and E_φ depend on it.
  const snapped = (cosine: number): number => Math.abs(cosine) < 1e-12 ? 0 : cosine;
  directions.forEach(([x, y, z], i) => angles.set(directionAngles([snapped(x), snapped(y), z]), 2 * i));
  return sphericalSet({ ...readings, angles, negativeTheta: "unsigned" });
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
    directions.push([uv[2 * i], uv[2 * i + 1], Math.sqrt(Math.max(0, square))]);
    values.append(readings.values, 4 * i, 4 * i + 4);
  }
  if (!directions.length) {
    throw new InputError("No point lies in the unit circle of u, v.", { file, remedy: EXPORT_AGAIN });
  }
  if (2 * directions.length < uv.length) notes.add("Points outside the unit circle of u, v are left out.");
  return { ...directionSet(directions, { ...readings, values: values.array }), points: uv.length / 2 };
}

/** The note for a near field on a sphere that has three components. */
export const RADIAL_LEFT_OUT = "The radial component is left out: the two tangential ones determine the field.";
