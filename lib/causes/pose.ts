/**
 * A model that is not quite where the antenna was, or a scan whose radius is not quite what was stated. The platform is
 * never solved again: the samples move the other way.
 */
import { DEGREE, wavelength } from "../common/constants.ts";
import { add, cross, scale, vectorAt } from "../common/vector.ts";
import { AT_REST } from "../geometry/motion.ts";
import { messageOf, newtonStep } from "../inference/candidates.ts";
import type { Learning } from "../learning/learning.ts";
import { type Alignment, inPose } from "../learning/scene.ts";
import { FEW_ROUNDS } from "../learning/start.ts";
import { ADMISSION, type Cause, type Inquiry, NEGLIGIBLE, PRIOR_ERROR, spuriousEvidence } from "./cause.ts";

/** How far out a model usually is, on each axis. Gauss-Newton finds its way from about twice as far. */
const USUAL = { wavelengths: 0.15, degrees: 1.5 };

/** A model that is this many times further out is a wrong one, or needs the wide search of `align`. */
const FARTHEST = 6;

const MOST_STEPS = 6;

export const pose: Cause = { option: "pose", scope: "scan", open };

/** With no platform the box's currents make up for any small motion, so there is nothing to find. */
function open(learning: Learning): Inquiry | undefined {
  const home = learning.scene;
  const { platform, ground, frequency } = home.basis.model;
  if (!platform) return undefined;

  // A floor stays where it is, so a model on one can only slide along it and turn about z.
  const [length, turn, free] = [USUAL.wavelengths * wavelength(frequency), USUAL.degrees * DEGREE, ground ? 0 : 1];
  const scales = [length, length, free * length, free * turn, free * turn, turn, length];
  const current = (): Alignment => learning.scene.view.options.motion ?? AT_REST;
  // Any wrong model gains a little from being moved, even before its sources are found.
  const price = (): number => ADMISSION + Math.max(PRIOR_ERROR.reading * learning.count, spuriousEvidence(learning));
  const worthAStep = 1 + NEGLIGIBLE * learning.count;
  /** The way from home so far, over its usual sizes. */
  let way = new Float64Array(scales.length), lost = false;

  /** The next step of Gauss-Newton, with the currents free to follow. */
  const newton = async (): ReturnType<typeof newtonStep> => {
    const slopes = (await learning.slopes()).copy().scaleColumns(scales);
    const { precision, information } = await messageOf(learning.posterior, slopes, { real: true });
    way.forEach((gone, j) => information.data[2 * j] -= gone);
    const whole = await newtonStep({ precision, information });
    const rigid = await newtonStep({ precision: precision.block(0, 0, 6, 6), information: information.rowRange(0, 6) });

    // A longer radius changes only the curvature of the front, as much else does, so it needs evidence of its own.
    const longer = way[6] !== 0 || whole.gain - rigid.gain > price();
    return longer ? whole : { ...rigid, step: Float64Array.of(...rigid.step, 0) };
  };

  const climb = async (first: Float64Array): Promise<boolean> => {
    let step = first;
    for (let taken = 0; taken < MOST_STEPS; taken++) {
      const further = way.map((gone, j) => gone + step[j]);
      lost = further.some((gone) => Math.abs(gone) > FARTHEST);
      if (lost) {
        if (learning.scene !== home) {
          await learning.attempt(learning.prior, -Infinity, { rounds: FEW_ROUNDS, scene: home });
        }
        learning.renew();
        return false;
      }
      const scene = inPose(learning.scene, moved(current(), scales.map((size, j) => size * step[j])));
      const margin = Math.hypot(...further) ** 2 - Math.hypot(...way) ** 2;
      if (!await learning.attempt(learning.prior, margin, { rounds: 2 * FEW_ROUNDS, scene })) return taken > 0;
      way = further;
      learning.renew();

      const next = await newton();
      if (next.gain < worthAStep) break;
      step = next.step;
    }
    return true;
  };

  return {
    async propose() {
      if (lost || learning.component("surroundings")) return undefined;
      const { step, gain, evidence } = await newton();
      const surplus = learning.scene === home ? evidence - price() : gain - ADMISSION - worthAStep;
      return { surplus, admit: () => climb(step) };
    },
    async review() {
      // To go back is to evaluate every source again, which is too dear with so many.
      if (learning.scene === home || learning.component("surroundings")) return false;
      if (!await learning.attempt(learning.prior, -price(), { rounds: FEW_ROUNDS, scene: home })) return false;
      way.fill(0);
      return true;
    },
  };
}

/** A motion, and then a small one: a shift in metres, a turn in radians, and more radius. */
function moved({ offset, rotation, radius = 0 }: Alignment, step: number[]): Alignment {
  const [shift, turn] = [vectorAt(step, 0), vectorAt(step, 1)];
  return {
    offset: add(add(offset, shift), cross(turn, offset)),
    rotation: add(rotation, scale(turn, 1 / DEGREE)),
    radius: radius + step[6] || undefined,
  };
}
