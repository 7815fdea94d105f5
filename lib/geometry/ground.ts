/** How surfaces meet a conducting floor. */
import { InputError } from "../common/errors.ts";
import { vectorAt } from "../common/vector.ts";
import { edgeLengths, findEdges, inGround, rimSides, sideEnd, sideStart } from "./edges.ts";
import { boundsOf, type Mesh, selectTriangles } from "./mesh.ts";
import type { Dipole, Ground } from "./model.ts";
import type { ModelContext, Placement } from "./spec.ts";
import { counted, pointText, rounded } from "../common/wording.ts";

/** A vertex within this share of the mean edge from the floor is on it: mesh files round their coordinates. */
const ROUNDING = 1e-3;

/** The platform's mesh with the vertices on the floor exactly there, and without the faces that lie in it. */
export function settleOnGround(mesh: Mesh, ground: Ground, { line }: Placement, context: ModelContext): Mesh {
  const tolerance = ROUNDING * edgeLengths(mesh).mean, place = { file: context.file, line };
  const depth = ground.z - boundsOf(mesh.vertices).min[2];
  if (depth > tolerance) {
    throw new InputError(`The platform reaches ${rounded(depth)} m under the floor, which is at z = ${ground.z} m.`, {
      ...place,
      remedy: `Its lowest point is at z = ${rounded(ground.z - depth, 7)} m. ` +
        "Raise it with `offset`, lower `z` under [ground], or cut the mesh off at the floor.",
    });
  }

  const vertices = mesh.vertices.map((value, at) => at % 3 === 2 && value <= ground.z + tolerance ? ground.z : value);
  const rises = (t: number): boolean => vectorAt(mesh.triangles, t).some((v) => vertices[3 * v + 2] > ground.z);
  const settled = selectTriangles({ ...mesh, vertices }, rises), dropped = mesh.parts.length - settled.parts.length;
  if (settled.parts.length === 0) {
    throw new InputError("The platform lies wholly in the floor.", {
      ...place,
      remedy: "Remove [platform], since the floor stands for it; or remove [ground], to keep a plate of finite size.",
    });
  }
  if (dropped > 0) {
    context.onWarning?.(`The platform: left out ${counted(dropped, "triangle")} in the floor, which stands for them.`);
  }
  return settled;
}

/** Says where a platform comes within `gap` metres of the floor as if to stand on it, but is not joined to it. */
export function describeLooseFooting(mesh: Mesh, ground: Ground, gap: number): string | undefined {
  const height = (vertex: number): number => mesh.vertices[3 * vertex + 2] - ground.z;
  const hovers = (side: number): boolean =>
    Math.max(height(sideStart(mesh, side)), height(sideEnd(mesh, side))) < gap && !inGround(mesh, side, ground);
  const ends = Array.from(rimSides(findEdges(mesh)).filter(hovers), (side) => sideStart(mesh, side));
  const isJoined = mesh.triangles.some((_, side) => inGround(mesh, side, ground));
  const lowest = mesh.triangles.reduce((best, corner) => height(corner) < height(best) ? corner : best);
  if (ends.length === 0 && (isJoined || height(lowest) >= gap)) return undefined;
  const vertex = ends[0] ?? lowest;
  const how = height(vertex) === 0 ? "touches the floor" : `clears the floor by only ${rounded(height(vertex))} m`;
  return `The platform ${how} at ${pointText(vectorAt(mesh.vertices, vertex))} m, but has no edge in it there, so no ` +
    "current crosses. If it stands on the floor, put edges of its mesh at the floor's z.";
}

/** Refuses a box that reaches under the floor. `subject` names it. */
export function checkBoxAbove(
  box: Mesh,
  ground: Ground,
  subject: string,
  place: { file?: string; line?: number },
): void {
  const depth = ground.z - boundsOf(box.vertices).min[2];
  if (depth <= ROUNDING * edgeLengths(box).mean) return;
  throw new InputError(`${subject} reaches ${rounded(depth)} m under the floor, which is at z = ${ground.z} m.`, {
    ...place,
    remedy: 'Move or shrink it. For an antenna that stands on the floor, set open = "-z", with the lid above it.',
  });
}

/** Refuses sources under the floor. One on it is doubled or cancelled by its image. */
export function checkSourcesAbove(sources: Dipole[], ground: Ground, { file, wavelength }: ModelContext): void {
  const buried = sources.find(({ position }) => position[2] < ground.z - 1e-9 * wavelength);
  if (!buried) return;
  throw new InputError(`The source at ${pointText(buried.position)} m is under the floor, at z = ${ground.z} m.`, {
    file,
    remedy: "Raise it, or lower `z` under [ground]. Give no images: the floor makes its own.",
  });
}
