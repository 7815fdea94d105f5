/** What each part of a platform is made of, and which currents that gives it. */
import { magnitude, over, scaled, ZERO } from "../common/complex.ts";
import { ETA } from "../common/constants.ts";
import type { Complex } from "../common/vector.ts";
import type { MediumSpec } from "./medium.ts";
import type { Platform } from "./model.ts";
import { type CurrentName, fitLaw, resistive, responseOf, type SheetLaw } from "./sheet_law.ts";
import { coatingResponse, differenceOf, onMetal, type Response, scatteringOf, sheetResponse } from "./slab.ts";
import type { Layer } from "./spec.ts";

/** One part's material, for any frequency. */
export interface Material {
  /** A "sheet" has space on both sides, a "coating" has metal behind it, and a "solid" fills what it bounds. */
  kind: "metal" | "sheet" | "coating" | "solid" | "absorber";
  /** Of a sheet or a coating, from the outside in. */
  layers?: Layer[];
  /** In ohms, in place of layers. Where such a coating is not on a closed body, it is a sheet. */
  impedance?: Complex;
  /** What fills a solid. One that conducts so well that only its skin counts is a coating. */
  medium?: MediumSpec;
  /** Whether the field gets through it. */
  passes?: boolean;
  /** The currents besides J that its law needs, each with unknowns of its own. */
  currents?: ("M" | "Jn" | "Mn")[];
  /** On a closed body, its M is −Z·n × J, and so needs no unknowns. */
  tied?: boolean;
}

export const METAL: Material = { kind: "metal" };

/** A surface that takes all of a wave that meets it squarely, from either side. */
const BLACK: Response = () => ({ electric: [2, 0], magnetic: [2, 0], cross: ZERO });

const AIR: Response = () => ({ electric: ZERO, magnetic: ZERO, cross: ZERO });

/** The sets of currents that a law may have, from the fewest unknowns up. */
const CHOICES: Record<string, Pick<Material, "currents" | "tied">[]> = {
  sheet: [
    {},
    { currents: ["Jn"] },
    { currents: ["M"] },
    { currents: ["M", "Jn", "Mn"] },
  ],
  coating: [{}, { tied: true }, { currents: ["M"] }, { currents: ["M", "Jn"] }],
  absorber: [{ currents: ["M"] }],
};

/** A current is left out if that changes the waves by less than this share of what the surface scatters. */
const SLIGHT_SHARE = 0.02;

/** The material of a triangle. */
export function materialAt({ mesh, materials }: Platform, triangle: number): Material {
  return materials?.[mesh.parts[triangle]] ?? METAL;
}

/** Whether a triangle has a current besides J. */
export function carries(platform: Platform, triangle: number, current: Exclude<CurrentName, "J">): boolean {
  const { currents, impedance } = materialAt(platform, triangle);
  return !!currents?.includes(current) && !(impedance && !platform.closed[triangle]);
}

/** How a sheet, a coating or an absorber answers plane waves, exactly. */
export function exactResponse({ kind, layers, impedance, medium }: Material, frequency: number): Response {
  if (kind === "absorber") return BLACK;
  if (impedance) {
    const relative = scaled(impedance, 1 / ETA);
    return kind === "coating" ? () => onMetal(relative) : responseOf(resistive(relative));
  }
  const stack = layers ?? [{ ...medium, thickness: Infinity }];
  return (kind === "coating" ? coatingResponse : sheetResponse)(stack, frequency);
}

/** The share of a wave's field that gets through a sheet along its normal. */
export function transmissionOf(material: Material, frequency: number): number {
  return magnitude(scatteringOf(exactResponse(material, frequency), "TM", 0)[2]);
}

/** The RMS share of a wave's field that a sheet scatters. */
export function strengthOf(material: Material, frequency: number): number {
  return differenceOf(exactResponse(material, frequency), AIR);
}

/** A material's law, on a triangle that has its currents or on one that has J alone. Metal and solids have none. */
export function lawOf(material: Material, frequency: number, hasCurrents = true): SheetLaw | undefined {
  const { kind, currents = [] } = material;
  if (kind === "metal" || kind === "solid") return undefined;

  const exact = exactResponse(material, frequency);
  const isPlain = kind === "coating" && !(hasCurrents && currents.length > 0);
  return isPlain ? resistive(over([4, 0], exact("TM", 0).electric)) : fitLaw(exact, currents);
}

/** The RMS error that a material's law makes in the waves that leave it, as a share of the wave that falls on it. */
export function lawError(material: Material, frequency: number): number {
  const law = lawOf(material, frequency);
  if (!law) return 0;
  const model: Response = material.tied ? () => onMetal(law.J.impedance) : responseOf(law);
  return differenceOf(model, exactResponse(material, frequency));
}

/** The material with the fewest currents whose law is within `tolerance` of the best. */
export function withFewestCurrents(
  material: Material,
  frequency: number,
  { tolerance, mayTie }: { tolerance: number; mayTie: boolean },
): Material {
  if (!(material.kind in CHOICES)) return material;
  const { currents: _, tied: __, ...bare } = material;
  const choices = CHOICES[material.kind].filter(({ tied }) => mayTie || !tied).map((own) => ({ ...bare, ...own }));
  const errors = choices.map((choice) => lawError(choice, frequency));

  const allowed = Math.min(...errors) + Math.min(tolerance, SLIGHT_SHARE * strengthOf(material, frequency)) + 1e-9;
  return choices[errors.findIndex((error) => error <= allowed)];
}

/** For each part, whether the field passes through it. Absent if it passes through none. */
export function passingParts(materials?: Material[]): boolean[] | undefined {
  return materials?.some(({ passes }) => passes) ? materials.map(({ passes }) => !!passes) : undefined;
}
