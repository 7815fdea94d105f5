import { InputError } from "../common/errors.ts";
import { inMetres } from "../common/quantity.ts";
import { dot, type Vector } from "../common/vector.ts";
import { edgeLengths, findEdges, rimSides } from "./edges.ts";
import { checkBoxAbove } from "./ground.ts";
import { MAX_TRIANGLES, type Mesh, meshArea, selectTriangles, triangleAt } from "./mesh.ts";
import { rotateVector } from "./motion.ts";
import { limitEdges, motionOf, moveMesh, prepareMesh, tooFine } from "./prepare.ts";
import { cellsAlong, griddedBox, type Side, sideAxis, sideNormal } from "./shapes.ts";
import type { BoxSpec, MeshSpec, ModelContext } from "./spec.ts";
import { type Standing, standOnPlatform } from "./stand.ts";
import { buildSurface, type Surface } from "./surface.ts";
import type { TriangleTree } from "./triangle_tree.ts";
import { counted, rounded } from "../common/wording.ts";

/** In wavelengths. */
const DEFAULT_EDGE = 0.15;

/** One cell across a face leaves too few functions for even a small antenna. */
const FEWEST_CELLS = 2;

/**
 * A box's currents need only radiate the antenna's field, so a mesh may be as coarse as half a wavelength.
 * It is too coarse beyond these edges, in wavelengths, or if it has very few triangles and they are not small.
 */
const COARSE = { meanEdge: 0.6, longestEdge: 1, fewTriangles: 100, smallEdge: 0.2 };

/** A mesh that is too coarse is refined to the default edge, or to about this many triangles if that is fewer. */
const REFINED_TRIANGLES = 600;

/** A box of a case, standing on the platform or the floor if it is open. `subject` names it in messages. */
export async function buildBox(
  spec: BoxSpec,
  subject: string,
  platform: TriangleTree | undefined,
  context: ModelContext,
): Promise<Surface> {
  const motion = motionOf(spec, subject, context), { open } = spec;
  const place = (mesh: Mesh): Standing => {
    const moved = moveMesh(motion, mesh);
    if (open) return standOnPlatform(moved, rotateVector(motion, sideNormal(open)), platform, context.ground);
    return { mesh: moved, drops: [], overhanging: 0 };
  };

  let placed: Standing;
  if ("mesh" in spec) placed = place(await meshedBox(spec, subject, context));
  else {
    const maxEdge = inMetres(spec.maxEdge ?? { wavelengths: DEFAULT_EDGE }, context.wavelength);
    const grid = (spans: readonly number[]): Standing => {
      const [x, y, z] = spans.map((span) => Math.max(FEWEST_CELLS, cellsAlong(span, maxEdge)));
      if (4 * (x * y + y * z + z * x) > MAX_TRIANGLES) throw tooFine(maxEdge, spec, subject, context);
      return place(griddedBox(spec.center, spec.size, [x, y, z], open));
    };
    placed = grid(spec.size);
    // The tallest wall, once it reaches the skin, decides the number of rows.
    const growth = placed.drops.reduce((a, b) => Math.max(a, b), placed.overhanging > 0 ? 0 : -Infinity);
    if (open && placed.drops.length > 0) {
      placed = grid(spec.size.with(sideAxis(open), spec.size[sideAxis(open)] + growth));
    }
  }
  if (context.ground) checkBoxAbove(placed.mesh, context.ground, subject, { file: context.file, line: spec.line });
  if (open) reportStanding(placed, open, subject, context);

  const surface = buildSurface(placed.mesh);
  if (surface.rwg.count > 0) return surface;
  throw new InputError(`${subject} has no two triangles that share an edge, so it can carry no current.`, {
    file: spec.file ?? context.file,
    remedy: "Export a mesh whose triangles share their corners, or give `center` and `size`.",
  });
}

async function meshedBox(spec: MeshSpec & { open?: Side }, subject: string, context: ModelContext): Promise<Mesh> {
  const { wavelength } = context;
  const size = inMetres(spec.maxEdge ?? { wavelengths: DEFAULT_EDGE }, wavelength);
  const whole = await prepareMesh(spec, subject, { size }, context);
  const mesh = spec.open ? withoutFace(whole, sideNormal(spec.open)) : whole;
  if (spec.open && rimSides(findEdges(mesh)).length === 0) {
    throw new InputError(`${subject} has no flat face or opening on its ${spec.open} side.`, {
      file: context.file,
      line: spec.line,
      remedy: "Remove `open`, or cut the mesh off where it meets the platform.",
    });
  }
  if (typeof spec.mesh === "function") return mesh;
  if (spec.maxEdge !== undefined) return limitEdges(mesh, { size }, spec, subject, context);

  const lengths = edgeLengths(mesh), mean = lengths.mean / wavelength;
  const tooCoarse = mean > COARSE.meanEdge || lengths.longest > COARSE.longestEdge * wavelength ||
    (mesh.parts.length < COARSE.fewTriangles && mean > COARSE.smallEdge);
  if (!tooCoarse) return mesh;
  // Halving leaves triangles with an area of about a sixth of the limit squared.
  const affordable = Math.sqrt(6 * meshArea(mesh) / REFINED_TRIANGLES) / wavelength;
  const maxEdge = Math.min(COARSE.meanEdge, Math.max(DEFAULT_EDGE, affordable));
  const refined = limitEdges(mesh, { size: maxEdge * wavelength }, spec, subject, context);
  context.onWarning?.(
    `${subject} is too coarse as meshed (${counted(mesh.parts.length, "triangle")}, with a mean edge of ` +
      `${rounded(mean)} wavelengths), so its edges were split to ${
        rounded(maxEdge)
      } wavelengths. Set \`max_edge\` to choose.`,
  );
  return refined;
}

/** Drops the triangles that lie in the outermost plane along `normal`. */
function withoutFace(mesh: Mesh, normal: Vector): Mesh {
  const depths = Array.from(mesh.parts, (_, t) => triangleAt(mesh, t).map((corner) => dot(corner, normal)));
  const deepest = depths.reduce((most, three) => Math.max(most, ...three), -Infinity);
  const height = deepest - depths.reduce((least, three) => Math.min(least, ...three), Infinity);
  return selectTriangles(mesh, (t) => Math.min(...depths[t]) <= deepest - 1e-4 * height);
}

function reportStanding({ drops, overhanging }: Standing, open: Side, subject: string, context: ModelContext): void {
  if (drops.length === 0) {
    context.onWarning?.(
      `${subject} is open on its ${open} side, but does not stand on a platform there, so it does not enclose the ` +
        "antenna. Move it onto the skin, name another side, or remove `open`.",
    );
    return;
  }
  const moves = drops.map(Math.abs), most = moves.reduce((a, b) => Math.max(a, b));
  const least = moves.reduce((a, b) => Math.min(a, b));
  if (most > 1e-4 * context.wavelength) {
    context.onChange(`${subject}: its rim moved by up to ${rounded(most)} m to meet the skin.`);
  }
  if (least > context.wavelength / 4) {
    context.onWarning?.(
      `${subject} has its rim ${rounded(least)} m from the skin, and was resized to meet it. Check its position.`,
    );
  }
  if (overhanging > 0) {
    context.onWarning?.(
      `${subject} overhangs the platform at ${overhanging} of its ${
        overhanging + drops.length
      } rim points, and stays ` +
        "open there. Make it narrower, or move it inward.",
    );
  }
}
