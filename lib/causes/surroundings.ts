/** Weak sources that fill parts of the space round the model, where single strays are not enough. */
import { surroundingsTerm, VOLUME_COLUMNS } from "../learning/dipoles.ts";
import type { Learning } from "../learning/learning.ts";
import { ADMISSION, type Cause, type Inquiry } from "./cause.ts";
import { dismissSource, SOURCE_ADMISSION, spreadProposal } from "./spread.ts";

/** Their room: this many columns for each reading, and no more `work` than readings × columns². */
const COLUMNS = { least: 2600, each: 2.5, work: 1.1e11 };

export const surroundings: Cause = { option: "model", lastResort: true, open };

/**
 * If one patch stands out, all that lean the same way are tried together. If it has the evidence that is asked of a
 * fault, they are kept, whatever they pay for having a variance each.
 */
function open(learning: Learning): Inquiry {
  return {
    async propose() {
      if (learning.component("surroundings")) return undefined;
      const patches = await learning.patchesBeforeStrays();
      const surplus = patches[0]?.gain - Math.log(patches.length);
      if (!(surplus > SOURCE_ADMISSION)) return undefined;

      const readings = learning.scene.whole.points.positionOf.length;
      const { least, each, work } = COLUMNS;
      let room = Math.min(Math.max(least, each * readings), Math.sqrt(work / readings));
      const chosen = patches.filter(({ gain, sites }) =>
        gain > SOURCE_ADMISSION / 2 && (room -= VOLUME_COLUMNS * sites.length) >= 0
      );
      const term = surroundingsTerm(chosen.map(({ positions }) => positions));
      const shares = Float64Array.from(chosen, ({ variance }) => variance);
      return await spreadProposal(learning, term, shares, surplus > ADMISSION ? -Infinity : SOURCE_ADMISSION);
    },
    review: () => dismissSource(learning, "surroundings"),
  };
}
