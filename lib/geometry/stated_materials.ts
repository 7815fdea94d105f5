/** The materials that a case gives to the parts of its platform. */
import { magnitude } from "../common/complex.ts";
import { ETA, SPEED_OF_LIGHT } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { Complex } from "../common/vector.ts";
import { type Material, METAL, transmissionOf } from "./material.ts";
import type { Mesh } from "./mesh.ts";
import { partsNamed, WIRE_PART } from "./parts.ts";
import type { Backing, MaterialSpec, ModelContext, PlatformSpec } from "./spec.ts";

/** A part's material, with what checks of it need. */
export interface Stated {
  material: Material;
  /** Of an impedance, if the case or its value tells. */
  backing?: Backing;
  line?: number;
}

/** In ohms. A skin under this reflects nearly all, so that what is behind it hardly matters. */
const CONDUCTING = 0.1 * ETA;

/** In ohms. A sheet over this reflects under 5 %, and no ordinary coating comes near it. */
const CLEAR = 10 * ETA;

/** A thin dielectric is a capacitance, with less resistance than this share of its reactance. A thin coating is inductive. */
const DIELECTRIC_LOSS = 0.2;

/** A sheet that lets less of the field through than this closes a body, as metal does. */
const OPAQUE = 1e-4;

/** Whether a material is metal, or an impedance so low that it may count as that. */
export function isConducting({ kind, impedance }: Material): boolean {
  return kind === "metal" || (!!impedance && magnitude(impedance) <= CONDUCTING);
}

/** Each part's material, unless all are perfect conductors. */
export function statedMaterials(mesh: Mesh, spec: PlatformSpec, context: ModelContext): Stated[] | undefined {
  const { file, wavelength } = context, stated = statedImpedances(mesh, spec, file);
  for (const table of spec.materials ?? []) {
    const { line } = table, material = materialOf(table, SPEED_OF_LIGHT / wavelength, file);
    for (const part of partsOf(table, mesh, file)) {
      if (stated[part].material !== METAL) {
        throw new InputError(`The part "${mesh.partNames[part]}" is given two materials.`, {
          file,
          line,
          remedy: "Name each part once, in one [[material]] or in `surface_impedance`. A [[material]] with no " +
            "`parts` is for them all. For several layers on one part, list them in one `layers`.",
        });
      }
      stated[part] = { material, line };
    }
  }
  return mesh.parts.some((part) => stated[part].material !== METAL) ? stated : undefined;
}

/** The parts that a [[material]] is for. Wires stay metal. */
export function partsOf({ parts, line }: MaterialSpec, mesh: Mesh, file?: string): Set<number> {
  if (parts) return new Set(parts.flatMap((name) => partsNamed(mesh, name, { file, line })));
  return new Set(mesh.partNames.keys().filter((part) => !mesh.partNames[part].startsWith(WIRE_PART)));
}

function materialOf(
  { layers, backing, solid, absorber, line }: MaterialSpec,
  frequency: number,
  file?: string,
): Material {
  if ([layers?.length, solid, absorber].filter(Boolean).length !== 1) {
    const remedy = "Give it one of `layers`, `solid` and `absorber`.";
    throw new InputError("A material does not say what it is.", { file, line, remedy });
  }
  if (absorber) return { kind: "absorber" };
  if (solid) return { kind: "solid", medium: solid, passes: true };
  if (backing === "metal") return { kind: "coating", layers };

  const sheet: Material = { kind: "sheet", layers };
  return { ...sheet, passes: transmissionOf(sheet, frequency) > OPAQUE };
}

function statedImpedances(mesh: Mesh, spec: PlatformSpec, file?: string): Stated[] {
  const { surfaceImpedance, backing, line } = spec, place = { file, line };
  const byPart = <T>(given: T | Record<string, T> | undefined, isOne: boolean): (T | undefined)[] => {
    const values = mesh.partNames.map((name) => isOne && !name.startsWith(WIRE_PART) ? given as T : undefined);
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
      remedy: "Give it an impedance, or leave its backing out. The backing of layers goes in their [[material]].",
    });
  }

  return impedances.map((impedance, part): Stated => {
    if (!impedance?.some(Boolean)) return { material: METAL };
    const own = backings[part] ?? (isSheet(impedance) ? "none" : undefined), passes = own === "none";
    return { material: { kind: passes ? "sheet" : "coating", impedance, passes }, backing: own, line };
  });
}

function isSheet([resistance, reactance]: Complex): boolean {
  const ohms = Math.hypot(resistance, reactance);
  return ohms >= CLEAR || (ohms > CONDUCTING && resistance <= -DIELECTRIC_LOSS * reactance);
}
