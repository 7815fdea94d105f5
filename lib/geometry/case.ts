import { setImmediate } from "node:timers/promises";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { add, distance, scale, type Vector, vectorAt } from "../common/vector.ts";
import { type AntennaSpec, boundsOfAll } from "./antenna.ts";
import { buildBox } from "./box.ts";
import { findCut, insideBox, insidePlatform, modelRadius } from "./clearance.ts";
import { checkSourcesAbove } from "./ground.ts";
import { type Bounds, boundsOf, type Mesh, triangleAt } from "./mesh.ts";
import type { Dipole, Ground, Model, Platform, ScanSettings } from "./model.ts";
import { antennaAt, mounter } from "./mount.ts";
import { buildPlatform } from "./platform.ts";
import type { BoxSpec, ModelContext, PlatformSpec } from "./spec.ts";
import type { Surface } from "./surface.ts";
import type { TriangleTree } from "./triangle_tree.ts";
import { pointText, rounded } from "../common/wording.ts";

/** What a case file says, with its meshes read. `buildModel` makes the model of one frequency from it. */
export interface Case {
  /** The case file that it came from, for messages and reports. */
  file?: string;
  /** In Hz; one, unless the case is for a sweep. */
  frequencies: number[];
  /** Absent for an antenna that stands alone. */
  platform?: PlatformSpec;
  /** Absent in free space. */
  ground?: Ground;
  /** One round each antenna. */
  boxes: BoxSpec[];
  /** The dipoles that `simulate` radiates. */
  sources: Dipole[];
  /** The measured antennas that it radiates with them. */
  antennas?: AntennaSpec[];
  /** Defaults for reading the samples. */
  scan: ScanSettings;
}

/** Options of `buildModel`. */
export interface ModelOptions extends RunOptions {
  /** In Hz: which of the case's frequencies to take. */
  frequency?: number;
  /** Receives a sentence for each change that the case asked for, such as a refinement. Repairs are warnings. */
  onChange?: (change: string) => void;
  /** More places, in metres, towards which a graded mesh is made finer. */
  fineNear?: Bounds[];
}

/** A box this many platform sizes away from the platform is probably in another unit. */
const FARTHEST_LIKELY = 10;

/**
 * Meshes, repairs, places and checks a case at one frequency. Refuses bad geometry, and warns of doubtful geometry.
 *
 * @param spec A case, from `readCase` or made by the script.
 * @param options The frequency in Hz, if the case has several, and where changes and warnings go.
 * @returns The meshes in metres, with their current functions.
 * @example
 * ```ts
 * import { buildModel, readCase } from "nearfar";
 *
 * const model = await buildModel(await readCase("band.toml"), { frequency: 3e9, onChange: console.log });
 * console.log(model.platform?.rwg.count);
 * ```
 */
