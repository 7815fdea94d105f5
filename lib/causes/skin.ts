/** A platform whose skin is not quite that of its mesh: a bent panel, another material, or the mesh's own error. */
import { isFine, skinTerm } from "../learning/dipoles.ts";
import type { Learning } from "../learning/learning.ts";
import { admitCore } from "../learning/start.ts";
import { type Cause, type Inquiry, isQuiet, PRIOR_ERROR, type Proposal } from "./cause.ts";
import { dismissSource, spreadProposal } from "./spread.ts";

export const skin: Cause = { option: "model", minute: true, pliant: true, open: (learning) => open(learning, true) };

/** A large platform's makes every later step dear, and the surroundings cover it if they are there. */
export const coarseSkin: Cause = { option: "model", lastResort: true, open: (learning) => open(learning, false) };

/** A fault that came first may have stood for the skin, and left it nothing to explain. */
export const skinInstead: Cause = {
  option: "model",
  lastResort: true,
  open: (learning) => ({ propose: () => inPlaceOfFaults(learning), review: () => Promise.resolve(false) }),
};

async function inPlaceOfFaults(learning: Learning): Promise<Proposal | undefined> {
  const term = await skinTerm(learning.scene.basis);
  const { blocks, noise } = learning.prior;
  const others = blocks.filter(({ term }) => term.kind === "source" || !term.mimicked);
  if (!term || !isFine(term) || learning.component("skin") || others.length === blocks.length) return undefined;

  const withSkin = async (trial: Learning): Promise<void> => {
    await trial.relinearise();
    await trial.retune();
    await (await spreadProposal(trial, term, 1, -Infinity))?.admit();
  };
  // Beside the skin, that much more would have been asked of them.
  const margin = -PRIOR_ERROR.reading * learning.count;
  return { surplus: 1, admit: () => learning.attemptSettled({ blocks: others, noise }, margin, withSkin) };
}

function open(learning: Learning, fine: boolean): Inquiry {
  return {
    async propose() {
      const term = await skinTerm(learning.scene.basis);
      if (!term || isFine(term) !== fine || (!fine && learning.component("surroundings"))) return undefined;
      const proposal = await spreadProposal(learning, term);
      if (!proposal || !isQuiet(learning)) return proposal;

      // The box's weakest fields were matching the mesh's error, which may have kept the core out.
      const admit = async (): Promise<boolean> => await proposal.admit() && admitCore(learning).then(() => true);
      return { ...proposal, admit };
    },
    review: async () => fine && await dismissSource(learning, "skin"),
  };
}
