/** One pose of the model for all the frequencies of a scan. */
import { add, scale, type Vector } from "../../common/vector.ts";
import { total } from "../../inference/prior.ts";
import { support } from "../../inference/retune.ts";
import type { Alignment } from "../../learning/scene.ts";
import type { Solution } from "../solution.ts";

/** A pose that is settled. With no `motion` the model is where it was drawn. */
export interface Pose {
  motion?: Alignment;
}

/** Fits the ports of one frequency, and seeks their pose if it is not given. */
export type Solver = (pose?: Pose) => Promise<Solution[]>;

/**
 * Each frequency seeks a pose alone. Their mean is kept if the frequencies that found none are likelier in it too, and
 * so a pose that only suits one frequency's errors is not.
 */
export async function solveInOnePose(solvers: Solver[]): Promise<{ solutions: Solution[][]; pose: Pose }> {
  const free = await solveAll(solvers);
  const motions = free.map(([{ learning }]) => learning.scene.whole.options.motion);
  const found = motions.filter((motion) => motion !== undefined);
  if (found.length === 0 || solvers.length === 1) return { solutions: free, pose: { motion: found[0] } };

  const pose = { motion: meanOf(found) };
  const atRest = free.map((ports, i) => motions[i] ? undefined : ports);
  const moved = await solveAll(solvers, pose);
  const gain = total(atRest.map((ports, i) => ports ? supportOf(moved[i]) - supportOf(ports) : 0));
  if (gain >= 0) return { solutions: moved, pose };

  const solutions = [];
  for (const [i, solve] of solvers.entries()) solutions.push(atRest[i] ?? await solve({}));
  return { solutions, pose: {} };
}

export async function solveAll(solvers: Solver[], pose?: Pose): Promise<Solution[][]> {
  const solutions = [];
  for (const solve of solvers) solutions.push(await solve(pose));
  return solutions;
}

function supportOf(ports: Solution[]): number {
  return total(ports.map(({ learning }) => support(learning.posterior)));
}

/** The turns are small, so their angles can be averaged. */
function meanOf(motions: Alignment[]): Alignment {
  const mean = (vectors: Vector[]): Vector => scale(vectors.reduce(add), 1 / motions.length);
  return {
    offset: mean(motions.map(({ offset }) => offset)),
    rotation: mean(motions.map(({ rotation }) => rotation)),
    radius: total(motions.map(({ radius = 0 }) => radius)) / motions.length || undefined,
  };
}
