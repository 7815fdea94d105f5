/** A platform of several materials. A coating is solved on a closed body only, and anything open as a sheet. */
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { counted } from "../common/wording.ts";
import { findEdges, rimSides, sideLength, triangleOf } from "./edges.ts";
import { hiddenWalls, sealedSides } from "./enclosure.ts";
import { isConducting, type Material, ohmsOf } from "./material.ts";
import { type Mesh, meshArea, selectTriangles } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { orientMesh } from "./orient.ts";
import type { ModelContext, PlatformSpec } from "./spec.ts";
import { surfaceOn } from "./surface.ts";

/** In ohms. A sheet over this reflects under 1e-4, and would swamp the metal that it joins in single precision. */
const AIR = 1e4 * ETA;

/** In ohms. An absorber is near η, and only a resonant coating is much more. */
const HIGHEST_COATING = 2 * ETA;

/** The platform of a mesh whose parts have these materials. Refuses one that could be read in two ways. */
export function coatedPlatform(
  whole: Mesh,
  materials: Material[],
  spec: PlatformSpec,
  context: ModelContext,
): Platform {
  const { ground, file } = context;
  const sheets = materials.map(({ backing }) => backing === "none");
  const mesh = withoutHiddenWalls(withoutAir(whole, materials, context), sheets, context);
  const platform: Platform = surfaceOn(orientMesh(mesh, ground, sheets), ground);
  platform.impedance = new Float64Array(2 * mesh.parts.length)
    .map((_, at) => materials[mesh.parts[at >> 1]].impedance[at & 1]);

  const doubt = openCoating(platform, materials, context) ?? possibleWindow(platform, materials);
  if (doubt) throw new InputError(doubt.problem, { file, line: spec.line, remedy: doubt.remedy });

  const names = [...new Set(mesh.parts)].filter((part) => sheets[part]).map((part) => `"${mesh.partNames[part]}"`);
  if (names.length > 0) context.onChange(`The platform: the field passes through ${names.join(", ")}.`);
  return platform;
}

function withoutAir(mesh: Mesh, materials: Material[], { onChange }: ModelContext): Mesh {
  const isAir = materials.map((material) => material.backing === "none" && ohmsOf(material) > AIR);
  const kept = selectTriangles(mesh, (t) => !isAir[mesh.parts[t]]), dropped = mesh.parts.length - kept.parts.length;
  if (dropped === 0 || kept.parts.length === 0) return mesh;
  onChange(`The platform: left out ${counted(dropped, "triangle")} whose impedance is as good as air.`);
  return kept;
}

/** Leaves out the walls inside a closed body. No field reaches them, and they would only add error to its coating's. */
function withoutHiddenWalls(mesh: Mesh, sheets: boolean[], { ground, onChange }: ModelContext): Mesh {
  const hidden = hiddenWalls(mesh, ground, sheets);
  if (!hidden.includes(1)) return mesh;
  const kept = selectTriangles(mesh, (t) => !hidden[t]);
  onChange(
    `The platform: left out ${counted(mesh.parts.length - kept.parts.length, "triangle")} inside a closed body.`,
  );
  return kept;
}

interface Doubt {
  problem: string;
  remedy: string;
}

/** A coating, stated or likely, that is not on a closed body, and so would be solved as a sheet. */
function openCoating({ mesh, closed }: Platform, materials: Material[], { ground }: ModelContext): Doubt | undefined {
  const isOpen = (t: number): boolean => {
    const material = materials[mesh.parts[t]];
    return !closed[t] && ohmsOf(material) > 0 && material.backing !== "none";
  };
  const isUnknown = (t: number): boolean => isOpen(t) && !isConducting(materials[mesh.parts[t]]);
  const skin = sealedSides(mesh, ground), isBody = isNearlyClosed(selectTriangles(mesh, isUnknown));
  const part = mesh.parts.find((own, t) =>
    (isOpen(t) && materials[own].backing === "metal") || (isUnknown(t) && (isBody || skin[t] !== 0))
  );
  if (part === undefined) return undefined;
  return {
    problem: `The part "${
      mesh.partNames[part]
    }" is not all on a closed, opaque body, so it cannot be solved as a coating.`,
    remedy: "For a coating, close the body's openings, and unite it with any body that it touches. " +
      `For a sheet that the field passes through, add ${backingText(mesh, part, "none")} to [platform].`,
  };
}

/** The rim² of a flat sheet is at least 4π times its area, and that of a hemisphere 2π times. */
function isNearlyClosed(mesh: Mesh): boolean {
  const rim = Array.from(rimSides(findEdges(mesh)), (side) => sideLength(mesh, side)).reduce((a, b) => a + b, 0);
  return rim ** 2 < Math.PI * meshArea(mesh);
}

/** A part that closes a body and might as well be a window in it: one that is set in metal, or of a high impedance. */
function possibleWindow({ mesh, closed }: Platform, materials: Material[]): Doubt | undefined {
  const { edgeOf, count } = findEdges(mesh), besideMetal = new Uint8Array(count);
  edgeOf.forEach((edge, side) => {
    const t = triangleOf(side);
    if (closed[t] && isConducting(materials[mesh.parts[t]])) besideMetal[edge] = 1;
  });
  const part = mesh.parts.find((own, t) => {
    const material = materials[own];
    if (!closed[t] || material.backing || isConducting(material)) return false;
    return ohmsOf(material) > HIGHEST_COATING || edgeOf.subarray(3 * t, 3 * t + 3).some((edge) => besideMetal[edge]);
  });
  if (part === undefined) return undefined;
  return {
    problem: `The part "${mesh.partNames[part]}" closes a body, and its impedance could be a window's or a coating's.`,
    remedy: `Add ${backingText(mesh, part, "none")} to [platform] if the field passes through it, ` +
      'or the same with "metal" if it lies on metal.',
  };
}

function backingText({ partNames }: Mesh, part: number, backing: string): string {
  return `\`backing = { "${partNames[part]}" = "${backing}" }\``;
}
