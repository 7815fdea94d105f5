/** Readings on a sphere whose phase is not known from one direction to the next. */
import { sphericalPoints } from "../../pattern/field.ts";
import { scaled, toThetaPhi } from "./components.ts";
import { type FieldSet, type Interpretation, peakOf } from "./format.ts";
import { foldTheta, signedTheta } from "./signed_theta.ts";
import type { SphericalReadings } from "./sphere_sets.ts";
import type { ZonedField } from "./zone.ts";

/** As `sphericalSet`, whose checks at the poles need the phase. Without `hasPhase` the readings are levels. */
export function incoherentSet(readings: SphericalReadings, hasPhase: boolean): FieldSet {
  const { frequency, radius, components = { axes: "theta-phi" } } = readings, points = readings.angles.length / 2;
  const field = ({ conjugate }: Interpretation): ZonedField => {
    const values = scaled(readings.values, conjugate && hasPhase);
    const angles = readings.angles.map((angle, at) => at % 2 ? angle : signedTheta(angle));
    for (let i = 0; i < points; i++) toThetaPhi(values, i, angles[2 * i], angles[2 * i + 1], components);
    foldTheta(angles, values, hasPhase || components.axes !== "theta-phi" ? "signed" : "unsigned");

    if (typeof radius !== "string") return { ...sphericalPoints(angles, radius), values };
    return { ...sphericalPoints(angles), zone: "unstated", ...radius === "near" && { knownNear: true }, values };
  };
  return { frequency, points, peak: peakOf(readings.values, 4), field };
}
