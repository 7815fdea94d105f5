/** How surfaces meet a floor. */
import { magnitude, minus, ONE } from "../common/complex.ts";
import { DEGREE, wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { distance, times, vectorAt } from "../common/vector.ts";
import { edgeLengths, findEdges, inGround, rimSides, sideEnd, sideStart } from "./edges.ts";
import { indexOf, mediumAt, type Substance } from "./medium.ts";
import { boundsOf, type Mesh, selectTriangles } from "./mesh.ts";
import type { Dipole, Ground, Model } from "./model.ts";
import type { ModelContext, Placement } from "./spec.ts";
import { counted, pointText, rounded } from "../common/wording.ts";

type Place = { file?: string; line?: number };

/** A vertex within this share of the mean edge from the floor is on it: mesh files round their coordinates. */
const ROUNDING = 1e-3;

/** A ground of a greater refractive index than this reflects as metal does, to within 0.1° of the horizon. */
const AS_METAL = 2000;

/** What a ground is made of at a frequency in Hz. There is nothing for metal, or for no ground. */
export function realGround(ground: Ground | undefined, frequency: number): Substance | undefined {
  const soil = ground?.medium && mediumAt(ground.medium, frequency);
  return soil && magnitude(indexOf(soil)) < AS_METAL ? soil : undefined;
}

/**
 * Over real ground, a far field falls to nothing at the horizon, within 1/|n| radians for a high refractive index n and
 * within √|n² − 1| for a low one. No band limit holds that. This step in θ does, in degrees.
 */
export function horizonStep({ ground, frequency }: Pick<Model, "ground" | "frequency">): number | undefined {
  const soil = realGround(ground, frequency);
  if (!soil) return undefined;
  const index = indexOf(soil), contrast = Math.sqrt(magnitude(minus(times(index, index), ONE)));
  return Math.max(0.01, Math.min(1 / magnitude(index), contrast || 1) / 4 / DEGREE);
}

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
  if (ground.medium) return undefined;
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

/** Refuses a box that reaches under the floor, or too near real ground. `subject` names it. */
export function checkBoxAbove(
  box: Mesh,
  ground: Ground,
  subject: string,
  place: Place,
): void {
  const depth = ground.z - boundsOf(box.vertices).min[2];
  if (depth <= ROUNDING * edgeLengths(box).mean) return checkClearOfSoil(box, ground, subject, place);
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

/** Over real ground a triangle is at least this many wavelengths up, and this share of its longest edge. */
const CLEARANCE = { wavelengths: 1 / 200, edges: 1 / 10 };

/** Refuses a model that is too near real ground. No current passes into that, and its field is summed over points. */
export function checkOverSoil({ ground, platform, boxes, frequency, file }: Model): void {
  const least = CLEARANCE.wavelengths * wavelength(frequency);
  if (ground && platform) checkClearOfSoil(platform.mesh, ground, "The platform", { file }, least);
  if (ground) { for (const { mesh } of boxes) checkClearOfSoil(mesh, ground, "A box", { file }, least); }
}

function checkClearOfSoil(mesh: Mesh, ground: Ground, subject: string, place: Place, least = 0): void {
  if (!ground.medium) return;
  for (let t = 0; t < mesh.parts.length; t++) {
    const corners = vectorAt(mesh.triangles, t).map((vertex) => vectorAt(mesh.vertices, vertex));
    const lowest = corners.reduce((a, b) => b[2] < a[2] ? b : a), height = lowest[2] - ground.z;
    const edge = Math.max(...corners.map((corner, i) => distance(corner, corners[(i + 1) % 3])));
    const needed = Math.max(least, CLEARANCE.edges * edge);
    if (height >= (1 - ROUNDING) * needed) continue;

    const how = height > 0 ? `is only ${rounded(height)} m over` : "touches";
    const finer = height > least ? `, or mesh it there with edges under ${rounded(height / CLEARANCE.edges)} m` : "";
    throw new InputError(`${subject} ${how} the ground at ${pointText(lowest)} m, which is too near for real ground.`, {
      ...place,
      remedy: `Keep it ${rounded(needed)} m clear${finer}. Leave tyres out. What stands on a metal floor needs ` +
        "[ground] with `z` alone.",
    });
  }
}
