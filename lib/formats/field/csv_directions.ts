/** Azimuth, elevation and a cut's plain angle, as θ and φ. */
import { quote } from "../text.ts";
import type { Named, Refuse } from "./csv_choose.ts";

/** The keys that can give a direction. */
export const DIRECTIONS = ["theta", "phi", "azimuth", "elevation", "angle"];

/** The columns, with those that give a direction under the keys "theta" and "phi". */
export function withDirections(columns: Named[]): Named[] {
  const has = (...keys: string[]): boolean => columns.some(({ key }) => keys.includes(key));
  const placed = has("x", "y", "z", "ux"), hasTheta = has("theta", "elevation"), hasPhi = has("phi", "azimuth");
  const firstLevel = columns.findIndex(({ key }) => key.endsWith(".magnitude"));
  const others = columns.filter(({ key }) => DIRECTIONS.includes(key)).length > 1;

  return columns.map((column, i): Named => {
    const { key } = column;
    if (key === "angle") {
      const isPhase = placed || (hasTheta && hasPhi) || (others && firstLevel >= 0 && i > firstLevel);
      return { ...column, key: isPhase ? ".phase" : hasTheta ? "phi" : "theta" };
    }
    if (key === "azimuth" && !placed && !has("phi")) return { ...column, key: "phi" };
    if (key === "elevation" && !placed && !has("theta")) return { ...column, key: "theta", fromHorizon: true };
    // The unit vector of elevation is −θ̂.
    if (key.startsWith("eel.")) return { ...column, key: key.replace("eel", "etheta"), negated: true };
    return column;
  });
}

/** θ of elevations in degrees. Only one cut may run on past the zenith, since some ranges call θ itself elevation. */
export function fromElevation(
  elevations: Float64Array,
  azimuths: Float64Array | undefined,
  name: string,
  refuse: Refuse,
): Float64Array {
  if (new Set(azimuths?.filter((_, row) => Math.abs(elevations[row]) > 90.01)).size > 1) {
    throw refuse(
      `The column ${quote(name)} goes beyond ±90°, so it is not clear that it counts from the horizon.`,
      "If it counts from the zenith, name it theta.",
    );
  }
  return elevations.map((angle) => 90 - angle);
}

/** Gives a table with one angle the other: a cut in θ lies at φ = 0°, and one in φ at θ = 90°. */
export function completeCut(coordinates: Map<string, Float64Array>, notes: Set<string>): void {
  const theta = coordinates.get("theta"), phi = coordinates.get("phi");
  if (!theta === !phi) return;
  coordinates.set(theta ? "phi" : "theta", new Float64Array((theta ?? phi)!.length).fill(theta ? 0 : 90));
  notes.add(`It has one angle, so it is taken as the cut at ${theta ? "φ = 0°" : "θ = 90°"}.`);
}
