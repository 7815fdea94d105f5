/** Puts measured antennas into a model, and refuses places where they cannot work. */
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { add, scale, type Vector } from "../common/vector.ts";
import { pointText, rounded } from "../common/wording.ts";
import { type AntennaBox, type AntennaSpec, type MountedAntenna, moveAntenna } from "./antenna.ts";
import { findCut } from "./clearance.ts";
import { type Footing, gapsUnder, meanPoint, openingOf, rimOf, seated } from "./foot.ts";
import { checkBoxAbove } from "./ground.ts";
import { triangleAt } from "./mesh.ts";
import type { Model } from "./model.ts";
import { AT_REST } from "./motion.ts";
import { TriangleTree } from "./triangle_tree.ts";

/** Where an antenna was asked for, for messages. */
export interface Origin {
  /** Begins a sentence, such as `The source "blade"`. */
  subject: string;
  file?: string;
  line?: number;
}

/** In wavelengths: a skin this near to an open box's rim is the one that it stands on. */
const REACH = 0.2;

/** In wavelengths. A smaller gap turns a reflection's phase by under 7°, and is closed without a word. */
const SMALL_GAP = 0.01;

/** In wavelengths. A skin that departs further from the rim's shape has changed the antenna's own currents. */
const UNEVEN = 0.03;

/** A case's antenna at one frequency, moved as its table says. */
export function antennaAt(spec: AntennaSpec, frequency: number, file?: string): MountedAntenna {
  const { name, band, line, rotation = AT_REST.rotation, offset = AT_REST.offset } = spec;
  const antenna = band.find((each) => sameFrequency(each.frequency, frequency));
  if (antenna) return moveAntenna({ rotation, offset }, { ...antenna, name });
  const measured = band.map((each) => formatFrequency(each.frequency));
  const list = band.length > 6 ? `${band.length} from ${measured[0]} to ${measured.at(-1)}` : measured.join(", ");
  throw new InputError(`The source "${name}" was not measured at ${formatFrequency(frequency)}.`, {
    file,
    line,
    remedy: `Its file has ${list}. Give the case frequencies from those.`,
  });
}

/** The boxes of a model, each marked with its open side if that stands on the platform or the floor. */
export function boxesAsMounted({ boxes, platform, ground, frequency }: Model): AntennaBox[] {
  const skin = platform && new TriangleTree(platform.mesh);
  return boxes.map((box) => {
    const rim = rimOf(box.mesh);
    if (rim.length === 0) return box;
    const down = openingOf(box.mesh);
    const touching = gapsUnder(rim, down, UNEVEN * wavelength(frequency), { skin, ground });
    if (2 * touching.length <= rim.length) return box;
    const [middle] = gapsUnder([meanPoint(rim)], down, REACH * wavelength(frequency), { skin, ground });
    return { ...box, down, foot: middle && add(middle.point, scale(down, middle.gap)) };
  });
}

/** Makes the function that seats an antenna's open boxes on the footing, and checks that all are clear of it. */
export function mounter(
  footing: Footing & { isBuried?: (point: Vector) => boolean },
  run: RunOptions,
): (antenna: MountedAntenna, origin: Origin) => MountedAntenna {
  const { skin, ground, isBuried } = footing;
  return (antenna, origin) => {
    const { subject, file, line } = origin;
    const boxes = antenna.boxes.map((box) => seat(box, footing, wavelength(antenna.frequency), origin, run));
    for (const { mesh } of boxes) {
      if (ground) checkBoxAbove(mesh, ground, subject, { file, line });
      const cut = skin && findCut(mesh, skin);
      const centres = Array.from(mesh.parts, (_, t) => scale(triangleAt(mesh, t).reduce(add), 1 / 3));
      if (!cut && !(isBuried && centres.filter(isBuried).length > centres.length / 2)) continue;
      const problem = cut ? `cuts or touches the platform near ${pointText(cut)} m` : "is inside the closed platform";
      throw new InputError(`${subject} ${problem}.`, {
        file,
        line,
        remedy: "Move it until the box that it was measured in is clear of the skin, or measure it in a smaller box.",
      });
    }
    return { ...antenna, boxes };
  };
}

function seat(box: AntennaBox, footing: Footing, lambda: number, origin: Origin, run: RunOptions): AntennaBox {
  const { mesh, down } = box, { subject, file, line } = origin;
  if (!down) return box;
  const rim = rimOf(mesh);
  const gaps = gapsUnder(rim, down, REACH * lambda, footing);
  if (2 * gaps.length <= rim.length) {
    const [far] = gapsUnder(rim, down, 100 * lambda, footing);
    const found = far
      ? `The skin is ${rounded(Math.abs(far.gap))} m ${far.gap > 0 ? "beyond" : "above"} its rim at ${
        pointText(far.point)
      } m. `
      : "";
    throw new InputError(`${subject} was measured in an open box, and has no skin under it.`, {
      file,
      line,
      remedy: `${found}Stand it on a [platform] or a [ground], with its open side, ${pointText(down)}, towards that.`,
    });
  }

  if (gaps.length < rim.length) {
    throw new InputError(
      `${subject} has no skin under part of its open box's rim, so its currents are not those measured.`,
      {
        file,
        line,
        remedy: "Move it inward from the platform's edge, or measure it in a narrower box.",
      },
    );
  }

  // The antenna is fed at its foot, so that is put on the skin, and the walls take up the rest.
  const foot = box.foot ?? meanPoint(rim), [middle] = gapsUnder([foot], down, REACH * lambda, footing);
  const shift = middle?.gap ?? gaps.reduce((sum, { gap }) => sum + gap, 0) / gaps.length;
  const uneven = Math.max(...gaps.map(({ gap }) => Math.abs(gap - shift)));
  if (Math.abs(shift) > SMALL_GAP * lambda) {
    run.onWarning?.(`${subject} was moved by ${pointText(scale(down, shift))} m, to stand its open box on the skin.`);
  }
  if (uneven > UNEVEN * lambda) {
    run.onWarning?.(
      `${subject} stands on a skin that departs by ${rounded(uneven / lambda, 2)} wavelengths from the one that it ` +
        "was measured on. Its box was stretched to meet it, and its field is less sure.",
    );
  }
  return { ...box, mesh: seated(mesh, down, gaps, shift), foot: add(foot, scale(down, shift)) };
}
