import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { pointText, rounded } from "../common/wording.ts";
import { type AntennaSpec, boundsOfAll, type MountedAntenna } from "./antenna.ts";
import { checkLaws } from "./assemble.ts";
import { insidePlatform, modelRadius } from "./clearance.ts";
import { checkOverSoil, checkSourcesAbove } from "./ground.ts";
import type { Bounds } from "./mesh.ts";
import type { Dipole, Ground, Model, ScanSettings } from "./model.ts";
import { antennaAt, mounter } from "./mount.ts";
import { buriedText, CAVITY } from "./solids.ts";
import type { BoxSpec, ModelContext, PlatformSpec, WireSpec } from "./spec.ts";
import { buildStructure, meshFrequency, type Structure } from "./structure.ts";

/** What a case file says, with its meshes read. `buildModel` makes the model of one frequency from it. */
export interface Case {
  /** The case file that it came from, for messages and reports. */
  file?: string;
  /** In Hz; one, unless the case is for a band. */
  frequencies: number[];
  /** Absent for an antenna that stands alone. */
  platform?: PlatformSpec;
  /** Thin wires, with or without a platform. */
  wires?: WireSpec[];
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

/**
 * Meshes, repairs, places and checks a case at one frequency. Refuses bad geometry, and warns of doubtful geometry.
 * The frequencies of a band get the same meshes, or those of each part of a wide one do.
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
  return await modeller(spec, options)(options.frequency);
}

/**
 * Gives a case's model at any of its frequencies, and builds each structure once. Its sizes are in wavelengths at
 * `meshedFor`, which is by default the highest frequency of that part of the band.
 */
export function modeller(
  spec: Case,
  options: ModelOptions = {},
): (frequency?: number, meshedFor?: number) => Promise<Model> {
  const { file, ground } = spec, onChange = options.onChange ?? (() => {});
  const contextAt = (frequency: number): ModelContext => (
    { ...options, file, ground, wavelength: wavelength(frequency), onChange }
  );
  const structures = new Map<number, Promise<Structure>>();
  const structureFor = (top: number): Promise<Structure> => {
    if (ground) checkSourcesAbove(spec.sources, ground, contextAt(top));
    const others = [...spec.antennas?.map((antenna) => boundsNear(antenna, top)) ?? [], ...options.fineNear ?? []];
    return buildStructure({ ...spec, others }, contextAt(top));
  };

  return async (wanted, meshedFor) => {
    const frequency = chooseFrequency(spec, wanted);
    const moved = spec.antennas?.map((antenna) => antennaAt(antenna, frequency, file)) ?? [];
    const top = meshedFor ?? meshFrequency(spec.frequencies, frequency);
    return modelOn(
      await structures.getOrInsertComputed(top, structureFor),
      spec,
      frequency,
      moved,
      contextAt(frequency),
    );
  };
}

/** Where a measured antenna is, at the nearest frequency that it has. */
function boundsNear(antenna: AntennaSpec, frequency: number): Bounds {
  const measured = antenna.band.map((each) => each.frequency);
  const [nearest] = measured.sort((a, b) => Math.abs(a - frequency) - Math.abs(b - frequency));
  return boundsOfAll(antennaAt(antenna, nearest).boxes);
}

/** A structure with the case's sources on it, at one frequency. */
function modelOn(
  { platform, skin, boxes }: Structure,
  spec: Case,
  frequency: number,
  moved: MountedAntenna[],
  context: ModelContext,
): Model {
  const { file, ground, sources, scan } = spec;
  if (platform) checkLaws(platform, frequency, spec.platform?.materials, file);
  const isBuried = platform && sources.length + moved.length > 0 ? insidePlatform(platform, skin!, ground) : undefined;
  const model: Model = { file, frequency, platform, ground, boxes, sources, scan };
  checkOverSoil(model);
  if (moved.length > 0) {
    const mount = mounter({ skin, ground, isBuried }, context);
    model.antennas = moved.map((antenna, i) =>
      mount(antenna, { subject: `The source "${antenna.name}"`, file, line: spec.antennas![i].line })
    );
  }
  const buried = isBuried && sources.map(({ position }) => position).find(isBuried);
  if (buried) {
    throw new InputError(
      `The source at ${pointText(buried)} m is ${buriedText(platform!)}.`,
      {
        file,
        remedy: platform!.regions
          ? CAVITY
          : 'Move it outside, or give the windows their `layers`. If the field passes through a `surface_impedance`, add `backing = "none"`.',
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
    : nearestFrequency(frequencies, wanted);
  if (chosen !== undefined) return chosen;
  const list = frequencies.map((frequency) => formatFrequency(frequency)).join(", ");
  throw wanted === undefined
    ? new InputError(`The case has ${frequencies.length} frequencies, and one is needed here.`, {
      file,
      remedy:
        `Choose one with the option \`frequency\`: ${list}. \`basis\`, \`reconstruct\` and \`sweep\` take them all.`,
    })
    : new InputError(`The case is not for ${formatFrequency(wanted)}.`, {
      file,
      remedy: `It has ${list}. Choose from those, or change it.`,
    });
}
