/** Seeded scenes with closed-form truth, which score how far the estimates and the intervals can be trusted. */
import { once } from "../lib/common/once.ts";
import { atLeast, atMost, type Check } from "./check.ts";
import { sceneName, sceneOf } from "./ensemble/scenes.ts";
import { type Score, scoreOf } from "./ensemble/score.ts";
import { type Trial, tryScene } from "./ensemble/trial.ts";

const SCENES = 324;

/** `NEARFAR_ENSEMBLE_SEED` names another first seed, for scenes that no change was tuned on. */
const score = once(async (): Promise<Score> => {
  const first = Number(Deno.env.get("NEARFAR_ENSEMBLE_SEED") ?? 0), trials: Trial[] = [];
  for (let seed = first; seed < first + SCENES; seed++) trials.push(await tryScene(sceneOf(seed)));
  return scoreOf(trials);
});

function percent(share: number): string {
  return `${(100 * share).toFixed(0)} %`;
}

export const checks: Check[] = [
  {
    name: `${SCENES} scenes: "enough" with an error over the target and over twice the estimate`,
    async run(): Promise<string> {
      const { falselyEnough, worstExcess } = await score();
      const which = falselyEnough.map(({ scene }) => `; ${sceneName(scene)}`).join("");
      return `${atMost(`their share${which},`, falselyEnough.length / SCENES, 0.01)}\n` +
        atMost("their greatest error over its estimate", worstExcess, 4);
    },
  },
  {
    name: "each figure's interval holds the truth",
    async run(): Promise<string> {
      return [...(await score()).coverage].map(([key, { given, held, withheld }]) =>
        `${atLeast(key, held, 0.9)} of ${given}; withheld in ${percent(withheld)}`
      ).join("\n");
    },
  },
  {
    name: "sound, whole scans at 50 dB or better are not doubted",
    async run(): Promise<string> {
      const { count, enough, medianRatio } = (await score()).sound;
      const ratio = "the median estimate over the error";
      atLeast(ratio, medianRatio, 0.5);
      return `${atLeast(`of ${count}, the share that is enough`, enough, 0.95)}, ${atMost(ratio, medianRatio, 2)}`;
    },
  },
  {
    name: "corrections of faults that are not there",
    async run(): Promise<string> {
      const { falselyCorrected } = await score();
      const which = falselyCorrected.map(({ scene, invented }) => `; ${invented.join(" and ")} in ${sceneName(scene)}`);
      return atMost(`their share${which.join("")},`, falselyCorrected.length / SCENES, 0.01);
    },
  },
];
