/** What fits found beside the antenna: the faults of the range, and the places that radiate where the model does not. */

import { setName } from "../../lib/analysis/warnings.ts";
import { leftOutName } from "../../lib/diagnosis/strays.ts";
import { describeCorrections } from "../../lib/fit/advice.ts";
import type { Stray } from "../../lib/fit/result.ts";
import type { Block, Cell, Section } from "../content.ts";
import { fixed, significant } from "../format.ts";
import { modelBlock } from "./model.ts";
import type { ResultOrigin } from "./trust.ts";
import { table } from "./write.ts";

interface Fitted {
  frequency?: number;
  port?: string;
  origin: ResultOrigin;
}

const EVIDENCE = "The evidence is the natural logarithm of how much likelier the readings are with a source at that " +
  "place. What they do not tie to a place is given together, as spread out. Places are in the model's frame.";

/** Nothing if nothing was found. Of several fits, only the strongest stray of each is given. */
export function findingsSections(fits: Fitted[]): Section[] {
  const several = fits.length > 1;
  const named = <T extends Cell>(name: string, cells: T[]): (T | string)[] => several ? [name, ...cells] : cells;
  const blocks: Block[] = [];

  const faults = fits.flatMap((fit) =>
    describeCorrections(fit.origin.corrections ?? {}).map((cells) => named(setName(fit), cells))
  );
  if (faults.length > 0) {
    blocks.push(table("Faults of the range", faults, {
      header: named("Result", ["Fault", "Found and removed"]),
      note: "The far field is that of the antenna without them.",
    }));
  }

  const strays: Stray[] = [], rows: Cell[][] = [];
  for (const fit of fits) {
    const { strays: own = [], spreadDb, leftOut } = fit.origin;
    for (const [i, stray] of own.slice(0, several ? 1 : undefined).entries()) {
      const name = flagged(String(strays.push(stray)), leftOut === "all" || leftOut?.includes(i + 1));
      const place = stray.position.map((x) => fixed(1000 * x, 0)).join(", ");
      rows.push(named(setName(fit), [name, place, `${fixed(stray.levelDb, 1)} dB`, significant(stray.evidence, 2)]));
    }
    if (spreadDb === undefined) continue;
    const name = flagged("Spread out", leftOut === "all");
    rows.push(named(setName(fit), [name, "no one place", `${fixed(spreadDb, 1)} dB`, "–"]));
  }
  if (rows.length > 0) {
    const leftOut = fits.find(({ origin }) => origin.leftOut)?.origin.leftOut;
    const fate = leftOut
      ? `The far field leaves out ${leftOutName(leftOut)}${several ? ", of each fit" : ""}.`
      : "The far field includes it.";
    blocks.push(table("Stray radiation", rows, {
      header: named("Result", ["Stray", "x, y, z (mm)", "Share of the power", "Evidence"]),
      note:
        `Something radiates that the model lacks, such as a cable, a mount or a part out of place. ${fate} ${EVIDENCE}`,
    }));
  }

  const model = fits[0]?.origin.basis?.model;
  if (model && strays.length > 0) blocks.push(modelBlock(model, { strays }));
  return blocks.length > 0 ? [{ title: "What the fit found", blocks }] : [];
}

function flagged(text: string, isLeftOut?: boolean): Cell {
  return { text, flag: isLeftOut ? "left out" : undefined };
}
