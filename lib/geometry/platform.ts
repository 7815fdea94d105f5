import { InputError } from "../common/errors.ts";
import { distance } from "../common/vector.ts";
import { assemblePlatform } from "./assemble.ts";
import { type EdgeLengths, edgeLengths, type Edges, findEdges } from "./edges.ts";
import { describeLooseFooting, settleOnGround } from "./ground.ts";
import { findLooseJoints } from "./joints.ts";
import { materialAt } from "./material.ts";
import { boundsOf, type Mesh, meshOf } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { type Antennas, platformMesh } from "./platform_mesh.ts";
import { lostPrecision } from "./resolution.ts";
import { checkSolidsClear, withSolidsLast } from "./solids.ts";
import type { ModelContext, PlatformSpec, WireSpec } from "./spec.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { checkBareLines, runsOfLines } from "./wire/lines.ts";
import { addWires, runsThrough } from "./wire/wires.ts";
import { pointText, rounded } from "../common/wording.ts";

/** In wavelengths. */
const NEARLY_TOUCHING = 0.02, SMALLEST_LIKELY = 0.2, LARGEST_LIKELY = 300;

const MAX_JOINTS_REPORTED = 3;

const NO_FACES: Mesh = { ...meshOf([], [], ""), partNames: [] };

/** The platform of a case with its wires, checked against the wavelength, with the tree that later checks search. */
export async function buildPlatform(
  given: PlatformSpec | undefined,
  antennas: Antennas & { wires?: WireSpec[] },
  context: ModelContext,
): Promise<{ platform: Platform; tree: TriangleTree }> {
  const { ground } = context, { wires = [] } = antennas;
  const spec = given ?? { mesh: NO_FACES };
  const lines = runsOfLines(spec, wires, context), runs = [...runsThrough(wires), ...lines.runs];

  let mesh = NO_FACES;
  if (typeof spec.mesh === "function" || spec.mesh.parts.length > 0 || runs.length + lines.bare.length === 0) {
    mesh = await platformMesh(withSolidsLast(spec, context), antennas, context);
    if (ground) mesh = settleOnGround(mesh, ground, spec, context);
  }
  checkBareLines(lines.bare, mesh, spec, context);
  if (runs.length > 0) mesh = addWires(mesh, runs, context);

  const platform = assemblePlatform(mesh, spec, context);

  const edges = findEdges(platform.mesh), lengths = edgeLengths(platform.mesh, edges);
  checkScale(platform.mesh, lengths, spec, context);
  if (platform.rwg.count === 0) {
    throw new InputError("No two of the platform's triangles share an edge, so no current can flow.", {
      file: spec.file ?? context.file,
      remedy: "Export a mesh whose triangles share their corners, or set `max_edge` to split them.",
    });
  }

  const tree = new TriangleTree(platform.mesh);
  checkSolidsClear(platform, tree, context);
  const gap = Math.min(NEARLY_TOUCHING * context.wavelength, lengths.mean / 4);
  const isSolid = (t: number): boolean => materialAt(platform, t).kind === "solid";
  for (const joint of describeLooseJoints(tree, edges, gap, "m", isSolid)) context.onWarning?.(joint);
  const footing = ground && describeLooseFooting(platform.mesh, ground, gap);
  if (footing) context.onWarning?.(footing);
  return { platform, tree };
}

/** A sentence for each of the first few places where the mesh nearly touches itself without being joined. A solid may. */
export function describeLooseJoints(
  tree: TriangleTree,
  edges: Edges,
  gap: number,
  unit: string,
  isSolid?: (triangle: number) => boolean,
): string[] {
  const { parts, partNames } = tree.mesh;
  return findLooseJoints(tree, edges, gap, MAX_JOINTS_REPORTED).filter(({ triangles }) =>
    !triangles.some((t) => isSolid?.(t))
  ).map((joint) => {
    const [a, b] = joint.triangles.map((t) => partNames[parts[t]]);
    const which = a === b ? `Two pieces of the part "${a}"` : `The parts "${a}" and "${b}"`;
    const how = joint.gap < 1e-6 * gap ? "touch" : `nearly touch (${rounded(joint.gap)} ${unit} apart)`;
    return `${which} ${how} near ${pointText(joint.point)} ${unit} but are not joined, so no current crosses there. ` +
      "If they are one conductor, unite them in the CAD tool so that they share mesh edges.";
  });
}

function checkScale(mesh: Mesh, lengths: EdgeLengths, spec: PlatformSpec, context: ModelContext): void {
  const { wavelength, onWarning } = context, { min, max } = boundsOf(mesh.vertices), across = distance(min, max);
  const both = (length: number): string => `${rounded(length)} m (${rounded(length / wavelength)} wavelengths)`;
  const size = `The platform is ${both(across)} across.`,
    meanEdge = `The platform's mean edge is ${both(lengths.mean)}`;
  const refine = 'set `max_edge = "0.125 lambda"` in [platform]';
  if (lengths.mean > wavelength / 2) {
    throw new InputError(`${meanEdge}: over half a wavelength, so the mesh is too coarse for its currents.`, {
      file: spec.file ?? context.file,
      remedy:
        `${size} If that is wrong, correct \`units\` or the frequency. Otherwise mesh it more finely, or ${refine}.`,
    });
  }
  if (lengths.mean > wavelength / 4) {
    onWarning?.(
      `${meanEdge}: over a quarter of a wavelength, so this coarse mesh loses accuracy. To refine it, ${refine}.`,
    );
  } else if (lengths.longest > wavelength / 2) {
    onWarning?.(
      `The platform's longest edge is ${both(lengths.longest)}, too long for its current. To split it, ${refine}.`,
    );
  }
  const imprecise = lostPrecision(lengths.mean, wavelength);
  if (imprecise) onWarning?.(`${imprecise} It cannot be simulated, and a fit rests on its samples alone.`);
  if (across < SMALLEST_LIKELY * wavelength || across > LARGEST_LIKELY * wavelength) {
    onWarning?.(`${size} That size suggests the wrong unit: check \`units\`, \`scale\` and the frequency.`);
  }
}
