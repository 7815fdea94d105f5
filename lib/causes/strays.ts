/** Single places near the model that radiate though it has nothing there: a mast, a cable or a fitting. */
import { wavelength } from "../common/constants.ts";
import { distance } from "../common/vector.ts";
import { balanceOf } from "../inference/retune.ts";
import { strayTerm } from "../learning/dipoles.ts";
import type { PatchGain } from "../learning/lattice.ts";
import type { Learning } from "../learning/learning.ts";
import { type Component, componentOf, type SourceTerm } from "../learning/term.ts";
import { gather } from "../pattern/select.ts";
import type { Cause, Inquiry } from "./cause.ts";
import { dismissSource, SOURCE_ADMISSION } from "./spread.ts";

/** The most rounds, the most `sites` in one, and the gain of evidence for each reading that makes another `worthwhile`. */
const ROUNDS = { most: 6, sites: 16, worthwhile: 0.04 };

/**
 * Sites within `wavelengths` of a better one answer to the same source, and those with under this `share` of the best
 * one's gain may be its side lobes. Neither are taken in the same round.
 */
const SHADOW = { wavelengths: 0.6, share: 0.25 };

export const strays: Cause = { option: "model", pliant: true, open };

function open(learning: Learning): Inquiry {
  let rounds = 0;
  return {
    async propose() {
      if (rounds >= ROUNDS.most || learning.component("surroundings")) return undefined;
      const needed = SOURCE_ADMISSION + Math.log(learning.scene.lattice.siteCount);
      const fresh = await bestSites(learning, needed);

      const admit = async (): Promise<boolean> => {
        const before = learning.posterior.evidence;
        rounds++;
        await learning.attempt(learning.priorWith([await withSites(learning, fresh)]), needed, { rounds: 8 });
        return learning.posterior.evidence - before > ROUNDS.worthwhile * learning.count;
      };
      return fresh.length > 0 ? { surplus: fresh[0].gain - needed, admit } : undefined;
    },
    review: () => dismissSource(learning, "strays"),
  };
}

async function bestSites(learning: Learning, needed: number): Promise<PatchGain["sites"]> {
  const apart = SHADOW.wavelengths * wavelength(learning.scene.basis.model.frequency);
  const ranked = (await learning.patches()).flatMap(({ sites }) => sites).filter(({ gain }) => gain > needed)
    .sort((a, b) => b.gain - a.gain);
  const fresh: typeof ranked = [];
  for (const site of ranked) {
    if (fresh.length >= ROUNDS.sites || site.gain < SHADOW.share * ranked[0].gain) break;
    if (fresh.every(({ position }) => distance(position, site.position) > apart)) fresh.push(site);
  }
  return fresh;
}

/** The strays so far and the `fresh` ones, without those of which the readings determine under half a coefficient. */
async function withSites(learning: Learning, fresh: PatchGain["sites"]): Promise<Component> {
  const positions = fresh.flatMap(({ position }) => position);
  const variances = fresh.map(({ variance }) => variance);
  const known = learning.component("strays") as Component<SourceTerm> | undefined;
  if (known) {
    const { expected } = balanceOf(learning.posterior, known);
    const lasting = [...expected.keys()].filter((site) => expected[site] > 0.5);
    const { dipoles } = await known.term.currentsOf(learning.posterior.mean(known).copy("single"));
    positions.unshift(...gather(dipoles!.positions, lasting, 3));
    variances.unshift(...gather(known.variances, lasting, 1));
  }
  const term = strayTerm(Float64Array.from(positions));
  return componentOf(term, await term.columnsAt(learning.scene.view), Float64Array.from(variances));
}