export async function buildModel(spec: Case, options: ModelOptions = {}): Promise<Model> {
  const { file, ground, sources, scan } = spec, frequency = chooseFrequency(spec, options.frequency);
  const context: ModelContext = {
    ...options,
    file,
    ground,
    wavelength: wavelength(frequency),
    onChange: options.onChange ?? (() => {}),
  };
  const step = async (done: number): Promise<void> => {
    await setImmediate();
    checkpoint(options, "Checking the geometry", done / (spec.boxes.length + 1));
  };

  await step(0);
  if (ground) checkSourcesAbove(sources, ground, context);
  const moved = spec.antennas?.map((antenna) => antennaAt(antenna, frequency, file)) ?? [];
  const others = [...moved.map((antenna) => boundsOfAll(antenna.boxes)), ...options.fineNear ?? []];
  const built = spec.platform && await buildPlatform(spec.platform, { ...spec, others }, context);
  const boxes: Surface[] = [];
  for (const [index, boxSpec] of spec.boxes.entries()) {
    await step(index + 1);
    const subject = spec.boxes.length > 1 ? `Box ${index + 1}` : "The box";
    boxes.push(await buildBox(boxSpec, subject, built?.tree, context));
    if (built) checkBox(boxes[index], boxSpec, subject, built, context);
  }
  await step(spec.boxes.length + 1);

  const isBuried = built && sources.length + moved.length > 0
    ? insidePlatform(built.platform, built.tree, ground)
    : undefined;
  const model: Model = { file, frequency, platform: built?.platform, ground, boxes, sources, scan };
  if (moved.length > 0) {
    const mount = mounter({ skin: built?.tree, ground, isBuried }, context);
    model.antennas = moved.map((antenna, i) =>
      mount(antenna, { subject: `The source "${antenna.name}"`, file, line: spec.antennas![i].line })
    );
  }
  const buried = isBuried && sources.map(({ position }) => position).find(isBuried);
  if (buried) {
    throw new InputError(
      `The source at ${pointText(buried)} m is inside the closed platform, from where nothing radiates.`,
      {
        file,
        remedy:
          'Move it outside, or `exclude` the windows. If the field passes through a `surface_impedance`, add `backing = "none"`.',
      },
    );
  }
  const radius = modelRadius({ ...model, sources: [] });
  if (scan.radius !== undefined && scan.radius < radius) {
    context.onWarning?.(
      `The scan radius of ${rounded(scan.radius)} m is inside the model, which reaches ${rounded(radius)} m from the ` +
        "origin. Check `radius`, and the `units` of the meshes.",
    );
  }
  return model;
}

/** The paths of the meshes and the sources that a case names. */
export function meshFiles({ platform, boxes, antennas = [] }: Case): string[] {
  return [platform, ...boxes, ...antennas.map(({ band }) => band[0])].flatMap((table) => table?.file ?? []);
}

/** The one of a case's frequencies that is wanted, which need not be named if it has no other. */
export function chooseFrequency({ frequencies, file }: Case, wanted: number | undefined): number {
  const chosen = wanted === undefined
    ? frequencies.length === 1 ? frequencies[0] : undefined
    : frequencies.filter((frequency) => sameFrequency(frequency, wanted))
      .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))[0];
  if (chosen !== undefined) return chosen;
  const list = frequencies.map((frequency) => formatFrequency(frequency)).join(", ");
  throw wanted === undefined
    ? new InputError(`The case has ${frequencies.length} frequencies, and one is needed here.`, {
      file,
      remedy: `Use \`sweep\` for them all, or choose one with the option \`frequency\`: ${list}.`,
    })
    : new InputError(`The case is not for ${formatFrequency(wanted)}.`, {
      file,
      remedy: `It has ${list}. Choose from those, or change it.`,
    });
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
    throw new InputError(`${subject} is inside the closed platform, from where nothing radiates.`, {
      file,
      line,
      remedy:
        "Put it round the antenna, outside the skin. Check its position, and the platform's `units` and `offset`.",
    });
  }

  const inBox = insideBox(box), { min, max } = boundsOf(platform.mesh.vertices);
  const { vertices } = platform.mesh,
    probes = [0, 0.5, 1].map((at) => vectorAt(vertices, Math.floor(at * (vertices.length / 3 - 1))));
  if (probes.every(inBox)) {
    onWarning?.(`${subject} encloses the platform. It should hold the antenna alone: check the \`units\` of both.`);
  }
  const apart = distance(middleOf(box.mesh), middleOf(platform.mesh));
  if (apart > FARTHEST_LIKELY * distance(min, max)) {
    onWarning?.(
      `${subject} is ${rounded(apart)} m from a platform only ${
        rounded(distance(min, max))
      } m across, which suggests ` +
        "the wrong unit. `units` scales the mesh file alone; a bare number is in metres.",
    );
  }
}

function middleOf(mesh: Mesh): Vector {
  const { min, max } = boundsOf(mesh.vertices);
  return scale(add(min, max), 0.5);
}
