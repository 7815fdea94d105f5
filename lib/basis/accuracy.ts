/** How well a basis can match a real platform of exactly its shape. */
import { wavelength } from "../common/constants.ts";
import { meshArea } from "../geometry/mesh.ts";
import type { Basis } from "./basis.ts";

/** The error of a sphere's field against the Mie series, over the square of its edge in wavelengths. */
const BY_EDGE = { efie: 0.045, cfie: 0.17 };

/** The RMS error that the platform's triangles give a field, relative to it. Rims and folds give more. */
export function meshError({ model: { platform, frequency }, record }: Basis): number {
  if (!platform) return 0;
  const edgeSquared = 4 / Math.sqrt(3) * meshArea(platform.mesh) / platform.mesh.parts.length;
  return BY_EDGE[record.formulation] * edgeSquared / wavelength(frequency) ** 2;
}
