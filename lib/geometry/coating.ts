/** A platform's surface impedance. A coated body is opaque, and a coated open sheet lets the field through. */
import type { Complex } from "../common/vector.ts";
import { findEdges, rimSides, sideLength } from "./edges.ts";
import { hiddenWalls } from "./enclosure.ts";
import { type Mesh, meshArea, selectTriangles } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { partsNamed } from "./parts.ts";
import type { ModelContext, PlatformSpec } from "./spec.ts";
import { counted } from "../common/wording.ts";

/** Each part's surface impedance in ohms, unless all are perfect conductors. */
export function partImpedances(
  mesh: Mesh,
  { surfaceImpedance, line }: PlatformSpec,
  { file }: ModelContext,
): Complex[] | undefined {
  if (!surfaceImpedance) return undefined;
  const ofPart = mesh.partNames.map((): Complex => [0, 0]);
  if (Array.isArray(surfaceImpedance)) ofPart.fill(surfaceImpedance as Complex);
  else {
    for (const [name, value] of Object.entries(surfaceImpedance as Record<string, Complex>)) {
      for (const part of partsNamed(mesh, name, { file, line })) ofPart[part] = value;
    }
  }
  return mesh.parts.some((part) => ofPart[part].some(Boolean)) ? ofPart : undefined;
}

/** Leaves out the walls inside a closed body. No field reaches them, and they would only add error to its coating's. */
export function withoutHiddenWalls(mesh: Mesh, { ground, onChange }: ModelContext): Mesh {
  const hidden = hiddenWalls(mesh, ground);
  if (!hidden.includes(1)) return mesh;
  const kept = selectTriangles(mesh, (t) => !hidden[t]);
  onChange(
    `The platform: left out ${counted(mesh.parts.length - kept.parts.length, "triangle")} inside a closed body.`,
  );
  return kept;
}

/** Gives each triangle its part's impedance, and warns of a coated body that an opening has made into a sheet. */
export function coat(platform: Platform, ofPart: Complex[], { onWarning }: ModelContext): void {
  const { mesh, closed } = platform;
  platform.impedance = new Float64Array(2 * mesh.parts.length).map((_, at) => ofPart[mesh.parts[at >> 1]][at & 1]);

  const sheets = selectTriangles(mesh, (t) => !closed[t] && ofPart[mesh.parts[t]].some(Boolean));
  const rim = Array.from(rimSides(findEdges(sheets)), (side) => sideLength(sheets, side)).reduce((a, b) => a + b, 0);
  // The rim² of a flat sheet is at least 4π times its area, and that of a hemisphere 2π times.
  if (rim ** 2 >= Math.PI * meshArea(sheets)) return;
  onWarning?.(
    "The coated surface is nearly closed, but not quite, so it is taken as a thin resistive sheet that the field " +
      "passes through. For an opaque body, close its openings, and unite it with any body that it touches.",
  );
}
