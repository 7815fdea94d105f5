/** Seeded scenes with closed-form truth, which score how far the estimates and the intervals can be trusted. */
import { once } from "../lib/common/once.ts";
import { FOUND } from "../lib/fit/levels.ts";
import { atLeast, atMost, type Check } from "./check.ts";
import { phaselessSceneOf, sceneName, sceneOf } from "./ensemble/scenes.ts";
import { type Score, scoreOf } from "./ensemble/score.ts";
import { type Trial, tryScene } from "./ensemble/trial.ts";

const SCENES = 324;

/** Those without phase are dearer. Their numbers go in steps that pass through all the antennas and scans. */
const PHASELESS = { count: 18, step: 7 };

/** `NEARFAR_ENSEMBLE_SEED` names another first seed, for scenes that no change was tuned on. */
const FIRST = Number(Deno.env.get("NEARFAR_ENSEMBLE_SEED") ?? 0);

const score = once(async (): Promise<Score> => {
  const trials: Trial[] = [];
  for (let seed = FIRST; seed < FIRST + SCENES; seed++) trials.push(await tryScene(sceneOf(seed)));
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
  {
    name: `${PHASELESS.count} scenes without phase claim none that they lack, and know their levels`,
    async run(): Promise<string> {
      const trials: Trial[] = [];
      for (let i = 0; i < PHASELESS.count; i++) {
        trials.push(await tryScene(phaselessSceneOf(FIRST + PHASELESS.step * i)));
      }
      const claimed = trials.filter(({ estimate }) => estimate.total <= FOUND);
      const held = trials.flatMap(({ figures }) => [...figures.values()]).filter((holding) => holding !== "withheld");
      const within = trials.filter(({ estimate, levels }) => levels! < 2 * estimate.levels!);
      const excess = Math.max(...claimed.map(({ estimate, error }) => error / estimate.total));
      return [
        atMost(`of the ${claimed.length} that claim one, the greatest error over its estimate`, excess, 2),
        atLeast("the share whose levels are within twice their estimate", within.length / trials.length, 0.85),
        atLeast("the share of intervals that hold", held.filter((one) => one === "held").length / held.length, 0.9),
      ].join("\n");
    },
  },
];
