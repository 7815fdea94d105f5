/** A platform's materials in a basis file. */
import { z } from "zod";
import type { Complex } from "../common/vector.ts";
import { type Material, METAL } from "../geometry/material.ts";
import type { Platform } from "../geometry/model.ts";
import { NOWHERE } from "../geometry/regions.ts";
import type { Surface } from "../geometry/surface.ts";
import type { Contents, Section } from "./container.ts";

const Pair = z.tuple([z.number(), z.number()]);
const ByFrequency = z.union([z.number(), z.array(Pair).nonempty()]).optional();

export const StoredMedium = z.object({
  permittivity: ByFrequency,
  lossTangent: ByFrequency,
  conductivity: ByFrequency,
  permeability: ByFrequency,
  magneticLossTangent: ByFrequency,
});

export const StoredMaterial = z.object({
  kind: z.enum(["metal", "sheet", "coating", "solid", "absorber"]),
  layers: z.array(StoredMedium.extend({ thickness: z.number() })).optional(),
  impedance: Pair.optional(),
  medium: StoredMedium.optional(),
  passes: z.boolean().optional(),
  currents: z.array(z.enum(["M", "Jn", "Mn"])).optional(),
  tied: z.boolean().optional(),
});

/** The regions are stored one higher, so that none is negative. */
export function regionSections({ regions }: Platform): Record<string, Section> {
  return regions ? { "platform.regions": Uint32Array.from(regions, (region) => region - NOWHERE) } : {};
}

/** A stored surface with its materials. */
export function withMaterials(surface: Surface, materials: Material[] | undefined, contents: Contents): Platform {
  const { section, has, damaged } = contents, faces = 2 * surface.closed.length;
  if (has("platform.impedance")) {
    return { ...surface, materials: ofImpedances(surface, section("platform.impedance", "f64", faces)) };
  }
  if (!materials) return surface;
  if (surface.mesh.parts.some((part) => part >= materials.length)) throw damaged("a part has no material");
  if (!has("platform.regions")) return { ...surface, materials };

  const regions = Int32Array.from(section("platform.regions", "u32", faces), (stored) => stored + NOWHERE);
  if (regions.some((region) => region > 0 && !materials[region - 1]?.medium)) throw damaged("a solid has no medium");
  return { ...surface, materials, regions };
}

/** Formats 1 and 2 give each triangle an impedance, which is a coating's wherever it is closed. */
function ofImpedances({ mesh, closed }: Surface, ohms: Float64Array): Material[] {
  const materials = mesh.partNames.map(() => METAL);
  mesh.parts.forEach((part, t) => {
    const impedance: Complex = [ohms[2 * t], ohms[2 * t + 1]];
    if (!impedance.some(Boolean) || materials[part].tied) return;
    materials[part] = closed[t]
      ? { kind: "coating", impedance, tied: true }
      : { kind: "sheet", impedance, passes: true };
  });
  return materials;
}
