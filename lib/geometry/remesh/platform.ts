/** Whether a platform's faceted model suits the solver as it is, and its remeshing if not. */
import { setImmediate } from "node:timers/promises";
import { count } from "../../common/count.ts";
import { InputError } from "../../common/errors.ts";
import { inMetres } from "../../common/quantity.ts";
import { checkpoint } from "../../common/run.ts";
import { distance, norm, vectorAt } from "../../common/vector.ts";
import { counted, rounded } from "../../common/wording.ts";
import { edgeLengths, sideEnd, sideLength, sideStart } from "../edges.ts";
import { gradedSizes, type Grading, sizeAt } from "../grading.ts";
import { areaVector, boundsOf, type Mesh, meshArea, triangleAt } from "../mesh.ts";
import type { ModelContext, PlatformSpec } from "../spec.ts";
import { EQUILATERAL, LONGEST, remesh } from "./remesh.ts";
import { facetedShape } from "./shape.ts";

/** The new surface stays within this share of `near` from the old: 0.002 λ by default, as a CAD model's does. */
const TOLERANCE = 0.02;

/** Unless the case gives the sizes, a small platform keeps this many edges of `near` along its diagonal. */
const EDGES_ACROSS = 20;

/** A mesh was made to be drawn if over this share of its area is in triangles of less than this quality. */
const SLIVER_SHARE = 0.1, SLIVER = 0.5;

/** A plate or a block of fewer triangles says nothing by their shapes or their sizes. */
const FEW = 50;

/**
 * A mesh is needlessly fine if it has over `many` triangles, and `times` those of an even mesh of `near`. One that was
 * made for the solver may be fine on purpose: it is allowed edges of λ/25, and any that solve in about a minute.
 */
const DRAWN = { many: 5000, times: 2 }, MADE = { many: 15_000, times: 6 };

/** A mesh is about as a table asks if no edge, nor the number of triangles, is more than this many times that. */
const ABOUT = 1.5;

/** Coarsening that leaves more than this share of the triangles is not worth a change of shape. */
const WORTHWHILE = 0.7;

/** A triangle takes about 600 bytes of the JavaScript heap while it is edited. */
const MAX_REMESHED = 3_000_000;

type Fault = "too coarse" | "needlessly fine";

/** The platform's placed mesh, remeshed. Nothing if it should stay as it is, or only have its long edges split. */
export async function remeshPlatform(
  mesh: Mesh,
  spec: PlatformSpec,
  given: Grading,
  context: ModelContext,
): Promise<Mesh | undefined> {
  if (spec.remesh === false) return undefined;
  const { wavelength } = context, { min, max } = boundsOf(mesh.vertices);
  const shrink = spec.grading ? 1 : Math.min(1, distance(min, max) / EDGES_ACROSS / given.near);
  const usual = { ...given, near: shrink * given.near, far: shrink * given.far };
  const fault = spec.grading ? faultAgainstTable(mesh, usual) : faultOf(mesh, spec, usual, wavelength);
  if (!fault && !spec.remesh) return undefined;

  // A single length bounds the longest edge, and the sizes are means.
  const limit = spec.maxEdge === undefined || spec.grading ? Infinity : inMetres(spec.maxEdge, wavelength) / LONGEST;
  // With no antenna, as under a plane wave, nothing says where a fine mesh may be made coarse.
  const isEven = fault === "needlessly fine" && !spec.grading && given.antennas.length === 0;
  const grading = {
    ...usual,
    near: Math.min(usual.near, limit),
    far: Math.min(isEven ? usual.near : usual.far, limit),
  };
  const remeshed = await gradedMesh(mesh, spec, grading, context);
  const [before, after] = [mesh.parts.length, remeshed.parts.length];
  if (fault === "needlessly fine" && !spec.remesh && after > WORTHWHILE * before) return undefined;

  const change = `remeshed to edges of ${rounded(grading.far)} m, graded down to ${rounded(grading.near)} m; ` +
    `${counted(before, "triangle")} became ${count(after)}`;
  const isAskedFor = spec.remesh || spec.grading || (spec.maxEdge !== undefined && fault === "too coarse");
  if (isAskedFor) context.onChange(`The platform: ${change}.`);
  else {
    context.onWarning?.(
      `The platform is ${rounded(distance(min, max))} m across; if that is wrong, correct \`units\`. ` +
        `Its mesh is ${fault}, with a mean edge of ` +
        `${rounded(edgeLengths(mesh).mean / wavelength)} wavelengths, so it was ${change}. ` +
        "A table in `max_edge` chooses the sizes, and `remesh = false` keeps the mesh.",
    );
  }
  return remeshed;
}

