/** A mesh and its parts' materials, made into a platform. */
import { SPEED_OF_LIGHT } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency } from "../common/frequency.ts";
import { counted, percentBeside, rounded } from "../common/wording.ts";
import { circuitsOf } from "./circuits.ts";
import { closedness } from "./closedness.ts";
import { hiddenWalls } from "./enclosure.ts";
import { checkImpedances } from "./impedance_doubts.ts";
import { lawError, type Material, passingParts, strengthOf, withFewestCurrents } from "./material.ts";
import { isVacuum } from "./medium.ts";
import { type Mesh, meshArea, selectTriangles } from "./mesh.ts";
import type { Ground, Platform } from "./model.ts";
import { orientMesh } from "./orient.ts";
import { AIR, findRegions } from "./regions.ts";
import { withRimRows } from "./rims.ts";
import { thicknessOf } from "./slab.ts";
import { refineSolids, settleSolids } from "./solids.ts";
import type { MaterialSpec, ModelContext, PlatformSpec } from "./spec.ts";
import { partsOf, statedMaterials } from "./stated_materials.ts";
import { rwgSpace, surfaceOn } from "./surface.ts";

/** A sheet that scatters less of the field than this would only swamp the metal that it joins, in single precision. */
const AS_AIR = 1e-4;

/** What a law may lose by having fewer currents. A large body's mesh is coarse, and its own error hides more. */
const LAW_TOLERANCE = { usual: 0.004, large: 0.015 };

/** Layers are refused if their best law is wrong by more than this, or they are thicker than this share of √area. */
const THICKEST = { error: 0.01, share: 0.06 };

/** Orients a mesh, finds what its solids fill, and puts the electric current's functions on it. */
export function platformOn(given: Mesh, materials?: Material[], ground?: Ground): Platform {
  const surface = surfaceOn(orientMesh(given, ground, passingParts(materials)), ground);
  if (!materials) return surface;
  const regions = findRegions(surface.mesh, materials, ground);
  if (!regions) return { ...surface, materials };

  const platform = { ...surface, materials, regions };
  const inAir = circuitsOf(platform, "J", ground).filter(([{ region }]) => region === AIR);
  return { ...platform, rwg: rwgSpace(Uint32Array.from(inAir.flatMap(([{ sides }]) => sides))) };
}

/** The platform of a case's mesh, which is changed as its materials need. */
export function assemblePlatform(whole: Mesh, spec: PlatformSpec, context: ModelContext): Platform {
  const { ground, wavelength, onChange } = context, given = statedMaterials(whole, spec, context);
  if (!given) return platformOn(whole, undefined, ground);

  const stated = settleSolids(whole, given, context), materials = stated.map(({ material }) => material);
  const needed = withoutHiddenWalls(withoutAir(whole, materials, context), materials, context);
  const mesh = withRimRows(refineSolids(needed, materials, spec, context), materials, ground);
  const platform = platformOn(mesh, materials, ground);
  checkImpedances(platform, stated, context);

  const sheets = [...new Set(mesh.parts)].filter((part) => materials[part].passes);
  const names = sheets.map((part) => `"${mesh.partNames[part]}"`).join(", ");
  if (names) onChange(`The platform: the field passes through ${names}.`);
  return { ...platform, materials: chooseCurrents(platform, wavelength) };
}

/** Each material with the currents that it needs. M is tied to J only if that serves all of a closed body's skin. */
function chooseCurrents(platform: Platform, wavelength: number): Material[] {
  const { mesh, closed, materials } = platform, isLarge = closedness(platform, wavelength) === "large";
  const partsWhere = (state: number): Set<number> => new Set(mesh.parts.filter((_, t) => closed[t] === state));
  const skins = partsWhere(1), open = partsWhere(0);

  const choose = (mayTie: boolean): Material[] =>
    materials!.map((material, part) => {
      const isSkin = skins.has(part) && (!!material.impedance || !open.has(part));
      if (material.impedance && !isSkin) return material;
      if (material.impedance && mayTie) return { ...material, tied: true };
      if (!skins.has(part) && !open.has(part)) return material;
      const tolerance = isLarge && isSkin ? LAW_TOLERANCE.large : LAW_TOLERANCE.usual;
      return withFewestCurrents(material, SPEED_OF_LIGHT / wavelength, { tolerance, mayTie: mayTie && isSkin });
    });

  const tied = choose(!isLarge);
  return [...skins].some((part) => tied[part].currents) ? choose(false) : tied;
}

