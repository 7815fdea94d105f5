/** The size of a platform's triangles: as written, limited, or graded towards the antennas. */
import { InputError } from "../common/errors.ts";
import { inMetres } from "../common/quantity.ts";
import { rounded } from "../common/wording.ts";
import { edgeLengths } from "./edges.ts";
import { gradedSizes } from "./grading.ts";
import { type Bounds, boundsOf, type Mesh } from "./mesh.ts";
import type { Dipole } from "./model.ts";
import { AT_REST } from "./motion.ts";
import { limitEdges, motionOf, moveMesh, prepareMesh, scaleMesh } from "./prepare.ts";
import { griddedBox } from "./shapes.ts";
import type { BoxSpec, ModelContext, Placement, PlatformSpec, Sizing } from "./spec.ts";

const SUBJECT = "The platform";

/** The default sizes of a CAD model's mesh, and how far from an antenna the finer one holds. */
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

/** The platform's mesh in metres, repaired, refined and moved. */
export async function platformMesh(spec: PlatformSpec, antennas: Antennas, context: ModelContext): Promise<Mesh> {
  const isCad = typeof spec.mesh === "function";
  const sizing = await sizingOf(spec, antennas, context);
  let mesh = await prepareMesh(spec, SUBJECT, sizing, context);
  if (!isCad && (spec.maxEdge !== undefined || spec.grading)) mesh = limitEdges(mesh, sizing, spec, SUBJECT, context);
  else if (!isCad) mesh = withoutLongEdges(mesh, spec, context);
  return moveMesh(motionOf(spec, SUBJECT, context), mesh);
}

/** Splits a mesh that is too coarse for its currents. One that is far too coarse is left to be refused, as a wrong unit. */
function withoutLongEdges(mesh: Mesh, spec: PlatformSpec, context: ModelContext): Mesh {
  const { wavelength, onWarning } = context, { mean, longest } = edgeLengths(mesh);
  if (mean > wavelength / 2 || (mean <= wavelength / 4 && longest <= wavelength / 2)) return mesh;
  const refined = limitEdges(mesh, { size: wavelength / 4 }, spec, SUBJECT, context);
  onWarning?.(
    `The platform's mesh is too coarse, with a mean edge of ${
      rounded(mean / wavelength)
    } wavelengths and a longest of ` +
      `${
        rounded(longest / wavelength)
      }, so its edges were split to a quarter of a wavelength. Set \`max_edge\` to choose.`,
  );
  return refined;
}

async function sizingOf(
  spec: PlatformSpec,
  { boxes, sources, others = [] }: Antennas,
  context: ModelContext,
): Promise<Sizing> {
  const { wavelength } = context;
  const isCad = typeof spec.mesh === "function";
  // With no antenna, as under a plane wave, nothing says where the currents are weak.
  const byDefault = isCad && spec.maxEdge === undefined && boxes.length + sources.length + others.length > 0;
  if (!spec.grading && !byDefault) return { size: inMetres(spec.maxEdge ?? NEAR, wavelength) };

  const far = inMetres(spec.maxEdge ?? FAR, wavelength);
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
  const seams = spec.surfaceImpedance !== undefined && !Array.isArray(spec.surfaceImpedance);
  const grading = { near, far, within, antennas, seams, sag: isCad ? SAG * wavelength : undefined };
  return { size: far, finer: { finest: near, sizesAt: (mesh) => gradedSizes(placed(mesh, spec), grading) } };
}

async function boundsOfBox(box: BoxSpec, { signal }: ModelContext): Promise<Bounds> {
  if (!("mesh" in box)) return boundsOf(placed(griddedBox(box.center, box.size, [1, 1, 1]), box).vertices);
  const mesh = typeof box.mesh === "function" ? await box.mesh(undefined, { signal }) : box.mesh;
  return boundsOf(placed(scaleMesh(mesh, box.scale ?? 1), box).vertices);
}

function placed(mesh: Mesh, { rotation = AT_REST.rotation, offset = AT_REST.offset }: Placement): Mesh {
  return moveMesh({ rotation, offset }, mesh);
}