async function gradedMesh(mesh: Mesh, spec: PlatformSpec, grading: Grading, context: ModelContext): Promise<Mesh> {
  const { near, far, seams = false } = grading, place = { file: context.file, line: spec.line };
  const refuseOver = (triangles: number): void => {
    if (triangles <= MAX_REMESHED) return;
    const problem = `The platform would need over ${counted(MAX_REMESHED, "triangle")} for edges of ${rounded(near)} m`;
    throw new InputError(`${problem}, which is the limit of remeshing.`, {
      ...place,
      remedy: "Check its `units` and the frequency, or raise `max_edge`. A bare number is in metres.",
    });
  };
  refuseOver(meshArea(mesh) / (EQUILATERAL * far ** 2));
  if (mesh.parts.length > MAX_REMESHED) {
    throw new InputError(
      `The platform has over ${counted(MAX_REMESHED, "triangle")}, which is the limit of remeshing.`,
      {
        ...place,
        remedy: "Export it more coarsely, or set `remesh = false` to solve it as it is.",
      },
    );
  }

  const { editable, shape } = facetedShape(mesh, { finest: near, tolerance: TOLERANCE * near, sharpSeams: seams });
  for (const needed of remesh(editable, shape, { at: (point) => sizeAt(point, grading), atBorders: near })) {
    refuseOver(needed);
    await setImmediate();
    checkpoint(context, "Checking the geometry", 0);
  }
  return editable.toMesh();
}

/** What is wrong with a mesh for which the case gives no sizes, or only a longest edge. */
function faultOf(mesh: Mesh, spec: PlatformSpec, { near }: Grading, wavelength: number): Fault | undefined {
  const { mean, longest } = edgeLengths(mesh), triangles = mesh.parts.length, drawn = isDrawn(mesh);
  if (spec.maxEdge !== undefined) {
    if (drawn && triangles >= FEW && longest > inMetres(spec.maxEdge, wavelength)) return "too coarse";
  } else if (mean > wavelength / 2) {
    // An even mesh was made for a solver, and so for another frequency or unit. It is left to be refused.
    return drawn || triangles < FEW || longest > 3 * mean ? "too coarse" : undefined;
  } else if (mean > wavelength / 4 || longest > wavelength / (drawn ? 4 : 2)) return "too coarse";

  // The wave in a solid is shorter than in the air.
  if (spec.materials?.some(({ solid }) => solid)) return undefined;
  const size = Math.min(near, inMetres(spec.maxEdge ?? Infinity, wavelength) / LONGEST);
  const even = meshArea(mesh) / (EQUILATERAL * size ** 2);
  const { many, times } = drawn ? DRAWN : MADE;
  return triangles > Math.max(many, times * even) ? "needlessly fine" : undefined;
}

function faultAgainstTable(mesh: Mesh, grading: Grading): Fault | undefined {
  const sizes = gradedSizes(mesh, grading);
  const isLong = (_: number, side: number): boolean =>
    sideLength(mesh, side) > ABOUT * (sizes[sideStart(mesh, side)] + sizes[sideEnd(mesh, side)]) / 2;
  if (mesh.triangles.some(isLong)) return "too coarse";

  const wanted = mesh.parts.reduce((sum, _, t) => {
    const size = Math.min(...vectorAt(mesh.triangles, t).map((v) => sizes[v]));
    return sum + norm(areaVector(triangleAt(mesh, t))) / 2 / (EQUILATERAL * size ** 2);
  }, 0);
  return mesh.parts.length > ABOUT * wanted ? "needlessly fine" : undefined;
}

function isDrawn(mesh: Mesh): boolean {
  let slivers = 0, whole = 0;
  for (let t = 0; t < mesh.parts.length; t++) {
    const area = norm(areaVector(triangleAt(mesh, t))) / 2;
    const squares = sideLength(mesh, 3 * t) ** 2 + sideLength(mesh, 3 * t + 1) ** 2 + sideLength(mesh, 3 * t + 2) ** 2;
    if (3 * area < SLIVER * EQUILATERAL * squares) slivers += area;
    whole += area;
  }
  return slivers > SLIVER_SHARE * whole;
}
