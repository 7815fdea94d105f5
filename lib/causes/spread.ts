/** What the sources that a model lacks have in common. They are real radiation, and stay in the far field. */
import { screen } from "../inference/candidates.ts";
import { powerOf } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import { FEW_ROUNDS } from "../learning/start.ts";
import { componentOf, isSource, type SourceTerm } from "../learning/term.ts";
import type { Proposal } from "./cause.ts";
import { settleFaults } from "./fault.ts";

/**
 * The evidence that a source must bring, beyond the logarithm of the number of places that were tried. It is less than
 * a fault's, since a false source only follows the noise a little.
 */
export const SOURCE_ADMISSION = 2;

/** A term that takes over half of what is now called noise, in these `shares`, if the residual leans its way. */
export async function spreadProposal(
  learning: Learning,
  term: SourceTerm,
  shares: Float64Array | 1 = 1,
  margin = SOURCE_ADMISSION,
): Promise<Proposal | undefined> {
  if (learning.component(term.name) || term.sizes.length === 0) return undefined;
  const columns = await learning.scene.view.columnsOf(term);
  const [[whole], groups] = await screen(learning.posterior, columns, [columns.cols], term.sizes);
  const gain = Math.max(whole.gain, ...groups.map(({ gain }) => gain - Math.log(groups.length)));

  const admit = (): Promise<boolean> => {
    const { noise } = learning.prior;
    const shaped = componentOf(term, columns, shares);
    const factor = noise.variance / powerOf(shaped);
    const component = { ...shaped, variances: shaped.variances.map((variance) => factor * variance) };
    return learning.attempt(learning.priorWith([component], { ...noise, variance: noise.variance / 2 }), margin);
  };
  return { surplus: gain - SOURCE_ADMISSION, admit };
}

/** Takes out a source that stood for something else, which has since been found. Says if it did. */
export async function dismissSource(learning: Learning, name: SourceTerm["name"]): Promise<boolean> {
  const { posterior, prior: { blocks, noise } } = learning;
  const source = learning.component(name);
  if (!source) return false;
  const without = { blocks: blocks.filter((block) => block !== source), noise };

  // A fault's columns follow the fitted field, so a source that stood for it has a part in them too.
  const faults = await posterior.fitted(blocks.filter((block) => !isSource(block) && !block.owners));
  return faults.norm() > (await posterior.fitted([source])).norm()
    ? await learning.attemptSettled(without, -SOURCE_ADMISSION, settleFaults)
    : await learning.attempt(without, -SOURCE_ADMISSION, { rounds: FEW_ROUNDS });
}
