/** A case's platform and boxes, which are meshed once for all the frequencies of a part of its band. */
import { setImmediate } from "node:timers/promises";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import { add, distance, scale, vectorAt } from "../common/vector.ts";
import { pointText, rounded } from "../common/wording.ts";
import { buildBox } from "./box.ts";
import { findCut, insideBox, insidePlatform } from "./clearance.ts";
import { withLayersFacing } from "./coated_side.ts";
import { boundsOf, middleOf, triangleAt } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { buildPlatform } from "./platform.ts";
import type { Antennas } from "./platform_mesh.ts";
import { buriedText, CAVITY } from "./solids.ts";
import type { BoxSpec, ModelContext, PlatformSpec, WireSpec } from "./spec.ts";
import type { Surface } from "./surface.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** The meshes and their current functions. It has no frequency. */
export interface Structure {
  platform?: Platform;
  /** The platform's triangles, for searches. */
  skin?: TriangleTree;
  boxes: Surface[];
}

/**
 * The highest frequency of a part over its lowest. The lowest then has at most 2.6 times the unknowns that it needs,
 * and a waveguide's whole band is one part.
 */
const WIDEST_PART = 1.6;

/** A box this many platform sizes away from the platform is probably in another unit. */
const FARTHEST_LIKELY = 10;

/** The frequency whose meshes serve one of a band's: the highest of its part. Parts are taken from the top down. */
export function meshFrequency(band: number[], frequency: number): number {
  let top = Infinity;
  for (const each of band.toSorted((a, b) => b - a)) {
    if (each >= frequency && top > WIDEST_PART * each) top = each;
  }
  return top;
}

/** Meshes, repairs, places and checks the platform and the boxes, with sizes in the context's wavelength. */
export async function buildStructure(
  spec: Antennas & { platform?: PlatformSpec; wires?: WireSpec[] },
  context: ModelContext,
): Promise<Structure> {
  const step = async (done: number): Promise<void> => {
    await setImmediate();
    checkpoint(context, "Checking the geometry", done / (spec.boxes.length + 1));
  };

  await step(0);
  const built = spec.platform || spec.wires?.length ? await buildPlatform(spec.platform, spec, context) : undefined;
  const boxes: Surface[] = [];
  for (const [index, boxSpec] of spec.boxes.entries()) {
    await step(index + 1);
    const subject = spec.boxes.length > 1 ? `Box ${index + 1}` : "The box";
    boxes.push(await buildBox(boxSpec, subject, built?.tree, context));
    if (built) checkBox(boxes[index], boxSpec, subject, built, context);
  }
  await step(spec.boxes.length + 1);

  const antennas = [
    ...spec.sources.map(({ position }) => position),
    ...boxes.map(({ mesh }) => middleOf(mesh.vertices)),
    ...spec.others?.map(({ min, max }) => middleOf([...min, ...max])) ?? [],
  ];
  const platform = built && withLayersFacing(built.platform, spec.platform?.materials ?? [], antennas, context);
  return { platform, skin: built?.tree, boxes };
}

function checkBox(
  box: Surface,
  { line, open }: BoxSpec,
  subject: string,
  { platform, tree }: { platform: Platform; tree: TriangleTree },
  { file, ground, onWarning }: ModelContext,
): void {
  const cut = findCut(box.mesh, tree);
  if (cut) {
    throw new InputError(`${subject} cuts or touches the platform near ${pointText(cut)} m.`, {
      file,
      line,
      remedy: open
        ? "Only its rim may meet the skin. Check that `open` names the side that faces the platform, or resize the box."
        : 'Move or shrink it until it is clear of the skin. For an antenna that stands on the skin, set `open`, such as open = "-z".',
    });
  }
  // Nothing crosses away from the rim, so the triangles' centres are nearly all on one side.
  const centres = Array.from(box.mesh.parts, (_, t) => scale(triangleAt(box.mesh, t).reduce(add), 1 / 3));
  if (centres.filter(insidePlatform(platform, tree, ground)).length > centres.length / 2) {
    throw new InputError(`${subject} is ${buriedText(platform)}.`, {
      file,
      line,
      remedy: platform.regions
        ? CAVITY
        : "Put it round the antenna, outside the skin. Check its position, and the platform's `units` and `offset`.",
    });
  }

  const inBox = insideBox(box), { min, max } = boundsOf(platform.mesh.vertices);
  const { vertices } = platform.mesh,
    probes = [0, 0.5, 1].map((at) => vectorAt(vertices, Math.floor(at * (vertices.length / 3 - 1))));
  if (probes.every(inBox)) {
    onWarning?.(`${subject} encloses the platform. It should hold the antenna alone: check the \`units\` of both.`);
  }
  const apart = distance(middleOf(box.mesh.vertices), middleOf(platform.mesh.vertices));
  if (apart > FARTHEST_LIKELY * distance(min, max)) {
    onWarning?.(
      `${subject} is ${rounded(apart)} m from a platform only ${
        rounded(distance(min, max))
      } m across, which suggests ` +
        "the wrong unit. `units` scales the mesh file alone; a bare number is in metres.",
    );
  }
}
