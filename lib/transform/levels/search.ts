/** The search for the phases of a scan that has none, from many starts. */
import { seededRandom } from "../../common/random.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import type { PhaseGroups } from "../../inference/phases.ts";
import { total } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Bend } from "./bend.ts";
import { Descent } from "./descent.ts";
import type { WaveModel } from "./model.ts";

/** The attempts that begin, the share that goes on from each stage, and the fewest that do. */
const STARTS = { first: 12, kept: 0.75, least: 3 };

/** The noise that is assumed at first, over the greatest variance; its fall at each stage; and the most stages. */
const NOISE = { first: 0.05, fall: 4, stages: 14 };

/** The steps of a stage, those that bring an attempt to rest, and those of the best at last. */
const STEPS = { wandering: 15, settling: 12, resting: 30, last: 200 };

/** A hop bends the best attempt by this many radians in so many ways, and lets them wander under this much more noise. */
const HOP = { bend: 1.2, tries: 12, noise: 4 };

/** There are at most so many hops, and they end once so many in a row leave this share of the misfit. */
const HOPS = { most: 8, idle: 2, share: 0.92 };

/** The attempts at some weighted readings, from the likeliest on, with the model that leaves the least noise. */
export async function searchPhases(
  models: WaveModel[],
  { readings, groups, bend }: { readings: Matrix; groups: PhaseGroups; bend: Bend },
  run: RunOptions,
): Promise<Descent> {
  const random = seededRandom(1);
  const all = await Array.fromAsync(
    models,
    async (model) =>
      await annealed(await Descent.from(model, readings, groups, await model.guesses(STARTS.first, random)), run),
  );
  let descent = all.reduce((a, b) => noiseOf(b) * b.norm < noiseOf(a) * a.norm ? b : a);

  // All the starts may have ended in one wrong minimum.
  for (let hop = 0, idle = 0; hop < HOPS.most && idle < HOPS.idle; hop++) {
    checkpoint(run, "Finding the phase", (1 + hop / HOPS.most) / 2);
    const noise = noiseOf(descent), before = descent.misfits()[0], tries = descent.select(Array(HOP.tries).fill(0));
    await relearn(tries, HOP.noise * noise);
    await tries.follow(bend(tries.fitted, HOP.bend, random));
    await tries.wander(STEPS.wandering);
    descent = await rested(
      descent.beside(await rested(tries, noise, STEPS.settling, 2)),
      noise,
      STEPS.resting,
      STARTS.least,
    );
    idle = descent.misfits()[0] < HOPS.share * before ? 0 : idle + 1;
  }

  // Moving the antenna changes the levels so little that it takes many steps.
  let best = descent.select([0]);
  for (let round = 0; round < 2; round++) best = await rested(best, noiseOf(best), STEPS.last);
  return await rested(best.beside(descent).beside(await twinsOf(best)), noiseOf(best), STEPS.resting);
}

/** The assumed noise falls until it meets the misfit, so the model grows from its strongest waves, whose cost has few minima. */
async function annealed(descent: Descent, run: RunOptions): Promise<Descent> {
  let noise = NOISE.first * (await descent.variances())[0].reduce((a, b) => Math.max(a, b));
  for (let stage = 0; stage < NOISE.stages; stage++) {
    checkpoint(run, "Finding the phase", stage / NOISE.stages / 2);
    await relearn(descent, noise);
    await descent.wander(STEPS.wandering);
    await descent.settle(STEPS.settling);
    descent = ranked(descent, noise, Math.max(STARTS.least, Math.round(STARTS.kept * descent.gains.length)));

    const shown = noiseOf(descent), wider = descent.model.wider?.(descent.gains[0]);
    if (wider && stage < NOISE.stages - 1) {
      descent = await Descent.from(wider, descent.readings, descent.groups, descent.fitted);
    } else if (noise <= 1.5 * shown) break;
    else noise = Math.max(shown, noise / NOISE.fall);
  }
  return await rested(descent, noise, STEPS.resting);
}

/** The `count` likeliest attempts, once they have settled under this noise. */
async function rested(descent: Descent, noise: number, steps: number, count?: number): Promise<Descent> {
  await relearn(descent, noise);
  await descent.settle(steps);
  return ranked(descent, noise, count);
}

async function relearn(descent: Descent, noise: number): Promise<void> {
  descent.gains = (await descent.variances()).map((own) => own.map((variance) => variance / (variance + noise)));
}

/** The variance that the first attempt's misfit gives a coefficient. */
function noiseOf(descent: Descent): number {
  const { measured, spare } = descent.freedom;
  return 2 * descent.misfits()[0] / (spare * measured * descent.norm) + 1e-20;
}

/** The `count` likeliest attempts. A coefficient costs ln(1 + γ/σ²), so that none wins by following the noise. */
function ranked(descent: Descent, noise: number, count = Infinity): Descent {
  const costs = descent.misfits().map((misfit, j) =>
    misfit / descent.norm / noise - total(descent.gains[j].map((gain) => Math.log(1 - gain + 1e-12)))
  );
  return descent.select([...costs.keys()].sort((a, b) => costs[a] - costs[b]).slice(0, count));
}

/** The best attempt's mirror image, and itself with its second polarisation turned by each quarter of a turn. */
async function twinsOf(descent: Descent): Promise<Descent> {
  const { model: { channels, mirrored }, best } = descent, turns = [[0, 1], [-1, 0], [0, -1]];
  const readings = [
    ...mirrored ? [mirrored(best)] : [],
    ...turns.map((turn) => best.copy().multiplyRows([...channels].flatMap((channel) => channel ? turn : [1, 0]))),
  ];

  const twins = descent.select(readings.map(() => 0));
  await twins.follow(Matrix.beside(readings));
  return twins;
}
