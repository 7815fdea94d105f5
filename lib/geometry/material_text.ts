/** Each part's material in words, for `inspect` and the reports. */
import type { Complex } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import { type Material, METAL } from "./material.ts";
import { mediumAt, type MediumSpec, valueAt } from "./medium.ts";
import type { Platform } from "./model.ts";

/** What one part of a platform is made of. */
export interface PartMaterial {
  /** The part's index in the mesh. */
  part: number;
  /** As the mesh file has it. */
  name: string;
  /** Waves pass a "sheet", a "coating" has metal behind it, and a "solid" fills what the part bounds. */
  kind: "metal" | "sheet" | "coating" | "solid" | "absorber";
  /** Such as "4 mm of ε = 6.5 − 0.13j on metal". Parts of one material have the same text. */
  text: string;
}

/** The parts that have triangles, with their materials at a frequency in Hz. */
export function partMaterials({ mesh, materials, closed }: Platform, frequency: number): PartMaterial[] {
  const skins = new Set(mesh.parts.filter((_, t) => closed[t]));
  return [...new Set(mesh.parts)].sort((a, b) => a - b).map((part) => {
    const material = materials?.[part] ?? METAL;
    const kind = material.medium ? "solid" : material.impedance && !skins.has(part) ? "sheet" : material.kind;
    return { part, name: mesh.partNames[part], kind, text: materialText({ ...material, kind }, frequency) };
  });
}

function materialText({ kind, layers, impedance, medium }: Material, frequency: number): string {
  if (kind === "metal") return "metal";
  if (kind === "absorber") return "an opening that absorbs";
  if (medium) return `solid, of ${mediumText(medium, frequency)}`;

  const stack = layers?.map((layer) => `${rounded(1000 * layer.thickness)} mm of ${mediumText(layer, frequency)}`);
  const skin = stack?.join(", then ") ?? `${complexText(impedance!)} Ω`;
  return kind === "coating" ? `${skin} on metal` : `a sheet, ${skin}`;
}

/** A medium at a frequency in Hz, such as "ε = 17 − 0.35j and μ = 3.3 − 1.7j". A conductivity is given as such. */
export function mediumText(medium: MediumSpec, frequency: number): string {
  const { permittivity, permeability } = mediumAt({ ...medium, conductivity: 0 }, frequency);
  return [
    medium.permittivity !== undefined && `ε = ${complexText(permittivity)}`,
    medium.conductivity && `σ = ${rounded(valueAt(medium.conductivity, frequency))} S/m`,
    (permeability[0] !== 1 || permeability[1] !== 0) && `μ = ${complexText(permeability)}`,
  ].filter(Boolean).join(" and ");
}

function complexText([re, im]: Complex): string {
  return im === 0 ? rounded(re) : `${rounded(re)} ${im < 0 ? "−" : "+"} ${rounded(Math.abs(im))}j`;
}
