/**
 * Variances that several fits learn together. A mast is in one place at every frequency and for every port, so its
 * readings at all of them choose that place.
 *
 * A term that is tied has the same share of the readings' power at each of a port's frequencies, and the same
 * proportions between its groups in every fit. MacKay's step sums its two sides over the fits.
 */
import { Posterior } from "../../inference/posterior.ts";
import { powerOf, type Prior, total } from "../../inference/prior.ts";
import { type Balance, balanceOf, bounded, ratiosOf, stepFrom } from "../../inference/retune.ts";
import type { Learning } from "../../learning/learning.ts";
import { type Component, isDiscrepancy, isSource } from "../../learning/term.ts";

/** A fit, and a posterior that it may go on with. */
export interface Trial {
  learning: Learning;
  posterior: Posterior<Component>;
}

/** A gain of evidence, for each fit, that is not worth another round. */
const SETTLED = 0.3;

const MOST_ROUNDS = 12;

export function blockOf({ posterior }: Trial, name: string): Component | undefined {
  return posterior.prior.blocks.find(({ term }) => term.name === name);
}

/** The same block, scaled to this share of a fit's power. */
export function withShare(block: Component, share: number, { signal }: Learning): Component {
  const factor = share * signal / powerOf(block);
  return { ...block, variances: block.variances.map((variance) => factor * variance) };
}

/** Goes on with another prior. The fit's own posterior is left as it is. */
export async function condition(trial: Trial, prior: Prior<Component>): Promise<void> {
  const { learning: { posterior: own, scene }, posterior } = trial;
  if (posterior !== own) posterior[Symbol.dispose]();
  trial.posterior = await Posterior.of(prior, own.readings, scene.view.options.signal);
}

/** Climbs the sum of the evidence. The trials must have the same sources, by name. */
export async function retuneTogether(trials: Trial[]): Promise<void> {
  const evidence = (): number => total(trials.map(({ posterior }) => posterior.evidence));
  for (let round = 0, gain = Infinity; round < MOST_ROUNDS && gain > SETTLED * trials.length; round++) {
    const names = trials[0].posterior.prior.blocks.filter(isSource).map(({ term }) => term.name);
    const tied = new Map<string, Component[]>(names.map((name) => [name, stepOf(trials, name)]));

    const before = evidence();
    for (const [i, trial] of trials.entries()) {
      const { blocks, noise } = stepFrom(trial.posterior);
      await condition(trial, { blocks: blocks.map((block) => tied.get(block.term.name)?.[i] ?? block), noise });
    }
    gain = Math.abs(evidence() - before);
  }
}

/** Each port has a level of its own. The antenna's groups are not the same in each fit, so they keep their proportions. */
function stepOf(trials: Trial[], name: string): Component[] {
  const blocks = trials.map((trial) => blockOf(trial, name)!);
  const balances = trials.map(({ posterior }, i) => balanceOf(posterior, blocks[i]));
  const levelOf = (some: Balance[]): number =>
    total(some.map(({ observed }) => total(observed))) / total(some.map(({ expected }) => total(expected)));
  const sum = (side: keyof Balance): Float64Array =>
    balances[0][side].map((_, group) => total(balances.map((balance) => balance[side][group])));
  const proportions = isDiscrepancy(blocks[0].term)
    ? ratiosOf(blocks[0], { observed: sum("observed"), expected: sum("expected") }).map((r) => r / levelOf(balances))
    : undefined;

  const ports = trials.map(({ learning }) => learning.samples.port);
  return blocks.map((block, i) => {
    const level = levelOf(balances.filter((_, other) => ports[other] === ports[i]));
    const variances = block.variances.map((variance, group) => variance * bounded(level * (proportions?.[group] ?? 1)));
    return { ...block, variances };
  });
}
