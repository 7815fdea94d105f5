/** Each part's material in words, for `inspect` and the reports. */
import type { Platform } from "./model.ts";

/** What one part of a platform is made of. */
export interface PartMaterial {
  /** The part's index in the mesh, and its name. */
  part: number;
  name: string;
  kind: "metal" | "sheet" | "coating" | "solid" | "absorber";
  /** Such as "4 mm of ε = 6.5 − 0.13j on metal". Parts of one material have the same text. */
  text: string;
}

/** The parts that have triangles, with their materials at a frequency in Hz. */
export function partMaterials({ mesh, impedance, closed }: Platform, _frequency: number): PartMaterial[] {
  return [...new Set(mesh.parts)].map((part) => {
    const t = mesh.parts.indexOf(part), ohms = [impedance?.[2 * t] ?? 0, impedance?.[2 * t + 1] ?? 0];
    const kind = !ohms.some(Boolean) ? "metal" : closed[t] ? "coating" : "sheet";
    return { part, name: mesh.partNames[part], kind, text: kind === "metal" ? kind : `[${ohms}] Ω` };
  });
}
