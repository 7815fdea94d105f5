/**
 * A model that is not quite where the antenna was, or a scan whose radius is not quite what was stated. The platform is
 * never solved again: the samples move the other way.
 */
import { DEGREE, wavelength } from "../common/constants.ts";
import { add, cross, scale, vectorAt } from "../common/vector.ts";
import { AT_REST } from "../geometry/motion.ts";
import { gainAt, leaningOf, messageOf } from "../inference/candidates.ts";
import { total } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import { type Alignment, inPose } from "../learning/scene.ts";
import { FEW_ROUNDS } from "../learning/start.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { ADMISSION, type Cause, type Inquiry, spuriousEvidence } from "./cause.ts";

/** How far out a model usually is, on each axis. Gauss-Newton finds its way from about twice as far. */
const USUAL = { wavelengths: 0.15, degrees: 1.5 };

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
  const price = (): number => ADMISSION + spuriousEvidence(learning);
  /** The way from home so far, over its usual sizes. */
  let way = Matrix.zeros(scales.length, 1, "double");

  /** The next step of Gauss-Newton, with the currents free to follow, and the evidence that it should bring. */
  const newton = async (): Promise<{ step: Matrix; gain: number; evidence: number }> => {
    const slopes = (await learning.slopes()).copy().scaleColumns(scales);
    const { precision, information } = await messageOf(learning.posterior, slopes, { real: true });
    const leaning = await leaningOf({ precision, information: information.add(way, -1) });
    const steps = leaning.pulls.map((pull, j) => pull / (1 + leaning.precisions[j]));
    return {
      step: await multiply(leaning.vectors, Matrix.vector(Float64Array.from([...steps].flatMap((x) => [x, 0])))),
      gain: total(steps.map((step, j) => step * leaning.pulls[j])),
      evidence: gainAt(leaning, 1),
    };
  };

  const climb = async (first: Matrix): Promise<boolean> => {
    let step = first;
    for (let taken = 0; taken < MOST_STEPS; taken++) {
      const further = way.copy().add(step);
      const scene = inPose(learning.scene, moved(current(), scales.map((size, j) => size * step.get(j, 0)[0])));
      const margin = further.norm() ** 2 - way.norm() ** 2;
      if (!await learning.attempt(learning.prior, margin, { rounds: 2 * FEW_ROUNDS, scene })) return taken > 0;
      way = further;
      learning.renew();

      const next = await newton();
      if (next.gain < worthAStep(learning)) break;
      step = next.step;
    }
    return true;
  };

  return {
    async propose() {
      const { step, gain, evidence } = await newton();
      const surplus = learning.scene === home ? evidence - price() : gain - ADMISSION - worthAStep(learning);
      return { surplus, admit: () => climb(step) };
    },
    async review() {
      if (learning.scene === home) return false;
      if (!await learning.attempt(learning.prior, -price(), { rounds: FEW_ROUNDS, scene: home })) return false;
      way.scale(0);
      return true;
    },
  };
}

/** A step evaluates the basis again, which is not worth a change of a hundredth in the residual's power. */
function worthAStep({ count }: Learning): number {
  return Math.max(1, count / 100);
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
