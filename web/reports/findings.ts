/** What fits found beside the antenna: the faults of the range, and the places that radiate where the model does not. */

import { setName } from "../../lib/analysis/warnings.ts";
import { describeCorrections } from "../../lib/fit/advice.ts";
import type { Block, Section } from "../content.ts";
import { fixed } from "../format.ts";
import { modelBlock } from "./model.ts";
import type { ResultOrigin } from "./trust.ts";
import { table } from "./write.ts";

interface Fitted {
  frequency?: number;
  port?: string;
  origin: ResultOrigin;
}

/** Nothing if nothing was found. Of several fits, only the strongest stray of each is given. */
export function findingsSections(fits: Fitted[]): Section[] {
  const several = fits.length > 1,
    named = (name: string, cells: string[]): string[] => several ? [name, ...cells] : cells;
  const faults = fits.flatMap((fit) =>
    describeCorrections(fit.origin.corrections ?? {}).map((cells) => named(setName(fit), cells))
  );
  const strays = fits.flatMap((fit) =>
    (fit.origin.strays ?? []).slice(0, several ? 1 : undefined).map((stray) => ({ ...stray, of: setName(fit) }))
  );

  const blocks: Block[] = [];
  if (faults.length > 0) {
    blocks.push(table("Faults of the range", faults, {
      header: named("Result", ["Fault", "Found and removed"]),
      note: "The far field is that of the antenna without them.",
    }));
  }
  if (strays.length > 0) {
    const rows = strays.map(({ position, levelDb, of }, i) =>
      named(of, [`${i + 1}`, position.map((x) => fixed(1000 * x, 0)).join(", "), `${fixed(levelDb, 1)} dB`])
    );
    blocks.push(table("Stray radiation", rows, {
      header: named("Result", ["Stray", "x, y, z (mm)", "Share of the power"]),
      note: "Something radiates here that the model lacks, such as a cable, a mount or a part out of place. " +
        "It is real, so the far field includes it. Places are in the model's frame.",
    }));
    const model = fits[0].origin.basis?.model;
    if (model) blocks.push(modelBlock(model, { strays: strays.map(({ position }) => position) }));
  }
  return blocks.length > 0 ? [{ title: "What the fit found", blocks }] : [];
}
