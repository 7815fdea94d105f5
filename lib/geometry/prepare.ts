import { count } from "../common/count.ts";
import { InputError } from "../common/errors.ts";
import { MAX_TRIANGLES, type Mesh, selectTriangles } from "./mesh.ts";
import { AT_REST, type Motion, movePoints } from "./motion.ts";
import { orientMesh } from "./orient.ts";
import { partsNamed } from "./parts.ts";
import { refineMesh } from "./refine.ts";
import { repairMesh } from "./repair.ts";
import type { MeshSpec, ModelContext, Placement, Sizing } from "./spec.ts";
import { counted, pointText, rounded } from "../common/wording.ts";

/** Repairs and orients a mesh, with a phrase for each kind of change made. `reshaped` means more than winding. */
export function cleanMesh(original: Mesh): { mesh: Mesh; closed: Uint8Array; changes: string[]; reshaped: boolean } {
  const { mesh: repaired, repairs } = repairMesh(original), { mesh, closed, turned } = orientMesh(repaired);
  const { mergedVertices: merged, degenerateTriangles: degenerate, repeatedTriangles: repeated } = repairs;
  const changes = [
    merged > 0 &&
    `merged ${counted(merged, "repeated vertex", "repeated vertices")} (within ${
      rounded(repairs.tolerance)
    } mesh units)`,
    degenerate > 0 && `dropped ${counted(degenerate, "degenerate triangle")}`,
    repeated > 0 && `dropped ${counted(repeated, "repeated triangle")}`,
    turned > 0 && `reversed the winding of ${counted(turned, "triangle")}`,
  ].filter((change) => change !== false);
  return { mesh, closed, changes, reshaped: merged + degenerate + repeated > 0 };
}

/**
 * The mesh of a platform or box: without its excluded parts, repaired, oriented and in metres, but not yet moved.
 * `subject` names it in messages, and `sizing` is for a CAD model.
 */
export async function prepareMesh(
  spec: MeshSpec,
  subject: string,
  sizing: Sizing,
  context: ModelContext,
): Promise<Mesh> {
  const { scale = 1, exclude = [] } = spec, place = { file: context.file, line: spec.line };
  const finer = sizing.finer && {
    finest: sizing.finer.finest / scale,
    sizesAt: (mesh: Mesh) => sizing.finer!.sizesAt(scaleMesh(mesh, scale)).map((size) => size / scale),
  };
  const whole = typeof spec.mesh === "function" ? await spec.mesh(sizing.size / scale, context, finer) : spec.mesh;
  if (whole !== spec.mesh) context.onChange(`${subject}: meshed by gmsh with a size of ${sizeText(sizing)}.`);

  // The parts of line elements follow those of the faces.
  const partNames = [...whole.partNames, ...new Set(whole.lines?.map(({ name }) => name))];
  const excluded = new Set(exclude.flatMap((name) => partsNamed({ partNames }, name, place)));
  const kept = excluded.size > 0 ? selectTriangles(whole, (t) => !excluded.has(whole.parts[t])) : whole;
  if (excluded.size > 0) {
    const dropped = counted(whole.parts.length - kept.parts.length, "triangle");
    context.onChange(`${subject}: left out ${exclude.map((name) => `"${name}"`).join(", ")} (${dropped}).`);
  }

  const { mesh, changes, reshaped } = cleanMesh(kept);
  if (mesh.parts.length === 0) {
    throw new InputError(`${subject} has no triangles left.`, {
      ...place,
      remedy: excluded.size > 0 ? "Shorten the `exclude` list." : "Check the mesh: none of its triangles has an area.",
    });
  }
  // Winding alone changes neither the shape nor the currents, and most exporters leave it mixed.
  const report = reshaped ? context.onWarning : context.onChange;
  if (changes.length > 0) report?.(`${subject}${spec.file ? ` (${spec.file})` : ""}: ${changes.join("; ")}.`);
  if (scale !== 1) context.onChange(`${subject}: scaled by ${rounded(scale, 9)} to metres.`);
  return scaleMesh(mesh, scale);
}

function sizeText({ size, finer }: Sizing): string {
  if (finer && size === Infinity) return `${rounded(finer.finest)} m`;
  return `${rounded(size)} m${finer ? `, graded down to ${rounded(finer.finest)} m` : ""}`;
}

/** Splits the edges longer than `sizing` allows, or refuses if that makes too many triangles. */
export function limitEdges(mesh: Mesh, sizing: Sizing, spec: Placement, subject: string, context: ModelContext): Mesh {
  const refined = refineMesh(mesh, sizing.size, sizing.finer?.sizesAt);
  if (!refined) throw tooFine(sizing.finer?.finest ?? sizing.size, spec, subject, context);
  if (refined === mesh) return mesh;
  const counts = `${counted(mesh.parts.length, "triangle")} became ${count(refined.parts.length)}`;
  context.onChange(`${subject}: split the edges longer than ${sizeText(sizing)}; ${counts}.`);
  return refined;
}

/** The refusal of a mesh that would pass `MAX_TRIANGLES`. */
export function tooFine(maxEdge: number, spec: Placement, subject: string, context: ModelContext): InputError {
  const limit = counted(MAX_TRIANGLES, "triangle");
  return new InputError(
    `${subject} would need over ${limit}, which is the limit, for edges of ${rounded(maxEdge)} m.`,
    {
      file: context.file,
      line: spec.line,
      remedy: "Check its units and the frequency, or raise `max_edge`. A bare number is in metres.",
    },
  );
}

/** The motion that a table asks for, which is reported as a change. */
export function motionOf(spec: Placement, subject: string, context: ModelContext): Motion {
  const { rotation = AT_REST.rotation, offset = AT_REST.offset } = spec;
  if (rotation.some(Boolean)) context.onChange(`${subject}: turned by ${pointText(rotation)} degrees about x, y, z.`);
  if (offset.some(Boolean)) context.onChange(`${subject}: moved by ${pointText(offset)} m.`);
  return { rotation, offset };
}

export function scaleMesh(mesh: Mesh, factor: number): Mesh {
  return { ...mesh, vertices: mesh.vertices.map((value) => value * factor) };
}

export function moveMesh(motion: Motion, mesh: Mesh): Mesh {
  return { ...mesh, vertices: movePoints(motion, mesh.vertices) };
}