function withoutAir(mesh: Mesh, materials: Material[], { wavelength, onChange }: ModelContext): Mesh {
  const frequency = SPEED_OF_LIGHT / wavelength;
  // A solid of air may be a cavity in another.
  const areSolidsAir = materials.every(({ medium }) => !medium || isVacuum(medium));
  const isAir = materials.map((own) =>
    own.medium ? areSolidsAir : own.kind === "sheet" && strengthOf(own, frequency) < AS_AIR
  );
  const kept = selectTriangles(mesh, (t) => !isAir[mesh.parts[t]]), dropped = mesh.parts.length - kept.parts.length;
  if (dropped === 0 || kept.parts.length === 0) return mesh;
  onChange(`The platform: left out ${counted(dropped, "triangle")} whose material is as good as air.`);
  return kept;
}

/** Leaves out the walls inside a closed body. No field reaches them, and they would only add error to its coating's. */
function withoutHiddenWalls(mesh: Mesh, materials: Material[], { ground, onChange }: ModelContext): Mesh {
  const hidden = hiddenWalls(mesh, ground, passingParts(materials));
  if (!hidden.includes(1)) return mesh;
  const kept = selectTriangles(mesh, (t) => !hidden[t]);
  onChange(
    `The platform: left out ${counted(mesh.parts.length - kept.parts.length, "triangle")} inside a closed body.`,
  );
  return kept;
}

/** Refuses layers that are too thick to be taken as a surface at a frequency in Hz. */
export function checkLaws(
  { mesh, materials }: Platform,
  frequency: number,
  tables: MaterialSpec[] = [],
  file?: string,
): void {
  for (const table of tables) {
    const parts = partsOf(table, mesh, file), own = selectTriangles(mesh, (t) => parts.has(mesh.parts[t]));
    if (!table.layers || own.parts.length === 0) continue;

    const thickness = thicknessOf(table.layers);
    const why = whyTooThick(
      [...new Set(own.parts)].map((part) => materials![part]),
      thickness,
      meshArea(own),
      frequency,
    );
    if (!why) continue;

    const faces = table.backing === "metal" ? "the metal and each layer's outer face" : "both faces of each layer";
    const name = mesh.partNames[own.parts[0]];
    throw new InputError(`The layers of "${name}", ${rounded(1000 * thickness)} mm in all, are too thick ${why}.`, {
      file,
      line: table.line,
      remedy:
        `Check \`thickness\`: a bare number is in metres. If it is right, mesh ${faces}, and give the medium as ` +
        "a `solid`.",
    });
  }
}

function whyTooThick(materials: Material[], thickness: number, area: number, frequency: number): string | undefined {
  if (thickness > THICKEST.share * Math.sqrt(area)) return `on a surface only ${rounded(Math.sqrt(area))} m across`;

  // The currents were chosen at the top of the band, and a table by frequency could make them too few here.
  const best = withFewestCurrents(materials[0], frequency, { tolerance: 0, mayTie: false });
  const chosen = materials.map((own) => lawError(own, frequency) - LAW_TOLERANCE.large);
  const error = Math.max(lawError(best, frequency), ...chosen);
  if (error <= THICKEST.error) return undefined;
  return `at ${formatFrequency(frequency)}: as a surface they would be wrong by ${
    percentBeside(error, THICKEST.error)
  } ` +
    `of the wave, and the limit is ${percentBeside(THICKEST.error)}`;
}
