/** An impedance does not say what is behind it. It is a coating on a closed body only, and elsewhere a sheet. */
import { magnitude } from "../common/complex.ts";
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { findEdges, rimSides, sideLength, triangleOf } from "./edges.ts";
import { sealedSides } from "./enclosure.ts";
import { type Mesh, meshArea, selectTriangles } from "./mesh.ts";
import type { Platform } from "./model.ts";
import type { ModelContext } from "./spec.ts";
import { isConducting, type Stated } from "./stated_materials.ts";

/** In ohms. An absorber is near η, and only a resonant coating is much more. */
const HIGHEST_COATING = 2 * ETA;

/** Refuses a `surface_impedance` that could be read in two ways. */
export function checkImpedances(platform: Platform, stated: Stated[], context: ModelContext): void {
  const first = stated.find(({ material }) => material.impedance);
  const doubt = first && (openCoating(platform, stated, context) ?? possibleWindow(platform, stated));
  if (doubt) throw new InputError(doubt.problem, { file: context.file, line: first.line, remedy: doubt.remedy });
}

interface Doubt {
  problem: string;
  remedy: string;
}

/** A coating, stated or likely, that is not on a closed body, and so would be solved as a sheet. */
function openCoating({ mesh, closed }: Platform, stated: Stated[], { ground }: ModelContext): Doubt | undefined {
  const isOpen = (t: number): boolean => {
    const { kind, impedance } = stated[mesh.parts[t]].material;
    return !closed[t] && !!impedance && kind === "coating";
  };
  const isUnknown = (t: number): boolean => isOpen(t) && !isConducting(stated[mesh.parts[t]].material);
  const skin = sealedSides(mesh, ground), isBody = isNearlyClosed(selectTriangles(mesh, isUnknown));
  const part = mesh.parts.find((own, t) =>
    (isOpen(t) && stated[own].backing === "metal") || (isUnknown(t) && (isBody || skin[t] !== 0))
  );
  if (part === undefined) return undefined;
  return {
    problem: `The part "${
      mesh.partNames[part]
    }" is not all on a closed, opaque body, so it cannot be solved as a coating.`,
    remedy: "For a coating, give its `layers` in a [[material]]; or close the body's openings, and unite it with any " +
      "body that it touches. " +
      `For a sheet that the field passes through, add ${backingText(mesh, part, "none")} to [platform].`,
  };
}

/** The rim² of a flat sheet is at least 4π times its area, and that of a hemisphere 2π times. */
function isNearlyClosed(mesh: Mesh): boolean {
  const rim = Array.from(rimSides(findEdges(mesh)), (side) => sideLength(mesh, side)).reduce((a, b) => a + b, 0);
  return rim ** 2 < Math.PI * meshArea(mesh);
}

/** A part that closes a body and might as well be a window in it: one that is set in metal, or of a high impedance. */
function possibleWindow({ mesh, closed }: Platform, stated: Stated[]): Doubt | undefined {
  const { edgeOf, count } = findEdges(mesh), besideMetal = new Uint8Array(count);
  edgeOf.forEach((edge, side) => {
    const t = triangleOf(side);
    if (closed[t] && isConducting(stated[mesh.parts[t]].material)) besideMetal[edge] = 1;
  });
  const part = mesh.parts.find((own, t) => {
    const { material, backing } = stated[own];
    if (!closed[t] || !material.impedance || backing || isConducting(material)) return false;
    return magnitude(material.impedance) > HIGHEST_COATING ||
      edgeOf.subarray(3 * t, 3 * t + 3).some((edge) => besideMetal[edge]);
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
