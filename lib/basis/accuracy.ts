/** How well a basis can match a real platform of exactly its shape. */
import { wavelength } from "../common/constants.ts";
import { meshArea } from "../geometry/mesh.ts";
import type { Basis } from "./basis.ts";

/** In square wavelengths. */
const SPHERE_AREA = 35;

/**
 * The error of that sphere's field against the Mie series, over the square of its edge in wavelengths. Waves gather
 * error as they creep round a larger one, so it grows as a power of the area.
 */
const MEASURED = { efie: { byEdge: 0.045, growth: 0.08 }, cfie: { byEdge: 0.062, growth: 0.03 } };

/** The CFIE of bases from release 0.1.0 took the mesh's roughness for current. */
const ROUGH_CFIE = { byEdge: 0.17, growth: 0.15 };

/** The RMS error that the platform's triangles and any interpolation give a field, relative to it. Rims give more. */
export function meshError({ model: { platform, frequency }, record }: Basis): number {
  if (!platform) return 0;
  const { formulation, version } = record;
  const { byEdge, growth } = formulation === "cfie" && version === "0.1.0" ? ROUGH_CFIE : MEASURED[formulation];
  const area = meshArea(platform.mesh) / wavelength(frequency) ** 2;
  const edgeSquared = 4 / Math.sqrt(3) * area / platform.mesh.parts.length;
  return Math.hypot(byEdge * edgeSquared * Math.max(1, area / SPHERE_AREA) ** growth, record.interpolationError ?? 0);
}
