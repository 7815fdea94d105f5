/** The size of a platform's triangles: as written, limited, or graded towards the antennas. */
import { InputError } from "../common/errors.ts";
import { inMetres } from "../common/quantity.ts";
import { gradedSizes, type Grading } from "./grading.ts";
import { type Bounds, boundsOf, type Mesh } from "./mesh.ts";
import type { Dipole } from "./model.ts";
import { AT_REST } from "./motion.ts";
import { limitEdges, motionOf, moveMesh, prepareMesh, scaleMesh } from "./prepare.ts";
import { remeshPlatform } from "./remesh/platform.ts";
import { griddedBox } from "./shapes.ts";
import { withFinerSolids } from "./solids.ts";
import type { BoxSpec, ModelContext, Placement, PlatformSpec, Sizing } from "./spec.ts";

const SUBJECT = "The platform";

/** The default sizes of a graded mesh, and how far from an antenna the finer one holds. */
const NEAR = { wavelengths: 0.1 }, FAR = { wavelengths: 0.2 }, WITHIN = { wavelengths: 0.5 };

/** In wavelengths. A skin that is out by s turns the phase of its echo by 2ks, here 0.025 rad at the most. */
const SAG = 0.002;

/** Where a case's antennas are. */
export interface Antennas {
  boxes: BoxSpec[];
  sources: Dipole[];
  /** The bounds of any others. */
  others?: Bounds[];
}

/** The platform's mesh in metres, repaired, moved and of the right size. */
export async function platformMesh(spec: PlatformSpec, antennas: Antennas, context: ModelContext): Promise<Mesh> {
  const { wavelength } = context, isCad = typeof spec.mesh === "function";
  if (isCad && spec.remesh !== undefined) {
    throw new InputError("`remesh` is for a mesh file, and this platform is a CAD model.", {
      file: context.file,
      line: spec.line,
      remedy: "Leave it out. `max_edge` gives the sizes of a CAD model's mesh.",
    });
  }

  const grading = await gradingOf(spec, antennas, context);
  // With no antenna, as under a plane wave, nothing says where the currents are weak.
  const isGraded = spec.grading || (isCad && spec.maxEdge === undefined && grading.antennas.length > 0);
  const sizing: Sizing = isGraded
    ? {
      size: grading.far,
      finer: { finest: grading.near, sizesAt: (mesh) => gradedSizes(placed(mesh, spec), grading) },
    }
    : { size: inMetres(spec.maxEdge ?? NEAR, wavelength) };

  let mesh = await prepareMesh(spec, SUBJECT, isCad ? withFinerSolids(sizing, spec, context) : sizing, context);
  const remeshed = isCad ? undefined : await remeshPlatform(placed(mesh, spec), spec, grading, context);
  if (remeshed) {
    motionOf(spec, SUBJECT, context);
    const isLimited = spec.maxEdge !== undefined && !spec.grading;
    return isLimited ? limitEdges(remeshed, sizing, spec, SUBJECT, context) : remeshed;
  }

  const isSplit = spec.grading ? spec.remesh === false : spec.maxEdge !== undefined;
  if (!isCad && isSplit) mesh = limitEdges(mesh, sizing, spec, SUBJECT, context);
  return moveMesh(motionOf(spec, SUBJECT, context), mesh);
}

/** The sizes of a table in `max_edge`, or else the default ones. */
async function gradingOf(
  spec: PlatformSpec,
  { boxes, sources, others = [] }: Antennas,
  context: ModelContext,
): Promise<Grading> {
  const { wavelength } = context;
  const far = inMetres((spec.grading && spec.maxEdge) ?? FAR, wavelength);
  const near = inMetres(spec.grading?.near ?? NEAR, wavelength);
  if (near > far) {
    throw new InputError("In `max_edge`, `near` is longer than `far`.", {
      file: context.file,
      line: spec.line,
      remedy: "Give the finer size as `near`. A bare number is in metres.",
    });
  }

  const antennas = [...sources.map(({ position }): Bounds => ({ min: position, max: position })), ...others];
  for (const box of boxes) antennas.push(await boundsOfBox(box, context));
  const within = inMetres(spec.grading?.within ?? WITHIN, wavelength);
  const seams = (spec.surfaceImpedance !== undefined && !Array.isArray(spec.surfaceImpedance)) ||
    spec.materials?.some(({ parts }) => parts);
  const sag = typeof spec.mesh === "function" ? SAG * wavelength : undefined;
  return { near, far, within, antennas, seams, sag };
}

async function boundsOfBox(box: BoxSpec, { signal }: ModelContext): Promise<Bounds> {
  if (!("mesh" in box)) return boundsOf(placed(griddedBox(box.center, box.size, [1, 1, 1]), box).vertices);
  const mesh = typeof box.mesh === "function" ? await box.mesh(undefined, { signal }) : box.mesh;
  return boundsOf(placed(scaleMesh(mesh, box.scale ?? 1), box).vertices);
}

function placed(mesh: Mesh, { rotation = AT_REST.rotation, offset = AT_REST.offset }: Placement): Mesh {
  return moveMesh({ rotation, offset }, mesh);
}
