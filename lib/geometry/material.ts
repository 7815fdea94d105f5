/** What each part of a platform is made of: bare metal, a coating on metal, or a sheet that the field passes through. */
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { Complex } from "../common/vector.ts";
import type { Mesh } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { partsNamed } from "./parts.ts";
import type { Backing, ModelContext, PlatformSpec } from "./spec.ts";

/** One part's material. */
export interface Material {
  /** In ohms; zero for a perfect conductor. */
  impedance: Complex;
  /** Absent if neither the case nor the impedance tells. */
  backing?: Backing;
}

/** In ohms. A skin under this reflects nearly all, so that what is behind it hardly matters. */
const CONDUCTING = 0.1 * ETA;

/** In ohms. A sheet over this reflects under 5 %, and no ordinary coating comes near it. */
const CLEAR = 10 * ETA;

/** A thin dielectric is a capacitance, with less resistance than this share of its reactance. A thin coating is inductive. */
const DIELECTRIC_LOSS = 0.2;

export function ohmsOf({ impedance }: Material): number {
  return Math.hypot(...impedance);
}

export function isConducting(material: Material): boolean {
  return ohmsOf(material) <= CONDUCTING;
}

/** Each part's material, unless all are perfect conductors. */
export function materialsOf(mesh: Mesh, spec: PlatformSpec, { file }: ModelContext): Material[] | undefined {
  const { surfaceImpedance, backing, line } = spec, place = { file, line };
  const byPart = <T>(given: T | Record<string, T> | undefined, isOne: boolean): (T | undefined)[] => {
    const values = mesh.partNames.map(() => isOne ? given as T : undefined);
    for (const [name, value] of Object.entries(isOne ? {} : given ?? {})) {
      for (const part of partsNamed(mesh, name, place)) values[part] = value as T;
    }
    return values;
  };
  const impedances = byPart<Complex>(surfaceImpedance, Array.isArray(surfaceImpedance));
  const backings = byPart<Backing>(backing, typeof backing === "string");

  const bare = backings.findIndex((stated, part) => stated && !impedances[part]);
  if (bare >= 0 && (typeof backing !== "string" || !surfaceImpedance)) {
    throw new InputError(`The part "${mesh.partNames[bare]}" has a \`backing\`, but no \`surface_impedance\`.`, {
      ...place,
      remedy: "Give it an impedance, or leave its backing out.",
    });
  }

  const materials = impedances.map((impedance = [0, 0], part): Material => {
    if (!impedance.some(Boolean)) return { impedance };
    return { impedance, backing: backings[part] ?? (isSheet(impedance) ? "none" : undefined) };
  });
  return mesh.parts.some((part) => ohmsOf(materials[part]) > 0) ? materials : undefined;
}

function isSheet([resistance, reactance]: Complex): boolean {
  const ohms = Math.hypot(resistance, reactance);
  return ohms >= CLEAR || (ohms > CONDUCTING && resistance <= -DIELECTRIC_LOSS * reactance);
}

/** For each part of a built platform, whether the field passes through it. Absent if it passes through none. */
export function sheetsOf({ mesh, impedance, closed }: Platform): boolean[] | undefined {
  if (!impedance) return undefined;
  const sheets = mesh.partNames.map(() => false);
  mesh.parts.forEach((part, t) => sheets[part] ||= impedance[2 * t] !== 0 || impedance[2 * t + 1] !== 0);
  mesh.parts.forEach((part, t) => sheets[part] &&= !closed[t]);
  return sheets.includes(true) ? sheets : undefined;
}
