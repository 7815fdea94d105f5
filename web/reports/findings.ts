/** What fits found beside the antenna: the faults of the range, and the places that radiate where the model does not. */

import { greatest } from "d3";
import { setName } from "../../lib/analysis/warnings.ts";
import { leftOutName } from "../../lib/diagnosis/left_out.ts";
import { describeCorrections } from "../../lib/causes/list.ts";
import type { Stray } from "../../lib/fit/result.ts";
import type { Block, Cell, Section } from "../content.ts";
import { fixed, significant, span } from "../format.ts";
import { modelBlock } from "./model.ts";
import { poseRows, type ResultOrigin } from "./trust.ts";
import { table } from "./write.ts";

interface Fitted {
  frequency?: number;
  port?: string;
  origin: ResultOrigin;
  /** Why there is no fit. */
  failure?: string;
}

const EVIDENCE = "The evidence is the natural logarithm of how much likelier the readings are with a source at that " +
  "place. What they do not tie to a place is given together, as spread out. Places are in the model's frame.";

/** A row that several results share names no more of them than this. */
const MOST_NAMED = 3;

/** Nothing if nothing was found. What fits share is given once, and of several fits only each one's strongest stray. */
export function findingsSections(all: Fitted[]): Section[] {
  const fits = all.filter(({ failure }) => failure === undefined), several = all.length > 1;
  const named = <T extends Cell>(name: string, cells: T[]): (T | string)[] => several ? [name, ...cells] : cells;
  const nameOf = (found: { fit: Fitted }[]): string => resultsName(found.map(({ fit }) => fit), fits.length);
  const blocks: Block[] = [];

  // One fit's pose stands beside its estimate.
  const faults = fits.flatMap((fit) =>
    [...describeCorrections(fit.origin.corrections ?? {}), ...several ? poseRows(fit.origin) : []]
      .map((cells) => ({ fit, cells }))
  );
  if (faults.length > 0) {
    const rows = grouped(faults, ({ cells }) => cells.join()).map((same) => named(nameOf(same), same[0].cells));
    blocks.push(table("Faults of the range", rows, {
      header: named("Result", ["Fault", "Found and removed"]),
      note: "The far field is that of the antenna without them.",
    }));
  }

  const places = fits.flatMap((fit) =>
    (fit.origin.strays ?? []).slice(0, several ? 1 : undefined).map((stray, i) => {
      const { leftOut } = fit.origin, place = stray.position.map((x) => fixed(1000 * x, 0)).join(", ");
      return { fit, stray, place, isLeftOut: leftOut === "all" || leftOut?.includes(i + 1) };
    })
  );
  const strays: Stray[] = [], rows: Cell[][] = [];
  for (const same of grouped(places, ({ place }) => place)) {
    const { stray, place, isLeftOut } = greatest(same, ({ stray }) => stray.levelDb)!;
    const levels = levelsText(same.map(({ stray }) => stray.levelDb));
    const evidence = significant(Math.max(...same.map(({ stray }) => stray.evidence)), 2);
    rows.push(named(nameOf(same), [flagged(String(strays.push(stray)), isLeftOut), place, levels, evidence]));
  }
  for (const fit of fits) {
    const { spreadDb, leftOut } = fit.origin;
    if (spreadDb === undefined) continue;
    const name = flagged("Spread out", leftOut === "all");
    rows.push(named(setName(fit), [name, "no one place", levelsText([spreadDb]), "–"]));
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
  return blocks.length > 0
    ? [{ title: fits.some(({ origin }) => origin.estimate) ? "What the fit found" : "What was removed", blocks }]
    : [];
}

function grouped<T>(items: T[], keyOf: (item: T) => string): T[][] {
  return [...Map.groupBy(items, keyOf).values()];
}

function resultsName(some: Fitted[], total: number): string {
  if (some.length === total && total > 1) return "All";
  if (some.length <= MOST_NAMED) return some.map(setName).join("; ");
  return `${some.length} results, from ${setName(some[0])} to ${setName(some.at(-1)!)}`;
}

function levelsText(levels: number[]): string {
  return span([Math.min(...levels), Math.max(...levels)], (level) => `${fixed(level, 1)} dB`);
}

function flagged(text: string, isLeftOut?: boolean): Cell {
  return { text, flag: isLeftOut ? "left out" : undefined };
}
