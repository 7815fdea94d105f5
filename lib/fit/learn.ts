/** The one loop that chooses among the causes by their evidence. */
import { type Cause, hasFallen, type Inquiry, isQuiet, type Proposal } from "../causes/cause.ts";
import { priceOf, settleFaults } from "../causes/fault.ts";
import { CAUSES, FAULTS } from "../causes/list.ts";
import { checkpoint } from "../common/run.ts";
import { total } from "../inference/prior.ts";
import { support } from "../inference/retune.ts";
import type { Learning } from "../learning/learning.ts";
import type { Scene } from "../learning/scene.ts";
import { learnAntenna } from "../learning/start.ts";
import { isDiscrepancy } from "../learning/term.ts";
import type { Field } from "../pattern/field.ts";
import { noiseShare } from "./estimate.ts";
import { withholdUnseenPower } from "./unseen.ts";

/** A fit, and the search for each cause that it was allowed, by name. */
export interface Learned {
  learning: Learning;
  inquiries: Map<string, Inquiry>;
}

/** Two ports' residuals are alike if their powers differ by under this share: about twice what chance gives a small scan. */
const ALIKE = 0.15;

/**
 * Chooses the causes that `samples`, at the scene's view, have evidence for, and learns their variances. If another port
 * showed nothing but noise of the share `plain`, and this one leaves as much, the dear searches are not made again.
 */
export async function learn(scene: Scene, samples: Field, plain?: number): Promise<Learned> {
  checkpoint(scene.view.options, "Fitting", 0);
  let learned = await learnWithout([], scene, samples, plain);

  // A fault that a wrong model mimics may have come first, and the sources then have grown round it, where no review can
  // undo that. So it stays only if it does better than a search that never had it.
  const { learning } = learned;
  const suspects = learning.prior.blocks.flatMap(({ term }) => term.kind !== "source" && term.mimicked ? term : []);
  if (suspects.length > 0 && learning.determined(isDiscrepancy) > 0) {
    // Another fault would only take its place.
    const barred = Object.keys(FAULTS).filter((name) =>
      !learning.component(name) || suspects.some((term) => term.name === name)
    );
    const rival = await learnWithout(barred, scene, samples, plain);
    // Each group with a variance of its own, such as one echo of several, pays as a fault by itself.
    const price = total(
      suspects.map((term) => priceOf(learning, term) * (term.dispersion === Infinity ? term.sizes.length : 1)),
    );
    if (support(learning.posterior) - support(rival.learning.posterior) < price) learned = rival;
  }

  if (scene.partial) await withholdUnseenPower(learned.learning);
  checkpoint(scene.view.options, "Fitting", 1);
  return learned;
}

/** The `barred` causes are not admitted, though what they could have done unseen still counts. */
async function learnWithout(barred: string[], scene: Scene, samples: Field, plain?: number): Promise<Learned> {
  const learning = await learnAntenna(scene, samples);
  const known = plain !== undefined && Math.abs(Math.log(noiseShare(learning) / plain)) < ALIKE;

  const inquiries = new Map<string, Inquiry>();
  for (const [name, { option, cheap, open }] of Object.entries(CAUSES)) {
    const inquiry = (!option || scene.correct.includes(option)) && (cheap || !known) && open(learning);
    if (inquiry) inquiries.set(name, inquiry);
  }
  await choose({ learning, inquiries: new Map([...inquiries].filter(([name]) => !barred.includes(name))) });
  return { learning, inquiries };
}

/** Admits the cause with the most evidence to spare, for as long as one has any. Each may take that of an earlier one. */
async function choose({ learning, inquiries }: Learned): Promise<void> {
  // A cause that has failed is sought again once the noise has fallen.
  const failedAt = new Map<string, number>();
  const fail = (name: string): unknown => failedAt.set(name, learning.prior.noise.variance);
  const isOpen = (name: string): boolean =>
    hasFallen(learning, failedAt.get(name) ?? Infinity) &&
    (!!CAUSES[name].minute || !isQuiet(learning));

  /** Each was admitted beside the others of its own option, so only another option can have taken its evidence. */
  const review = async (after: Cause): Promise<void> => {
    for (const [name, inquiry] of inquiries) {
      if (CAUSES[name].option !== after.option && await inquiry.review()) fail(name);
    }
  };

  let last: string | undefined;
  for (let turn = 1, settled = true;; turn++) {
    checkpoint(learning.scene.view.options, "Fitting", 1 - 0.85 ** turn);
    const best = await bestProposal([...inquiries].filter(([name]) => isOpen(name)));
    const before = learning.posterior;
    if (best) {
      if (!await best.admit()) fail(best.name);
      if (learning.posterior === before) continue;
      if (best.name !== last) await review(CAUSES[best.name]);
      settled = best.name !== last && best.name in FAULTS;
      last = best.name;
      continue;
    }

    if (settled) return;
    await settleFaults(learning);
    await review(CAUSES[last!]);
    if (learning.posterior === before) return;
    settled = true;
  }
}

async function bestProposal(open: [string, Inquiry][]): Promise<(Proposal & { name: string }) | undefined> {
  let best: (Proposal & { name: string }) | undefined;
  for (const [name, inquiry] of open) {
    if (best && CAUSES[name].lastResort) continue;
    const proposal = await inquiry.propose();
    const surplus = (proposal?.surplus ?? 0) / (CAUSES[name].pliant ? 2 : 1);
    if (surplus > (best?.surplus ?? 0)) best = { ...proposal!, surplus, name };
  }
  return best;
}
